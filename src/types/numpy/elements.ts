// Between the bytes of an array, its flat `data`, and single values.

import { defineField, type Fields } from '../../values/fields.js';
import { dataViewOf, swapBytes } from '../../wire/bytes.js';
import { narrow } from '../../wire/integers.js';
import { PyComplex } from '../stdlib/complex.js';
import { bytesOfNumbers, numbersOf, TYPED_ARRAYS, type TypedArray, type TypedArrayClass } from '../typed-arrays.js';
import { formatDatetime64, NOT_A_TIME } from './datetime64.js';
import { type ElementType, sizeOf } from './element-type.js';
import { fromExtended, fromHalf, toHalf } from './floats.js';

/** The flat contents of an array. */
export type ArrayData = TypedArray | readonly unknown[];

/** The typed array that holds such elements, if one does. A complex number takes two places. */
export function storageOf({ kind, size }: ElementType): TypedArrayClass | undefined {
  if (kind === 'b') return Uint8Array;
  if (kind === 'M' || kind === 'm') return BigInt64Array;
  if (kind === 'f' && size === 2) return Float32Array;
  return TYPED_ARRAYS[kind === 'c' ? `f${size / 2}` : kind + size];
}

/** Whether `encodeElements` gives the same bytes back. Where it does not, the array keeps its bytes. */
export function isEncodable(type: ElementType): boolean {
  return storageOf(type) !== undefined || type.kind === 'U' || type.kind === 'S';
}

/** The value of one element of `data`. */
export function elementAt(type: ElementType, data: ArrayData, index: number): unknown {
  if (!ArrayBuffer.isView(data)) return data[index];
  if (type.kind === 'c') return new PyComplex(data[2 * index] as number, data[2 * index + 1] as number);
  const value = data[index];
  if (typeof value === 'number') return type.kind === 'b' ? value !== 0 : value;
  if (value === NOT_A_TIME && (type.kind === 'M' || type.kind === 'm')) return null;
  return type.kind === 'M' ? formatDatetime64(value, type.unit) : narrow(value);
}

/** The `data` for `count` elements: a view of the bytes where that can be. */
export function decodeElements(type: ElementType, bytes: Uint8Array, count: number): ArrayData {
  if (type.kind === 'f' && type.size === 2) {
    const halves = numbersOf(Uint16Array, bytes, type.isBigEndian) as Uint16Array;
    return new Float32Array(count).map((_, i) => fromHalf(halves[i]));
  }
  const Storage = storageOf(type);
  if (Storage) return numbersOf(Storage, bytes, type.isBigEndian);
  const values = Array.from({ length: count }, (_, i) =>
    decodeOne(type, bytes.subarray(i * type.size, (i + 1) * type.size)),
  );
  return isEncodable(type) ? values : Object.freeze(values);
}

function decodeOne(type: ElementType, bytes: Uint8Array): unknown {
  const { kind, fields, subarray } = type;
  if (fields) {
    const record: Fields = {};
    for (const { name, offset, type: part } of fields)
      defineField(record, name, decodeOne(part, bytes.subarray(offset, offset + part.size)));
    return Object.freeze(record);
  }
  if (subarray) {
    const data = decodeElements(subarray.type, bytes, sizeOf(subarray.shape));
    return nest(subarray.shape, stridesOf(subarray.shape, 'C'), (index) => elementAt(subarray.type, data, index));
  }
  if (storageOf(type)) return elementAt(type, decodeElements(type, bytes, 1), 0);
  if (kind === 'U') return decodeText(bytes, type.isBigEndian);
  if (kind === 'S') return new Uint8Array(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));
  if (kind === 'V') return new Uint8Array(bytes);
  const half = type.size / (kind === 'c' ? 2 : 1);
  const view = dataViewOf(type.isBigEndian ? swapBytes(bytes, half) : bytes);
  return kind === 'c' ? new PyComplex(fromExtended(view, 0), fromExtended(view, half)) : fromExtended(view, 0);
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
    return bytesOfNumbers(
      kind === 'f' && size === 2 ? Uint16Array.from(data as Float32Array, toHalf) : data,
      isBigEndian,
    );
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
  at: (index: number) => unknown,
  axis = 0,
  start = 0,
): unknown {
  if (axis === shape.length) return at(start);
  return Array.from({ length: shape[axis] }, (_, i) => nest(shape, strides, at, axis + 1, start + i * strides[axis]));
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
