// Frames and matrices as aligned rows and columns.
import { type Column, elementOf, type Table } from '../../export/json-tables.js';
import type { NDArray } from '../../types/numpy/ndarray.js';
import { PyFloat } from '../../values/float.js';
import { Printable } from '../../values/printable.js';
import { counted, escapeText } from '../support/terminal.js';
import type { LineWriter } from './line.js';
import { spellRounded } from './scalars.js';
import { pad, shorten, widthOf } from './width.js';

const WIDEST_CELL = 36;
const MOST_NAMED = 40;
const GAP = '  ';
const MIDNIGHT = / 00:00:00$/;
/** Stands for the rows that are left out. */
const SKIPPED = -1;

/** An array of two axes, with its indexes as the labels. */
export function tableOfMatrix(array: NDArray, mostColumns: number): Table {
  const [rowCount, width] = array.shape;
  const columns = Array.from({ length: Math.min(width, mostColumns) }, (_, label) => ({
    label,
    dtype: array.elementType.kind === 'f' ? 'float' : 'int',
    at: (row: number) => elementOf(array, [row, label]),
  }));
  return { rowCount, columns, levels: [{ label: '', dtype: 'int', at: (row) => row }], hasDefaultIndex: true };
}

/** The first and last rows, and as many columns as fit. A matrix has no names or dtypes worth telling. */
export function tableLines(table: Table, line: LineWriter, room: number, limit: number, isMatrix = false): string[] {
  const { dim, bold } = line.colours;
  const rows = chooseRows(table.rowCount, limit);
  const lines = new Array<string>(rows.length + (isMatrix ? 1 : 2)).fill('');
  let used = 0;

  function add(column: Column, isLevel: boolean, mustFit: boolean): boolean {
    const isBare = isLevel && table.hasDefaultIndex;
    const head = [(isMatrix ? dim : bold)(isBare ? '' : spellCell(column.label, '', line))];
    if (!isMatrix) head.push(dim(isBare ? '' : escapeText(shorten(column.dtype, WIDEST_CELL))));
    const paint = (text: string, value: unknown): string => (isBare || value === null ? dim(text) : text);
    const values = rows.map((row) => (row === SKIPPED ? null : column.at(row)));
    const spelled = values.map((value, i) => (rows[i] === SKIPPED ? '…' : spellCell(value, column.dtype, line)));
    const areDays =
      column.dtype.startsWith('datetime') && spelled.every((text, i) => !values[i] || MIDNIGHT.test(text));
    const cells = spelled.map((text, i) => paint(areDays ? text.replace(MIDNIGHT, '') : text, values[i]));
    const texts = [...head, ...cells];
    const width = texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
    if (mustFit && used + width > room) return false;
    const side = /^(u?int|float|complex)(?!erval)/i.test(column.dtype) ? 'right' : 'left';
    for (const [i, text] of texts.entries()) lines[i] += pad(text, width, side) + GAP;
    used += width + GAP.length;
    return true;
  }

  for (const level of table.levels.slice(0, 8)) add(level, true, false);
  const shown = table.columns.findIndex((column, i) => !add(column, false, i > 0));
  const trimmed = lines.map((text) => text.trimEnd()).filter((text, i) => text || i >= lines.length - rows.length);
  if (shown < 0) return trimmed;
  if (isMatrix) return trimmed.map((text) => `${text}${GAP}${dim('…')}`);
  return [...trimmed, ...wrap(hiddenColumns(table.columns.slice(shown), line), room).map(dim)];
}

function chooseRows(count: number, limit: number): number[] {
  const range = (start: number, length: number): number[] => Array.from({ length }, (_, i) => start + i);
  if (count <= limit) return range(0, count);
  const tail = Math.floor(limit / 2);
  return [...range(0, limit - tail), SKIPPED, ...range(count - tail, tail)];
}

function spellCell(value: unknown, dtype: string, line: LineWriter): string {
  if (value === null) return '<NA>';
  if (value instanceof PyFloat) return spellRounded(value.value);
  if (typeof value === 'number' && (/^float/i.test(dtype) || !Number.isInteger(value))) return spellRounded(value);
  if (typeof value === 'string' || value instanceof Printable) return escapeText(shorten(String(value), WIDEST_CELL));
  return line.start(value, WIDEST_CELL);
}

function hiddenColumns(columns: readonly Column[], line: LineWriter): string[] {
  const names = columns.slice(0, MOST_NAMED).map(({ label }) => spellCell(label, '', line));
  if (columns.length > MOST_NAMED) names.push('…');
  const words = names.map((name, i) => (i < names.length - 1 ? `${name},` : name));
  return [`… ${counted(columns.length, 'more column')}:`, ...words];
}

function wrap(words: readonly string[], room: number): string[] {
  const lines = [words[0]];
  for (const word of words.slice(1)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (widthOf(joined) > room) lines.push(`  ${word}`);
    else lines[lines.length - 1] = joined;
  }
  return lines;
}
