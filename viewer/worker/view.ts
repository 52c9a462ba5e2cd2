// What every way to look at a value has in common.
import type { ArrayView } from '../../src/inspect/array-view.js';
import type { Cell, Drawing, Pager } from '../protocol.js';
import type { Place } from './graph.js';

/** A drawing, with the answers to what the page may ask about it later. */
export interface Shown extends Drawing {
  /** A table's row. */
  cellsAt?(row: number): Cell[];
  /** The place in the tree that a table's row stands for. */
  placeAt?(row: number): Place;
  /** The text for one element of a picture. */
  readAt?(row: number, column: number): string;
}

/** A way to look at a value. It gets the position of each of its pagers. */
export type View = (pages: number[]) => Shown;

export function textView(text: string, note?: string): View {
  return () => ({ figure: { kind: 'text', text, note }, pagers: [] });
}

/** The last `axisCount` axes of an array. The pages go through the indexes of the axes before them. */
export function sliceOf(whole: ArrayView, axisCount: number, page = 0): { slice: ArrayView; pager: Pager } {
  const indexes = whole.shape.map(() => ':');
  let slice = whole;
  let count = 1;
  for (let axis = whole.shape.length - axisCount - 1; axis >= 0; axis--) {
    const index = Math.floor(page / count) % whole.shape[axis];
    indexes[axis] = String(index);
    slice = slice.take(axis, index);
    count *= whole.shape[axis];
  }
  return { slice, pager: { name: 'Slice', count, caption: `[${indexes.join(', ')}]` } };
}
