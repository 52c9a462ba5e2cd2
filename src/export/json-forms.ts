// How each kind of value appears in JSON. docs/cli.md has the same in a table.

import { ownFields } from '../registry/state.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { PyOrderedDict } from '../types/stdlib/collections.js';
import { PyComplex } from '../types/stdlib/complex.js';
import { PyException } from '../types/stdlib/exception.js';
import { PyRange, PySlice } from '../types/stdlib/range.js';
import { PickleBuffer } from '../values/bytes.js';
import { asFields, type Fields, isPlainObject } from '../values/fields.js';
import { asFloat, PyFloat } from '../values/float.js';
import { PyGlobal, PyObject } from '../values/object.js';
import { isBytesLike, viewBytes } from '../wire/bytes.js';
import { formatFloat } from '../wire/literals.js';
import {
  countEntries,
  elementOf,
  flatten,
  is,
  type SparseLike,
  sparseEntries,
  type Table,
  tableOf,
  Undecoded,
  vectorOf,
} from './json-tables.js';
import type { Leaf } from './json-text.js';

/** The keys that mean something in the output. A dict that has one of them is written as pairs. */
const MARKERS = new Set(
  'attributes bytes call complex dict float global id object range ref set slice sparse undecoded values'
    .split(' ')
    .map((name) => `$${name}`),
);

/** A JSON array, or with `keys` a JSON object. Its members are made only as they are asked for. */
export class Branch {
  readonly length: number;
  readonly at: (position: number) => unknown;
  readonly keys: readonly string[] | undefined;
  /** Whether it stays on one line in indented output. */
  isFlat = false;

  constructor(length: number, at: (position: number) => unknown, keys?: readonly string[]) {
    this.length = length;
    this.at = at;
    this.keys = keys;
  }
}

/** A leaf that is written as it is, though `formOf` would put a marker around it. */
class Bare {
  readonly leaf: Leaf;

  constructor(leaf: Leaf) {
    this.leaf = leaf;
  }
}

export function listOf(items: ArrayLike<unknown>): Branch {
  return new Branch(items.length, (i) => items[i]);
}

/** A JSON object of those fields that are not `undefined`. */
function marker(fields: Fields): Branch {
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined);
  return new Branch(keys.length, (i) => fields[keys[i]], keys);
}

function flat(branch: Branch): Branch {
  branch.isFlat = true;
  return branch;
}

/** The one element of an array with no axes, unless that is an array too, which might be the same one. */
export function unwrap(value: unknown): unknown {
  const array = value instanceof NumpyScalar ? value.array : value;
  if (!(array instanceof NDArray) || array.shape.length > 0) return value;
  const element = elementOf(array, []);
  return element instanceof NDArray || element instanceof NumpyScalar ? array : element;
}

/** One level of the JSON of an unwrapped value. */
export function formOf(value: unknown): Leaf | Branch {
  switch (typeof value) {
    case 'string':
    case 'boolean':
    case 'bigint':
      return value;
    case 'number':
      return Number.isFinite(value) ? value : flat(marker({ $float: formatFloat(value) }));
    case 'undefined':
      return null;
    case 'function':
      return formOfName(value.name);
    case 'symbol':
      return formOfName(value.description ?? '');
    default:
      return value === null ? null : formOfObject(value as object);
  }
}

function formOfName(name: string): Branch {
  return flat(marker({ $global: name }));
}

function formOfObject(value: object): Leaf | Branch {
  if (value instanceof Branch) return value;
  if (Array.isArray(value)) return listOf(value);
  if (isPlainObject(value)) {
    const keys = Object.keys(value);
    return formOfDict(keys, (i) => value[keys[i]]);
  }
  if (value instanceof Map) return formOfMap(value);
  if (value instanceof PyFloat) return Number.isFinite(value.value) ? value : formOf(value.value);
  if (value instanceof Bare) return value.leaf;
  if (value instanceof Set) return marker({ $set: listOf([...value]) });
  if (value instanceof PyObject) return formOfInstance(value);
  if (value instanceof PyGlobal) return formOfName(String(value));
  if (value instanceof NDArray) return formOfArray(value, []);
  if (value instanceof PickleBuffer) return formOfObject(value.raw());
  if (isBytesLike(value)) return formOfBinary(value);
  return formOfTabular(value) ?? formOfRare(value);
}

function formOfDict(keys: readonly unknown[], at: (position: number) => unknown, attributes?: Fields): Branch {
  const { length } = keys;
  if (!keys.every(isPlainKey)) {
    const pairs = new Branch(length, (i) => pairOf(keys[i], at(i)));
    return marker({ $dict: pairs, $attributes: attributes });
  }
  if (!attributes) return new Branch(length, at, keys);
  return new Branch(length + 1, (i) => (i < length ? at(i) : attributes), [...keys, '$attributes']);
}

