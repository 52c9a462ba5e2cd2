// A value in Python's words: the name of its type, its size, and a short `repr`.
import * as py from 'picklekit';
import { DataFrame, ExtensionArray, Index, NA, NaT, Series } from 'picklekit/pandas';
import { SparseMatrix } from 'picklekit/scipy';
import { Tensor } from 'picklekit/torch';
import type { Tone } from '../protocol.js';
import { formatCount, formatSize, shorten, visible } from '../words.js';
import { type Child, childrenOf, FrameColumn, isRecord, Pickles } from './children.js';

type Class = abstract new (...args: never[]) => unknown;

/** A subclass comes before its base. */
const TYPE_NAMES: [Class, string][] = [
  [Pickles, 'pickles'],
  [py.PyDeque, 'deque'],
  [py.PyOrderedDict, 'OrderedDict'],
  [py.PyDefaultDict, 'defaultdict'],
  [py.PyCounter, 'Counter'],
  [Map, 'dict'],
  [py.PyFrozenSet, 'frozenset'],
  [Set, 'set'],
  [py.PyFloat, 'float'],
  [py.PyByteArray, 'bytearray'],
  [py.PyComplex, 'complex'],
  [py.PyDateTime, 'datetime'],
  [Date, 'datetime'],
  [py.PyDate, 'date'],
  [py.PyTime, 'time'],
  [py.PyTimeDelta, 'timedelta'],
  [py.PyRange, 'range'],
  [py.PySlice, 'slice'],
  [py.PyGlobal, 'global'],
  [Tensor, 'Tensor'],
  [py.NDArray, 'ndarray'],
  [FrameColumn, 'Series'],
];
const RENAMED: Record<string, string> = { DType: 'dtype', NumpyScalar: 'timedelta64' };
const BRACKETS: Record<string, string> = { list: '[]', deque: '[]', pickles: '[]', tuple: '()', ndarray: '[]' };
/** Turning a longer integer into digits takes long enough to notice, row after row. */
const LONGEST_INTEGER_BITS = 14_000;

export function typeName(value: unknown): string {
  if (value === null || value === undefined) return 'NoneType';
  if (typeof value === 'string') return 'str';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'bigint') return 'int';
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? 'int' : 'float';
  if (typeof value === 'function') return 'global';
  if (value instanceof py.PyObject) return value.type instanceof py.PyGlobal ? nameOf(value.type) : 'object';
  if (value instanceof py.PyPath) return value.kind;
  if (value instanceof SparseMatrix) return `${value.format}_${value.isArray ? 'array' : 'matrix'}`;
  if (value === NA || value === NaT) return value === NA ? 'NAType' : 'NaTType';
  if (value instanceof Error) return visible(shorten(value.name, 100));
  const known = TYPE_NAMES.find(([type]) => value instanceof type);
  if (known) return known[1];
  if (Array.isArray(value)) return Object.isFrozen(value) ? 'tuple' : 'list';
  if (isRecord(value)) return 'dict';
  if (bytesOf(value)) return 'bytes';
  if (ArrayBuffer.isView(value)) return 'array';
  // The rest have Python's name already, but for the `Py` before it and the `$1` that a bundler may put after it.
  const name = (value as object).constructor.name.replace(/^Py|\$\d+$/g, '');
  return RENAMED[name] ?? name;
}

/** The length, or the shape, of a value that has one. */
export function sizeOf(value: unknown): string {
  const shape = shapeOf(value);
  if (shape) return formatShape(shape);
  const bytes = bytesOf(value);
  if (bytes) return formatSize(bytes.length);
  if (value instanceof Map || value instanceof Set) return formatCount(value.size);
  if (isRecord(value)) return formatCount(childrenOf(value).length);
  return Array.isArray(value) || ArrayBuffer.isView(value) ? formatCount((value as unknown[]).length) : '';
}

export function shapeOf(value: unknown): readonly number[] | undefined {
  if (value instanceof py.NDArray || value instanceof DataFrame || value instanceof SparseMatrix) return value.shape;
  if (value instanceof Series || value instanceof Index || value instanceof ExtensionArray) return [value.length];
  return value instanceof FrameColumn ? [value.frame.shape[0]] : undefined;
}

export function formatShape(shape: readonly number[]): string {
  return shape.length === 0 ? 'scalar' : shape.map(formatCount).join(' × ');
}

export function dtypeOf(value: unknown): string | undefined {
  const dtype = value instanceof FrameColumn ? value.frame.dtypes[value.position] : Object(value).dtype;
  return shapeOf(value) && typeof dtype === 'string' ? visible(shorten(dtype, 200)) : undefined;
}

