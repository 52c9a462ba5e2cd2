// How each kind of value appears in JSON. docs/export.md has the same in a table.
import type { ArrayView } from '../inspect/array-view.js';
import { sparseEntries } from '../inspect/children.js';
import { callOfError } from '../inspect/object-shape.js';
import { iterate } from '../inspect/sequences.js';
import type { Child, Sequence, SparseLike } from '../inspect/shape.js';
import { bytesOf, shapeOf } from '../inspect/shape-of.js';
import { type Table, Undecoded } from '../inspect/table.js';
import { ownFields } from '../registry/state.js';
import { PyComplex } from '../types/stdlib/complex.js';
import { PyRange, PySlice } from '../types/stdlib/range.js';
import { type Fields, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { PyGlobal, PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { formatFloat } from '../wire/literals.js';
import type { TextBuffer } from './text-buffer.js';
import { cellWriterFor } from './typed-cells.js';

/** The keys that mean something in the output. A dict that has one of them is written as pairs. */
const MARKERS = new Set(
  'attributes bytes call complex dict float global id object range ref set slice sparse undecoded values'
    .split(' ')
    .map((name) => `$${name}`),
);
const DOLLAR = 0x24;

/** What JSON has a literal for. */
export type Leaf = null | boolean | number | bigint | string | PyFloat | Base64;

/** Bytes that are written as a string of base64. */
export class Base64 {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }
}

/** A JSON array, or with `keys` a JSON object. Its members are made only as they are asked for. */
export class Branch implements Sequence {
  readonly length: number;
  readonly at: (position: number) => unknown;
  readonly keys: readonly string[] | undefined;
  /** Whether it stays on one line in indented output. */
  isFlat = false;
  /** A short cut that writes a member without making it, and tells whether it could. */
  write: ((position: number, out: TextBuffer) => boolean) | undefined = undefined;

  constructor(length: number, at: (position: number) => unknown, keys?: readonly string[]) {
    this.length = length;
    this.at = at;
    this.keys = keys;
  }
}

export function listOf(items: ArrayLike<unknown>): Branch {
  return new Branch(items.length, (i) => items[i]);
}

/** A JSON object of those fields that are not `undefined`. */
export function marker(fields: Fields): Branch {
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined);
  return new Branch(keys.length, (i) => fields[keys[i]], keys);
}

export function flat(branch: Branch): Branch {
  branch.isFlat = true;
  return branch;
}

/** One level of the JSON of a value that has been through `unwrapScalar`. */
export function formOf(value: unknown): Leaf | Branch {
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : flat(marker({ $float: formatFloat(value) }));
  if (typeof value === 'function') return formOfName(value.name);
  if (typeof value === 'symbol') return formOfName(value.description ?? '');
  if (value === null || value === undefined) return null;
  // Most of any large value is of the first few kinds, so they don't wait for its shape.
  if (Array.isArray(value)) return listOf(value);
  if (value instanceof Branch || value instanceof Base64) return value;
  if (isPlainObject(value)) {
    const keys = Object.keys(value);
    return formOfDict(keys, (i) => value[keys[i]]);
  }
  if (value instanceof PyObject) return formOfObject(value);
  return value instanceof Printable ? formOfPrintable(value) : formOfShape(value);
}

function formOfName(name: string): Branch {
  return flat(marker({ $global: name }));
}

function formOfDict(keys: readonly unknown[], at: (position: number) => unknown, attributes?: Fields): Branch {
  const { length } = keys;
  if (!keys.every(isOrdinaryKey)) {
    const pairs = new Branch(length, (i) => pairOf(keys[i], at(i)));
    return marker({ $dict: pairs, $attributes: attributes });
  }
  if (!attributes) return new Branch(length, at, keys);
  return new Branch(length + 1, (i) => (i < length ? at(i) : attributes), [...keys, '$attributes']);
}

export function isOrdinaryKey(key: unknown): key is string {
  return typeof key === 'string' && !(key.charCodeAt(0) === DOLLAR && MARKERS.has(key));
}

function pairOf(key: unknown, value: unknown): Branch {
  const pair = listOf([key, value]);
  return typeof value === 'object' && value !== null ? pair : flat(pair);
}

const OBJECT_WITH_STATE = ['$object', 'state'];