function isPlainKey(key: unknown): key is string {
  return typeof key === 'string' && !(key[0] === '$' && MARKERS.has(key));
}

function pairOf(key: unknown, value: unknown): Branch {
  const pair = listOf([key, value]);
  return typeof value === 'object' && value !== null ? pair : flat(pair);
}

function formOfMap(map: Map<unknown, unknown>): Branch {
  const values = [...map.values()];
  return formOfDict([...map.keys()], (i) => values[i], attributesOf(map));
}

/** What Python had set on a dict. PyTorch's own notes on a state dict are not part of the data. */
export function attributesOf(map: Map<unknown, unknown>): Fields | undefined {
  if (!(map instanceof PyOrderedDict)) return undefined;
  const { _metadata, ...attributes } = ownFields(map) ?? {};
  return Object.keys(attributes).length > 0 ? attributes : undefined;
}

function formOfInstance({ type, called, args, kwargs, state, items, entries, stateSetter }: PyObject): Branch {
  return marker({
    [called ? '$call' : '$object']: type instanceof PyGlobal ? String(type) : type,
    args: args.length > 0 ? args : undefined,
    kwargs,
    state,
    items,
    entries: entries && new Branch(entries.length, (i) => pairOf(...entries[i])),
    stateSetter,
  });
}

function formOfBinary(value: ArrayBufferLike | ArrayBufferView): Leaf | Branch {
  if (value instanceof Float64Array || value instanceof Float32Array) {
    return flat(new Branch(value.length, (i) => asFloat(value[i])));
  }
  const isNumbers = 'length' in value && !(value instanceof Uint8Array);
  if (isNumbers) return flat(listOf(value as unknown as ArrayLike<unknown>));
  return flat(marker({ $bytes: new Bare(viewBytes(value)) }));
}

/** The part of an array at the first few indexes. */
function formOfArray(array: NDArray, index: readonly number[]): Leaf | Branch {
  const { shape, elementType } = array;
  if (shape.length === 0) return listOf([array.get()]);
  const length = shape[index.length];
  if (index.length < shape.length - 1) return new Branch(length, (i) => formOfArray(array, [...index, i]));
  const position = [...index, 0];
  const row = new Branch(length, (i) => {
    position[index.length] = i;
    return elementOf(array, position);
  });
  return elementType.hasObjects || elementType.fields ? row : flat(row);
}

function formOfTabular(value: object): Branch | undefined {
  if (is('SparseMatrix', value)) return formOfSparse(value);
  const vector = vectorOf(value);
  if (vector) return new Branch(vector.length, vector.at);
  const table = tableOf(value);
  return table && formOfTable(table);
}

function formOfTable(table: Table): Branch {
  const { names, columns } = flatten(table);
  return new Branch(table.rowCount, (row) => formOfDict(names, (i) => columns[i].at(row)));
}

function formOfSparse(matrix: SparseLike): Branch {
  const entries = sparseEntries(matrix);
  return marker({
    $sparse: matrix.format,
    shape: flat(listOf(matrix.shape)),
    // Members are asked for in order, once each.
    entries: new Branch(countEntries(matrix), () => flat(listOf(entries.next().value as unknown[]))),
  });
}

function formOfRare(value: object): Leaf | Branch {
  if (value instanceof Undecoded) return flat(marker({ $undecoded: value.dtype }));
  if (value instanceof PyComplex) return flat(marker({ $complex: [value.real, value.imag] }));
  if (value instanceof PyRange) return flat(marker({ $range: [value.start, value.stop, value.step] }));
  if (value instanceof PySlice) return flat(marker({ $slice: [value.start, value.stop, value.step] }));
  if (value instanceof Error) return formOfInstance(callOfError(value));
  if (value instanceof RegExp) return marker({ $object: 'RegExp', args: [value.source, value.flags] });
  if ([Boolean, Number, String, BigInt].some((Boxed) => value instanceof Boxed)) return formOf(value.valueOf());
  const own = hasToJSON(value) ? value.toJSON() : value;
  if (own !== value) return formOf(own);
  return marker({ $object: value.constructor?.name ?? '', state: ownFields(value) });
}

function hasToJSON(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

/** An exception as the call that makes it. */
export function callOfError(error: Error): PyObject {
  const fields = ownFields(error);
  if (error instanceof PyException) {
    const state = fields ? { ...asFields(error.state), ...fields } : error.state;
    return PyObject.call(error.type, error.args, { state });
  }
  const state = 'cause' in error ? { ...fields, cause: error.cause } : fields;
  return PyObject.call(new PyGlobal('javascript', String(error.name)), [error.message], { state });
}
