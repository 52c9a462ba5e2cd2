// Between the bytes of an array, its flat `data`, and single values.

import { defineField, type Fields } from '../../values/fields.js';
import { dataViewOf, swapBytes } from '../../wire/bytes.js';
import { narrow } from '../../wire/integers.js';
import { PyComplex } from '../stdlib/complex.js';
import {
  bytesOfNumbers,
  HOST_IS_BIG_ENDIAN,
  numbersOf,
  TYPED_ARRAYS,
  type TypedArray,
  type TypedArrayClass,
} from '../typed-arrays.js';
import { formatDatetime64, NOT_A_TIME } from './datetime64.js';
import { type ElementType, sizeOf } from './element-type.js';
import { fromExtended, fromHalf, toHalf } from './floats.js';
import { NumpyScalar, unwrapCell } from './scalar.js';

/** The flat contents of an array. */
export type ArrayData = TypedArray | readonly unknown[];

/** The typed array that holds such elements, if one does. A complex number takes two places. */
export function storageOf(type: ElementType): TypedArrayClass | undefined {
  return type.Storage;
}

/** Whether `encodeElements` gives the same bytes back. Where it does not, the array keeps its bytes. */
export function isEncodable(type: ElementType): boolean {
  return type.Storage !== undefined || type.kind === 'U' || type.kind === 'S';
}

/** The value of one element of `data`. */
export function elementAt(type: ElementType, data: ArrayData, index: number): unknown {
  if (!ArrayBuffer.isView(data)) return unwrapCell(data[index]);
  if (type.kind === 'c') return new PyComplex(data[2 * index] as number, data[2 * index + 1] as number);
  const value = data[index];
  if (typeof value === 'number') return type.kind === 'b' ? value !== 0 : value;
  if (value === NOT_A_TIME && (type.kind === 'M' || type.kind === 'm')) return null;
  return type.kind === 'M' ? formatDatetime64(value, type.unit) : narrow(value);
}

const isHalf = ({ kind, size }: ElementType): boolean => kind === 'f' && size === 2;

/** The `data` for `count` elements: a view of the bytes where that can be. */
export function decodeElements(type: ElementType, bytes: Uint8Array, count: number): ArrayData {
  if (isHalf(type)) {
    const halves = numbersOf(Uint16Array, bytes, type.isBigEndian) as Uint16Array;
    return new Float32Array(count).map((_, i) => fromHalf(halves[i]));
  }
  if (type.Storage) return numbersOf(type.Storage, bytes, type.isBigEndian);
  const values = Array.from({ length: count }, (_, i) => decodeElement(type, bytes, i * type.size));
  return isEncodable(type) ? values : Object.freeze(values);
}

/** The value of the element whose bytes begin at `start`. */
export function decodeElement(type: ElementType, bytes: Uint8Array, start: number): unknown {
  if (type.Storage) return decodeNumber(type, bytes, start);
  const { kind, fields, subarray } = type;
  if (fields) {
    const record: Fields = {};
    for (const field of fields) defineField(record, field.name, decodeField(field.type, bytes, start + field.offset));
    return Object.freeze(record);
  }
  if (subarray) {
    const itemAt = (index: number): unknown => decodeField(subarray.type, bytes, start + index * subarray.type.size);
    return nest(subarray.shape, stridesOf(subarray.shape, 'C'), itemAt);
  }
  const own = bytes.subarray(start, start + type.size);
  if (kind === 'U') return decodeText(own, type.isBigEndian);
  if (kind === 'S') return new Uint8Array(own.subarray(0, own.findLastIndex((byte) => byte !== 0) + 1));
  if (kind === 'V') return new Uint8Array(own);
  const partSize = type.size / (kind === 'c' ? 2 : 1);
  const view = dataViewOf(type.isBigEndian ? swapBytes(own, partSize) : own);
  return kind === 'c' ? new PyComplex(fromExtended(view, 0), fromExtended(view, partSize)) : fromExtended(view, 0);
}

/** A record is passed around without its array's dtype, so a timedelta64 in it carries its own unit. */
export function decodeField(type: ElementType, bytes: Uint8Array, start: number): unknown {
  const value = decodeElement(type, bytes, start);
  return type.kind === 'm' && value !== null ? new NumpyScalar(type, value, bytes.slice(start, start + 8)) : value;
}

