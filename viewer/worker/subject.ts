// Which facts and views each shape of value gets.

import { columnOfArray, tableOfRecordArray } from '../../src/inspect/array-columns.js';
import type { ArrayView } from '../../src/inspect/array-view.js';
import { contentsOf, Excerpt } from '../../src/inspect/children.js';
import { repr } from '../../src/inspect/repr.js';
import type { SparseLike } from '../../src/inspect/shape.js';
import { bytesOf } from '../../src/inspect/shape-of.js';
import { Table } from '../../src/inspect/table.js';
import { tabulate } from '../../src/inspect/tabulate.js';
import { counted, escapeText, formatCount, shorten } from '../../src/inspect/text.js';
import type { Fact } from '../protocol.js';
import { arraysIn, checkpointOf } from './checkpoint.js';
import { dtypeOf, sizeOf } from './glance.js';
import { branchesOf, type Graph, type Place } from './graph.js';
import { factsOf, type Numbers, numbersOfArray, numbersOfColumn, numbersOfList, rangeOf } from './numbers.js';
import { colourAxisOf, heatMapView, imageView, type NumericArray } from './pictures.js';
import { histogramView, lineView } from './plots.js';
import { hexView, itemsView, matrixView, tableView, textOf } from './tables.js';
import { textView, type View } from './view.js';

const LONGEST_TEXT = 50_000;
/** Fewer numbers than this are better read than plotted. */
const FEWEST_PLOTTED = 10;
const MOST_SPARSE_ENTRIES = 200_000;
/** A dict with more keys is data rather than a record. */
const MOST_FIELDS = 100;
const MOST_PROBLEMS = 5;

/** The selected value, as the pane beside the tree presents it. */
export interface Subject {
  facts: Fact[];
  /** By name, the best first. */
  views: Record<string, View>;
  /** What could not be decoded, and why. */
  problems?: string[];
  /** Whether there are arrays somewhere inside it. */
  holdsArrays?: boolean;
  image?: NumericArray;
}

export function subjectAt(graph: Graph, place: Place, labelOf: (place: Place) => string): Subject {
  const { value } = place;
  const { shape } = contentsOf(value);
  const withShape = (subject: Subject): Subject => {
    const facts: Fact[] = [['Shape', sizeOf(value)], ['dtype', dtypeOf(value)], ...subject.facts];
    return { ...subject, facts };
  };
  switch (shape.kind) {
    case 'scalar':
      return scalarSubject(value);
    case 'array':
      return withShape(arraySubject(shape.view));
    case 'column':
      return withShape(tableSubject(new Table(shape.column.length, [shape.column]), true));
    case 'table':
      return withShape(tableSubject(shape.table, shape.isSeries));
    case 'sparse':
      return withShape(sparseSubject(shape.matrix));
    default:
      return branchesOf(value).length > 0 ? collectionSubject(graph, place, labelOf) : scalarSubject(value);
  }
}

function tableSubject(table: Table, isSeries = false): Subject {
  const { columns, index } = table;
  const numbers = isSeries && columns[0].typed?.type.kind === 'number' ? numbersOfColumn(columns[0]) : undefined;
  const undecoded = [...index, ...columns].filter(({ problem }) => problem).slice(0, MOST_PROBLEMS);
  const problems = undecoded.map(({ label, problem }) => `${textOf(label)} is not decoded: ${textOf(problem)}`);
  return { ...seriesSubject(tableView(table), numbers, index), problems };
}

/** Values in a row, which are plotted if they are numbers. */
function seriesSubject(table: View, numbers: Numbers | undefined, index?: Table['index']): Subject {
  if (!numbers?.length) return { facts: [], views: { Table: table } };
  const range = rangeOf(numbers);
  const plots = range && { Line: lineView(numbers, index), Histogram: histogramView(numbers, range) };
  const views = numbers.length < FEWEST_PLOTTED ? { Table: table, ...plots } : { ...plots, Table: table };
  return { facts: factsOf(numbers), views };
}

