// Frames, arrays, collections and bytes as tables. A cell is made only when it is looked at.
import { columnOfArray } from '../../src/inspect/array-columns.js';
import type { ArrayView } from '../../src/inspect/array-view.js';
import { shortestFloat } from '../../src/inspect/numbers.js';
import { repr } from '../../src/inspect/repr.js';
import { iterate, mapSequence } from '../../src/inspect/sequences.js';
import type { Sequence } from '../../src/inspect/shape.js';
import type { Column, Table } from '../../src/inspect/table.js';
import { escapeText, formatCount, shorten, widthOf } from '../../src/inspect/text.js';
import { Printable } from '../../src/values/printable.js';
import type { Cell, Heading } from '../protocol.js';
import { cellOrProblem, previewOf, sizeOf, typeOf } from './glance.js';
import { branchesOf, type Place } from './graph.js';
import { numberOf } from './numbers.js';
import { type Shown, sliceOf, type View } from './view.js';

/** A wider table comes in pages. */
const MOST_COLUMNS = 50;
/** The widths follow from this many rows at each end. */
const MEASURED_ROWS = 30;
const WIDEST_COLUMN = 48;
const LONGEST_CELL = 300;
const BYTES_PER_ROW = 16;

export interface ColumnSource {
  title: string;
  note?: string;
  isWide?: boolean;
  cell(row: number): Cell;
}

interface TableSource {
  rowCount: number;
  /** The columns that name the rows, and so are on every page. Without them the rows are numbered. */
  labels?: ColumnSource[];
  columns: ColumnSource[] | Sequence<ColumnSource>;
  placeAt?(row: number): Place;
}

const POSITIONS: ColumnSource = { title: '', cell: (row) => ({ text: String(row), tone: 'muted' }) };

export function drawTable(source: TableSource, page = 0): Shown {
  const { rowCount, labels = [], placeAt } = source;
  const columns = source.columns as Sequence<ColumnSource>;
  const first = page * MOST_COLUMNS;
  const length = Math.min(MOST_COLUMNS, columns.length - first);
  const onPage = iterate({ length, at: (i) => columns.at(first + i) });
  const sources = [...(labels.length > 0 ? labels.slice(0, MOST_COLUMNS) : [POSITIONS]), ...onPage];
  const cellsAt = (row: number): Cell[] => sources.map(({ cell }) => cellOrProblem(() => cell(row)));
  const measured = Array.from({ length: Math.min(rowCount, MEASURED_ROWS) }, (_, i) => [i, rowCount - 1 - i]).flat();
  const rows = measured.map(cellsAt);
  const cellsIn = (column: number): Cell[] => rows.map((cells) => cells[column]);
  const headings = sources.map((column, i) => headingOf(column, cellsIn(i)));
  const caption = `${formatCount(first + 1)}–${formatCount(first + length)} of ${formatCount(columns.length)}`;
  return {
    figure: { kind: 'table', rowCount, headings, hasLinks: placeAt !== undefined },
    pagers: [{ name: 'Columns', count: Math.ceil(columns.length / MOST_COLUMNS), caption }],
    cellsAt,
    placeAt,
  };
}

function headingOf({ title, note = '', isWide }: ColumnSource, cells: Cell[]): Heading {
  if (isWide) return { title, note, width: 16, layout: 'wide' };
  const width = Math.max(2, ...[title, note, ...cells.map(({ text }) => text)].map(widthOf));
  const present = cells.filter(({ tone }) => tone !== 'muted');
  const isNumeric = present.length > 0 && present.every(({ tone }) => tone === 'number');
  return { title, note, width: Math.min(width, WIDEST_COLUMN), layout: isNumeric ? 'numeric' : 'text' };
}

/** A value as a cell has it: text without its quotes, and a date or a decimal without its type. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return escapeText(shorten(value, LONGEST_CELL));
  const text = repr(value, LONGEST_CELL);
  return value instanceof Printable ? text.replace(/^\w+\((.*)\)$/, '$1') : text;
}

function sourceOf(column: Column): ColumnSource {
  const { label, dtype, isUnnamed, typed, problem } = column;
  const stored = typed?.type.kind === 'number' ? typed.type.dtype : dtype;
  function cell(row: number): Cell {
    if (problem) return { text: '<not decoded>', tone: 'muted' };
    const value = column.at(row);
    if (value === null) return { text: dtype === '' || dtype === 'object' ? 'None' : '<NA>', tone: 'muted' };
    if (numberOf(value) === undefined) return { text: textOf(value) };
    const isNarrow = typeof value === 'number' && (stored === 'float32' || stored === 'float16');
    return { text: textOf(isNarrow ? shortestFloat(value, stored) : value), tone: 'number' };
  }
  return { title: isUnnamed ? '' : textOf(label ?? 'value'), note: textOf(dtype), cell };
}

/** `placeAt` makes each row a link into the tree. */
export function tableView({ rowCount, index, columns }: Table, placeAt?: TableSource['placeAt']): View {
  const labels = index.map((level): ColumnSource => {
    const source = sourceOf(level);
    return { ...source, cell: (row) => ({ ...source.cell(row), tone: 'muted' }) };
  });
  const sources = mapSequence(columns as Sequence<Column>, sourceOf);
  return ([page]) => drawTable({ rowCount, labels, columns: sources, placeAt }, page);
}

/** An array of two axes or more, a slice at a time. */
export function matrixView(whole: ArrayView): View {
  return ([columnPage, slicePage]) => {
    const { slice, pager } = sliceOf(whole, 2, slicePage);
    const [rowCount, length] = slice.shape;
    const at = (i: number): ColumnSource => ({ ...sourceOf(columnOfArray(i, slice.take(1, i))), note: '' });
    const table = drawTable({ rowCount, columns: { length, at } }, columnPage);
    return { ...table, pagers: [...table.pagers, pager] };
  };
}

/** Whatever is inside a value, one child a row. */
export function itemsView(value: unknown, placeAt: (row: number) => Place, labelOf: (place: Place) => string): View {
  const labels: ColumnSource[] = [{ title: '', cell: (row) => ({ text: labelOf(placeAt(row)) }) }];
  const columns: ColumnSource[] = [
    { title: 'type', cell: (row) => ({ text: typeOf(placeAt(row).value) }) },
    { title: 'size', cell: (row) => ({ text: sizeOf(placeAt(row).value), tone: 'muted' }) },
    { title: 'value', isWide: true, cell: (row) => previewOf(placeAt(row).value) },
  ];
  return () => drawTable({ rowCount: branchesOf(value).length, labels, columns, placeAt });
}

export function hexView(bytes: Uint8Array): View {
  const rowAt = (row: number): number[] => [...bytes.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW)];
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
  const pair = (byte: number): string => hex(byte, 2);
  const letter = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');
  const offsets: ColumnSource = {
    title: 'offset',
    cell: (row) => ({ text: hex(row * BYTES_PER_ROW, 6), tone: 'muted' }),
  };
  const columns: ColumnSource[] = [
    { title: 'hex', cell: (row) => ({ text: rowAt(row).map(pair).join(' ') }) },
    { title: 'text', cell: (row) => ({ text: rowAt(row).map(letter).join(''), tone: 'string' }) },
  ];
  return () => drawTable({ rowCount: Math.ceil(bytes.length / BYTES_PER_ROW), labels: [offsets], columns });
}
