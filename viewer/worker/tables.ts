// Frames, arrays and collections as tables. A cell is made only when it is looked at.
import { type NDArray, PyFloat } from 'picklekit';
import type { DataFrame, Index } from 'picklekit/pandas';
import type { Cell, Column } from '../protocol.js';
import { formatCount, messageOf } from '../words.js';
import { Slice, shortestFloat32 } from './arrays.js';
import { childrenOf, isRecord } from './children.js';
import { labelOf, numberOf, plainText, repr, sizeOf, toneOf, typeName } from './describe.js';
import type { Graph, Place } from './graph.js';
import { pagerOf, type Shown, type View } from './view.js';

/** A wider table comes in pages. */
const MOST_COLUMNS = 50;
/** The widths follow from this many rows at each end. */
const MEASURED_ROWS = 30;
const WIDEST_COLUMN = 48;
const CELL_ROOM = 300;

export interface ColumnSource {
  title: string;
  note?: string;
  isWide?: boolean;
  cell(row: number): Cell;
}

interface TableSource {
  rowCount: number;
  /** The column that names the rows. */
  labels: ColumnSource;
  columnCount: number;
  column(position: number): ColumnSource;
  placeAt?(row: number): Place;
}

export function drawTable({ rowCount, labels, columnCount, column, placeAt }: TableSource, page = 0): Shown {
  const first = page * MOST_COLUMNS;
  const count = Math.min(MOST_COLUMNS, columnCount - first);
  const sources = [labels, ...Array.from({ length: count }, (_, i) => column(first + i))];
  const cellsAt = (row: number): Cell[] => sources.map((source) => cellOrProblem(source, row));
  const measured = Array.from({ length: Math.min(rowCount, MEASURED_ROWS) }, (_, i) => [
    cellsAt(i),
    cellsAt(rowCount - 1 - i),
  ]).flat();
  const columns = sources.map(({ title, note = '', isWide }, i): Column => {
    const cells = measured.map((row) => row[i]);
    const width = Math.max(2, title.length, note.length, ...cells.map(({ text }) => text.length));
    const isNumeric =
      cells.some(({ tone }) => tone === 'number') && cells.every(({ tone }) => tone === 'number' || tone === 'muted');
    if (isWide) return { title, note, width: 16, layout: 'wide' };
    return { title, note, width: Math.min(width, WIDEST_COLUMN), layout: isNumeric ? 'numeric' : 'text' };
  });
  const caption = `${formatCount(first + 1)}–${formatCount(first + count)} of ${formatCount(columnCount)}`;
  return {
    figure: { kind: 'table', rowCount, columns, hasLinks: placeAt !== undefined },
    pagers: [{ name: 'Columns', count: Math.ceil(columnCount / MOST_COLUMNS), caption }],
    cellsAt,
    placeAt,
  };
}

/** A column that can't be decoded spoils no other. */
function cellOrProblem(source: ColumnSource, row: number): Cell {
  try {
    return source.cell(row);
  } catch (error) {
    return { text: messageOf(error), tone: 'muted' };
  }
}

export function valueColumn(title: string, dtype: string | undefined, get: (row: number) => unknown): ColumnSource {
  const isFloat = /^b?float/i.test(dtype ?? '');
  const isNarrow = isFloat && !dtype?.includes('64');
  return {
    title,
    note: dtype && plainText(dtype, WIDEST_COLUMN),
    cell(row) {
      let value = get(row);
      if (value === null || Number.isNaN(value)) return { text: repr(value, CELL_ROOM), tone: 'muted' };
      if (isFloat && typeof value === 'number') value = new PyFloat(isNarrow ? shortestFloat32(value) : value);
      return { text: plainText(value, CELL_ROOM), tone: numberOf(value) === undefined ? undefined : 'number' };
    },
  };
}

const POSITIONS: ColumnSource = { title: '', cell: (row) => ({ text: String(row), tone: 'muted' }) };

