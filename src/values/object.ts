import { attributesOf } from './attributes.js';
import { nameByValue } from './by-value.js';
import { defineHidden, type Fields, isDict, isObject, isTuple } from './fields.js';
import { equalityParts, Printable } from './printable.js';

/** The name of a Python class or function. It is only a name: nothing is imported. */
export class PyGlobal extends Printable {
  readonly module: string;
  /** Dotted for a nested class: `Outer.Inner`. */
  readonly name: string;

  constructor(module: string, name: string) {
    super();
    if (typeof module !== 'string' || typeof name !== 'string')
      throw new TypeError('PyGlobal takes a module and a name');
    this.module = module;
    this.name = name;
  }

  override toString(): string {
    return `${this.module}.${this.name}`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return [this.module, this.name];
  }
}

/** The names that a pickle reached through `getattr`, which is how early Python 3.11 writes an enum member. */
export const fetchedByGetattr = /* @__PURE__ */ new WeakSet<PyGlobal>();

/** Reads `'module.Name'`, or `'module:Outer.Inner'` for a nested name. */
export function parseName(text: string): PyGlobal {
  const split = typeof text !== 'string' ? -1 : text.includes(':') ? text.indexOf(':') : text.lastIndexOf('.');
  if (split < 1 || split === text.length - 1) {
    throw new TypeError(`a Python name is 'module.Name' or 'module:Outer.Inner', not ${JSON.stringify(text)}`);
  }
  return new PyGlobal(text.slice(0, split), text.slice(split + 1));
}

/** What a `PyObject` can be made of: a name, another `PyObject`, or a registered class or function. */
export type PyType = PyGlobal | PyObject | object;

/** The optional parts of a `PyObject`. */
export interface PyObjectParts<State = unknown> {
  args?: readonly unknown[];
  kwargs?: Fields;
  state?: State;
  items?: unknown[];
  entries?: [unknown, unknown][];
  stateSetter?: PyType;
}

// biome-ignore lint/correctness/noUnusedVariables: merged declarations must have the same type parameters.
export interface PyObject<State = unknown> {
  /** The class, or the function that makes the object. */
  get type(): PyGlobal | ((PyObject | object) & { readonly name: string });
  set type(type: PyType);
}

/**
 * A Python object as inert data: the parts of its reduce tuple. It is written back as it was read.
 *
 * @example
 * const order = loads<PyObject>(bytes);
 * order.type.name; // 'Order'
 * order.attributes.total; // 10.5
 * String(order); // 'shop.Order(total=10.5)'
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: only an interface lets a field be read as a narrower type than it takes.
export class PyObject<State = unknown> {
  /** `true` for `type(*args)`, `false` for `type.__new__(type, *args)`. */
  called: boolean;
  args: readonly unknown[];
  /** Keyword arguments of `__new__`. */
  declare kwargs?: Fields;
  /** What `__setstate__` gets; usually the object's attributes. */
  declare state?: State;
  /** What is appended to a list-like object. */
  declare items?: unknown[];
  /** The keys and values that are set on a dict-like object. */
  declare entries?: [unknown, unknown][];
  /** A function that Python calls with the object and its state, in place of `__setstate__`. */
  declare stateSetter?: PyType;

  /** @internal */
  constructor(type: PyType, called: boolean, args: readonly unknown[]) {
    this.type = type;
    this.called = called;
    this.args = args;
    if (type instanceof PyObject && !('name' in type))
      defineHidden(type, 'name', (nameByValue(type) ?? type.type).name);
  }

  /**
   * The object's attributes, wherever in `state` its kind of class keeps them, and without a library's bookkeeping.
   * Empty if the pickle names none, as for an enum member or a namedtuple. To change one, change `state`.
   */
  get attributes(): Readonly<Fields> {
    return attributesOf(this.state) ?? {};
  }

  /** Much as Python prints it, `shop.Order(number=1, note='gift')`, and cut short if it is long. */
  toString(): string {
    return preview(foldCode(this), { left: PREVIEW_PARTS });
  }

  /** An instance that Python makes without running `__init__`. */
  static instance<State>(type: string | PyType, parts: PyObjectParts<State> = {}): PyObject<State> {
    return assemble(type, false, parts.args ?? [], parts);
  }

  /** What Python gets by calling `type(*args)`. */
  static call<State>(
    type: string | PyType,
    args: readonly unknown[] = [],
    parts: Omit<PyObjectParts<State>, 'args' | 'kwargs'> = {},
  ): PyObject<State> {
    return assemble(type, true, args, parts);
  }
}

