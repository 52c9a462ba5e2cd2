// Plain data on its way to an encoder. Unlike `toPlain`, it keeps what an encoder can use: whole floats, Python's order
// of keys, dates and decimals as themselves, and arrays of numbers in their buffers.
import { Excerpt } from '../inspect/children.js';
import { plainCopy } from '../inspect/plain.js';
import { iterate } from '../inspect/sequences.js';
import { shapeOf } from '../inspect/shape-of.js';
import { type Column, Table } from '../inspect/table.js';
import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { PyComplex } from '../types/stdlib/complex.js';
import { PyRange, PySlice } from '../types/stdlib/range.js';
import { isIndexKey } from '../values/fields.js';
import { PyGlobal } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { ENCODERS, type ExportFormat } from './encoders.js';
import { Base64 } from './json-forms.js';

export interface PlainOptions {
  readonly limits?: Limits;
  /** In a format of text, bytes are base64. */
  readonly format?: ExportFormat;
}

/** JSON has markers for these, so they give way to their plain forms. */
const MARKED = [PyGlobal, PyComplex, PyRange, PySlice];

const MOST_FIELDS = 1000;

/** A frame stays a table, with plain cells, unless it is to be pickled. */
export function plainInput(value: unknown, options: PlainOptions): unknown {
  const shape = shapeOf(value);
  if (shape.kind !== 'table' || options.format === 'pkl') return plainValue(value, options);
  const { rowCount, columns, index, details } = shape.table;
  function plainColumn(column: Column): Column {
    const isPlain = column.problem || (column.typed && column.typed.type.kind !== 'category');
    if (isPlain || !hasObjects(column)) return column;
    const cells = plainValue(Array.from(iterate(column)), options) as unknown[];
    return {
      label: column.label,
      isUnnamed: column.isUnnamed,
      dtype: 'object',
      length: rowCount,
      at: (row) => cells[row],
    };
  }
  const table = new Table(rowCount, columns.map(plainColumn), index.map(plainColumn), details);
  return new Excerpt(value, { ...shape, table });
}

function hasObjects(column: Column): boolean {
  for (const cell of iterate(column)) if (typeof cell === 'object' && cell !== null && !isKept(cell)) return true;
  return false;
}

function plainValue(value: unknown, { limits, format }: PlainOptions): unknown {
  const budget = new Budget(limits);
  // The encoder's own guard weighs the output against the data.
  budget.inputSize = Number.POSITIVE_INFINITY;
  function leafOf(part: object): unknown {
    if (part instanceof Uint8Array) return format && ENCODERS[format].isText ? new Base64(part) : part;
    return isKept(part) ? part : undefined;
  }
  return plainCopy(value, budget, { leafOf, needsMap });
}

/** A plain object would put a key such as `"2"` first, and is slow to take many keys. */
function needsMap(keys: readonly string[]): boolean {
  return keys.length > MOST_FIELDS || keys.some(isIndexKey);
}

function isKept(value: object): boolean {
  if (value instanceof Printable) return !MARKED.some((type) => value instanceof type);
  if (value instanceof NDArray) return 'biufmM'.includes(value.elementType.kind);
  return value instanceof Float64Array || value instanceof Float32Array;
}
