// Fills an array from what a pickle or a file holds for it.
import type { ReadContext } from '../../registry/definition.js';
import { defineField, defineHidden, type Fields } from '../../values/fields.js';
import { list } from '../arguments.js';
import { type ElementType, sizeOf } from './element-type.js';
import { decodeElements, encodeElements, isEncodable, nest, storageOf, stridesOf } from './elements.js';
import { NDArray, setContents } from './ndarray.js';

export type Meter = Pick<ReadContext, 'chargeBoth' | 'chargeWork'>;

export interface ArrayHeader {
  readonly type: ElementType;
  readonly shape: readonly number[];
  readonly order: 'C' | 'F';
}

const BYTES_PER_ARRAY = 400;

/** An array to be filled by `fillFromBytes` or `fillFromList`. */
export function emptyArray(): NDArray {
  return new NDArray(new Int8Array(0));
}

/** The array is a view of the bytes where that can be. */
export function fillFromBytes(
  array: NDArray,
  { type, shape, order }: ArrayHeader,
  bytes: Uint8Array,
  meter: Meter,
): NDArray {
  if (type.hasObjects) throw new TypeError('an array of objects is laid over raw bytes');
  const count = sizeOf(shape);
  if (count * type.size !== bytes.length) {
    throw new RangeError(
      `the shape (${shape.join(', ')}) needs ${count * type.size} bytes, and there are ${bytes.length}`,
    );
  }
  meter.chargeBoth(BYTES_PER_ARRAY + type.weight * 32);
  if (!storageOf(type))
    meter.chargeBoth(count * type.weight * (type.kind === 'U' ? 32 : type.fields ? 24 : 120) + bytes.length / 4);
  const data = decodeElements(type, bytes, count);
  if (!ArrayBuffer.isView(data) || data.buffer !== bytes.buffer) meter.chargeWork(bytes.length);
  setContents(array, type, shape, order, data);
  if (array.payload || !isEncodable(type)) defineHidden(array, 'payload', isEncodable(type) ? undefined : bytes);
  return array;
}

/** numpy lists the elements in C order, whatever the array's own. */
export function fillFromList(
  array: NDArray,
  { type, shape }: ArrayHeader,
  items: readonly unknown[],
  meter: Meter,
): NDArray {
  if (sizeOf(shape) !== items.length)
    throw new RangeError(`${items.length} elements don't fill the shape (${shape.join(', ')})`);
  meter.chargeBoth(BYTES_PER_ARRAY + type.weight * 32 * (type.fields ? items.length + 1 : 1));
  setContents(array, type, shape, 'C', type.fields ? Object.freeze(items.map((item) => toRecord(type, item))) : items);
  if (array.payload || type.fields) defineHidden(array, 'payload', type.fields ? items : undefined);
  return array;
}

function toRecord({ fields, subarray }: ElementType, item: unknown): unknown {
  if (subarray && item instanceof NDArray && item.size === sizeOf(subarray.shape) && item.size > 0)
    return item.toList();
  if (!fields) return item;
  const values = list('a record', item);
  if (values.length !== fields.length)
    throw new RangeError(`a record has ${values.length} fields, not ${fields.length}`);
  const record: Fields = {};
  for (const [i, { name, type }] of fields.entries()) defineField(record, name, toRecord(type, values[i]));
  return Object.freeze(record);
}

/** The bytes of an array that holds no objects, in its own order and byte order. */
export function bytesOfArray(array: NDArray): Uint8Array {
  return (array.payload as Uint8Array | undefined) ?? encodeElements(array.elementType, array.data);
}

/** The elements of an array that holds objects, in C order. */
export function listOfArray({ payload, data, shape, order }: NDArray): unknown[] {
  if (order === 'C') return Array.from(payload ?? data);
  const items: unknown[] = [];
  nest(shape, stridesOf(shape, order), (index) => items.push(data[index]));
  return items;
}