function arraySubject(view: ArrayView): Subject {
  const { shape, size, array } = view;
  if (size === 0) return { facts: [], views: { Text: textView('', 'It has no elements.') } };
  if (shape.length === 0) return scalarSubject(view.element(0));
  const numbers = numbersOfArray(view);
  if (shape.length === 1) {
    const table = array.elementType.fields ? tableOfRecordArray(view) : new Table(size, [columnOfArray(null, view)]);
    return seriesSubject(tableView(table), numbers);
  }
  const range = numbers && rangeOf(numbers);
  if (!range) return { facts: numbers ? factsOf(numbers) : [], views: { Table: matrixView(view) } };
  const numeric = { view, numbers, range };
  const image = colourAxisOf(view) && numeric;
  const views = {
    ...(image && { Image: imageView(image) }),
    'Heat map': heatMapView(numeric),
    Histogram: histogramView(numbers, range),
    Table: matrixView(view),
  };
  return { facts: factsOf(numbers), views, image };
}

function sparseSubject(whole: SparseLike): Subject {
  const { format, dtype, shape } = whole;
  const entries: (readonly unknown[])[] = [];
  for (const entry of whole.entries()) if (entries.push(entry) === MOST_SPARSE_ENTRIES) break;
  const matrix = { format, dtype, shape, nnz: entries.length, entries: () => entries };
  const table = tabulate(new Excerpt(whole, { typeName: format, kind: 'sparse', matrix })) as Table;
  const facts: Fact[] = [['Stored', formatCount(whole.nnz)]];
  if (entries.length === MOST_SPARSE_ENTRIES) facts.push(['Listed', formatCount(entries.length)]);
  return { facts, views: { Table: tableView(table) } };
}

function collectionSubject(graph: Graph, place: Place, labelOf: (place: Place) => string): Subject {
  const { value } = place;
  const { shape } = contentsOf(value);
  const length: Fact = ['Length', sizeOf(value)];
  const placeAt = (row: number): Place => graph.childAt(place, row);
  const items = itemsView(value, placeAt, labelOf);
  const numbers = shape.kind === 'list' && shape.children.length >= FEWEST_PLOTTED && numbersOfList(shape.children);
  if (numbers) return { ...seriesSubject(items, numbers), facts: [length, ...factsOf(numbers)] };
  const arrays = arraysIn(graph, place);
  const checkpoint = checkpointOf(arrays, place);
  const views = {
    ...(checkpoint && { Tensors: checkpoint.view }),
    ...(areRecords(value) && { Table: (pages: number[]) => tableView(tabulate(value) as Table, placeAt)(pages) }),
    Items: items,
  };
  return { facts: [length, ...(checkpoint?.facts ?? [])], views, holdsArrays: arrays.length > 0 };
}

/** Whether a value is a list of small dicts, each of which has some key of the first. */
function areRecords(value: unknown): boolean {
  if (!Array.isArray(value) || value.length < 2) return false;
  const isSmallDict = (item: unknown): item is Map<unknown, unknown> => item instanceof Map && item.size <= MOST_FIELDS;
  const keys = isSmallDict(value[0]) ? [...value[0].keys()] : [];
  return value.every((item) => isSmallDict(item) && keys.some((key) => item.has(key)));
}

function scalarSubject(value: unknown): Subject {
  const bytes = bytesOf(value);
  if (bytes) return { facts: [['Length', counted(bytes.length, 'byte')]], views: { Bytes: hexView(bytes) } };
  if (typeof value !== 'string') return { facts: [], views: { Text: textView(repr(value, LONGEST_TEXT)) } };
  const text = shorten(value, LONGEST_TEXT).replace(/[^\n\t]+/g, escapeText);
  const note = value.length > LONGEST_TEXT ? 'This is the start. Download the value for all of it.' : undefined;
  return { facts: [['Length', formatCount(countCharacters(value))]], views: { Text: textView(text, note) } };
}

/** As Python counts them: a surrogate pair is one. */
function countCharacters(text: string): number {
  let count = text.length;
  for (const _pair of text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g)) count--;
  return count;
}
