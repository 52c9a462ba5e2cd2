// Python's equality of dict keys and set items.
import { narrow } from '../wire/integers.js';
import { decodeLatin1, unitAt } from '../wire/text.js';
import { isObject } from './fields.js';
import { PyFloat } from './float.js';
import { equalityParts } from './printable.js';

/** Keys are compared by recursion, so even the program's own have a greatest depth. */
export const DEEPEST_KEY = 1000;
/** V8 hashes a longer string by its length alone. */
export const LONGEST_HASHED = 16383;
const HASHED_PREFIX = 256;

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

/** The characters in an array of only strings and numbers other than NaN, the usual tuple key; for any other, -1. */
export function flatTextLength(items: readonly unknown[]): number {
  let length = 0;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === 'string') length += item.length;
    else if (typeof item !== 'number' || Number.isNaN(item)) return -1;
  }
  return length;
}

/** The number that Python takes a value to equal, or else the value itself. */
export function numeric(value: unknown): unknown {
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

/** A number that equal keys share. */
export function hashOf(key: unknown, seed: number, depth = 0): number {
  if (typeof key === 'string') return hashText(key, seed);
  if (Array.isArray(key) && depth <= DEEPEST_KEY) {
    let hash = mix(seed, key.length);
    for (let i = 0; i < key.length; i++) hash = hashOf(key[i], hash, depth + 1);
    return hash;
  }
  if (typeof key === 'number' && (key | 0) === key) return mix(seed, key);
  const spelling = spell(key, depth);
  const number = Number(spelling);
  return (number | 0) === number ? mix(seed, number) : hashText(spelling, seed);
}

function hashText(text: string, seed: number): number {
  let hash = mix(seed, text.length);
  for (let i = Math.min(text.length, HASHED_PREFIX) - 1; i >= 0; i--) hash = mix(hash, unitAt(text, i));
  return hash;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}
