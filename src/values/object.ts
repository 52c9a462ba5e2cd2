import type { Fields } from './fields.js';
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

/** A Python object as inert data: the parts of its reduce tuple. It is written back as it was read. */
export class PyObject<State = unknown> {
  /** The class, or the function that makes the object. */
  type: PyType;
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