/** JSON has an object as it was pickled, so that nothing of it is lost. `--plain` gives its attributes instead. */
function formOfObject({ type, called, args, kwargs, state, items, entries, stateSetter }: PyObject): Branch {
  const name = type instanceof PyGlobal ? String(type) : type;
  const hasOnlyState =
    state !== undefined && !called && args.length === 0 && !(kwargs || items || entries || stateSetter);
  if (hasOnlyState) return new Branch(2, (i) => (i === 0 ? name : state), OBJECT_WITH_STATE);
  return marker({
    [called ? '$call' : '$object']: name,
    args: args.length > 0 ? args : undefined,
    kwargs,
    state,
    items,
    entries: entries && new Branch(entries.length, (i) => pairOf(...entries[i])),
    stateSetter,
  });
}

function formOfPrintable(value: Printable): Leaf | Branch {
  if (value instanceof PyFloat) return Number.isFinite(value.value) ? value : formOf(value.value);
  if (value instanceof PyGlobal) return formOfName(String(value));
  if (value instanceof PyComplex) return flat(marker({ $complex: [value.real, value.imag] }));
  if (value instanceof PyRange) return flat(marker({ $range: [value.start, value.stop, value.step] }));
  if (value instanceof PySlice) return flat(marker({ $slice: [value.start, value.stop, value.step] }));
  return formOf(value.toJSON());
}

function formOfShape(value: object): Leaf | Branch {
  if (value instanceof Error) return formOfObject(callOfError(value));
  if (value instanceof Undecoded) return flat(marker({ $undecoded: value.dtype }));
  const bytes = bytesOf(value);
  if (bytes) return flat(marker({ $bytes: new Base64(bytes) }));
  const shape = shapeOf(value);
  switch (shape.kind) {
    case 'list':
      return flat(valuesOf(shape.children));
    case 'set':
      return marker({ $set: valuesOf(shape.children) });
    case 'dict': {
      // A defaultdict's factory is no data.
      const { children, typeName, attributes = [] } = shape;
      const hasAttributes = typeName === 'OrderedDict' && attributes.length > 0;
      const fields = hasAttributes ? Object.fromEntries(attributes.map(({ key, value }) => [key, value])) : undefined;
      const keys = Array.from(iterate(children), ({ key }) => key);
      return formOfDict(keys, (i) => children.at(i).value, fields);
    }
    case 'array':
      return formOfArray(shape.view);
    case 'column':
      return new Branch(shape.column.length, (row) => shape.column.at(row));
    case 'table':
      return formOfTable(shape.table);
    case 'sparse':
      return formOfSparse(shape.matrix);
    default:
      return formOfInstance(value);
  }
}

function valuesOf(children: Sequence<Child>): Branch {
  return new Branch(children.length, (i) => children.at(i).value);
}

function formOfArray(view: ArrayView): Branch {
  const { shape, array } = view;
  if (shape.length === 0) return listOf([array.get()]);
  if (shape.length > 1) return new Branch(shape[0], (i) => formOfArray(view.take(0, i)));
  const row = new Branch(shape[0], (i) => view.at(i));
  return array.elementType.hasObjects || array.elementType.fields ? row : flat(row);
}

function formOfTable(table: Table): Branch {
  const fields = table.fields();
  const names = fields.map(({ name }) => name);
  const writers = fields.map(({ column }) => cellWriterFor(column, 'json'));
  const isObject = names.every(isOrdinaryKey);
  return new Branch(table.rowCount, (row) => {
    const cellAt = (i: number): unknown => fields[i].column.at(row);
    if (!isObject) return formOfDict(names, cellAt);
    const record = new Branch(names.length, cellAt, names);
    record.write = (i, out) => writers[i]?.(row, out) ?? false;
    return record;
  });
}

function formOfSparse(matrix: SparseLike): Branch {
  let count = 0;
  for (const _ of matrix.entries()) count++;
  const entries = sparseEntries(matrix);
  return marker({
    $sparse: matrix.format,
    shape: flat(listOf(matrix.shape)),
    // Members are asked for in order, once each.
    entries: new Branch(count, () => flat(listOf(entries.next().value as unknown[]))),
  });
}

/** An instance of a JavaScript class. */
function formOfInstance(value: object): Leaf | Branch {
  if (value instanceof RegExp) return marker({ $object: 'RegExp', args: [value.source, value.flags] });
  if ([Boolean, Number, String, BigInt].some((Boxed) => value instanceof Boxed)) return formOf(value.valueOf());
  const { toJSON } = value as { toJSON?: unknown };
  const own = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (own !== value) return formOf(own);
  return marker({ $object: value.constructor?.name ?? '', state: ownFields(value) });
}
