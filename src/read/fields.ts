// The usual dict: a plain object whose keys can simply be assigned.

import type { Fields } from '../values/fields.js';
import { LONGEST_HASHED } from '../values/keys.js';
import { unitAt } from '../wire/text.js';

/** V8 makes a slow table of an object that is assigned more keys than this, unless it knows their order already. */
export const MOST_ASSIGNED = 16;
/** Past this many, it does so anyway. */
const MOST_SHAPED = 128;
const MOST_SHAPES = 256;

/** Whether assignment is right for the key: it is not very long, and neither `__proto__` nor like an index. */
export function isAssignable(key: string): boolean {
  // The conversion tells V8 that this is a string, so that it reads the length without a lookup.
  const { length } = `${key}`;
  if (length === 0 || length > LONGEST_HASHED) return false;
  const initial = unitAt(key, 0);
  return initial <= 0x39 ? initial < 0x30 : initial !== 0x5f || key !== '__proto__';
}

/** Sets items for as long as their keys can be assigned. Returns where it stopped. */
export function setFields(dict: Fields, stack: readonly unknown[], first: number, top: number): number {
  let at = first;
  for (; at + 1 < top; at += 2) {
    const key = stack[at];
    if (typeof key !== 'string' || !isAssignable(key)) break;
    dict[key] = stack[at + 1];
  }
  return at;
}

/** Shows V8 the keys of wide records, once they have come twice, so that the next ones are compact and fast. */
export class WideShapes {
  /** By the last key: `null` after the first record, then an object that keeps the shape alive. */
  readonly #examples = new Map<unknown, object | null>();

  note(dict: Fields, count: number, lastKey: unknown): void {
    if (count > MOST_SHAPED) return;
    const example = this.#examples.get(lastKey);
    if (example === null) this.#examples.set(lastKey, Object.fromEntries(Object.entries(dict).slice(0, count)));
    else if (!example && this.#examples.size < MOST_SHAPES) this.#examples.set(lastKey, null);
  }
}
