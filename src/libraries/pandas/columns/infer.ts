// Makes a column of the program's values.

import { labelText } from '../../../inspect/labels.js';
import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import { parseElementType } from '../../../types/numpy/element-type.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import { PyRange } from '../../../types/stdlib/range.js';
import type { TypedArray, TypedArrayClass } from '../../../types/typed-arrays.js';
import { PyDict } from '../../../values/dict.js';
import { describe } from '../../../values/fields.js';
import { PyFloat, unwrapFloat } from '../../../values/float.js';
import { isMissing } from '../scalars/missing.js';
import { Period } from '../scalars/period.js';
import { Timedelta } from '../scalars/timedelta.js';
import { Timestamp } from '../scalars/timestamp.js';
import { fitsUnit, NANOSECONDS } from '../scalars/units.js';
import { Sequence } from '../sequence.js';
import type { Column } from './column.js';
import { CategoricalColumn, MaskedColumn, RangeColumn, StringColumn } from './extension.js';
import { NumpyColumn } from './numpy.js';
import { PeriodColumn, ZonedColumn } from './times.js';

/** What a column can be made of. A typed array is not copied. */
export type ColumnSource = TypedArray | NDArray | Iterable<unknown>;

/** The dtypes that can be asked for by name. Those that begin with a capital, and `boolean`, allow missing values. */
export type DtypeName =
  | `${'int' | 'uint' | 'Int' | 'UInt'}${8 | 16 | 32 | 64}`
  | `${'float' | 'Float'}${32 | 64}`
  | 'bool'
  | 'boolean'
  | 'string'
  | 'category'
  | 'object';

const NUMERIC = /^(?:(?:u?int|U?Int)(?:8|16|32|64)|[fF]loat(?:32|64)|bool|boolean)$/;

export function columnOf(source: ColumnSource, dtype?: DtypeName): Column {
  const existing = existingColumn(source);
  if (existing && dtype === undefined) return existing;
  if (source instanceof NDArray || ArrayBuffer.isView(source)) {
    const array = source instanceof NDArray ? source : new NDArray(source as TypedArray);
    if (array.shape.length !== 1) throw new RangeError(`a column has one axis, not ${array.shape.length}`);
    // A masked array hides some of its data.
    if ('mask' in array) return columnOf(array.toList() as unknown[], dtype);
    const column = new NumpyColumn(array);
    return dtype === undefined || dtype === column.dtype ? column : convert(column.toList(), dtype);
  }
  if (typeof source !== 'object' || typeof source?.[Symbol.iterator] !== 'function')
    throw new TypeError(`the values of a column are an array, a typed array or an NDArray, not ${describe(source)}`);
  const values = Array.from(source, (value) => (isMissing(value) && !Number.isNaN(value) ? null : value));
  return dtype === undefined ? infer(values) : convert(values, dtype);
}

/** A range stays lazy, and pandas' own objects keep their dtype. */
function existingColumn(source: ColumnSource): Column | undefined {
  if (source instanceof PyRange) return new RangeColumn(source);
  return source instanceof Sequence ? source.asColumn() : undefined;
}

const isInteger = (value: unknown): boolean => Number.isSafeInteger(value) || typeof value === 'bigint';
const isReal = (value: unknown): boolean => typeof unwrapFloat(value) === 'number';

function infer(values: unknown[]): Column {
  const present = values.filter((value) => value !== null);
  const hasNoGaps = present.length === values.length;
  const all = (test: (value: unknown) => boolean): boolean => present.length > 0 && present.every(test);
  if (all((value) => typeof value === 'boolean')) return convert(values, hasNoGaps ? 'bool' : 'boolean');
  if (all((value) => isInteger(value) && !Object.is(value, -0))) {
    const integers = present as (number | bigint)[];
    if (integers.every((value) => value >= -(2 ** 63) && value < 2 ** 63))
      return convert(values, hasNoGaps ? 'int64' : 'Int64');
    if (integers.every((value) => value >= 0 && value < 2 ** 64))
      return convert(values, hasNoGaps ? 'uint64' : 'UInt64');
  }
  if (all(isReal)) return convert(values, 'float64');
  if (all((value) => typeof value === 'string')) return new StringColumn(convert(values, 'object'), 'object');
  return inferTimes(values) ?? convert(values, 'object');
}

