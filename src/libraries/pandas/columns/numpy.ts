import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import { type ElementType, nameOf } from '../../../types/numpy/element-type.js';
import { type ArrayData, elementAt, isEncodable } from '../../../types/numpy/elements.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import type { TypedArrayClass } from '../../../types/typed-arrays.js';
import { PyObject } from '../../../values/object.js';
import { cellOf } from '../scalars/missing.js';
import { Timedelta } from '../scalars/timedelta.js';
import { Timestamp } from '../scalars/timestamp.js';
import { checkUnit, NANOSECONDS, type TimeUnit } from '../scalars/units.js';
import type { Zone } from '../scalars/zones.js';
import { Column, type ColumnData, NUMBER_BYTES, OBJECT_BYTES, unwritable } from './column.js';

/** A numpy array of one axis, or one row of a block: pandas keeps the columns of one dtype as the rows of an array. */
export class NumpyColumn extends Column {
  readonly type: ElementType;
  readonly data: ArrayData;
  readonly start: number;
  readonly step: number;

  constructor({ elementType, data, shape, order }: Pick<NDArray, 'elementType' | 'data' | 'shape' | 'order'>, row = 0) {
    super(nameOf(elementType), shape.at(-1) as number);
    if (shape.length !== 1 && shape.length !== 2) throw new RangeError(`an array has ${shape.length} axes`);
    this.type = elementType;
    this.data = data;
    this.start = order === 'F' ? row : row * this.length;
    this.step = order === 'F' && shape.length === 2 ? shape[0] : 1;
    if (this.isKind('Mm')) checkUnit(elementType.unit);
  }

  static of(data: ArrayData, dtype?: string): NumpyColumn {
    return new NumpyColumn(new NDArray(data, undefined, { dtype }));
  }

  /** Whether the dtype is of one of numpy's kinds, such as `'iu'` for the integers. */
  isKind(kinds: string): boolean {
    return kinds.includes(this.type.kind);
  }

  override get bytesPerValue(): number {
    return this.isKind('Mmc') ? OBJECT_BYTES : NUMBER_BYTES;
  }

  override get(row: number, zone: Zone | null = null): unknown {
    const at = this.start + row * this.step;
    const { kind, unit } = this.type as ElementType & { unit: TimeUnit };
    if (kind === 'O') return cellOf(this.data[at]);
    if (kind !== 'M' && kind !== 'm') return elementAt(this.type, this.data, at);
    if (this.data[at] === NOT_A_TIME) return null;
    const nanoseconds = (this.data[at] as bigint) * NANOSECONDS[unit];
    return kind === 'M' ? Timestamp.of(nanoseconds, unit, zone) : new Timedelta(nanoseconds, { unit });
  }

  override toArray(): ColumnData {
    return this.isKind('iuf') && this.type.Storage ? (this.stored() as ColumnData) : this.toList();
  }

  override slice(start: number, end: number): NumpyColumn {
    return new NumpyColumn({ elementType: this.type, data: this.stored(start, end), shape: [end - start], order: 'C' });
  }

  override toPython(): NDArray {
    const isObjects = this.isKind('O');
    if (!isObjects && !isEncodable(this.type)) throw unwritable(this.dtype);
    return new NDArray(this.stored(), [this.length], { dtype: this.dtype });
  }

  /** Some rows as numpy stores them: a view where they lie side by side, else a copy. */
  stored(firstRow = 0, endRow = this.length): ArrayData {
    const { data, step } = this;
    const start = this.start + firstRow * step;
    const length = endRow - firstRow;
    if (!ArrayBuffer.isView(data)) return Array.from({ length }, (_, row) => data[start + row * step]);
    const width = this.isKind('c') ? 2 : 1;
    if (step === 1) return data.subarray(start * width, (start + length) * width);
    const copy = new (this.type.Storage as TypedArrayClass)(length * width);
    for (let row = 0; row < length; row++)
      for (let part = 0; part < width; part++) copy[row * width + part] = data[(start + row * step) * width + part];
    return copy;
  }
}

/** Whether the values must stay objects. Left to itself, pandas would turn them into strings, numbers or times. */
export function staysObject(column: Column): boolean {
  return column instanceof NumpyColumn && column.isKind('O');
}

/** The call that makes a `pandas.Index` of a column's values. */
export function indexOfValues(column: Column, name: unknown = null, values = column.toPython()): PyObject {
  return PyObject.call('pandas.Index', [values, staysObject(column) ? 'object' : null, false, name, false]);
}

/** The column, if it is a numpy array of one of these kinds. */
export function expectKind(what: string, column: Column, kinds: string): NumpyColumn {
  if (column instanceof NumpyColumn && column.isKind(kinds)) return column;
  throw new TypeError(`${what} can't be of dtype ${column.dtype}`);
}
