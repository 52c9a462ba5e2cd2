// The calls by which Python's own picklers make bytes, sets and instances at the older protocols.

import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { PyByteArray } from '../../values/bytes.js';
import { isDict } from '../../values/fields.js';
import { entriesOf, fetchedByGetattr, PyGlobal } from '../../values/object.js';
import { encodeLatin1, encodeUtf8 } from '../../wire/text.js';
import { atMost, integerIn, list } from '../arguments.js';

export function defineCore(registry: Registry): void {
  // These classes turn up as arguments, as in defaultdict(list), so they have to pass `unknown: 'error'`.
  registry.define(
    'object list dict tuple int float str bool'.split(' ').map((name) => `builtins.${name}`),
    {},
  );

  registry.define(['builtins.set'], { call: (args, context) => makeSet(args, context, false) });
  registry.define(['builtins.frozenset'], { call: (args, context) => makeSet(args, context, true) });
  registry.define(['_codecs.encode'], { call: encode });
  registry.define(['builtins.bytes'], { call: (args, context) => makeBytes(Uint8Array, args, context) });
  registry.define(['builtins.bytearray'], { call: (args, context) => makeBytes(PyByteArray, args, context) });

  registry.define(['builtins.getattr'], { call: getAttribute });
  registry.define(['copyreg.__newobj__'], {
    call(args, context) {
      context.chargeBoth(args.length * 8);
      return context.instantiate(args[0], Object.freeze(args.slice(1)));
    },
  });
  registry.define(['copyreg.__newobj_ex__'], {
    call: ([type, args, kwargs], context) => context.instantiate(type, list('args', args), context.keywords(kwargs)),
  });
  registry.define(['copyreg._reconstructor'], { call: reconstruct });
}

/** `getattr(Outer, 'Inner')` is how the older protocols spell a nested name. */
export function getAttribute([owner, attribute, ...rest]: readonly unknown[], context: ReadContext): unknown {
  const outer = context.nameOf(owner);
  if (!outer || typeof attribute !== 'string' || rest.length > 0) return undefined;
  const found = context.resolve(outer.module, `${outer.name}.${attribute}`);
  if (found instanceof PyGlobal) fetchedByGetattr.add(found);
  return found;
}

/** A dict's keys and values in turn. */
export function keysAndValues(dict: unknown): unknown[] | undefined {
  return isDict(dict) ? entriesOf(dict).flat() : undefined;
}

function makeSet(args: readonly unknown[], context: ReadContext, frozen: boolean): Set<unknown> {
  const [items = []] = atMost(1, args);
  return context.makeSet(items instanceof Set ? [...items] : list('the items', items), frozen);
}

/** `undefined` for an encoding that no pickler uses, which leaves the call inert. */
function encode([text, encoding, ...rest]: readonly unknown[], context: ReadContext): Uint8Array | undefined {
  if (typeof text !== 'string' || encoding === undefined || rest.length > 0) return undefined;
  context.chargeWork(text.length);
  context.chargeBoth(200);
  const codec = context.textOf(encoding);
  if (/^latin[-_]?1$/.test(codec)) return encodeLatin1(text);
  return /^utf[-_]?8$/.test(codec) ? encodeUtf8(text) : undefined;
}

function makeBytes(Type: new (source: never) => Uint8Array, args: readonly unknown[], context: ReadContext): unknown {
  const [source = 0] = args;
  let contents: ArrayLike<number> | number | undefined;
  if (args.length > 1) contents = encode(args, context);
  else if (typeof source === 'number') contents = integerIn('the size', source, 0, Number.MAX_SAFE_INTEGER);
  else if (Array.isArray(source)) contents = source.map((byte) => integerIn('a byte', byte, 0, 255));
  else contents = context.bytesOf(source);
  if (contents === undefined) return undefined;
  context.chargeWork(typeof contents === 'number' ? contents : contents.length);
  context.chargeBoth(200);
  return new Type(contents as never);
}

/** How protocols 0 and 1 make an instance: from its class, a built-in base, and its value as that base. */
function reconstruct(args: readonly unknown[], context: ReadContext): unknown {
  const [type, base, value] = atMost(3, args);
  const baseName = String(context.nameOf(base));
  if (baseName === 'builtins.object') return context.instantiate(type, Object.freeze([]));
  if (typeof type !== 'function') return undefined;
  const isCollection = [Array, Set, Map].some((collection) => type.prototype instanceof collection);
  // A named tuple's fields are its arguments, as at the later protocols.
  if (!isCollection)
    return context.instantiate(
      type,
      baseName === 'builtins.tuple' ? list('the fields', value) : Object.freeze([value]),
    );
  const object = context.instantiate(type, Object.freeze([])) as object;
  context.fill(object, keysAndValues(value) ?? (value instanceof Set ? [...value] : list('the items', value)));
  return object;
}
