// Frames, series and sparse matrices as rows and columns. They are told by their tags, so that none is imported.
import { LimitError, PickleError } from '../format/errors.js';
import type { NDArray } from '../types/numpy/ndarray.js';
import { asFloat } from '../values/float.js';
import { Printable } from '../values/inspect.js';
import { describe, isObject } from '../values/plain.js';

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
  const names = distinctNames([...columns, ...shown].map(({ label }) => label));
  return { names: [...names.splice(columns.length), ...names], columns: [...shown, ...columns] };
}

const LONGEST_HEADER = 2 ** 24;

/** A different name for each label. */
export function distinctNames(labels: readonly unknown[]): string[] {
  let room = LONGEST_HEADER;
  function spell(label: unknown): string {
    const isPlain = !isObject(label) || label instanceof Printable;
    const isHuge = typeof label === 'bigint' && BigInt.asIntN(4096, label) !== label;
    const text = label === null || isHuge || !isPlain ? describe(label) : String(label);
    room -= text.length + 1;
    if (room < 0)
      throw new LimitError('engine', `the names of the columns are longer than ${LONGEST_HEADER} characters`);
    return text;
  }
  const spellPart = (part: unknown): string => (typeof part === 'string' ? `'${spell(part)}'` : spell(part));
  const texts = labels.map((label) => (Array.isArray(label) ? `(${label.map(spellPart).join(', ')})` : spell(label)));
  const wanted = new Set(texts);
  const strings = new Set(labels.filter((label) => typeof label === 'string'));
  const nextSuffix = new Map<string, number>();
  return texts.map((text, i) => {
    // A string keeps its name, even where a number that is spelled the same comes before it.
    if (typeof labels[i] === 'string' ? strings.delete(text) : !strings.has(text) && !nextSuffix.has(text)) {
      nextSuffix.set(text, nextSuffix.get(text) ?? 1);
      return text;
    }
    let suffix = nextSuffix.get(text) ?? 1;
    while (wanted.has(`${text}.${suffix}`)) suffix++;
    nextSuffix.set(text, suffix + 1);
    return `${text}.${suffix}`;
  });
}

/** An array's element. A whole float stays a float, and a timedelta64, which is a bare count, gets its unit. */
export function elementOf(array: NDArray, index: readonly number[]): unknown {
  const value = array.get(...index);
  const { kind, unit } = array.elementType;
  if (kind === 'f' && value !== null) return asFloat(value as number);
  return kind === 'm' && unit && value !== null ? `${value} ${unit}` : value;
}
