// Which facts and views each kind of value gets.
import { NDArray } from 'picklekit';
import { DataFrame, type ExtensionArray, Index, Series } from 'picklekit/pandas';
import { SparseMatrix } from 'picklekit/scipy';
import type { Fact } from '../protocol.js';
import { counted, formatCount, shorten, visible } from '../words.js';
import { factsOf, type Numbers, numbersIn, summarise } from './arrays.js';
import { checkpointOf } from './checkpoint.js';
import { childrenOf, FrameColumn } from './children.js';
import { bytesOf, dtypeOf, formatShape, numberOf, plainText, repr, shapeOf, sizeOf } from './describe.js';
import type { Graph, Place } from './graph.js';
import { channelsOf, heatMapView, histogramView, imageView, lineView } from './pictures.js';
import {
  arrayTable,
  childrenTable,
  columnsTable,
  drawTable,
  frameColumn,
  frameTable,
  recordsTable,
  valueColumn,
} from './tables.js';
import { textView, type View } from './view.js';

const LONGEST_TEXT = 50_000;
/** Fewer numbers than this are better read than plotted. */
const FEWEST_PLOTTED = 10;
const MOST_SPARSE_ENTRIES = 200_000;
const BYTES_PER_ROW = 16;

/** The selected value, as the pane beside the tree presents it. */
export interface Subject {
  facts: Fact[];
  /** By name, the best first. */
  views: Record<string, View>;
  isTabular: boolean;
}

export function subjectAt(graph: Graph, place: Place): Subject {
  const { value } = place;
  const shape = shapeOf(value);
  if (!shape) return childrenOf(value).length > 0 ? collection(graph, place) : single(value);
  const { facts, views, isTabular } = shaped(value);
  const dtype = dtypeOf(value);
  return {
    facts: [['Shape', formatShape(shape)], ...(dtype ? [['dtype', dtype] as Fact] : []), ...facts],
    views,
    isTabular,
  };
}

function shaped(value: unknown): Subject {
  if (value instanceof NDArray) return array(value);
  if (value instanceof SparseMatrix) return sparse(value);
  if (value instanceof DataFrame) return { facts: [], views: { Table: frameTable(value) }, isTabular: true };
  if (value instanceof FrameColumn) {
    const { frame, position } = value;
    const table = columnsTable(frame.shape[0], [frameColumn(frame, position)], frame.index);
    return sequence(
      table,
      columnNumbers(frame.dtypes[position], frame.shape[0], (row) => frame.get(row, position)),
    );
  }
  const column = value as Series | Index | ExtensionArray;
  const get = (row: number): unknown => column.get(row);
  const [name, index] = column instanceof Series ? [column.name, column.index] : [];
  const table = columnsTable(column.length, [valueColumn(plainText(name ?? 'value', 100), column.dtype, get)], index);
  return sequence(table, column instanceof Index ? undefined : columnNumbers(column.dtype, column.length, get));
}

function columnNumbers(dtype: string, length: number, get: (row: number) => unknown): Numbers | undefined {
  if (!/^(u?int|float)\d+$/i.test(dtype)) return undefined;
  return new Float64Array(length).map((_, row) => Number(numberOf(get(row)) ?? Number.NaN));
}

/** Values in a row, which are plotted if they are numbers. */
function sequence(Table: View, numbers: Numbers | undefined): Subject {
  if (!numbers?.length) return { facts: [], views: { Table }, isTabular: true };
  const summary = summarise(numbers);
  const plots = summary.low <= summary.high && { Line: lineView(numbers), Histogram: histogramView(numbers, summary) };
  const views = numbers.length < FEWEST_PLOTTED ? { Table, ...plots } : { ...plots, Table };
  return { facts: factsOf(summary), views, isTabular: true };
}

