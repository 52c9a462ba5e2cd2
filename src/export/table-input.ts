// From what a table format is given to the rows and columns that it writes.
import { iterate } from '../inspect/sequences.js';
import { shapeOf } from '../inspect/shape-of.js';
import { Table } from '../inspect/table.js';
import { type Grid, tabulate } from '../inspect/tabulate.js';
import { availableHeap } from '../limits/budget.js';
import { ownFields } from '../registry/state.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { isDict, isPlainObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { LimitError } from '../wire/errors.js';
import { ExpansionGuard } from './expansion-guard.js';
import { type PlainOptions, plainInput } from './plain-input.js';

/** Even an empty cell takes a separator. */
const COST_PER_CELL = 4;
const HEAP_PER_COLUMN = 2000;

/** The only value, or a list of them. A table's header needs every row's keys, so several values are all read first. */
export async function gatherValues(values: AsyncIterable<unknown>): Promise<unknown> {
  const all = await listOfAll(values);
  return all.length === 1 ? all[0] : all;
}

export async function listOfAll<T>(values: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const value of values) {
    if (all.push(value) % 256 === 0 && (globalThis.process?.memoryUsage?.().heapUsed ?? 0) > availableHeap())
      throw new LimitError(
        'engine',
        'the values do not all fit in memory at once, as they must here; JSON Lines streams them',
      );
  }
  return all;
}

/** The rows of a value that is not too much to write, and the guard that found so. */
export function checkedRows(value: unknown, options: PlainOptions): { rows: Table | Grid; guard: ExpansionGuard } {
  const guard = new ExpansionGuard(options.limits);
  const data = recordsOfObjects(value, options) ?? value;
  guard.admit(data);
  const rows = tabulate(data);
  if (rows instanceof Table) guard.charge(rows.rowCount * (rows.index.length + rows.columns.length) * COST_PER_CELL);
  return { rows, guard };
}

/** The same for the formats that need columns. Those that have no names are labelled with their positions. */
export function checkedTable(value: unknown, options: PlainOptions): { table: Table; guard: ExpansionGuard } {
  const { rows, guard } = checkedRows(value, options);
  if (rows instanceof Table) return { table: rows, guard };
  let width = 0;
  for (const { length } of iterate(rows.rows)) width = Math.max(width, length);
  guard.charge(rows.rows.length * width * COST_PER_CELL);
  if (width * HEAP_PER_COLUMN > availableHeap())
    throw new LimitError('engine', `${width} columns would not fit in memory`);
  const columns = Array.from({ length: width }, (_, position) => rows.column(position));
  return { table: new Table(rows.rows.length, columns, [], { layout: 'rows' }), guard };
}

/** A list of objects as plain data, so that each attribute is a column. `undefined` for any other value. */
function recordsOfObjects(value: unknown, options: PlainOptions): unknown[] | undefined {
  const items = itemsOf(value);
  if (!items?.some(isInstance)) return undefined;
  const isRecord = (item: unknown): boolean => item === null || isInstance(item) || shapeOf(item).kind === 'dict';
  if (!items.every(isRecord)) return undefined;
  const records = items.map((item) => (isInstance(item) && !(item instanceof PyObject) ? ownFields(item) : item));
  const plain = plainInput(records, options) as unknown[];
  // `None` among the objects is a row with no values.
  return plain.some(isDict) ? plain.map((item) => item ?? {}) : plain;
}

function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (value instanceof NDArray)
    return value.shape.length === 1 && value.dtype === 'object' ? (value.data as unknown[]) : undefined;
  return Array.isArray(value) ? value : value instanceof Set ? [...value] : undefined;
}

/** An inert object, or an instance of a JavaScript class that has fields and no JSON of its own. */
function isInstance(value: unknown): value is object {
  if (value instanceof PyObject) return true;
  if (typeof value !== 'object' || value === null || isPlainObject(value) || Array.isArray(value)) return false;
  return !('toJSON' in value || value instanceof Error) && shapeOf(value).kind === 'object';
}
