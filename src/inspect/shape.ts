// The one model of a value. `show`, JSON, CSV, `--select`, the viewer and `toPlain` all ask what a value's shape is.
import type { ArrayView } from './array-view.js';
import type { Column, Table } from './table.js';

/** The method by which a library's class supplies its own shape, so that no other code has to know the class. */
export const ownShape: unique symbol = /* @__PURE__ */ Symbol('ownShape');

/** One thing inside a value. */
export interface Child {
  /** An `argument` is one that made an object, and a `part` is another piece of its pickled form, such as its state. */
  readonly kind: 'item' | 'key' | 'attribute' | 'argument' | 'part';
  /** A position, a dict's key or a name. */
  readonly key: unknown;
  readonly value: unknown;
}

/** Things by their positions. Each is made when it is asked for, so a list of millions costs only what is looked at. */
export interface Sequence<T = unknown> {
  readonly length: number;
  at(position: number): T;
}

/** A matrix that stores only some of its values. */
export interface SparseLike {
  readonly format: string;
  readonly dtype: string;
  readonly shape: readonly number[];
  /** The number of stored values. Several may add up to one entry. */
  readonly nnz: number;
  /** The indexes of each entry, and then its value. */
  entries(): Iterable<readonly unknown[]>;
}

/** What a value is. `typeName` is Python's name for its type, which may come from the file and is not escaped. */
export type Shape = { readonly typeName: string } & (
  | { readonly kind: 'scalar' }
  | {
      readonly kind: 'list' | 'set' | 'dict' | 'object';
      /** The items of a list or set, the entries of a dict, or all the parts of an object. */
      readonly children: Sequence<Child>;
      /** What a collection has besides its contents, such as the `maxlen` of a deque. */
      readonly attributes?: readonly Child[];
    }
  | { readonly kind: 'array'; readonly view: ArrayView }
  /** Values of one type with no labels, such as an index or an Arrow array. */
  | { readonly kind: 'column'; readonly column: Column }
  /** A series is a table of one column. */
  | { readonly kind: 'table'; readonly table: Table; readonly isSeries?: boolean }
  | { readonly kind: 'sparse'; readonly matrix: SparseLike }
);

/** The shape that a value supplies for itself, if it does. */
export function ownShapeOf(value: object): Shape | undefined {
  return (value as { [ownShape]?(): Shape })[ownShape]?.();
}
