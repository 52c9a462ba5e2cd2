import { labelText } from '../../../inspect/labels.js';
import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import type { ArrayData } from '../../../types/numpy/elements.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import { NumpyScalar } from '../../../types/numpy/scalar.js';
import { asFloat, unwrapFloat } from '../../../values/float.js';
import { PyObject } from '../../../values/object.js';
import { formatFloat } from '../../../wire/literals.js';
import { checkFitsInMemory } from '../memory.js';
import { cellOf } from '../scalars/missing.js';
import { Column, type ColumnData, checkLength } from './column.js';
import type { NumpyColumn } from './numpy.js';

function fillText(values: NumpyColumn, fill: unknown): string {
  return typeof fill === 'number' && (values.isKind('f') || Number.isNaN(fill)) ? formatFloat(fill) : labelText(fill);
}

/** The values at some rows, and one value for all the others. */
export class SparseColumn extends Column {
  readonly values: NumpyColumn;
  /** The row of each stored value, in rising order. */
  readonly rows: Float64Array;
  readonly fill: unknown;

  constructor(values: NumpyColumn, rows: Float64Array, length: number, fill: unknown) {
    super(`Sparse[${values.dtype}, ${fillText(values, unwrapFloat(fill))}]`, length);
    checkLength('the sparse index', rows, values.length);
    if (!rows.every((row, i) => row > (i === 0 ? -1 : rows[i - 1]) && row < length))
      throw new RangeError('the sparse index is out of order or out of range');
    this.values = values;
    this.rows = rows;
    this.fill = unwrapFloat(fill);
  }

  override get(row: number): unknown {
    const position = this.#countStoredBefore(row);
    if (this.rows[position] === row) return this.values.get(position);
    return this.#fillCell() ?? (this.values.isKind('f') ? Number.NaN : null);
  }

  override slice(start: number, end: number): Column {
    const [first, last] = [this.#countStoredBefore(start), this.#countStoredBefore(end)];
    const rows = this.rows.slice(first, last).map((row) => row - start);
    return new SparseColumn(this.values.slice(first, last), rows, end - start, this.fill);
  }

  /** Integers whose fill value is NaN have no typed array. */
  override toArray(): ColumnData {
    const Storage = this.values.isKind('iuf') ? this.values.type.Storage : undefined;
    const fits = this.values.isKind('f') ? typeof this.fill === 'number' : Number.isInteger(this.fill);
    if (!Storage || !fits) return this.toList();
    checkFitsInMemory(this.length, Storage.BYTES_PER_ELEMENT, 'values');
    const dense = new Storage(this.length);
    const stored = this.values.toArray();
    dense.fill((Storage.name.startsWith('Big') ? BigInt(this.fill as number) : this.fill) as never);
    for (const [i, row] of this.rows.entries()) dense[row] = stored[i] as never;
    return dense;
  }

  /** The sparse index has no public constructor, so pandas is given every value. */
  override toPython(): PyObject {
    const { values, fill } = this;
    const fillValue = values.isKind('f') && typeof fill === 'number' ? asFloat(fill) : fill;
    const dtype = PyObject.call('pandas.SparseDtype', [PyObject.call('numpy.dtype', [values.dtype]), fillValue]);
    return PyObject.call('pandas.array', [this.#denseArray(), dtype]);
  }

  /** Values that no typed array holds go as objects. A stored gap and a missing fill value stay apart. */
  #denseArray(): NDArray {
    const { values, fill, rows, length } = this;
    const withStored = (dense: { [row: number]: unknown }, stored: ArrayLike<unknown>): ArrayData => {
      for (const [position, row] of rows.entries()) dense[row] = stored[position];
      return dense as ArrayData;
    };
    if (values.isKind('Mm') && this.#fillCell() === null) {
      checkFitsInMemory(length, 8, 'values');
      const ticks = new BigInt64Array(length).fill(NOT_A_TIME);
      return new NDArray(withStored(ticks, values.stored()), undefined, { dtype: values.dtype });
    }
    const dense = this.toArray();
    if (!Array.isArray(dense)) return new NDArray(dense);
    const objects = withStored(dense.fill(fill), values.isKind('O') ? values.stored() : values.toList());
    return new NDArray(objects, undefined, { dtype: 'object' });
  }

  #fillCell(): unknown {
    return this.fill instanceof NumpyScalar && this.fill.value === null ? null : cellOf(this.fill);
  }

  #countStoredBefore(row: number): number {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
