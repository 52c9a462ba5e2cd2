// Which values are tables, and what their rows and columns are.

import { distinctKeys, labelKey } from '../inspect/labels.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { describe, isPlainObject } from '../values/fields.js';
import { PickleError } from '../wire/errors.js';
import { Branch, formOf, unwrap } from './json-forms.js';
import {
  countEntries,
  elementOf,
  flatten,
  is,
  type SparseLike,
  sparseEntries,
  tableOf,
  vectorOf,
} from './json-tables.js';

export interface Sheet {
  /** Absent where the columns have no names. */
  readonly header?: readonly string[];
  /** How many cells the rows hold in all. */
  readonly cellCount: number;
  readonly rowCount: number;
  /** Rows are asked for in order, once each. */
  row(position: number): readonly unknown[];
}

type Dict = Map<unknown, unknown> | Record<string, unknown>;

/** Items by their positions. */
type Sequence = Pick<Branch, 'length' | 'at'>;

function sheet(header: readonly string[], rowCount: number, row: Sheet['row']): Sheet {
  return { header, cellCount: rowCount * header.length, rowCount, row };
}

export function sheetOf(wrapped: unknown): Sheet {
  const value = unwrap(wrapped);
  const table = tableOf(value);
  if (table) {
    const { names, columns } = flatten(table);
    return sheet(names, table.rowCount, (row) => columns.map(({ at }) => at(row)));
  }
  if (is('SparseMatrix', value)) return sheetOfSparse(value);
  if (value instanceof NDArray && value.shape.length === 2) return sheetOfMatrix(value);
  if (isDict(value)) return sheetOfDict(entriesOf(value));
  const items = sequenceOf(value instanceof Set ? [...value] : value);
  if (items) return sheetOfItems(items);
  const kind = value instanceof NDArray ? `an array of ${value.shape.length} axes` : describe(value);
  throw new PickleError('unsupported', `CSV takes a frame, a list, a dict or an array of one or two axes, not ${kind}`);
}

function isDict(value: unknown): value is Dict {
  return value instanceof Map || isPlainObject(value);
}

function entriesOf(dict: Dict): [unknown, unknown][] {
  return dict instanceof Map ? [...dict] : Object.entries(dict);
}

function sequenceOf(value: unknown): Sequence | undefined {
  const isVector = value instanceof NDArray ? value.shape.length === 1 : ArrayBuffer.isView(value);
  const form = (isVector || Array.isArray(value) || vectorOf(value)) && formOf(value);
  return form instanceof Branch && !form.keys ? form : undefined;
}

function every({ length, at }: Sequence, test: (item: unknown) => unknown): boolean {
  for (let i = 0; i < length; i++) if (!test(at(i))) return false;
  return length > 0;
}

function spread({ length, at }: Sequence): unknown[] {
  return Array.from({ length }, (_, i) => at(i));
}

function sheetOfSparse(matrix: SparseLike): Sheet {
  const entries = sparseEntries(matrix);
  const axes = matrix.shape.length === 2 ? ['row', 'column'] : matrix.shape.map((_, axis) => `axis_${axis}`);
  return sheet([...axes, 'value'], countEntries(matrix), () => entries.next().value as unknown[]);
}

function sheetOfMatrix(array: NDArray): Sheet {
  const [rowCount, width] = array.shape;
  const row = (i: number): unknown[] => Array.from({ length: width }, (_, j) => elementOf(array, [i, j]));
  return { cellCount: array.size, rowCount, row };
}

/** Lists of one length are columns. Any other dict has a row for each key. */
function sheetOfDict(entries: readonly [unknown, unknown][]): Sheet {
  const columns = entries.map(([, value]) => sequenceOf(value));
  const rowCount = columns[0]?.length;
  if (rowCount && columns.every((column) => column?.length === rowCount)) {
    const header = distinctKeys(entries.map(([key]) => key));
    return sheet(header, rowCount, (row) => columns.map((column) => column?.at(row)));
  }
  return sheet(['key', 'value'], entries.length, (row) => entries[row]);
}

function sheetOfItems(items: Sequence): Sheet {
  const { length, at } = items;
  if (every(items, isDict)) return sheetOfRecords(items);
  if (every(items, tableOf)) return concatenate(spread(items));
  const row = every(items, sequenceOf) ? (i: number) => spread(sequenceOf(at(i)) as Sequence) : (i: number) => [at(i)];
  return { cellCount: length, rowCount: length, row };
}

/** Every key that any record has is a column. */
function sheetOfRecords({ length, at }: Sequence): Sheet {
  const positions = new Map<unknown, number>();
  const labels: unknown[] = [];
  // Equal tuples and dates are different objects, so those keys are matched by their names.
  const idOf = (key: unknown): unknown => (typeof key === 'string' ? key : `\0${labelKey(key)}`);
  for (let i = 0; i < length; i++) {
    for (const [key] of entriesOf(at(i) as Dict)) {
      if (!positions.has(idOf(key))) positions.set(idOf(key), labels.push(key) - 1);
    }
  }
  return sheet(distinctKeys(labels), length, (row) => {
    const cells = labels.map((): unknown => undefined);
    for (const [key, value] of entriesOf(at(row) as Dict)) {
      const position = positions.get(idOf(key)) as number;
      if (cells[position] !== undefined) throw new PickleError('unsupported', `two keys of row ${row} name one column`);
      cells[position] = value;
    }
    return cells;
  });
}

/** Frames one below the other, as a program that saves in batches leaves them. */
function concatenate(frames: readonly unknown[]): Sheet {
  const sheets = frames.map(sheetOf);
  const { header = [] } = sheets[0];
  const differs = sheets.findIndex((other) => JSON.stringify(other.header) !== JSON.stringify(header));
  if (differs >= 0) {
    throw new PickleError('unsupported', `frames 0 and ${differs} have different columns, so they are not one table`);
  }
  let [current, start] = [0, 0];
  const rowCount = sheets.reduce((count, part) => count + part.rowCount, 0);
  return sheet(header, rowCount, (row) => {
    while (row - start >= sheets[current].rowCount) start += sheets[current++].rowCount;
    return sheets[current].row(row - start);
  });
}
