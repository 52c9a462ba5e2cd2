// Python's positions and slices, `[-1]`, `[2:5]` and `[:, 0]`, on whatever has items in an order.
import { gather } from '../types/numpy/elements.js';
import type { TypedArray } from '../types/typed-arrays.js';
import { isTuple } from '../values/fields.js';
import type { ArrayView, Span } from './array-view.js';
import { contentsOf, Excerpt } from './children.js';
import { iterate, mapSequence } from './sequences.js';
import type { Sequence } from './shape.js';
import { bytesOf } from './shape-of.js';
import { type Batch, type Column, Table, type TypedCells } from './table.js';

/** A position, or the bounds and the step of a slice. */
type Index = number | { readonly start?: number; readonly stop?: number; readonly step: number };

const SLICE = /^(-?\d+)?:(-?\d+)?(?::(-?[1-9]\d*)?)?$/;

/** Reads a step such as `[2]`, `.2`, `[2:5]` or `[0, ::2]` from the start of a path. */
export function parseIndexes(path: string): { indexes: Index[]; rest: string } | undefined {
  const [step, bracketed, dotted] = /^(?:\[([-\d:, ]+)\]|\.(-?\d+)(?=[.[]|$))/.exec(path) ?? [];
  const indexes = (bracketed ?? dotted)?.replaceAll(' ', '').split(',').map(parseIndex);
  if (!step || indexes.includes(undefined)) return undefined;
  return { indexes: indexes as Index[], rest: path.slice(step.length) };
}

function parseIndex(text: string): Index | undefined {
  if (/^-?\d+$/.test(text)) return Number(text);
  const [slice, ...bounds] = SLICE.exec(text) ?? [];
  const [start, stop, step = 1] = bounds.map((bound) => (bound === undefined ? undefined : Number(bound)));
  return slice === undefined ? undefined : { start, stop, step };
}

/** What `[*]` goes through: the items of a list, the values of a dict, or the rows of an array or a frame. */
export function itemsOf(value: unknown): Sequence | undefined {
  const { shape, children } = contentsOf(value);
  if (shape.kind === 'scalar' || shape.kind === 'sparse') return undefined;
  if (shape.kind === 'table' && !shape.isSeries) return rowsOf(shape.table);
  return mapSequence('children' in shape ? shape.children : children, (child) => child.value);
}

/** The part of a value that the indexes pick, or `undefined` if it has no such part. */
export function partOf(value: unknown, indexes: readonly Index[]): { value: unknown } | undefined {
  const { shape } = contentsOf(value);
  if (shape.kind === 'array') return partOfArray(shape.view, indexes);
  const [index] = indexes;
  const items = shape.kind === 'scalar' ? unitsOf(value) : orderedItemsOf(value);
  if (!items || indexes.length > 1) return undefined;
  if (typeof index === 'number') {
    const position = positionIn(items.length, index);
    return position === undefined ? undefined : { value: items.at(position) };
  }
  const span = spanIn(items.length, index);
  if (shape.kind === 'table') return { value: new Excerpt(value, { ...shape, table: sliceTable(shape.table, span) }) };
  if (shape.kind === 'column')
    return { value: new Excerpt(value, { ...shape, column: sliceColumn(shape.column, span) }) };
  const picked = sliceSequence(items, span);
  if (bytesOf(value)) return { value: new Uint8Array(span.length).map((_, i) => picked.at(i) as number) };
  const list = Array.from(iterate(picked));
  return { value: typeof value === 'string' ? list.join('') : isTuple(value) ? Object.freeze(list) : list };
}

/** An object's order is that of its items if it is like a list, and else of its arguments, as a namedtuple's is. */
function orderedItemsOf(value: unknown): Sequence | undefined {
  const { shape, children } = contentsOf(value);
  if (shape.kind !== 'object') return shape.kind === 'dict' ? undefined : itemsOf(value);
  const all = Array.from(iterate(children));
  const kind = all.some((child) => child.kind === 'item') ? 'item' : 'argument';
  return all.filter((child) => child.kind === kind).map((child) => child.value);
}

/** The characters of a string, or the bytes of bytes. */
function unitsOf(value: unknown): Sequence | undefined {
  return typeof value === 'string' ? [...value] : bytesOf(value);
}

function partOfArray(whole: ArrayView, indexes: readonly Index[]): { value: unknown } | undefined {
  if (indexes.length > whole.shape.length) return undefined;
  let view = whole;
  let axis = 0;
  for (const index of indexes) {
    if (typeof index === 'number') {
      const position = positionIn(view.shape[axis], index);
      if (position === undefined) return undefined;
      view = view.take(axis, position);
    } else view = view.slice(axis, spanIn(view.shape[axis++], index));
  }
  return { value: view.shape.length === 0 ? view.element(0) : view };
}

function positionIn(length: number, index: number): number | undefined {
  return index < -length || index >= length ? undefined : index < 0 ? index + length : index;
}

function spanIn(length: number, { start, stop, step }: Exclude<Index, number>): Span {
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number): number => Math.max(lowest, Math.min(highest, bound < 0 ? bound + length : bound));
  const first = start === undefined ? (step > 0 ? lowest : highest) : clamp(start);
  const end = stop === undefined ? (step > 0 ? highest : lowest) : clamp(stop);
  return { start: first, step, length: Math.max(0, Math.ceil((end - first) / step)) };
}

function sliceSequence(items: Sequence, { start, step, length }: Span): Sequence {
  return { length, at: (i) => items.at(start + i * step) };
}

/** Each row as a dict, with the same keys as in JSON. */
function rowsOf(table: Table): Sequence {
  const fields = table.fields();
  return { length: table.rowCount, at: (row) => new Map(fields.map(({ name, column }) => [name, column.at(row)])) };
}

function sliceTable({ columns, index, details }: Table, span: Span): Table {
  const slice = (column: Column): Column => sliceColumn(column, span);
  return new Table(span.length, columns.map(slice), index.map(slice), details);
}

function sliceColumn(column: Column, span: Span): Column {
  return { ...column, ...sliceSequence(column, span), typed: column.typed && sliceCells(column.typed, span) };
}

function sliceCells(cells: TypedCells, { start: first, step }: Span): TypedCells {
  function read(start: number, end: number): Batch {
    if (start === end) return cells.read(0, 0);
    const [from, to] = [first + start * step, first + (end - 1) * step];
    const lowest = Math.min(from, to);
    const { values, gaps } = cells.read(lowest, Math.max(from, to) + 1);
    const pick = <Numbers extends TypedArray>(all: Numbers): Numbers =>
      gather(all, 1, [end - start], [step], from - lowest);
    return { values: pick(values), gaps: gaps && pick(gaps) };
  }
  return { type: cells.type, read };
}
