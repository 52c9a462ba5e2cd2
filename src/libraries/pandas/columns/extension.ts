// pandas' own kinds of arrays, each made of numpy arrays or other columns.

import { NDArray } from '../../../types/numpy/ndarray.js';
import { PyRange } from '../../../types/stdlib/range.js';
import { asFloat } from '../../../values/float.js';
import { PyObject } from '../../../values/object.js';
import { malformed } from '../../../wire/errors.js';
import { narrow } from '../../../wire/integers.js';
import { checkFitsInMemory } from '../memory.js';
import { type Bound, type Closed, checkClosed, Interval } from '../scalars/interval.js';
import { isMissing } from '../scalars/missing.js';
import { check64Bits } from '../scalars/units.js';
import { Column, checkLength, OBJECT_BYTES, unwritable } from './column.js';
import { expectKind, indexOfValues, type NumpyColumn } from './numpy.js';
import { ZonedColumn } from './times.js';

/** The labels of a `RangeIndex`. */
export class RangeColumn extends Column {
  readonly range: PyRange;

  constructor(range: PyRange) {
    for (const bound of [range.start, range.stop, range.step]) check64Bits('the bound of a range', bound);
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
    checkFitsInMemory(this.length, 8, 'values');
    return new BigInt64Array(this.length).map((_, row) => BigInt(this.get(row)));
  }

  override slice(start: number, end: number): Column {
    const { range } = this;
    const [first, stop] = [start, end].map((row) => BigInt(range.start) + BigInt(range.step) * BigInt(row));
    return new RangeColumn(new PyRange(first, stop, range.step));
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

  override slice(start: number, end: number): Column {
    return new MaskedColumn(this.values.slice(start, end), this.mask.slice(start, end));
  }

  override toPython(): PyObject {
    const kind = this.values.isKind('b') ? 'Boolean' : this.values.isKind('f') ? 'Floating' : 'Integer';
    return PyObject.call(`pandas.arrays.${kind}Array`, [this.values.toPython(), this.mask.toPython()]);
  }
}

/**
 * `string` has NA for a missing value, and `string[python]` is the same but known not to be stored by pyarrow. `str`,
 * of pandas 3, has NaN. `object` is for strings that were given no dtype, and get the usual one of the pandas that loads them.
 */
export type StringKind = 'string' | 'string[python]' | 'str' | 'object';

export class StringColumn extends Column {
  readonly values: Column;
  readonly kind: StringKind;

  constructor(values: Column, kind: StringKind) {
    super(kind.replace('[python]', ''), values.length, [values]);
    this.values = values;
    this.kind = kind;
  }

  override get bytesPerValue(): number {
    return this.values.bytesPerValue;
  }

  override get(row: number): unknown {
    return this.values.get(row);
  }

  override slice(start: number, end: number): Column {
    return new StringColumn(this.values.slice(start, end), this.kind);
  }

  override toPython(): unknown {
    const objects = new NDArray(this.toList(), undefined, { dtype: 'object' });
    if (this.kind === 'object') return objects;
    if (this.kind !== 'str') return PyObject.call('pandas.array', [objects, this.kind]);
    // Before pandas 3, only a series takes the dtype 'str' without turning None into text. An index is not aligned.
    const rows = PyObject.call('pandas.RangeIndex', [0, this.length, 1]);
    return PyObject.call('pandas.Index', [PyObject.call('pandas.Series', [objects, rows, 'str'])]);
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
    super('category', codes.length, categories instanceof Column ? [categories] : categories.levels);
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

  override slice(start: number, end: number): Column {
    return new CategoricalColumn(this.codes.slice(start, end), this.categories, this.ordered);
  }

  override toPython(): PyObject {
    const categories = this.categories instanceof Column ? indexOfValues(this.categories) : this.categories;
    return PyObject.call('pandas:Categorical.from_codes', [this.codes.toPython(), categories, this.ordered]);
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
    const isFloat = this.left.dtype.startsWith('float');
    const endIn = (ends: Column): unknown => (isFloat ? asFloat(ends.get(row) as number) : ends.get(row));
    const [left, right] = [this.left, this.right].map(endIn) as Bound[];
    return isMissing(left) || isMissing(right) ? null : new Interval(left, right, this.closed);
  }

  override slice(start: number, end: number): Column {
    return new IntervalColumn(this.left.slice(start, end), this.right.slice(start, end), this.closed);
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

  override slice(start: number, end: number): Column {
    return new GeometryColumn(this.shapes.slice(start, end));
  }

  override toPython(): never {
    throw unwritable(this.dtype);
  }
}
