// What is inside any shape, for the code that shows a value or follows a path through it.
import { asFloat } from '../values/float.js';
import { joinSequences, mapSequence, numbered } from './sequences.js';
import { type Child, ownShape, type Sequence, type Shape, type SparseLike } from './shape.js';
import { shapeOf } from './shape-of.js';
import { Table } from './table.js';

/** A value that is only a shape, such as one column of a frame. */
export class Excerpt {
  /** The value that it was taken from, whose memory it uses. */
  readonly source: unknown;
  readonly #shape: Shape;

  constructor(source: unknown, shape: Shape) {
    this.source = source;
    this.#shape = shape;
  }

  [ownShape](): Shape {
    return this.#shape;
  }
}

/** A value's shape, and all its children as one sequence. */
export interface Contents {
  readonly shape: Shape;
  readonly children: Sequence<Child>;
}

/** Listing this few children again costs less than remembering them. */
const FEW = 32;
/** A sparse matrix has no cheap way to its later entries, so only this many are its children. */
const MOST_ENTRIES = 10_000;
const remembered = /* @__PURE__ */ new WeakMap<object, Contents>();

/** Listing the keys of a large dict is slow, so the answer is remembered. That suits only values that no longer change. */
export function contentsOf(value: unknown): Contents {
  const known = remembered.get(value as object);
  if (known) return known;
  const shape = shapeOf(value);
  const contents = { shape, children: childrenOf(value, shape) };
  if (contents.children.length > FEW || shape.kind === 'table') remembered.set(value as object, contents);
  return contents;
}

/** An array's children are its rows, a frame's are its columns, and those of a series are its values. */
function childrenOf(value: unknown, shape: Shape): Sequence<Child> {
  switch (shape.kind) {
    case 'scalar':
      return numbered('item', []);
    case 'array': {
      const { view } = shape;
      if (view.shape.length === 0) return numbered('item', { length: 1, at: () => view.element(0) });
      return numbered('item', { length: view.size === 0 ? 0 : view.shape[0], at: (i) => view.at(i) });
    }
    case 'column':
      return numbered('item', shape.column);
    case 'table':
      return shape.isSeries ? numbered('item', shape.table.columns[0]) : columnsOf(value, shape.table);
    case 'sparse':
      return mapSequence(firstEntries(shape.matrix), (entry) => ({
        kind: 'key',
        key: Object.freeze(entry.slice(0, -1)),
        value: entry.at(-1),
      }));
    default:
      return shape.attributes?.length
        ? joinSequences([shape.children, shape.attributes as Sequence<Child>])
        : shape.children;
  }
}

function columnsOf(frame: unknown, { rowCount, columns, index }: Table): Sequence<Child> {
  const series: Excerpt[] = [];
  function at(i: number): Child {
    const table = new Table(rowCount, [columns[i]], index);
    series[i] ??= new Excerpt(frame, { typeName: 'Series', kind: 'table', table, isSeries: true });
    return { kind: 'key', key: columns[i].label, value: series[i] };
  }
  return { length: columns.length, at };
}

function firstEntries(matrix: SparseLike): Sequence<readonly unknown[]> {
  const entries: (readonly unknown[])[] = [];
  for (const entry of sparseEntries(matrix)) if (entries.push(entry) === MOST_ENTRIES) break;
  return { length: entries.length, at: (i) => entries[i] };
}

/** The indexes and the value of each entry. A whole float stays a float. */
export function* sparseEntries(matrix: SparseLike): Generator<readonly unknown[], void> {
  const isFloat = matrix.dtype.startsWith('float');
  for (const entry of matrix.entries()) yield isFloat ? entry.with(-1, asFloat(entry.at(-1) as number)) : entry;
}
