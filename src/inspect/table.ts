// Rows and columns, whichever library they come from. An encoder works through them a column and a batch at a time.
import type { TypedArray } from '../types/typed-arrays.js';
import { distinctKeys } from './labels.js';
import type { Sequence } from './shape.js';

export type TimeUnit = 's' | 'ms' | 'us' | 'ns';

export interface Zone {
  /** `'UTC'`, an offset such as `'+05:30'` or a name such as `'Europe/Oslo'`; absent if the zone has none of them. */
  readonly name: string | undefined;
  /** Seconds east of UTC, at an instant in seconds since 1970. */
  offsetAt(instant: number): number;
}

/** What the numbers in a column's batches mean. */
export type CellType =
  /** `dtype` is numpy's name, `'int8'` to `'float64'`. The values of `'float16'` come in a `Float32Array`. */
  | { readonly kind: 'number'; readonly dtype: string }
  /** A `Uint8Array`, with 0 for false. */
  | { readonly kind: 'bool' }
  /** A `BigInt64Array` of days since 1970. */
  | { readonly kind: 'date' }
  /** A `BigInt64Array` of units since 1970: in UTC if there is a zone, else on the wall clock. */
  | {
      readonly kind: 'datetime';
      readonly unit: TimeUnit;
      readonly zone?: Zone;
      /** The digits after the seconds in every cell's text. Without it, each has the fewest of 0, 6 and 9 that will do. */
      readonly fractionDigits?: number;
    }
  /** A `BigInt64Array` of units. */
  | { readonly kind: 'duration'; readonly unit: TimeUnit }
  /** Integers, which are positions among the categories. A damaged file may have one out of range, where `at` throws. */
  | { readonly kind: 'category'; readonly categories: Column; readonly isOrdered: boolean };

/** Some rows of a column. The values may be a view of the column's own memory. */
export interface Batch {
  readonly values: TypedArray;
  /** Nonzero for each row whose value is missing. Absent if none is. */
  readonly gaps?: Uint8Array;
}

/** A column's values as numbers, so that no object has to be made for each cell. */
export interface TypedCells {
  readonly type: CellType;
  read(start: number, end: number): Batch;
}

/** `at` gives `null` for a missing value, and a whole float as a `PyFloat`. */
export interface Column extends Sequence {
  /** Any Python value. */
  readonly label: unknown;
  /** The label as a key of the library's own records, if that differs: pandas' `1.0` is the key `1`. */
  readonly key?: unknown;
  /** The library's name for the values, such as `'int64'` or `'category'`. Empty where the column has no one type. */
  readonly dtype: string;
  readonly typed?: TypedCells;
  /** For a column that holds only text, its length in all, where that is known without decoding it. */
  readonly textLength?: number;
  /** Why the values can't be decoded, if they can't. Each cell is then an `Undecoded`. */
  readonly problem?: string;
  /** For a level of an index that has no name, and so has been given a label such as `'index'`. */
  readonly isUnnamed?: boolean;
}

/** Stands for each value of a column whose kind picklekit can't decode. */
export class Undecoded {
  readonly dtype: string;

  constructor(dtype: string) {
    this.dtype = dtype;
  }
}

export function undecodedColumn(label: unknown, dtype: string, length: number, problem: string): Column {
  const cell = new Undecoded(dtype);
  return { label, dtype, length, problem, at: () => cell };
}

/** A column under the name that it is written with. */
export interface Field {
  readonly name: string;
  readonly column: Column;
}

export interface TableDetails {
  /** How the value holds its cells: as `value[column][row]`, the default; as `value[row][column]`; or as a dict's entries. */
  readonly layout?: 'columns' | 'rows' | 'entries';
  /** The levels of the columns' labels, where a library keeps them as an index. */
  readonly columnLevels?: readonly Column[];
  /** The names of the notes that a library keeps beside the cells, such as pandas' `attrs`. */
  readonly noteNames?: readonly string[];
}

export class Table {
  readonly rowCount: number;
  readonly columns: readonly Column[];
  /** A column for each level of the rows' labels. None where the rows are only numbered from 0. */
  readonly index: readonly Column[];
  readonly details: TableDetails;

  constructor(rowCount: number, columns: readonly Column[], index: readonly Column[] = [], details: TableDetails = {}) {
    this.details = details;
    this.rowCount = rowCount;
    this.columns = columns;
    this.index = index;
  }

  /** The index and then the columns, under names that are text and differ: a second `a` becomes `a.1`. */
  fields(labelOf = ({ key, label }: Column): unknown => key ?? label): Field[] {
    // The table's own columns have the first claim to a name.
    const all = [...this.columns, ...this.index];
    const fields = distinctKeys(all.map(labelOf)).map((name, i) => ({ name, column: all[i] }));
    return [...fields.splice(this.columns.length), ...fields];
  }
}