export function toneOf(value: unknown): Tone {
  if (typeof value === 'string' || bytesOf(value)) return 'string';
  if (value === null || value === undefined || typeof value === 'boolean') return 'constant';
  if (numberOf(value) !== undefined || value instanceof py.PyComplex || value instanceof py.PyDecimal) return 'number';
  if (value instanceof py.PyGlobal) return 'name';
  return isCompound(value) ? 'muted' : 'constant';
}

/** The number that a value is, whichever way it is wrapped. */
export function numberOf(value: unknown): number | bigint | undefined {
  const plain = value instanceof py.PyFloat ? value.value : value;
  return typeof plain === 'number' || typeof plain === 'bigint' ? plain : undefined;
}

export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof py.PickleBuffer ? value.raw() : undefined;
}

/** Whether a value is made of others, so that its `repr` is only a glimpse. */
export function isCompound(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (ArrayBuffer.isView(value)) return !bytesOf(value);
  const types = [Array, Map, Set, Error, py.PyObject, py.PySlice];
  return types.some((type) => value instanceof type) || isRecord(value) || shapeOf(value) !== undefined;
}

/** Much like Python's `repr`, in about `room` characters. The work is bounded by the room, whatever the value. */
export function repr(value: unknown, room: number, depth = 2): string {
  if (value === null || value === undefined) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return reprNumber(value);
  if (typeof value === 'string') return `'${visible(shorten(value, room).replace(/['\\]/g, '\\$&'))}'`;
  if (typeof value === 'function') return value.name.replace(/^Py/, '');
  const bytes = bytesOf(value);
  if (bytes)
    return `b${repr(String.fromCharCode(...bytes.subarray(0, room + 1)), room).replace(/[\xa0-\xff]/g, hexEscape)}`;
  if (isCompound(value)) return reprCompound(value, room, depth);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof py.PyGlobal) return nameOf(value);
  const fields = typeof value === 'bigint' ? [value] : Object.values(value as object);
  return fields.some(isTooLong) ? '<over 4,000 digits>' : visible(shorten(String(value), room));
}

/** A value as a table shows it: text goes without quotes. */
export function plainText(value: unknown, room: number): string {
  return typeof value === 'string' ? visible(shorten(value, room)) : repr(value, room);
}

export function labelOf({ by, key }: Child): string {
  // A key that could pass for another, such as '1' or '', keeps its quotes.
  const isWord = typeof key === 'string' && /^(?!(None|True|False)$)[\p{L}_]/u.test(key) && !key.endsWith(' ');
  return by === 'position' || isWord ? plainText(key, 200) : repr(key, 200);
}

function reprCompound(value: unknown, room: number, depth: number): string {
  if (value instanceof DataFrame)
    return depth < 2 ? 'DataFrame' : listed(value.columns.length, (i) => plainText(value.columns[i], 30), room);
  if (shapeOf(value)) return depth < 2 ? `${dtypeOf(value)}[${shapeOf(value)?.join(', ')}]` : (dtypeOf(value) ?? '');
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    return `[${listed(numbers.length, (i) => repr(numbers[i], room), room)}]`;
  }
  const type = typeName(value);
  const isObject = value instanceof py.PyObject || value instanceof Error || value instanceof py.PySlice;
  const [open, close] = isObject ? [`${type.split('.').at(-1)}(`, ')'] : (BRACKETS[type] ?? '{}');
  if (value instanceof Error) return `${open}${value.message && repr(value.message, room)})`;
  const children = childrenOf(value);
  if (children.length === 0 && value instanceof Set) return `${type}()`;
  const reprChild = (i: number, left: number): string => {
    const { by, key, value: item } = children.at(i);
    const prefix = by === 'position' ? '' : by === 'key' ? `${repr(key, 30, depth - 1)}: ` : `${plainText(key, 30)}=`;
    return prefix + repr(item, Math.min(left, 40), depth - 1);
  };
  const comma = type === 'tuple' && children.length === 1 && depth > 0 ? ',' : '';
  return open + listed(children.length, reprChild, depth > 0 ? room : 0) + comma + close;
}

function listed(count: number, item: (index: number, room: number) => string, room: number): string {
  const texts: string[] = [];
  for (let left = room; texts.length < count && left > 0; left -= texts[texts.length - 1].length + 2) {
    texts.push(item(texts.length, left));
  }
  return (texts.length < count ? [...texts, '…'] : texts).join(', ');
}

function reprNumber(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  return Object.is(value, -0) || (Number.isInteger(value) && !Number.isSafeInteger(value))
    ? String(new py.PyFloat(value))
    : String(value);
}

function nameOf({ module, name }: py.PyGlobal): string {
  return visible(`${shorten(module, 100)}.${shorten(name, 100)}`);
}

function hexEscape(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16)}`;
}

function isTooLong(value: unknown): boolean {
  return typeof value === 'bigint' && BigInt.asIntN(LONGEST_INTEGER_BITS, value) !== value;
}