/** One number is copied here and read through a view that exists already, which is far cheaper than making a view. */
const SCRATCH = /* @__PURE__ */ new Uint8Array(16);
const SCRATCH_VIEWS = /* @__PURE__ */ (() =>
  new Map<unknown, TypedArray>(Object.values(TYPED_ARRAYS).map((Type) => [Type, new Type(SCRATCH.buffer, 0, 2)])))();

function decodeNumber(type: ElementType, bytes: Uint8Array, start: number): unknown {
  const partSize = type.kind === 'c' ? type.size / 2 : type.size;
  // Flipping the low bits of each position reverses the bytes of each part.
  const flip = type.isBigEndian === HOST_IS_BIG_ENDIAN ? 0 : partSize - 1;
  for (let i = 0; i < type.size; i++) SCRATCH[i ^ flip] = bytes[start + i];
  if (isHalf(type)) return fromHalf((SCRATCH_VIEWS.get(Uint16Array) as Uint16Array)[0]);
  return elementAt(type, SCRATCH_VIEWS.get(type.Storage) as TypedArray, 0);
}

function decodeText(bytes: Uint8Array, isBigEndian: boolean): string {
  const points = numbersOf(Uint32Array, bytes, isBigEndian) as Uint32Array;
  const end = points.findLastIndex((point) => point !== 0) + 1;
  let text = '';
  for (let start = 0; start < end; start += 4096) {
    text += Reflect.apply(String.fromCodePoint, null, points.subarray(start, Math.min(end, start + 4096)));
  }
  return text;
}

/** The bytes of `data`, for a type that `isEncodable`: a view of it where that can be. */
export function encodeElements(type: ElementType, data: ArrayData): Uint8Array {
  const { kind, size, isBigEndian } = type;
  if (ArrayBuffer.isView(data)) {
    return bytesOfNumbers(isHalf(type) ? Uint16Array.from(data as Float32Array, toHalf) : data, isBigEndian);
  }
  const width = kind === 'U' ? size / 4 : size;
  const units = kind === 'U' ? new Uint32Array(data.length * width) : new Uint8Array(data.length * width);
  for (const [i, item] of data.entries()) {
    if (kind === 'U' ? typeof item !== 'string' : !(item instanceof Uint8Array))
      throw new TypeError(`element ${i} does not fit the dtype`);
    const parts =
      typeof item === 'string'
        ? Array.from(item, (character) => character.codePointAt(0) as number)
        : (item as Uint8Array);
    if (parts.length > width) throw new RangeError(`element ${i} is longer than the dtype's ${width}`);
    units.set(parts, i * width);
  }
  return bytesOfNumbers(units, isBigEndian);
}

/** How far apart, in elements, the neighbours along each axis are. */
export function stridesOf(shape: readonly number[], order: 'C' | 'F'): number[] {
  return shape.map((_, axis) => sizeOf(order === 'C' ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

/** Nested lists of the values at the flat indexes. */
export function nest(
  shape: readonly number[],
  strides: readonly number[],
  valueAt: (index: number) => unknown,
  axis = 0,
  start = 0,
): unknown {
  if (axis === shape.length) return valueAt(start);
  const items = [];
  for (let i = 0; i < shape[axis]; i++) items.push(nest(shape, strides, valueAt, axis + 1, start + i * strides[axis]));
  return items;
}

/** A copy in C order of the elements that the strides pick, starting at element `offset`. Each takes `size` places. */
export function gather<Numbers extends TypedArray>(
  numbers: Numbers,
  size: number,
  shape: readonly number[],
  strides: readonly number[],
  offset = 0,
): Numbers {
  const gathered = new (numbers.constructor as TypedArrayClass)(sizeOf(shape) * size) as Numbers;
  const position = shape.map(() => 0);
  for (let to = 0, from = offset; to < gathered.length; ) {
    for (let i = 0; i < size; i++) gathered[to++] = numbers[from * size + i];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++position[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      position[axis] = 0;
    }
  }
  return gathered;
}
