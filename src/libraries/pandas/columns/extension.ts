// pandas' own kinds of arrays, each made of numpy arrays or other columns.

import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import type { PyRange } from '../../../types/stdlib/range.js';
import { PyObject } from '../../../values/object.js';
import { malformed } from '../../../wire/errors.js';
import { narrow } from '../../../wire/integers.js';
import { checkRoom } from '../room.js';
import { frequencyToPython } from '../scalars/frequency.js';
import { type Bound, type Closed, checkClosed, Interval } from '../scalars/interval.js';
import { isMissing } from '../scalars/missing.js';
import { Period } from '../scalars/period.js';
import { inZone } from '../scalars/timestamp.js';
import { checkWord } from '../scalars/units.js';
import { describeZone, type TimeZone } from '../scalars/zones.js';
import { Column, checkLength, OBJECT_BYTES, unwritable } from './column.js';
import { expectKind, type NumpyColumn } from './numpy.js';

/** The labels of a `RangeIndex`. */
export class RangeColumn extends Column {
  readonly range: PyRange;

  constructor(range: PyRange) {
    for (const bound of [range.start, range.stop, range.step]) checkWord('the bound of a range', bound);
    const { length } = range;
    if (typeof length !== 'number') throw new RangeError('the range is longer than a number can count');
    super('int64', length);
    this.range = range;
  }

  override get(row: number): number | bigint {
    const { start, step } = this.range;
    if (start === 0 && step === 1) return row;
    return narrow(BigInt(start) + BigInt(step) * BigInt(row));
  }

  override toArray(): BigInt64Array {
    checkRoom(this.length, 8, 'values');
    return new BigInt64Array(this.length).map((_, row) => BigInt(this.get(row)));
  }

  override toPython(): NDArray {
    return new NDArray(this.toArray());
  }
}

/** `Int64`, `Float64`, `boolean` and their kin: values, and a mask that is set where one is missing. */
export class MaskedColumn extends Column {
  readonly values: NumpyColumn;
  readonly mask: NumpyColumn;

  constructor(values: Column, mask: Column) {
    const { dtype, length } = values;
    super(dtype === 'bool' ? 'boolean' : dtype.replace(/^ui|^./, (start) => start.toUpperCase()), length);
    this.values = expectKind('nullable values', values, 'iufb');
    this.mask = expectKind('a mask', mask, 'b');
    checkLength('the mask', mask, length);
  }

  override get(row: number): unknown {
    return this.mask.get(row) ? null : this.values.get(row);
  }

  override toPython(): PyObject {
    const kind = this.values.isKind('b') ? 'Boolean' : this.values.isKind('f') ? 'Floating' : 'Integer';
    return PyObject.call(`pandas.arrays.${kind}Array`, [this.values.toPython(), this.mask.toPython()]);
  }
}

/**
 * `string`, whose missing value in Python is NA; the `str` of pandas 3, where it is NaN; or `object` for strings that
 * were given no dtype, which are left to become the usual one of whichever pandas loads them.
 */
export class StringColumn extends Column {
  readonly values: Column;

  constructor(values: Column, dtype: 'string' | 'str' | 'object') {
    super(dtype, values.length, [values]);
    this.values = values;
  }

  override get bytesPerValue(): number {
    return this.values.bytesPerValue;
  }

  override get(row: number): unknown {
    return this.values.get(row);
  }

  /** Before pandas 3, the dtype `'str'` turns None into text. From then on, strings as objects become `str` anyway. */
  override toPython(): unknown {
    const objects = new NDArray(this.toList(), undefined, { dtype: 'object' });
    return this.dtype === 'string' ? PyObject.call('pandas.array', [objects, 'string']) : objects;
  }
}

/** What a categorical column needs of its categories, which are an index or another column. */
export interface Categories {
  readonly length: number;
  readonly levels?: readonly Column[];
  get(position: number): unknown;
}

