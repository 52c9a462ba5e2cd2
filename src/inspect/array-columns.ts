// Arrays as the columns of a table.

import { NOT_A_TIME } from '../types/numpy/datetime64.js';
import { type ElementType, type Field, nameOf } from '../types/numpy/element-type.js';
import { decodeElements, gather, storageOf } from '../types/numpy/elements.js';
import { MaskedArray } from '../types/numpy/masked.js';
import type { TypedArray } from '../types/typed-arrays.js';
import type { Fields } from '../values/fields.js';
import { type ArrayView, withType } from './array-view.js';
import { type Batch, type CellType, type Column, Table, type TimeUnit } from './table.js';

const UNITS = ['s', 'ms', 'us', 'ns'];

/** A view of one axis. */
export function columnOfArray(label: unknown, view: ArrayView): Column {
  const { array, shape, strides, offset } = view;
  const type = cellTypeOf(array.elementType);
  function read(start: number, end: number): Batch {
    const pick = <Numbers extends TypedArray>(all: Numbers): Numbers =>
      gather(all, 1, [end - start], strides, offset + start * strides[0]);
    return batchOf(
      pick(array.data as TypedArray),
      array.elementType,
      array instanceof MaskedArray ? pick(array.mask) : undefined,
    );
  }
  return {
    label,
    dtype: nameOf(array.elementType),
    length: shape[0],
    at: (row) => view.at(row),
    typed: type && { type, read },
  };
}

/** A view of one axis of a structured array, with a column for each field. */
export function tableOfRecordArray(view: ArrayView): Table {
  const columns = (view.array.elementType.fields ?? []).map((field) => columnOfField(view, field));
  return new Table(view.shape[0], columns, [], { layout: 'rows' });
}

function columnOfField({ array, shape, strides, offset }: ArrayView, field: Field): Column {
  const { name, type: element } = field;
  const at = (row: number): unknown => withType((array.valueAt(offset + row * strides[0]) as Fields)[name], element);
  const { payload, elementType } = array;
  const type = payload instanceof Uint8Array && !(array instanceof MaskedArray) ? cellTypeOf(element) : undefined;
  function read(start: number, end: number): Batch {
    const first = (offset + start * strides[0]) * elementType.size + field.offset;
    const bytes = gather(
      payload as Uint8Array,
      1,
      [end - start, element.size],
      [strides[0] * elementType.size, 1],
      first,
    );
    return batchOf(decodeElements(element, bytes, end - start) as TypedArray, element);
  }
  return { label: name, dtype: nameOf(element), length: shape[0], at, typed: type && { type, read } };
}

function cellTypeOf(element: ElementType): CellType | undefined {
  const { kind, size, unit = '' } = element;
  if (!storageOf(element) || kind === 'c') return undefined;
  if (kind === 'b') return { kind: 'bool' };
  if (kind !== 'M' && kind !== 'm')
    return { kind: 'number', dtype: `${kind === 'f' ? 'float' : kind === 'u' ? 'uint' : 'int'}${size * 8}` };
  if (!UNITS.includes(unit)) return kind === 'M' && unit === 'D' ? { kind: 'date' } : undefined;
  if (kind === 'm') return { kind: 'duration', unit: unit as TimeUnit };
  return { kind: 'datetime', unit: unit as TimeUnit, fractionDigits: UNITS.indexOf(unit) * 3 };
}

/** Unlike in a frame, a NaN in an array is a value and no gap. */
function batchOf(values: TypedArray, { kind }: ElementType, mask?: Uint8Array): Batch {
  if (kind !== 'M' && kind !== 'm') return { values, gaps: mask };
  return { values, gaps: new Uint8Array(values.length).map((_, i) => mask?.[i] || Number(values[i] === NOT_A_TIME)) };
}
