import { isObject, isTuple } from '../values/fields.js';
import { isMutableContainer } from '../values/hashable.js';
import { DEEPEST_KEY, flatTextLength, isFoundByValue, spell } from '../values/keys.js';

/** How Python would take the keys of a `Map` or the items of a `Set`. */
export enum Keys {
  /** They read back into a `Map` or `Set`. */
  Plain,
  /** They read back into a `PyDict` or `PySet`. */
  ByValue,
  /** Python can't hash one of them, or finds two equal. */
  Unusable,
}

const UNHASHABLE = Symbol('unhashable');

export function isPlainKey(key: unknown): boolean {
  return typeof key === 'string' || typeof key === 'number';
}

/** `asKey` gives what Python compares in place of an instance. `areDistinct` is for keys that were compared as Python does. */
export function judgeKeys(keys: readonly unknown[], areDistinct: boolean, asKey: (object: object) => unknown): Keys {
  if (keys.every(isPlainKey)) return Keys.Plain;
  if (areDistinct && keys.every((key) => isTuple(key) && flatTextLength(key) >= 0)) return Keys.ByValue;
  let mayMerge = false;
  let hasByValue = false;

  function comparable(key: unknown, depth: number): unknown {
    if (!isObject(key)) return key;
    if (depth > DEEPEST_KEY) return UNHASHABLE;
    const standIn = asKey(key);
    if (!isObject(standIn)) return standIn;
    if (isMutableContainer(standIn)) return UNHASHABLE;
    if (!Array.isArray(standIn)) return standIn;
    const items = standIn.map((item) => comparable(item, depth + 1));
    return items.includes(UNHASHABLE) ? UNHASHABLE : items;
  }

  const comparables: unknown[] = [];
  for (const key of keys) {
    if (typeof key === 'string') continue;
    const standIn = comparable(key, 0);
    if (standIn === UNHASHABLE) return Keys.Unusable;
    comparables.push(standIn);
    mayMerge ||= typeof key !== 'number' && key !== null;
    hasByValue ||= isFoundByValue(key);
  }
  if (mayMerge && !areDistinct && new Set(comparables.map((key) => spell(key))).size < comparables.length)
    return Keys.Unusable;
  return hasByValue ? Keys.ByValue : Keys.Plain;
}
