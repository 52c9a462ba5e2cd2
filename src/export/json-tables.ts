// Frames, series and sparse matrices as rows and columns. They are told by their tags, so that none is imported.

import { distinctKeys } from '../inspect/labels.js';
import type { NDArray } from '../types/numpy/ndarray.js';
import { isObject } from '../values/fields.js';
import { asFloat } from '../values/float.js';
import { PickleError } from '../wire/errors.js';

interface VectorLike {
  readonly dtype: string;
  readonly length: number;
  get(position: number): unknown;
}

interface IndexLike extends VectorLike {
  readonly names: readonly unknown[];
  readonly isDefault: boolean;
}

interface FrameLike {
  readonly columns: readonly unknown[];
  readonly dtypes: readonly string[];
  readonly index: IndexLike;
  get(row: number, column: number): unknown;
}

interface SeriesLike extends VectorLike {
  readonly name: unknown;
  readonly index: IndexLike;
}

export interface SparseLike {
  readonly format: string;
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly nnz: number;
  entries(): Iterable<readonly unknown[]>;
}

interface Tagged {
  DataFrame: FrameLike;
  Series: SeriesLike;
  Index: IndexLike;
  ExtensionArray: VectorLike;
  SparseMatrix: SparseLike;
}

export function is<Tag extends keyof Tagged>(tag: Tag, value: unknown): value is Tagged[Tag] {
  return isObject(value) && (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === tag;
}

/** The indexes and the value of each entry. A whole float stays a float. */
export function* sparseEntries(matrix: SparseLike): Generator<readonly unknown[], void> {
  const isFloat = matrix.dtype.startsWith('float');
  for (const entry of matrix.entries()) yield isFloat ? entry.with(-1, asFloat(entry.at(-1) as number)) : entry;
}

/** Fewer than `nnz` where several stored values add up to one entry. */
export function countEntries(matrix: SparseLike): number {
  let count = 0;
  for (const _ of matrix.entries()) count++;
  return count;
}

/** Stands for each value of a column whose kind picklekit can't decode. */
export class Undecoded {
  readonly dtype: string;

  constructor(dtype: string) {
    this.dtype = dtype;
  }
}

export interface Column {
  readonly label: unknown;
  readonly dtype: string;
  /** The value in a row; `null` for a missing one. */
  at(row: number): unknown;
}

export interface Table {
  readonly rowCount: number;
  /** A column for each level of the index. */
  readonly levels: readonly Column[];
  readonly hasDefaultIndex: boolean;
  readonly columns: readonly Column[];
}

/** A frame, or a series as a frame of one column; `undefined` for anything else. */
export function tableOf(value: unknown): Table | undefined {
  let columns: Column[];
  if (is('Series', value)) columns = [column(value.name ?? 'value', value.dtype, (row) => value.get(row))];
  else if (is('DataFrame', value)) {
    const { dtypes } = value;
    columns = value.columns.map((label, i) => column(label, dtypes[i], (row) => value.get(row, i)));
  } else return undefined;
  const { index } = value;
  return { rowCount: index.length, levels: levelsOf(index), hasDefaultIndex: index.isDefault, columns };
}

/** An index or one of pandas' arrays as one column, whose label is the name of its class. */
export function vectorOf(value: unknown): (Column & { readonly length: number }) | undefined {
  const label = is('Index', value) ? 'Index' : 'ExtensionArray';
  if (!is(label, value)) return undefined;
  return { ...column(label, value.dtype, (row) => value.get(row)), length: value.length };
}

/** Levels with no name get the ones that pandas' `reset_index` gives. */
function levelsOf(index: IndexLike): Column[] {
  const { names, dtype } = index;
  if (names.length === 1) return [column(names[0] ?? 'index', dtype, (row) => index.get(row))];
  return names.map((name, level) =>
    column(name ?? `level_${level}`, '', (row) => (index.get(row) as unknown[])[level]),
  );
}

function column(label: unknown, dtype: string, get: (row: number) => unknown): Column {
  const isFloat = /^float/i.test(dtype);
  let undecoded: Undecoded | undefined;
  function at(row: number): unknown {
    try {
      const value = undecoded ?? get(row);
      return Number.isNaN(value) ? null : isFloat && typeof value === 'number' ? asFloat(value) : value;
    } catch (error) {
      if (!(error instanceof PickleError && error.code === 'dtype')) throw error;
      undecoded = new Undecoded(dtype);
      return undecoded;
    }
  }
  return { label, dtype, at };
}

/** The columns that are written out, under names that are text and differ: a second `a` becomes `a.1`. */
export function flatten({ levels, hasDefaultIndex, columns }: Table): { names: string[]; columns: Column[] } {
  const shown = hasDefaultIndex ? [] : levels;
  // The frame's own columns have the first claim to a name.
  const names = distinctKeys([...columns, ...shown].map(({ label }) => label));
  return { names: [...names.splice(columns.length), ...names], columns: [...shown, ...columns] };
}

/** An array's element. A whole float stays a float, and a timedelta64, which is a bare count, gets its unit. */
export function elementOf(array: NDArray, index: readonly number[]): unknown {
  const value = array.get(...index);
  const { kind, unit } = array.elementType;
  if (kind === 'f' && value !== null) return asFloat(value as number);
  return kind === 'm' && unit && value !== null ? `${value} ${unit}` : value;
}
