import type { Cell, Drawing, Pager } from '../protocol.js';
import type { Slice } from './arrays.js';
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

export function pagerOf({ count, caption }: Slice): Pager {
  return { name: 'Slice', count, caption };
}

export function textView(text: string, note?: string): View {
  return () => ({ figure: { kind: 'text', text, note }, pagers: [] });
}