/** A categorical, or one level of a `MultiIndex`: positions among the categories, with -1 for a missing value. */
export class CategoricalColumn extends Column {
  readonly codes: NumpyColumn;
  readonly categories: Categories;
  readonly ordered: boolean;
  /** Each category is decoded once, however many rows have it. */
  readonly #decoded: unknown[] = [];

  constructor(codes: Column, categories: Categories, ordered: boolean) {
    super('category', codes.length, categories.levels);
    this.codes = expectKind('codes', codes, 'iu');
    this.categories = categories;
    this.ordered = ordered;
  }

  override get(row: number): unknown {
    const code = Number(this.codes.get(row));
    if (code === -1) return null;
    if (code < 0 || code >= this.categories.length)
      throw malformed(`row ${row} has the code ${code}, and there are ${this.categories.length} categories`);
    this.#decoded[code] ??= this.categories.get(code);
    return this.#decoded[code];
  }

  override toPython(): PyObject {
    return PyObject.call('pandas:Categorical.from_codes', [this.codes.toPython(), this.categories, this.ordered]);
  }
}

/** Instants in UTC, and the zone in which they are told. */
export class ZonedColumn extends Column {
  readonly instants: NumpyColumn;
  readonly zone: TimeZone;

  constructor(instants: Column, zone: TimeZone) {
    super(
      instants.dtype.replace(']', () => `, ${describeZone(zone)}]`),
      instants.length,
    );
    this.instants = expectKind('times', instants, 'M');
    this.zone = zone;
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES;
  }

  override get(row: number): unknown {
    return this.instants.get(row, this.zone);
  }

  override toPython(): PyObject {
    return inZone('DatetimeIndex', PyObject.call('pandas.DatetimeIndex', [this.instants.toPython()]), this.zone);
  }
}

export class PeriodColumn extends Column {
  readonly ordinals: NumpyColumn;
  readonly freq: string;

  constructor(ordinals: Column, freq: string) {
    super(`period[${freq}]`, ordinals.length);
    this.ordinals = expectKind('periods', ordinals, 'i');
    this.freq = freq;
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES;
  }

  override get(row: number): Period | null {
    const ordinal = this.ordinals.get(row) as number | bigint;
    return ordinal === NOT_A_TIME ? null : new Period(ordinal, this.freq);
  }

  override toPython(): PyObject {
    const dtype = PyObject.call('pandas.PeriodDtype', [frequencyToPython(this.freq)]);
    return PyObject.call('pandas.arrays.PeriodArray', [this.ordinals.toPython(), dtype]);
  }
}

export class IntervalColumn extends Column {
  readonly left: Column;
  readonly right: Column;
  readonly closed: Closed;

  constructor(left: Column, right: Column, closed: unknown) {
    super(`interval[${left.dtype}, ${checkClosed(closed)}]`, left.length, [left, right]);
    [this.left, this.right] = [left, right].map((ends) =>
      ends instanceof ZonedColumn || ends instanceof RangeColumn ? ends : expectKind('intervals', ends, 'iufMm'),
    );
    this.closed = checkClosed(closed);
    checkLength('the right side', right, left.length);
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES + 2 * this.left.bytesPerValue;
  }

  override get(row: number): Interval | null {
    const [left, right] = [this.left.get(row), this.right.get(row)] as Bound[];
    return isMissing(left) || isMissing(right) ? null : new Interval(left, right, this.closed);
  }

  override toPython(): PyObject {
    const { left, right, closed } = this;
    return PyObject.call('pandas.arrays:IntervalArray.from_arrays', [left.toPython(), right.toPython(), closed]);
  }
}

/** GeoPandas' shapes, each as its bytes in the well-known binary format. */
export class GeometryColumn extends Column {
  readonly shapes: readonly (Uint8Array | null)[];

  constructor(shapes: readonly (Uint8Array | null)[]) {
    super('geometry', shapes.length);
    this.shapes = shapes;
  }

  override get(row: number): Uint8Array | null {
    return this.shapes[row];
  }

  override toPython(): never {
    throw unwritable(this.dtype);
  }
}