function assemble<State>(
  type: string | PyType,
  called: boolean,
  args: readonly unknown[],
  { kwargs, state, items, entries, stateSetter }: PyObjectParts<State>,
): PyObject<State> {
  if (!Array.isArray(args)) throw new TypeError('the args of a PyObject are an array');
  const object = new PyObject<State>(typeof type === 'string' ? parseName(type) : type, called, args);
  if (kwargs !== undefined) object.kwargs = kwargs;
  if (state !== undefined) object.state = state;
  if (items !== undefined) object.items = items;
  if (entries !== undefined) object.entries = entries;
  if (stateSetter !== undefined) object.stateSetter = stateSetter;
  return object;
}

/** A class, function or enum member that dill or cloudpickle saved by value, as its name. Anything else as it is. */
export function foldCode<T>(value: T): T | PyGlobal {
  if (!(value instanceof PyObject)) return value;
  const [owner, member] = value.args;
  const isMember = value.type.name === 'getattr' && owner instanceof PyObject && typeof member === 'string';
  const found = nameByValue(isMember ? owner : value);
  if (!found) return value;
  const global = new PyGlobal(found.module, isMember ? `${found.name}.${member}` : found.name);
  if (isMember) fetchedByGetattr.add(global);
  return global;
}

/** The function by which Django makes a model, from its app's label and its name. */
export const DJANGO_MAKER = 'django.db.models.base.model_unpickle';

/** The same object as protocols 2 and up describe it, with its own class as its `type`. */
export function normalForm(object: PyObject): PyObject {
  const type = foldCode(object.type);
  if (type !== object.type) return assemble(type, object.called, object.args, object);
  const maker = type instanceof PyGlobal && type.name;
  const [, base, value] = object.args;
  const first = foldCode(object.args[0]);
  if (maker === 'model_unpickle' && String(type) === DJANGO_MAKER && isTuple(first)) {
    const [app, model] = first;
    if (typeof app === 'string' && typeof model === 'string')
      return assemble(new PyGlobal(app, model), false, [], object);
  }
  if (maker !== '_reconstructor' || String(type) !== 'copyreg._reconstructor' || !isObject(first)) return object;
  const kind = base instanceof PyGlobal && base.name;
  if (kind === 'list' && Array.isArray(value)) return assemble(first, false, [], { ...object, items: value });
  if (kind === 'dict' && isObject(value)) return assemble(first, false, [], { ...object, entries: entriesOf(value) });
  return assemble(first, false, kind === 'tuple' && isTuple(value) ? value : [value], object);
}

/** The pairs of a dict, whether it is a `Map` or a plain object. */
export function entriesOf(dict: object): [unknown, unknown][] {
  return dict instanceof Map ? [...dict] : Object.entries(dict);
}

/** How many values `String(object)` shows, and how many characters of each. */
const PREVIEW_PARTS = 40;
const PREVIEW_LENGTH = 80;

function preview(value: unknown, room: { left: number }): string {
  const show = (item: unknown): string => preview(foldCode(item), room);
  const join = <T>(items: Iterable<T>, text: (item: T) => string = show): string[] => {
    const parts = [];
    for (const item of items) {
      if (room.left-- <= 0) return [...parts, '…'];
      parts.push(text(item));
    }
    return parts;
  };
  if (Array.isArray(value) || value instanceof Set) return `[${join(value).join(', ')}]`;
  if (isDict(value)) return `{${join(entriesOf(value), (pair) => pair.map(show).join(': ')).join(', ')}}`;
  if (value instanceof PyObject) {
    const { type, args, kwargs, state, items, entries } = normalForm(value);
    const named = [kwargs ?? {}, attributesOf(state) ?? { state }, { items, entries }].flatMap(Object.entries);
    const given = named.filter(([, item]) => item !== undefined);
    const parts = [...join(args), ...join(given, ([name, item]) => `${cut(name)}=${show(item)}`)];
    return `${cut(String(type instanceof PyGlobal ? type : type.name))}(${parts.join(', ')})`;
  }
  if (typeof value === 'string') return `'${cut(value)}'`;
  return isObject(value) && !(value instanceof Printable) ? `<${value.constructor?.name}>` : cut(String(value));
}

function cut(text: string): string {
  return text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}…` : text;
}

/** A value to write in place of another, and the hint by which reading turns it back. */
export class Hinted {
  readonly hint: string;
  readonly value: unknown;

  constructor(hint: string, value: unknown) {
    this.hint = hint;
    this.value = value;
  }
}

/** A state that is the object's own fields as they stand, which saves copying them. */
export class FieldsOf {
  readonly object: object;

  constructor(object: object) {
    this.object = object;
  }
}

/** A value that is made only to be written, so that nothing else can refer to it and it needs no memo entry. */
export class Transient {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}
