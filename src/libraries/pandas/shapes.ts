// pandas' classes in the terms of the one model of a value.

import type { Shape } from '../../inspect/shape.js';
import {
  type Batch,
  Table,
  type Column as TableColumn,
  type TypedCells,
  undecodedColumn,
} from '../../inspect/table.js';
import { asFloat, PyFloat } from '../../values/float.js';
import { ArrowColumn } from './arrow/column.js';
import type { Index } from './axis.js';
import { batchOf, cellsOfArrow, emptyLike, typedCellsOf } from './cells.js';
import { type Column, UndecodedColumn } from './columns/column.js';
import { CategoricalColumn } from './columns/extension.js';
import type { DataFrame } from './frame.js';
import type { Series } from './series.js';

export function shapeOfFrame({ data, index, columnIndex, columns: keys, attrs }: DataFrame): Shape {
  const labels = columnOfIndex(columnIndex);
  function labelAt(i: number): unknown {
    const label = labels.at(i);
    // As a PyFloat it has Python's spelling: `inf`, `1e-07`.
    if (typeof label === 'number' && !Number.isInteger(label)) return new PyFloat(label);
    // A label that is NaN stays so, where a cell would be a gap.
    return label ?? keys[i];
  }
  const columns = data.map((column, i) => ({ ...describeColumn(labelAt(i), column), key: keys[i] }));
  const details = { columnLevels: levelsOf(columnIndex), noteNames: Object.keys(attrs) };
  const table = new Table(index.length, columns, rowLevelsOf(index), details);
  return { typeName: 'DataFrame', kind: 'table', table };
}

export function shapeOfSeries({ column, index, name, attrs }: Series): Shape {
  const values = { ...describeColumn(name ?? 'value', column), isUnnamed: name === null };
  return {
    typeName: 'Series',
    kind: 'table',
    table: new Table(index.length, [values], rowLevelsOf(index), { noteNames: Object.keys(attrs) }),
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

function rowLevelsOf(index: Index): TableColumn[] {
  return index.isDefault ? [] : levelsOf(index);
}

/** Levels with no name get the ones that pandas' `reset_index` gives. */
function levelsOf({ levels, names, isMulti }: Index): TableColumn[] {
  return levels.map((level, i) => {
    const column = describeColumn(names[i] ?? (levels.length > 1 ? `level_${i}` : 'index'), level);
    return { ...(isMulti ? withoutCodes(column) : column), isUnnamed: names[i] === null };
  });
}

/** A `MultiIndex` stores each level as codes, but to its user a level has the dtype of its labels. */
function withoutCodes(level: TableColumn): TableColumn {
  if (level.typed?.type.kind !== 'category') return level;
  const { type, read } = level.typed;
  const { dtype, typed: labels, length } = type.categories;
  let all: Batch | undefined;
  const lookUp = (start: number, end: number): Batch => {
    all ??= (labels as TypedCells).read(0, length);
    const { values: codes, gaps = new Uint8Array(end - start) } = read(start, end);
    const values = emptyLike(all.values, codes.length);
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
  const keepsNaN = column instanceof ArrowColumn && column.keepsNaN;
  function at(row: number): unknown {
    const value = column.get(row);
    if (typeof value !== 'number') return value;
    if (Number.isNaN(value)) return keepsNaN ? value : null;
    return isFloat ? asFloat(value) : value;
  }
  return { label, dtype, length, at, typed: typedCellsOf(column) ?? cellsOfDictionary(column) };
}

/** An Arrow dictionary is a categorical, so long as all its chunks have the same one. */
function cellsOfDictionary(column: Column): TypedCells | undefined {
  if (!(column instanceof ArrowColumn)) return undefined;
  const dictionaries = column.chunks.map(({ values }) => values instanceof CategoricalColumn && values.categories);
  if (!dictionaries.every((dictionary) => dictionary && dictionary === dictionaries[0])) return undefined;
  return cellsOfArrow(column, (values) => describeCategorical(null, values as CategoricalColumn).typed);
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
  const read = (start: number, end: number): Batch => batchOf(codes, start, end, (code) => Number(code) === -1);
  return { label, dtype, length, at, typed: { type: { kind: 'category', categories, isOrdered: ordered }, read } };
}
