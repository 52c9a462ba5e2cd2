// What each kind of value becomes in plain data, one level at a time. docs/python-classes.md has the same in a table.

import type { Budget } from '../limits/budget.js';
import { ownFields } from '../registry/state.js';
import { builtins } from '../types/builtins.js';
import { reasonsNotDecoded } from '../types/libraries.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { PyComplex } from '../types/stdlib/complex.js';
import { PyException } from '../types/stdlib/exception.js';
import { PyRange, PySlice } from '../types/stdlib/range.js';
import { attributesOf } from '../values/attributes.js';
import { PyDict } from '../values/dict.js';
import { type Fields, isObject, isTuple } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { fetchedByGetattr, foldCode, normalForm, PyGlobal, PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { PyFrozenSet, PySet } from '../values/set.js';
import { quote, UnpicklingError } from '../wire/errors.js';
import { whyNotDecoded } from './object-shape.js';
import { ownShapeOf, type Sequence, type Shape } from './shape.js';
import type { Column } from './table.js';

/** The contents of a plain array or, with `keys`, of a plain object. They are not yet plain themselves. */
export class Members {
  readonly values: Sequence;
  readonly keys: readonly string[] | undefined;

  constructor(values: Sequence, keys?: readonly string[]) {
    this.values = values;
    this.keys = keys;
  }
}

/** The classes that the reader makes with no definition. */
const COLLECTIONS: readonly unknown[] = [Map, PyDict, Set, PySet, PyFrozenSet];
/** The frames, tensors and their relatives, whose pickled parts mean nothing without the library's registry. */
const NEEDS_REGISTRY =
  /^(?:geo)?(pandas|torch|polars|pyarrow)\..*(DataFrame|Series|_Index|_unpickle|chunked_|\._re[bcs])/;

/** A value that is nearer to plain, or the members of a container, or the value itself if it stays as it is. */
export function simplify(value: object, budget: Budget): unknown {
  if (value instanceof PyObject) return simplifyObject(value);
  if (value instanceof PyException) return simplifyObject(PyObject.call(value.type, value.args, value));
  if (value instanceof PyComplex || value instanceof PyRange || value instanceof PySlice) return { ...value };
  if (value instanceof Printable) return dateOf(value) ?? textOf(value);
  if (value instanceof NDArray) {
    budget.chargeBoth(value.size * 8);
    return value.toList();
  }
  const shape = ownShapeOf(value);
  if (shape) return simplifyShape(shape) ?? value;
  const isOurs = COLLECTIONS.includes(value.constructor) || builtins().byPrototype.has(Object.getPrototypeOf(value));
  if (!isOurs || value instanceof Uint8Array) return value;
  if (value instanceof Map) {
    // The factory of a defaultdict is part of its type, and `_metadata` is PyTorch's note on a state dict.
    const { defaultFactory, _metadata, ...attributes } = ownFields(value) ?? {};
    return withAttributes(dictMembers(value), attributes);
  }
  return Symbol.iterator in value && !(value instanceof String) ? new Members([...(value as unknown[])]) : value;
}

function simplifyShape(shape: Shape): unknown {
  if (shape.kind === 'column') return new Members(decoded(shape.column));
  if (shape.kind === 'array') return shape.view.toArray();
  if (shape.kind === 'sparse') return { shape: shape.matrix.shape, entries: new Members([...shape.matrix.entries()]) };
  if (shape.kind !== 'table') return undefined;
  const fields = shape.table.fields();
  const names = fields.map(({ name }) => name);
  const columns = fields.map(({ column }) => decoded(column));
  const recordAt = (row: number) => new Members({ length: names.length, at: (i) => columns[i].at(row) }, names);
  return new Members({ length: shape.table.rowCount, at: recordAt });
}

function decoded(column: Column): Column {
  if (column.problem) throw new UnpicklingError('dtype', column.problem);
  return column;
}

/** A `datetime` or `Timestamp` as a `Date`, unless its zone is one whose offset can't be told. */
function dateOf(value: Printable & { toDate?(): Date }): Date | undefined {
  try {
    return 'year' in value && !('hour' in value) ? undefined : value.toDate?.();
  } catch {
    return undefined;
  }
}

function textOf(value: Printable): unknown {
  return value instanceof PyGlobal && fetchedByGetattr.has(value) ? value.name.split('.').pop() : value.toJSON();
}

function simplifyObject(object: PyObject): unknown {
  const name = foldCode(object);
  if (name !== object) return name;
  const normal = normalForm(object);
  const { type, called, args, kwargs, state = null, items, entries } = normal;
  const library = type instanceof PyGlobal && NEEDS_REGISTRY.exec(String(type))?.[1].replace(/^p[oy].*/, 'arrow');
  // No registry helps with what its registry has refused, or with a subclass of a frame.
  const reason = library ? reasonsNotDecoded.get(object) : whyNotDecoded(object, normal);
  if (reason) throw new UnpicklingError('plain', `${quote(String(type))} has no plain form: ${reason}`);
  if (library) {
    throw new UnpicklingError('plain', `${quote(String(type))} has no plain form unless it is decoded`, {
      advice: `pass the ${library} registry of picklekit/${library}, or read with loadAny or loadFile`,
      option: 'registry',
    });
  }
  const attributes = state === null ? {} : attributesOf(state);
  const contents = items ?? (entries && new Map(entries));
  if (!kwargs && !(items && entries)) {
    // A subclass of `defaultdict` is called with its factory, which is part of its type.
    const isBare =
      args.length === 0 || (called && entries && args.length === 1 && foldCode(args[0]) instanceof PyGlobal);
    if (isBare && attributes) return contents ? withAttributes(contents, attributes) : attributes;
    if (args.length === 0 && !contents && Array.isArray(state)) return state;
    if (state === null && !contents) return args.length === 1 ? args[0] : args;
    // A subclass of `set` is called with a list of its items.
    const isSet = called && args.length === 1 && Array.isArray(args[0]) && !isTuple(args[0]);
    if (isSet && attributes && !contents) return withAttributes(args[0], attributes);
  }
  const parts = {
    args: args.length > 0 ? args : null,
    kwargs,
    state: state === null ? null : (attributes ?? state),
    items,
    entries,
  };
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined && part !== null));
}

function withAttributes(contents: unknown, attributes: Fields): unknown {
  if (Object.keys(attributes).length === 0) return contents;
  return '$items' in attributes ? { state: attributes, items: contents } : { ...attributes, $items: contents };
}

function dictMembers(dict: Map<unknown, unknown>): Members {
  const keys = Array.from(dict.keys(), keyText);
  if (keys.includes(undefined)) return new Members([...dict]);
  const seen = new Set<string>();
  for (const key of keys as string[]) {
    if (seen.size === seen.add(key).size) throw new UnpicklingError('plain', `two keys of a dict become ${quote(key)}`);
  }
  return new Members([...dict.values()], [...seen]);
}

/** A scalar or an enum member as the key of an object; `undefined` for any other key. */
function keyText(key: unknown): string | undefined {
  let scalar = key instanceof PyObject ? simplifyObject(key) : key;
  if (scalar instanceof Printable) scalar = scalar instanceof PyFloat ? String(scalar) : textOf(scalar);
  return isObject(scalar) ? undefined : String(scalar);
}
