// Finds the key in a `Map` or `Set` that Python takes to equal a given one.

import { defineHidden } from './fields.js';
import { isFoundByValue, LONGEST_HASHED, numeric, spell } from './keys.js';
import { TupleTable } from './tuple-table.js';

/** What a key is filed under: a number for numbers, a spelling for what is found by value, else the key itself. */
function tokenOf(container: Indexed, key: unknown, remember = false): unknown {
  const value = numeric(key);
  if (typeof value !== 'bigint' && !isFoundByValue(value)) return value;
  const spelling = spell(value);
  if (spelling.length > LONGEST_HASHED) return abbreviate(container, spelling, remember);
  return /^(-?\d|-?Inf)/.test(spelling) ? Number(spelling) : spelling;
}

let pieceCount = 0;

/** A long spelling as the numbers of its pieces, which the index gives out. */
function abbreviate(container: Indexed, spelling: string, remember: boolean): string {
  let token = '+';
  for (let start = 0; start < spelling.length; start += LONGEST_HASHED - 1) {
    const piece = `#${spelling.slice(start, start + LONGEST_HASHED - 1)}`;
    if (remember && !indexOf(container).has(piece)) indexOf(container).set(piece, pieceCount++);
    token += `${container[index]?.get(piece)},`;
  }
  return token;
}

function indexOf(container: Indexed): Map<unknown, unknown> {
  if (!container[index]) defineHidden(container, index, new Map());
  return container[index] as Map<unknown, unknown>;
}

const index = /* @__PURE__ */ Symbol('index');
const tuples = /* @__PURE__ */ Symbol('tuples');

/**
 * A `Map` or `Set` with an index from tokens to the keys that it holds. The index is a hidden property rather than
 * a #private field, because a plain `Map` that is being read turns into a `PyDict` in place.
 */
type Indexed = object & { [index]?: Map<unknown, unknown>; [tuples]?: TupleTable };

type Has = (key: unknown) => boolean;

/** The key in the container that equals this one, or else this one, which `remember` then adds to the index. */
export function heldKey(container: Indexed, has: Has, key: unknown, remember = false): unknown {
  if (typeof key === 'string' || (Number.isSafeInteger(key) && !container[index])) return key;
  return Array.isArray(key) ? heldByHash(container, has, key, remember) : heldByToken(container, has, key, remember);
}

/** Spelling a tuple is slow, so it is filed under its hash. Tuples that share one leave `null` there, and get tokens. */
function heldByHash(container: Indexed, has: Has, key: readonly unknown[], remember: boolean): unknown {
  if (remember && !container[tuples]) defineHidden(container, tuples, new TupleTable());
  const table = container[tuples];
  if (!table) return key;
  const place = table.placeOf(key, remember);
  const held = table.get(place);
  if (held === null) return heldByToken(container, has, key, remember);
  if (held && areEqual(held, key)) return held;
  if (!remember) return key;
  if (held) for (const rival of [held, key]) heldByToken(container, has, rival, true);
  table.set(place, held ? null : key);
  return key;
}

function areEqual(one: readonly unknown[], other: readonly unknown[]): boolean {
  const isSame = one.length === other.length && one.findIndex((item, i) => item !== other[i]) < 0;
  return isSame || spell(one) === spell(other);
}

function heldByToken(container: Indexed, has: Has, key: unknown, remember: boolean): unknown {
  const token = tokenOf(container, key, remember);
  if (container[index]?.has(token)) return container[index].get(token);
  if (Object.is(token, key)) return key;
  if (typeof token !== 'string' && has.call(container, token)) return token;
  if (remember) indexOf(container).set(token, key);
  return key;
}

/** Takes out of the index a key that `heldKey` gave. */
export function forgetKey(container: Indexed, key: unknown): void {
  const table = container[tuples];
  const place = table && Array.isArray(key) ? table.placeOf(key, false) : -1;
  if (place >= 0 && table?.get(place) === key) table?.set(place, undefined);
  else if (typeof key !== 'string') container[index]?.delete(tokenOf(container, key));
}

export function forgetKeys(container: Indexed): void {
  container[index]?.clear();
  if (container[tuples]) container[tuples] = undefined;
}
