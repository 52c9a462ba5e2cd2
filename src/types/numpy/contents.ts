// Fills an array from what a pickle or a file holds for it.
import type { ReadContext } from '../../registry/definition.js';
import { defineField, defineHidden, type Fields } from '../../values/fields.js';
import { inspect } from '../../values/printable.js';
import { viewBytes } from '../../wire/bytes.js';
import { list } from '../arguments.js';
import { bytesOfNumbers } from '../typed-arrays.js';
import { type ElementType, parseElementType, sizeOf } from './element-type.js';
import { type ArrayData, decodeElement, decodeElements, decodeField, encodeElements, isEncodable } from './elements.js';
import { NDArray, setContents } from './ndarray.js';
import type { NumpyScalar } from './scalar.js';

/** The part of a budget that filling an array needs. */
export type Meter = Pick<ReadContext, 'chargeBoth' | 'chargeWork'>;

export interface ArrayHeader {
  readonly type: ElementType;
  readonly shape: readonly number[];
  readonly order: 'C' | 'F';
}

const BYTES_PER_ARRAY = 300;
const BYTES_PER_VALUE = 32;
/** From this many on, records of numbers are decoded only when they are asked for. */
const MANY_RECORDS = 64;

const NO_TYPE = /* @__PURE__ */ parseElementType('i1');
const NO_SHAPE = /* @__PURE__ */ Object.freeze([0]);
const NO_DATA = /* @__PURE__ */ new Int8Array(0);

/** An array to be filled by `fillFromBytes` or `fillFromList`. It skips the constructor's checks. */
export function emptyArray(): NDArray {
  const array = Object.create(NDArray.prototype);
  setContents(array, NO_TYPE, NO_SHAPE, 'C', NO_DATA);
  return array;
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
  meter.chargeBoth(BYTES_PER_ARRAY + type.weight * BYTES_PER_VALUE);
  if (count >= MANY_RECORDS && type.fields?.every((field) => field.type.Storage)) {
    meter.chargeWork(count * heapPerElement(type));
    setContents(array, type, shape, order, NO_DATA);
    decodeOnDemand(array, type, bytes, count);
  } else {
    if (!type.Storage) meter.chargeBoth(count * heapPerElement(type) + bytes.length / 4);
    const data = decodeElements(type, bytes, count);
    if (!ArrayBuffer.isView(data) || data.buffer !== bytes.buffer) meter.chargeWork(bytes.length);
    setContents(array, type, shape, order, data);
  }
  if (array.payload || !isEncodable(type))
    defineHidden(array, 'payload', isEncodable(type) ? undefined : viewBytes(bytes));
  return array;
}

/** For a type that no typed array holds: about what a string, a field or a small object takes. */
function heapPerElement({ kind, fields, weight }: ElementType): number {
  if (fields) return weight * 24;
  return weight * (kind === 'U' ? BYTES_PER_VALUE : 120);
}

/** A forest of scikit-learn's has a record for each node, and few programs look at them all. */
function decodeOnDemand(array: NDArray, type: ElementType, bytes: Uint8Array, count: number): void {
  let records: ArrayData | undefined;
  defineHidden(array, 'decodeAt', (index: number) => records?.[index] ?? decodeElement(type, bytes, index * type.size));
  Object.defineProperty(array, 'data', {
    get: () => (records ??= decodeElements(type, bytes, count)),
    // A pickle may fill the array a second time.
    set(data) {
      array.decodeAt = undefined;
      defineField(array, 'data', data);
    },
  });
  // Node would print `data` as `[Getter]`.
  defineHidden(array, inspect, () => Object.setPrototypeOf({ ...array }, NDArray.prototype));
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
  meter.chargeBoth(BYTES_PER_ARRAY + type.weight * BYTES_PER_VALUE * (type.fields ? items.length + 1 : 1));
  setContents(array, type, shape, 'C', type.fields ? Object.freeze(items.map((item) => toRecord(type, item))) : items);
  if (array.payload || type.fields) defineHidden(array, 'payload', type.fields ? items : undefined);
  return array;
}

/** A record that holds objects is pickled as a tuple of its fields' Python values. */
function toRecord(type: ElementType, item: unknown): unknown {
  const { kind, fields, subarray } = type;
  // A time that Python's own classes can't hold, such as one in nanoseconds, comes as its bare count of ticks.
  if ((kind === 'M' || kind === 'm') && (typeof item === 'bigint' || Number.isInteger(item)))
    return decodeField(type, bytesOfNumbers(BigInt64Array.of(BigInt(item as number)), type.isBigEndian), 0);
  if (subarray && item instanceof NDArray && item.size === sizeOf(subarray.shape) && item.size > 0)
    return item.toList();
  if (!fields) return item;
  const values = list('a record', item);
  if (values.length !== fields.length)
    throw new RangeError(`a record has ${values.length} fields, not ${fields.length}`);
  const record: Fields = {};
  for (const [i, field] of fields.entries()) defineField(record, field.name, toRecord(field.type, values[i]));
  return Object.freeze(record);
}

/** The scalar as an array with no axes. */
export function arrayOfScalar({ elementType: type, bytes }: NumpyScalar): NDArray {
  const unmetered = { chargeBoth() {}, chargeWork() {} };
  return fillFromBytes(emptyArray(), { type, shape: [], order: 'C' }, bytes, unmetered);
}

/** The bytes of an array that holds no objects, in its own order and byte order. */
export function bytesOfArray(array: NDArray): Uint8Array {
  return (array.payload as Uint8Array | undefined) ?? encodeElements(array.elementType, array.data);
}
