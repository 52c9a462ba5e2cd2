// pandas' classes in the terms of the one model of a value.
import type { Shape } from '../../inspect/shape.js';
import {
  type Batch,
  Table,
  type Column as TableColumn,
  type TimeUnit,
  type TypedCells,
  undecodedColumn,
} from '../../inspect/table.js';
import { NOT_A_TIME } from '../../types/numpy/datetime64.js';
import { gather, storageOf } from '../../types/numpy/elements.js';
import type { TypedArray } from '../../types/typed-arrays.js';
import { asFloat } from '../../values/float.js';
import type { Index } from './axis.js';
import { type Column, UndecodedColumn } from './columns/column.js';
import { CategoricalColumn, MaskedColumn, RangeColumn, ZonedColumn } from './columns/extension.js';
import { NumpyColumn } from './columns/numpy.js';
import type { DataFrame } from './frame.js';
import { offsetAt } from './scalars/zones.js';
import type { Series } from './series.js';

export function shapeOfFrame({ data, index, columnIndex }: DataFrame): Shape {
  const labels = columnOfIndex(columnIndex);
  const columns = data.map((column, i) => describeColumn(labels.at(i), column));
  return { typeName: 'DataFrame', kind: 'table', table: new Table(index.length, columns, levelsOf(index)) };
}

export function shapeOfSeries({ column, index, name }: Series): Shape {
  const values = { ...describeColumn(name ?? 'value', column), isUnnamed: name === null };
  return {
    typeName: 'Series',
    kind: 'table',
    table: new Table(index.length, [values], levelsOf(index)),
    isSeries: true,
  };
}

export function shapeOfIndex(index: Index): Shape {
  return { typeName: 'Index', kind: 'column', column: columnOfIndex(index) };
}

export function shapeOfArray(column: Column): Shape {
  return { typeName: 'ExtensionArray', kind: 'column', column: describeColumn(null, column) };
}

/** The labels of a `MultiIndex` are tuples. */
function columnOfIndex({ levels, names, isMulti, length }: Index): TableColumn {
  if (!isMulti) return describeColumn(names[0], levels[0]);
  const parts = levels.map((level) => describeColumn(null, level));
  return { label: null, dtype: 'object', length, at: (row) => Object.freeze(parts.map((part) => part.at(row))) };
}

/** Levels with no name get the ones that pandas' `reset_index` gives. */
function levelsOf({ levels, names, isMulti, isDefault }: Index): TableColumn[] {
  if (isDefault) return [];
  return levels.map((level, i) => {
    const column = describeColumn(names[i] ?? (levels.length > 1 ? `level_${i}` : 'index'), level);
    return { ...(isMulti ? withoutCodes(column) : column), isUnnamed: names[i] === null };
  });
}

/** A `MultiIndex` stores each level as codes, but to its user a level has the dtype of its labels. */
function withoutCodes(level: TableColumn): TableColumn {
  const { type, read } = level.typed as TypedCells;
  if (type.kind !== 'category') return level;
  const { dtype, typed: labels, length } = type.categories;
  let all: Batch | undefined;
  const lookUp = (start: number, end: number): Batch => {
    all ??= (labels as TypedCells).read(0, length);
    const { values: codes, gaps = new Uint8Array(end - start) } = read(start, end);
    const values = new (all.values.constructor as new (length: number) => TypedArray)(codes.length);
    for (let i = 0; i < codes.length; i++) {
      const code = Number(codes[i]);
      // `at` has the error for a code that is out of range.
      if (code < -1 || code >= length) level.at(start + i);
      if (all.gaps?.[code]) gaps[i] = 1;
      else if (!gaps[i]) values[i] = all.values[code];
    }
    return { values, gaps };
  };
  // A range of labels may be far longer than the rows that use it.
  return { ...level, dtype, typed: labels && length <= 2 ** 24 ? { type: labels.type, read: lookUp } : undefined };
}