function labelsOf(index: Index | undefined): ColumnSource {
  if (!index) return POSITIONS;
  const title = index.names
    .map((name) => (name === null ? '' : plainText(name, WIDEST_COLUMN)))
    .filter(Boolean)
    .join(', ');
  return { title, cell: (row) => ({ text: plainText(index.get(row), CELL_ROOM), tone: 'muted' }) };
}

export function frameColumn(frame: DataFrame, position: number): ColumnSource {
  return valueColumn(plainText(frame.columns[position], CELL_ROOM), frame.dtypes[position], (row) =>
    frame.get(row, position),
  );
}

export function frameTable(frame: DataFrame): View {
  const [rowCount, columnCount] = frame.shape;
  const column = (position: number): ColumnSource => frameColumn(frame, position);
  return ([page]) => drawTable({ rowCount, labels: labelsOf(frame.index), columnCount, column }, page);
}

export function columnsTable(rowCount: number, columns: ColumnSource[], index?: Index): View {
  return ([page]) =>
    drawTable({ rowCount, labels: labelsOf(index), columnCount: columns.length, column: (i) => columns[i] }, page);
}

export function arrayTable(array: NDArray): View {
  const { dtype, shape, size } = array;
  const first = shape.length === 1 && size > 0 && dtype !== 'object' ? array.get(0) : undefined;
  if (isRecord(first)) {
    const field = (name: string): ColumnSource =>
      valueColumn(plainText(name, CELL_ROOM), undefined, (row) => (array.get(row) as typeof first)[name]);
    return columnsTable(size, Object.keys(first).map(field));
  }
  if (shape.length < 2)
    return columnsTable(size, [valueColumn('value', dtype, (row) => array.get(...shape.map(() => row)))]);
  return ([columnPage, slicePage = 0]) => {
    const slice = new Slice(array, 2, slicePage);
    const [rowCount, columnCount] = slice.shape;
    const column = (i: number): ColumnSource => ({
      ...valueColumn(String(i), dtype, (row) => slice.get(row, i)),
      note: undefined,
    });
    const table = drawTable({ rowCount, labels: POSITIONS, columnCount, column }, columnPage);
    return { ...table, pagers: [...table.pagers, pagerOf(slice)] };
  };
}

/** A list of dicts that have the same few keys, one dict a row. */
export function recordsTable(graph: Graph, place: Place): View | undefined {
  const records = place.value;
  if (!Array.isArray(records) || records.length < 2 || !(records[0] instanceof Map) || records[0].size > MOST_COLUMNS)
    return undefined;
  const keys = [...records[0].keys()];
  const fits = (record: unknown): boolean =>
    record instanceof Map && record.size === keys.length && keys.every((key) => record.has(key));
  if (keys.length === 0 || keys.some((key) => typeof key !== 'string') || !records.every(fits)) return undefined;
  const column = (i: number): ColumnSource =>
    valueColumn(plainText(keys[i], CELL_ROOM), undefined, (row) => records[row].get(keys[i]));
  const placeAt = (row: number): Place => graph.childAt(place, row);
  return () => drawTable({ rowCount: records.length, labels: POSITIONS, columnCount: keys.length, column, placeAt });
}

/** Whatever is inside a value, one child a row. */
export function childrenTable(graph: Graph, place: Place): View {
  const { length: rowCount, at } = childrenOf(place.value);
  const labels: ColumnSource = { title: '', cell: (row) => ({ text: labelOf(at(row)) }) };
  const columns: ColumnSource[] = [
    { title: 'type', cell: (row) => ({ text: typeName(at(row).value) }) },
    { title: 'size', cell: (row) => ({ text: sizeOf(at(row).value), tone: 'muted' }) },
    {
      title: 'value',
      isWide: true,
      cell: (row) => ({ text: repr(at(row).value, CELL_ROOM), tone: toneOf(at(row).value) }),
    },
  ];
  return () =>
    drawTable({
      rowCount,
      labels,
      columnCount: columns.length,
      column: (i) => columns[i],
      placeAt: (row) => graph.childAt(place, row),
    });
}
