import { swapBytes } from '../wire/bytes.js';

export type TypedArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface TypedArrayClass {
  new (length: number): TypedArray;
  new (buffer: ArrayBuffer, offset: number, length: number): TypedArray;
  readonly prototype: TypedArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** By numpy's codes: a kind, and a size in bytes. */
export const TYPED_ARRAYS: Readonly<Record<string, TypedArrayClass>> = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};

export const HOST_IS_BIG_ENDIAN = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0] === 0)();

/** The numbers in the bytes: a view where order and alignment allow it, else a copy. */
export function numbersOf(Type: TypedArrayClass, bytes: Uint8Array, isBigEndian: boolean): TypedArray {
  const width = Type.BYTES_PER_ELEMENT;
  if (bytes.length % width) throw new RangeError(`${bytes.length} bytes are not a whole number of ${width}-byte items`);
  let native = bytes;
  if (width > 1 && isBigEndian !== HOST_IS_BIG_ENDIAN) native = swapBytes(bytes, width);
  // CPython has a single object for each one-byte `bytes`, which two arrays must not come to share.
  else if (bytes.byteOffset % width || bytes.length === 1) native = new Uint8Array(bytes);
  return new Type(native.buffer as ArrayBuffer, native.byteOffset, native.length / width);
}

/** The bytes of the numbers in the given order: a view if that is the host's. */
export function bytesOfNumbers(numbers: TypedArray, isBigEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  return isBigEndian === HOST_IS_BIG_ENDIAN ? bytes : swapBytes(bytes, numbers.BYTES_PER_ELEMENT);
}
