// Looking into an array: its rows, its slices and its elements, without copying it or reading more than is asked for.
import { type ElementType, sizeOf } from '../types/numpy/element-type.js';
import { gather, stridesOf } from '../types/numpy/elements.js';
import { MaskedArray } from '../types/numpy/masked.js';
import { NDArray, setContents } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { bytesOfNumbers } from '../types/typed-arrays.js';
import { defineField, defineHidden, type Fields, isPlainObject } from '../values/fields.js';
import { asFloat } from '../values/float.js';

/** Evenly spaced positions along an axis. The step may be negative. */
export interface Span {
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

/** All of an array, or the part of it that some indexes and slices pick. Strides and the offset count in elements. */
export class ArrayView {
  readonly array: NDArray;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;

  constructor(array: NDArray, shape = array.shape, strides = stridesOf(shape, array.order), offset = 0) {
    this.array = array;
    this.shape = shape;
    this.strides = strides;
    this.offset = offset;
  }

  get isWhole(): boolean {
    return this.shape === this.array.shape;
  }

  get size(): number {
    return sizeOf(this.shape);
  }

  /** The view at a position along the first axis or, if that is the only axis, the element. */
  at(position: number): unknown {
    if (this.shape.length > 1) return this.take(0, position);
    return this.#elementAt(this.offset + position * this.strides[0]);
  }

  /** The element at a position in the order of nested lists. */
  element(position: number): unknown {
    let index = this.offset;
    for (let axis = this.shape.length - 1, rest = position; axis >= 0; axis--) {
      index += (rest % this.shape[axis]) * this.strides[axis];
      rest = Math.floor(rest / this.shape[axis]);
    }
    return this.#elementAt(index);
  }

  /** The view at one position along an axis, which it no longer has. */
  take(axis: number, position: number): ArrayView {
    const { array, shape, strides, offset } = this;
    return new ArrayView(
      array,
      shape.toSpliced(axis, 1),
      strides.toSpliced(axis, 1),
      offset + position * strides[axis],
    );
  }

  slice(axis: number, { start, step, length }: Span): ArrayView {
    const { array, shape, strides, offset } = this;
    const stride = strides[axis];
    return new ArrayView(array, shape.with(axis, length), strides.with(axis, stride * step), offset + start * stride);
  }

  /** The array itself if this is all of it, and otherwise a copy of the part. */
  toArray(): NDArray {
    const { array, shape, strides, offset } = this;
    if (this.isWhole) return array;
    const pick = <Numbers extends Uint8Array>(numbers: Numbers): Numbers =>
      gather(numbers, numbers.length / (array.size || 1), shape, strides, offset);
    const pickItems = (items: readonly unknown[]): unknown[] =>
      Array.from(pick(Uint32Array.from(items.keys()) as never) as Uint32Array, (index) => items[index]);
    const pickAny = (values: ArrayBufferView | readonly unknown[]) =>
      ArrayBuffer.isView(values) ? pick(values as Uint8Array) : pickItems(values);

    const part = array instanceof MaskedArray ? new MaskedArray([]) : new NDArray([]);
    setContents(part, array.elementType, Object.freeze([...shape]), 'C', pickAny(array.data));
    if (array.payload) defineHidden(part, 'payload', pickAny(array.payload));
    if (array instanceof MaskedArray) Object.assign(part, { mask: pick(array.mask), fillValue: array.fillValue });
    return part;
  }

  #elementAt(index: number): unknown {
    return withType(this.array.valueAt(index), this.array.elementType);
  }
}

/** An element with what its dtype says of it: a whole float stays a float, and a duration gets its unit. */
export function withType(value: unknown, type: ElementType): unknown {
  const { kind, unit, fields, subarray } = type;
  if (typeof value === 'number' && kind === 'f') return asFloat(value);
  if (kind === 'm' && unit && (typeof value === 'number' || typeof value === 'bigint'))
    return new NumpyScalar(type, value, bytesOfNumbers(BigInt64Array.of(BigInt(value)), type.isBigEndian));
  if (subarray) return nestedWithType(value, subarray.type, subarray.shape.length);
  if (!fields || !isPlainObject(value)) return value;
  const record: Fields = {};
  for (const field of fields) defineField(record, field.name, withType(value[field.name], field.type));
  return record;
}

function nestedWithType(value: unknown, type: ElementType, axes: number): unknown {
  if (axes === 0 || !Array.isArray(value)) return withType(value, type);
  return value.map((item) => nestedWithType(item, type, axes - 1));
}
