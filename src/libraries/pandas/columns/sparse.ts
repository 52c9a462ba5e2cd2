import { labelText } from '../../../inspect/labels.js';
import { storageOf } from '../../../types/numpy/elements.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import { unwrapFloat } from '../../../values/float.js';
import { PyObject } from '../../../values/object.js';
import { formatFloat } from '../../../wire/literals.js';
import { checkRoom } from '../room.js';
import { isMissing } from '../scalars/missing.js';
import { Column, type ColumnData, checkLength } from './column.js';
import type { NumpyColumn } from './numpy.js';

function fillText(values: NumpyColumn, fill: unknown): string {
  return typeof fill === 'number' && (values.isKind('f') || Number.isNaN(fill)) ? formatFloat(fill) : labelText(fill);
}

/** The values at some rows, and one value for all the others. */
export class SparseColumn extends Column {
  readonly values: NumpyColumn;
  /** Rising. */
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
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    if (this.rows[low] === row) return this.values.get(low);
    if (!isMissing(this.fill)) return this.fill;
    return this.values.isKind('f') ? Number.NaN : null;
  }

  /** Integers whose fill value is NaN have no typed array. */
  override toArray(): ColumnData {
    const Storage = this.values.isKind('iuf') ? storageOf(this.values.type) : undefined;
    const fits = this.values.isKind('f') ? typeof this.fill === 'number' : Number.isInteger(this.fill);
    if (!Storage || !fits) return this.toList();
    checkRoom(this.length, Storage.BYTES_PER_ELEMENT, 'values');
    const dense = new Storage(this.length);
    const stored = this.values.toArray();
    dense.fill((Storage.name.startsWith('Big') ? BigInt(this.fill as number) : this.fill) as never);
    for (const [i, row] of this.rows.entries()) dense[row] = stored[i] as never;
    return dense;
  }

  /** The sparse index has no public constructor, so pandas is given every value. */
  override toPython(): PyObject {
    const dense = this.toArray();
    const values = Array.isArray(dense)
      ? new NDArray(
          dense.map((value) => value ?? this.fill),
          undefined,
          { dtype: 'object' },
        )
      : new NDArray(dense);
    const dtype = PyObject.call('numpy.dtype', [this.values.dtype]);
    return PyObject.call('pandas.array', [values, PyObject.call('pandas.SparseDtype', [dtype, this.fill])]);
  }
}
