import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { assignState, ownFields } from '../../registry/state.js';
import { PyDict } from '../../values/dict.js';
import { itemToJSON, tuple } from '../../values/fields.js';
import { PyObject, parseName } from '../../values/object.js';
import { atMost, integerIn, list } from '../arguments.js';
import { keysAndValues } from './core.js';

/** Python's `OrderedDict`. Attributes that it had are its own properties. */
export class PyOrderedDict<K = unknown, V = unknown> extends PyDict<K, V> {}

/** Python's `Counter`. */
export class PyCounter<K = unknown> extends PyDict<K, number> {}

/** Python's `defaultdict`. The factory is kept for Python; here a missing key gives `undefined`. */
export class PyDefaultDict<K = unknown, V = unknown> extends PyDict<K, V> {
  /** A `PyGlobal` such as `builtins.list`, something registered, or `null`. */
  defaultFactory: unknown;

  /** The factory may be given by its name: `new PyDefaultDict('builtins.list')`. */
  constructor(defaultFactory: string | object | null = null, entries?: Iterable<readonly [K, V]>) {
    super(entries);
    if (Array.isArray(defaultFactory) || !['string', 'object', 'function'].includes(typeof defaultFactory)) {
      throw new TypeError("PyDefaultDict takes a factory, such as 'builtins.list', and then the entries");
    }
    this.defaultFactory = typeof defaultFactory === 'string' ? parseName(defaultFactory) : defaultFactory;
  }
}

/** Python's `deque`: an array that remembers its `maxlen`. */
export class PyDeque<T = unknown> extends Array<T> {
  maxlen: number | null;

  /** Like Python, keeps the last `maxlen` items. */
  constructor(items: Iterable<T> = [], maxlen: number | null = null) {
    super();
    this.maxlen = maxlen === null ? null : integerIn('maxlen', maxlen, 0, Number.MAX_SAFE_INTEGER);
    for (const item of items) this.push(item);
    if (maxlen !== null && this.length > maxlen) this.splice(0, this.length - maxlen);
  }

  toJSON(): unknown[] {
    return Array.from(this, itemToJSON);
  }

  /** @internal */
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }
}

/** Fills the dict from its constructor's argument: a dict, or a list of pairs. */
function fillDict<T extends object>(dict: T, source: unknown, context: ReadContext): T {
  context.chargeBoth(200);
  if (source === undefined) return dict;
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
  if (Array.isArray(source) && !source.every(isPair)) throw new TypeError('its items must be pairs');
  context.fill(dict, keysAndValues(source) ?? list('the items', source).flat());
  return dict;
}

function defineDict(registry: Registry, name: string, Type: new () => PyDict): void {
  const global = parseName(name);
  registry.define<PyDict>([name], {
    type: Type,
    call: (args, context) => fillDict(new Type(), atMost(1, args)[0], context),
    build: assignState,
    reduce: (dict) => PyObject.call(global, [], { entries: [...dict], state: ownFields(dict) }),
  });
}

export function defineCollections(registry: Registry): void {
  defineDict(registry, 'collections.OrderedDict', PyOrderedDict);
  defineDict(registry, 'collections.Counter', PyCounter);
  registry.define<PyDefaultDict>(['collections.defaultdict'], {
    type: PyDefaultDict,
    call(args, context) {
      const [factory = null, source] = atMost(2, args);
      return fillDict(Object.assign(new PyDefaultDict(), { defaultFactory: factory }), source, context);
    },
    build: assignState,
    reduce: (dict) =>
      PyObject.call(PyDefaultDict, dict.defaultFactory === null ? [] : [dict.defaultFactory], { entries: [...dict] }),
  });
  registry.define<PyDeque>(['collections.deque'], {
    type: PyDeque,
    call(args, context) {
      const [source = [], maxlen = null] = atMost(2, args);
      const items = list('the items', source);
      context.chargeBoth(items.length * 12);
      return new PyDeque(items, maxlen as number | null);
    },
    build: assignState,
    reduce(deque) {
      if (deque.maxlen !== null && deque.length > deque.maxlen) {
        throw new RangeError(
          `a PyDeque has ${deque.length} items, and Python would keep only its maxlen of ${deque.maxlen}`,
        );
      }
      return PyObject.call(PyDeque, deque.maxlen === null ? [] : [tuple(), deque.maxlen], { items: deque });
    },
  });
}