function describeColumn(label: unknown, column: Column): TableColumn {
  const { dtype, length } = column;
  if (column instanceof UndecodedColumn)
    return undecodedColumn(label, dtype, length, column.reason ?? 'picklekit does not know this dtype');
  if (column instanceof CategoricalColumn) return describeCategorical(label, column);
  const isFloat = /^(Sparse\[)?(float|double|halffloat)/i.test(dtype);
  function at(row: number): unknown {
    const value = column.get(row);
    if (typeof value !== 'number') return value;
    return Number.isNaN(value) ? null : isFloat ? asFloat(value) : value;
  }
  return { label, dtype, length, at, typed: typedCellsOf(column) };
}

function describeCategorical(label: unknown, column: CategoricalColumn): TableColumn {
  const { dtype, length, codes, ordered } = column;
  const source = column.categories as Index | Column;
  const categories = 'levels' in source ? columnOfIndex(source) : describeColumn(null, source);
  if (categories.problem) return undecodedColumn(label, dtype, length, categories.problem);
  const decoded: unknown[] = [];
  function at(row: number): unknown {
    if (column.get(row) === null) return null;
    const code = Number(codes.get(row));
    decoded[code] ??= categories.at(code);
    return decoded[code];
  }
  const read = (start: number, end: number): Batch =>
    withGaps(numbersOf(codes, start, end), (code) => Number(code) === -1);
  return { label, dtype, length, at, typed: { type: { kind: 'category', categories, isOrdered: ordered }, read } };
}

function typedCellsOf(column: Column): TypedCells | undefined {
  if (column instanceof NumpyColumn) return cellsOfNumpy(column);
  if (column instanceof RangeColumn) {
    const read = (start: number, end: number): Batch => ({
      values: new BigInt64Array(end - start).map((_, i) => BigInt(column.get(start + i))),
    });
    return { type: { kind: 'number', dtype: 'int64' }, read };
  }
  if (column instanceof MaskedColumn) {
    const cells = cellsOfNumpy(column.values);
    const read = (start: number, end: number): Batch => {
      const { values, gaps } = (cells as TypedCells).read(start, end);
      const mask = numbersOf(column.mask, start, end) as Uint8Array;
      return { values, gaps: gaps ? gaps.map((gap, i) => gap | mask[i]) : mask };
    };
    return cells && { type: cells.type, read };
  }
  if (!(column instanceof ZonedColumn)) return undefined;
  const { instants, zone } = column;
  const name = typeof zone === 'string' ? zone : undefined;
  const unit = instants.type.unit as TimeUnit;
  const type = {
    kind: 'datetime',
    unit,
    zone: { name, offsetAt: (instant: number) => offsetAt(zone, instant) },
  } as const;
  return { ...(cellsOfNumpy(instants) as TypedCells), type };
}

function cellsOfNumpy(column: NumpyColumn): TypedCells | undefined {
  const { kind, size } = column.type;
  if (kind === 'c' || !storageOf(column.type)) return undefined;
  if (kind === 'M' || kind === 'm') {
    const type = { kind: kind === 'M' ? 'datetime' : 'duration', unit: column.type.unit as TimeUnit } as const;
    return { type, read: (start, end) => withGaps(numbersOf(column, start, end), (time) => time === NOT_A_TIME) };
  }
  const dtype = `${kind === 'f' ? 'float' : kind === 'u' ? 'uint' : 'int'}${size * 8}`;
  const read = (start: number, end: number): Batch => {
    const values = numbersOf(column, start, end);
    return kind === 'f' ? withGaps(values, Number.isNaN) : { values };
  };
  return { type: kind === 'b' ? { kind: 'bool' } : { kind: 'number', dtype }, read };
}

/** A view of some rows where they lie side by side, else a copy. */
function numbersOf({ data, start: first, step }: NumpyColumn, start: number, end: number): TypedArray {
  const numbers = data as TypedArray;
  if (step === 1) return numbers.subarray(first + start, first + end);
  return gather(numbers, 1, [end - start], [step], first + start * step);
}

function withGaps(values: TypedArray, isGap: (value: number | bigint) => boolean): Batch {
  let gaps: Uint8Array | undefined;
  for (let i = 0; i < values.length; i++) {
    if (!isGap(values[i])) continue;
    gaps ??= new Uint8Array(values.length);
    gaps[i] = 1;
  }
  return { values, gaps };
}