/** Times of one kind, in one zone or at one frequency. */
function inferTimes(values: readonly unknown[]): Column | undefined {
  const times = values.map((value) => {
    if (!(value instanceof Date)) return isMissing(value) ? null : value;
    return Number.isNaN(value.getTime()) ? null : new Timestamp(value);
  });
  const present = times.filter((time) => time !== null);
  const [first] = present;
  if (first instanceof Period && present.every((time) => time instanceof Period && time.freq === first.freq)) {
    const ordinals = BigInt64Array.from(times as Period[], (time) => (time ? BigInt(time.ordinal) : NOT_A_TIME));
    return new PeriodColumn(NumpyColumn.of(ordinals), first.freq);
  }
  if (present.length > 0 && present.every((time) => time instanceof Timedelta))
    return ticksOf('timedelta64', times as Timedelta[]);
  if (!(first instanceof Timestamp && present.every((time) => time instanceof Timestamp && time.tz === first.tz)))
    return undefined;
  const instants = ticksOf('datetime64', times as Timestamp[]);
  return instants && first.zone ? new ZonedColumn(instants, first.zone) : instants;
}

/** The times in the finest unit that holds them all; before pandas 2 there are only nanoseconds. */
function ticksOf(type: string, times: readonly (Timestamp | Timedelta | null)[]): Column | undefined {
  const units = ['ns', 'us', 'ms', 's'] as const;
  const unit = units.find((candidate) => times.every((time) => !time || fitsUnit(time.value, candidate)));
  if (!unit) return undefined;
  const ticks = BigInt64Array.from(times, (time) => (time ? time.value / NANOSECONDS[unit] : NOT_A_TIME));
  return NumpyColumn.of(ticks, `${type}[${unit}]`);
}

function convert(values: unknown[], dtype: DtypeName): Column {
  if (dtype === 'object') return NumpyColumn.of(values, 'object');
  if (dtype === 'category') return categorize(values);
  if (dtype === 'string') {
    const row = values.findIndex((value) => typeof value !== 'string' && !isMissing(value));
    if (row >= 0) throw misfit(values[row], row, dtype);
    return new StringColumn(NumpyColumn.of(values, 'object'), dtype);
  }
  if (!NUMERIC.test(dtype)) throw new TypeError(`${labelText(dtype)} is not a dtype that can be asked for`);
  const plain = dtype === 'boolean' ? 'bool' : dtype.toLowerCase();
  const mask = plain === dtype ? undefined : Uint8Array.from(values, (value) => Number(isMissing(value)));
  const type = parseElementType(plain);
  const data = new (type.Storage as TypedArrayClass)(values.length);
  for (const [row, value] of values.entries()) {
    if (!mask?.[row] && !store(data, row, value, type.kind)) throw misfit(value, row, dtype);
  }
  const column = NumpyColumn.of(data, plain);
  return mask ? new MaskedColumn(column, NumpyColumn.of(mask, 'bool')) : column;
}

/** Stores a value, and says whether it fits. A typed array silently wraps it, cuts its fraction or makes it infinite. */
function store(data: TypedArray, row: number, value: unknown, kind: string): boolean {
  if (kind === 'b' || kind === 'f') {
    const fits = kind === 'b' ? typeof value === 'boolean' : value === null || isReal(value) || isInteger(value);
    if (!fits) return false;
    data[row] = Number(value ?? Number.NaN);
    const wasFinite = typeof value === 'bigint' || Number.isFinite(unwrapFloat(value));
    return !wasFinite || Number.isFinite(data[row]);
  }
  if (value instanceof PyFloat || !isInteger(value)) return false;
  const stored = data.BYTES_PER_ELEMENT === 8 ? BigInt(value as number) : Number(value);
  data[row] = stored;
  return data[row] === stored;
}

function misfit(value: unknown, row: number, dtype: string): TypeError {
  const shown = typeof value === 'string' ? describe(value) : labelText(value);
  return new TypeError(`row ${row} is ${shown}, which does not fit the dtype ${dtype}`);
}

/** As in pandas, the categories are sorted if they can be. */
function categorize(values: readonly unknown[]): Column {
  const keys = values.map((value) => (value instanceof Date ? new Timestamp(value) : value));
  const codes = new PyDict<unknown, number>(keys.filter((key) => !isMissing(key)).map((key) => [key, 0]));
  const categories = [...codes.keys()] as (string | number)[];
  if (['string', 'number'].some((type) => categories.every((category) => typeof category === type)))
    categories.sort((a, b) => (a < b ? -1 : 1));
  for (const [code, category] of categories.entries()) codes.set(category, code);
  const column = NumpyColumn.of(Int32Array.from(keys, (key) => codes.get(key) ?? -1));
  return new CategoricalColumn(column, infer(categories), false);
}