function array(value: NDArray): Subject {
  const { shape, size } = value;
  if (size === 0) return { facts: [], views: { Table: textView('', 'It has no elements.') }, isTabular: false };
  const Table = arrayTable(value);
  const numbers = shape.length > 0 ? numbersIn(value) : undefined;
  if (!numbers || shape.length === 1) return { ...sequence(Table, numbers), isTabular: shape.length <= 2 };
  const summary = summarise(numbers);
  const pictures = summary.low <= summary.high && {
    ...(channelsOf(shape) && { Image: imageView(value, summary) }),
    'Heat map': heatMapView(value, summary),
    Histogram: histogramView(numbers, summary),
  };
  return { facts: factsOf(summary), views: { ...pictures, Table }, isTabular: shape.length === 2 };
}

function sparse(matrix: SparseMatrix): Subject {
  const entries: unknown[][] = [];
  for (const entry of matrix.entries()) if (entries.push(entry) === MOST_SPARSE_ENTRIES) break;
  const axes = matrix.shape.length === 2 ? ['row', 'column'] : matrix.shape.map((_, axis) => `axis ${axis}`);
  const columns = [...axes, 'value'].map((title, i) =>
    valueColumn(title, i === axes.length ? matrix.dtype : undefined, (row) => entries[row][i]),
  );
  const facts: Fact[] = [['Stored', formatCount(matrix.nnz)]];
  if (entries.length === MOST_SPARSE_ENTRIES) facts.push(['Listed', formatCount(entries.length)]);
  return { facts, views: { Table: columnsTable(entries.length, columns) }, isTabular: true };
}

function collection(graph: Graph, place: Place): Subject {
  const { value } = place;
  const size: Fact[] = sizeOf(value) ? [['Length', sizeOf(value)]] : [];
  const Items = childrenTable(graph, place);
  if (Array.isArray(value) && value.length >= FEWEST_PLOTTED && value.every((item) => numberOf(item) !== undefined)) {
    const { facts, views } = sequence(Items, value.map((item) => numberOf(item) ?? Number.NaN).map(Number));
    return { facts: [...size, ...facts], views, isTabular: true };
  }
  const checkpoint = checkpointOf(graph, place);
  const Table = recordsTable(graph, place);
  return {
    facts: [...size, ...(checkpoint?.facts ?? [])],
    views: { ...(checkpoint && { Tensors: checkpoint.view }), ...(Table && { Table }), Items },
    isTabular: Array.isArray(value) || value instanceof Map || value instanceof Set,
  };
}

function single(value: unknown): Subject {
  const bytes = bytesOf(value);
  if (bytes)
    return { facts: [['Length', counted(bytes.length, 'byte')]], views: { Bytes: hexView(bytes) }, isTabular: false };
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    const dtype = numbers[Symbol.toStringTag].replace(/^Big|(Clamped)?Array$/g, '').toLowerCase();
    return sequence(columnsTable(numbers.length, [valueColumn('value', dtype, (row) => numbers[row])]), numbers);
  }
  if (typeof value !== 'string')
    return { facts: [], views: { Text: textView(repr(value, LONGEST_TEXT)) }, isTabular: false };
  const text = shorten(value, LONGEST_TEXT).replace(/[^\n\t]+/g, visible);
  const note = value.length > LONGEST_TEXT ? 'This is the start. Download the value for all of it.' : undefined;
  return {
    facts: [['Length', formatCount(countCharacters(value))]],
    views: { Text: textView(text, note) },
    isTabular: false,
  };
}

/** As Python counts them: a surrogate pair is one. */
function countCharacters(text: string): number {
  let count = text.length;
  for (const _pair of text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g)) count--;
  return count;
}

function hexView(bytes: Uint8Array): View {
  const rowAt = (row: number): number[] => [...bytes.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW)];
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
  const letter = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');
  const columns = [
    {
      title: 'hex',
      cell: (row: number) => ({
        text: rowAt(row)
          .map((byte) => hex(byte, 2))
          .join(' '),
      }),
    },
    { title: 'text', cell: (row: number) => ({ text: rowAt(row).map(letter).join(''), tone: 'string' as const }) },
  ];
  return () =>
    drawTable({
      rowCount: Math.ceil(bytes.length / BYTES_PER_ROW),
      labels: { title: 'offset', cell: (row) => ({ text: hex(row * BYTES_PER_ROW, 6), tone: 'muted' }) },
      columnCount: columns.length,
      column: (i) => columns[i],
    });
}
