// A checkpoint keeps the tensors' bytes outside its pickle, which refers to them by persistent ids.

import { integerIn } from '../../types/arguments.js';
import { HOST_IS_BIG_ENDIAN, type TypedArray, type TypedArrayClass } from '../../types/typed-arrays.js';
import { describe } from '../../values/fields.js';
import { PyGlobal } from '../../values/object.js';
import { swapBytes } from '../../wire/bytes.js';
import { malformed, quote } from '../../wire/errors.js';
import { decodeLatin1 } from '../../wire/text.js';
import { STORAGE_CLASSES, type TorchDType } from './dtypes.js';

/** The bytes that tensors are views of. */
export interface Storage {
  readonly byteLength: number;
  readonly isBigEndian: boolean;
  /** Whether `read` only makes a view. Otherwise it goes to a file. */
  readonly isInMemory: boolean;
  read(start: number, end: number): Uint8Array;
  /** Checks the bytes in the file against their checksum. */
  verify?(): void;
}

export function storageIn(bytes: Uint8Array, isBigEndian: boolean): Storage {
  return { byteLength: bytes.length, isBigEndian, isInMemory: true, read: (start, end) => bytes.subarray(start, end) };
}

/** The stored numbers of the elements from `start` to `end`: a view where that can be. */
export function readNumbers(storage: Storage, dtype: TorchDType, start: number, end: number): TypedArray {
  const Numbers = dtype.stored.Storage as TypedArrayClass;
  const width = Numbers.BYTES_PER_ELEMENT;
  let bytes = storage.read(start * dtype.size, end * dtype.size);
  if (storage.isBigEndian !== HOST_IS_BIG_ENDIAN) bytes = swapBytes(bytes, width);
  else if (bytes.byteOffset % width) bytes = bytes.slice();
  return new Numbers(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / width);
}

/** What a persistent id says about a storage. */
export interface StorageId {
  readonly key: string;
  readonly type: PyGlobal;
  readonly dtype: TorchDType;
  /** In elements. */
  readonly length: number;
  /** Before PyTorch 0.4, a storage could be a part of another. */
  readonly part: { readonly offset: number; readonly length: number };
}

/** A Python 2 `str` stays bytes under `encoding: 'bytes'`. */
export function asText(value: unknown): unknown {
  return value instanceof Uint8Array ? decodeLatin1(value) : value;
}

/** Reads `('storage', class, key, device, length)`, which the legacy format follows with `None` or `(key, offset, length)`. */
export function parseStorageId(id: unknown): StorageId {
  if (!Array.isArray(id) || asText(id[0]) !== 'storage') {
    throw malformed(`a persistent id is ${describe(id)} that names no PyTorch storage`);
  }
  const [, type, key, , count, view] = id;
  if (!(type instanceof PyGlobal)) throw malformed(`the class of a storage is ${describe(type)}`);
  const dtype = STORAGE_CLASSES.get(String(type));
  if (!dtype) throw malformed(`${quote(String(type))} is not a kind of storage that is known`);
  const name = asText(key);
  if (typeof name !== 'string') throw malformed(`the key of a storage is ${describe(key)}`);
  const length = integerIn("a storage's length", count, 0, Number.MAX_SAFE_INTEGER);
  const [, start, size] = Array.isArray(view) ? view : [key, 0, length];
  const offset = integerIn("a storage's offset", start, 0, length);
  const part = { offset, length: integerIn("a storage's length", size, 0, length - offset) };
  return { key: name, type, dtype, length, part };
}
