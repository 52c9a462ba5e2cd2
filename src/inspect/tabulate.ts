// Which values are tables, and what their rows and columns are. docs/export.md has the same in a table.
import { type Fields, isDict } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { PickleError } from '../wire/errors.js';
import { columnOfArray, tableOfRecordArray } from './array-columns.js';
import type { ArrayView } from './array-view.js';
import { sparseEntries } from './children.js';
import { concatenate } from './concatenate.js';
import { labelKey } from './labels.js';
import { whyNotDecoded } from './object-shape.js';
import { iterate, mapSequence } from './sequences.js';
import type { Child, Sequence, Shape, SparseLike } from './shape.js';
import { describeValue, shapeOf, unwrapScalar } from './shape-of.js';
import { type Column, Table } from './table.js';

/** Rows whose columns have no names. The rows may differ in length. */
export class Grid {
  readonly rows: Sequence<Column>;
  /** One column, for the formats that store their data by columns. A short row has a gap in it. */
  readonly column: (position: number) => Column;

  constructor(rows: Sequence<Column>, column?: (position: number) => Column) {
    this.rows = rows;
    const cellAt = (row: Column, position: number): unknown => (position < row.length ? row.at(position) : null);
    this.column =
      column ??
      ((position) =>
        untypedColumn(
          position,
          mapSequence(rows, (row) => cellAt(row, position)),
        ));
  }
}

type Dict = Map<unknown, unknown> | Fields;

/** A value as rows and columns, or an error that says what it is instead. */
export function tabulate(wrapped: unknown): Table | Grid {
  const shape = shapeOf(unwrapScalar(wrapped));
  if (shape.kind === 'table') return shape.table;
  if (shape.kind === 'sparse') return tableOfSparse(shape.matrix);
  if (shape.kind === 'dict') return tableOfDict(shape.children);
  if (shape.kind === 'array' && shape.view.shape.length === 2) return gridOfMatrix(shape.view);
  if (shape.kind === 'array' && shape.view.shape.length === 1 && shape.view.array.elementType.fields)
    return tableOfRecordArray(shape.view);
  const items = Array.isArray(wrapped) ? untypedColumn(0, wrapped) : itemsIn(shape, 0);
  if (items) return tabulateItems(items);
  const reason = wrapped instanceof PyObject && whyNotDecoded(wrapped);
  if (reason) throw new PickleError('unsupported', `${describeValue(wrapped)} is not decoded: ${reason}`);
  throw new PickleError(
    'unsupported',
    `a table is a frame, a list, a dict or an array of one or two axes, not ${describeValue(wrapped)}`,
  );
}

function untypedColumn(label: unknown, cells: Sequence): Column {
  return { label, dtype: '', length: cells.length, at: (row) => cells.at(row) };
}

function itemsIn(shape: Shape, label: unknown): Column | undefined {
  if (shape.kind === 'column') return { ...shape.column, label };
  if (shape.kind === 'array') return shape.view.shape.length === 1 ? columnOfArray(label, shape.view) : undefined;
  if (shape.kind !== 'list' && shape.kind !== 'set') return undefined;
  return untypedColumn(
    label,
    mapSequence(shape.children, (child) => child.value),
  );
}

/** A value whose items are in an order, as a column. */
function columnOf(value: unknown, label?: unknown): Column | undefined {
  if (Array.isArray(value)) return untypedColumn(label, value);
  return typeof value !== 'object' || value instanceof Set ? undefined : itemsIn(shapeOf(value), label);
}

function every(items: Sequence, test: (item: unknown) => unknown): boolean {
  for (let i = 0; i < items.length; i++) if (!test(items.at(i))) return false;
  return items.length > 0;
}

function tableOfSparse(matrix: SparseLike): Table {
  const axes = matrix.shape.length === 2 ? ['row', 'column'] : matrix.shape.map((_, axis) => `axis_${axis}`);
  const indexes = axes.map(() => new Float64Array(matrix.nnz));
  const values: unknown[] = [];
  for (const entry of sparseEntries(matrix)) {
    for (const [axis, positions] of indexes.entries()) positions[values.length] = entry[axis] as number;
    values.push(entry[axes.length]);
  }
  const columns = axes.map((label, axis) => untypedColumn(label, indexes[axis].subarray(0, values.length)));
  return new Table(values.length, [...columns, { ...untypedColumn('value', values), dtype: matrix.dtype }]);
}

function gridOfMatrix(view: ArrayView): Grid {
  const rows = { length: view.shape[0], at: (row: number) => columnOfArray(row, view.take(0, row)) };
  return new Grid(rows, (position) => columnOfArray(position, view.take(1, position)));
}

/** Lists of one length are columns. Any other dict has a row for each key. */
function tableOfDict(entries: Sequence<Child>): Table {
  const columns: Column[] = [];
  for (const { key, value } of iterate(entries)) {
    const column = columnOf(value, key);
    if (!column?.length || column.length !== (columns[0] ?? column).length) break;
    columns.push(column);
  }
  if (columns.length > 0 && columns.length === entries.length) return new Table(columns[0].length, columns);
  const parts = (['key', 'value'] as const).map((part) =>
    untypedColumn(
      part,
      mapSequence(entries, (entry) => entry[part]),
    ),
  );
  return new Table(entries.length, parts, [], { layout: 'entries' });
}

function tabulateItems(items: Column): Table | Grid {
  if (every(items, isDict)) return tableOfRecords(items as Sequence<Dict>);
  if (every(items, (item) => shapeOf(item).kind === 'table'))
    return concatenate(Array.from(iterate(items), tabulate) as Table[]);
  if (every(items, columnOf)) return new Grid(mapSequence(items, (item) => columnOf(item) as Column));
  const rowAt = (row: number): Column => ({ label: row, dtype: items.dtype, length: 1, at: () => items.at(row) });
  return new Grid({ length: items.length, at: rowAt }, () => items);
}

/** Every key that any record has is a column. */
function tableOfRecords(records: Sequence<Dict>): Table {
  const labels = new Map<string, unknown>();
  const rekeyed = new Map<number, Dict>();
  for (let row = 0; row < records.length; row++) {
    const record = records.at(row);
    let hasOnlyNames = true;
    for (const key of record instanceof Map ? record.keys() : Object.keys(record)) {
      hasOnlyNames &&= typeof key === 'string';
      if (!labels.has(idOf(key))) labels.set(idOf(key), key);
    }
    if (hasOnlyNames) continue;
    const byId = new Map(Array.from(record as Map<unknown, unknown>, ([key, value]) => [idOf(key), value]));
    if (byId.size < (record.size as number))
      throw new PickleError('unsupported', `two keys of row ${row} name one column`);
    rekeyed.set(row, byId);
  }
  const columns = Array.from(labels, ([id, label]): Column => {
    const isInherited = id in Object.prototype;
    function at(row: number): unknown {
      const record = (rekeyed.size > 0 && rekeyed.get(row)) || records.at(row);
      if (record instanceof Map) return record.get(id) ?? null;
      return isInherited && !Object.hasOwn(record, id) ? null : (record[id] ?? null);
    }
    return { label, dtype: '', length: records.length, at };
  });
  return new Table(records.length, columns, [], { layout: 'rows' });
}

/** Equal tuples and dates are different objects, so such keys are matched by their text. */
function idOf(key: unknown): string {
  return typeof key === 'string' ? key : `\0${labelKey(key)}`;
}
