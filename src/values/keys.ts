// Python's equality of dict keys and set items.
import { narrow } from '../format/integers.js';
import { decodeLatin1 } from '../format/text.js';
import { PyFloat } from './float.js';
import { equalityParts } from './inspect.js';
import { defineHidden, isObject } from './plain.js';

/** Keys are compared by recursion, so even the program's own have a greatest depth. */
export const DEEPEST_KEY = 1000;
/** V8 hashes a longer string by its length alone. */
export const LONGEST_HASHED = 16383;

export interface Comparable {
  /** Primitives and arrays of them; a bare number makes the value equal to that number. */
  [equalityParts](): unknown;
}

/** Whether a `Map` or `Set` would fail to find this key when given an equal one, or would find it slowly. */
export function isFoundByValue(key: unknown): boolean {
  if (typeof key === 'bigint') return key >= 0x1_0000_0000_0000_0000n || key < -0x8000_0000_0000_0000n;
  if (typeof key !== 'object' || key === null) return false;
  return Array.isArray(key) || key instanceof Uint8Array || equalityParts in key;
}

/** The number that Python takes a value to equal, or else the value itself. */
function numeric(value: unknown): unknown {
  switch (typeof value) {
    case 'boolean':
      return Number(value);
    case 'bigint':
      return narrow(value);
    case 'number':
      return Number.isInteger(value) && !Number.isSafeInteger(value) ? BigInt(value) : value;
    case 'undefined':
      return null;
    default:
      return value instanceof PyFloat && !Number.isNaN(value.value) ? numeric(value.value) : value;
  }
}

const identities = /* @__PURE__ */ new WeakMap<object, number>();
let identityCount = 0;

function identityOf(value: object): number {
  if (!identities.has(value)) identities.set(value, identityCount++);
  return identities.get(value) as number;
}

/** Text that two values share exactly when Python finds them equal. */
export function spell(key: unknown, depth = 0): string {
  const value = numeric(key);
  if (typeof value === 'string') return `s${value.length}:${value}`;
  if (typeof value === 'bigint') return `x${value.toString(16)}`;
  if (!isObject(value)) return String(value);
  if (value instanceof Uint8Array) return `b${value.length}:${decodeLatin1(value)}`;
  if (value instanceof PyFloat || !isFoundByValue(value)) return `@${identityOf(value)}`;
  if (depth > DEEPEST_KEY) throw new RangeError(`a key is nested more than ${DEEPEST_KEY} deep, or contains itself`);
  if (Array.isArray(value)) return `(${value.map((item) => spell(item, depth + 1))})`;
  const parts = (value as Comparable)[equalityParts]();
  if (parts instanceof Set) return `{${Array.from(parts, (item) => spell(item, depth + 1)).sort()}}`;
  if (typeof parts !== 'object' && typeof parts !== 'string') return spell(parts, depth);
  return `<${identityOf(value.constructor)}${spell(parts, depth)}>`;
}

/** What a key is filed under: a number for numbers, a spelling for what is found by value, else the key itself. */
function tokenOf(container: Indexed, key: unknown, remember = false): unknown {
  const value = numeric(key);
  if (typeof value !== 'bigint' && !isFoundByValue(value)) return value;
  const spelling = spell(value);
  if (spelling.length > LONGEST_HASHED) return abbreviate(container, spelling, remember);
  return /^(-?\d|-?Inf)/.test(spelling) ? Number(spelling) : spelling;
}

/** A long spelling as the numbers of its pieces, which the index gives out. */
function abbreviate(container: Indexed, spelling: string, remember: boolean): string {
  let token = '+';
  for (let start = 0; start < spelling.length; start += LONGEST_HASHED - 1) {
    const piece = `#${spelling.slice(start, start + LONGEST_HASHED - 1)}`;
    if (remember && !indexOf(container).has(piece)) indexOf(container).set(piece, identityCount++);
    token += `${container[index]?.get(piece)},`;
  }
  return token;
}

function indexOf(container: Indexed): Map<unknown, unknown> {
  if (!container[index]) defineHidden(container, index, new Map());
  return container[index] as Map<unknown, unknown>;
}

const index = /* @__PURE__ */ Symbol('index');

/**
 * A `Map` or `Set` with an index from tokens to the keys that it holds. The index is a hidden property rather than
 * a #private field, because a plain `Map` that is being read turns into a `PyDict` in place.
 */
type Indexed = object & { [index]?: Map<unknown, unknown> };

/** The key in the container that equals this one, or else this one, which `remember` then adds to the index. */
export function heldKey(container: Indexed, has: (key: unknown) => boolean, key: unknown, remember = false): unknown {
  if (typeof key === 'string' || (Number.isSafeInteger(key) && !container[index])) return key;
  const token = tokenOf(container, key, remember);
  if (container[index]?.has(token)) return container[index].get(token);
  if (Object.is(token, key)) return key;
  if (typeof token !== 'string' && has.call(container, token)) return token;
  if (remember) indexOf(container).set(token, key);
  return key;
}

export function forgetKey(container: Indexed, key: unknown): void {
  if (typeof key !== 'string') container[index]?.delete(tokenOf(container, key));
}

export function forgetKeys(container: Indexed): void {
  container[index]?.clear();
}
