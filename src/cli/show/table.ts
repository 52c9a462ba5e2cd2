// Frames, matrices and structured arrays as aligned rows and columns.
import { columnOfArray, tableOfRecordArray } from '../../inspect/array-columns.js';
import { spellRounded } from '../../inspect/numbers.js';
import type { Repr } from '../../inspect/repr.js';
import type { Shape } from '../../inspect/shape.js';
import { type Column, Table } from '../../inspect/table.js';
import { counted, escapeText, shorten, widthOf } from '../../inspect/text.js';
import { PyFloat } from '../../values/float.js';
import { Printable } from '../../values/printable.js';
import type { Palette } from '../support/terminal.js';

interface Layout {
  readonly width: number;
  /** How many rows to show, half of them from each end. */
  readonly rowCount: number;
  readonly colours: Palette;
  readonly repr: Repr;
}

const WIDEST_CELL = 36;
const MOST_NAMED = 40;
const MOST_LEVELS = 8;
const MOST_PROBLEMS = 5;
const GAP = '  ';
const MIDNIGHT = / 00:00:00$/;
const NUMERIC_DTYPE = /^(u?int|float|double|complex)(?!erval)/i;
/** Stands for the rows that are left out. */
const SKIPPED = -1;

export function isMatrix(shape: Shape): boolean {
  if (shape.kind !== 'array') return false;
  const { view } = shape;
  return view.isWhole && view.shape.length === 2 && view.size > 0 && !view.array.elementType.hasObjects;
}

/** Whether a value is best seen as rows and columns. */
export function isTabular(shape: Shape): boolean {
  if (shape.kind !== 'array') return shape.kind === 'table';
  const { view } = shape;
  return (
    isMatrix(shape) || (view.shape.length === 1 && view.size > 0 && Boolean(view.array.elementType.fields?.length))
  );
}

/** The first and last rows, and as many columns as fit. A matrix has no names or dtypes worth telling. */
export function tableLines(shape: Shape, layout: Layout): string[] {
  const { dim, bold } = layout.colours;
  const table = tableOf(shape, layout.width);
  const hasDtypes = !isMatrix(shape);
  const rows = chooseRows(table.rowCount, layout.rowCount);
  const lines = new Array<string>(rows.length + (hasDtypes ? 2 : 1)).fill('');
  let used = 0;

  /** Adds a column at the right, unless it has to fit and does not. */
  function add(texts: readonly string[], dtype: string, mustFit: boolean): boolean {
    const width = texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
    if (mustFit && used + width > layout.width) return false;
    for (const [i, text] of texts.entries()) {
      const spaces = ' '.repeat(width - widthOf(text));
      lines[i] += (NUMERIC_DTYPE.test(dtype) ? spaces + text : text + spaces) + GAP;
    }
    used += width + GAP.length;
    return true;
  }

  function addColumn(column: Column, mustFit: boolean): boolean {
    const label = spellCell(column.label, '', layout.repr);
    const head = hasDtypes ? [bold(label), dim(escapeText(shorten(column.dtype, WIDEST_CELL)))] : [dim(label)];
    return add([...head, ...cellsOf(column, rows, layout)], column.dtype, mustFit);
  }

  const numbers = rows.map((row) => dim(row === SKIPPED ? '…' : String(row)));
  if (table.index.length === 0) add([...lines.slice(rows.length), ...numbers], 'int', false);
  for (const level of table.index.slice(0, MOST_LEVELS)) addColumn(level, false);
  const shown = table.columns.findIndex((column, i) => !addColumn(column, i > 0));
  const trimmed = lines.map((text) => text.trimEnd()).filter((text, i) => text || i >= lines.length - rows.length);
  if (!hasDtypes) return shown < 0 ? trimmed : trimmed.map((text) => `${text}${GAP}${dim('…')}`);
  const hidden = shown < 0 ? [] : wrap(namesOfHidden(table.columns.slice(shown), layout.repr), layout.width);
  return [...trimmed, ...[...hidden, ...problemsOf(table, layout.repr)].map(dim)];
}

function tableOf(shape: Shape, mostColumns: number): Table {
  if (shape.kind !== 'array') return (shape as Shape & { kind: 'table' }).table;
  const { view } = shape;
  if (view.shape.length === 1) return tableOfRecordArray(view);
  const length = Math.min(view.shape[1], mostColumns);
  return new Table(
    view.shape[0],
    Array.from({ length }, (_, i) => columnOfArray(i, view.take(1, i))),
  );
}

function chooseRows(count: number, limit: number): number[] {
  const range = (start: number, length: number): number[] => Array.from({ length }, (_, i) => start + i);
  if (count <= limit) return range(0, count);
  const tail = Math.floor(limit / 2);
  return [...range(0, limit - tail), SKIPPED, ...range(count - tail, tail)];
}

function cellsOf(column: Column, rows: readonly number[], { repr, colours }: Layout): string[] {
  const values = rows.map((row) => (row === SKIPPED ? null : column.at(row)));
  const texts = values.map((value, i) => (rows[i] === SKIPPED ? '…' : spellCell(value, column.dtype, repr)));
  const areDays = column.dtype.startsWith('datetime') && texts.every((text, i) => !values[i] || MIDNIGHT.test(text));
  return texts.map((text, i) => (values[i] === null ? colours.dim(text) : areDays ? text.replace(MIDNIGHT, '') : text));
}

function spellCell(value: unknown, dtype: string, repr: Repr): string {
  if (value === null) return '<NA>';
  if (value instanceof PyFloat) return spellRounded(value.value);
  if (typeof value === 'number' && (/^float/i.test(dtype) || !Number.isInteger(value))) return spellRounded(value);
  if (typeof value === 'string' || value instanceof Printable) return escapeText(shorten(String(value), WIDEST_CELL));
  return repr.start(value, WIDEST_CELL);
}

function namesOfHidden(columns: readonly Column[], repr: Repr): string[] {
  const names = columns.slice(0, MOST_NAMED).map(({ label }) => spellCell(label, '', repr));
  if (columns.length > MOST_NAMED) names.push('…');
  const words = names.map((name, i) => (i < names.length - 1 ? `${name},` : name));
  return [`… ${counted(columns.length, 'more column')}:`, ...words];
}

function problemsOf({ index, columns }: Table, repr: Repr): string[] {
  const undecoded = [...index, ...columns].filter(({ problem }) => problem).slice(0, MOST_PROBLEMS);
  return undecoded.map(
    ({ label, problem = '' }) => `${spellCell(label, '', repr)} is not decoded: ${escapeText(shorten(problem, 200))}`,
  );
}

function wrap(words: readonly string[], width: number): string[] {
  const lines = [words[0]];
  for (const word of words.slice(1)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (widthOf(joined) > width) lines.push(`  ${word}`);
    else lines[lines.length - 1] = joined;
  }
  return lines;
}
