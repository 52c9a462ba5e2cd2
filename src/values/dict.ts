import { mapToJSON } from './fields.js';
import { forgetKey, forgetKeys, heldKey } from './key-index.js';

const { has } = Map.prototype;

/** A `Map` that finds keys as Python does, by value: `dict.get([1, 2])` finds the tuple `(1, 2)`. */
export class PyDict<K = unknown, V = unknown> extends Map<K, V> {
  override get(key: K): V | undefined {
    return super.get(heldKey(this, has, key) as K);
  }

  override has(key: K): boolean {
    return super.has(heldKey(this, has, key) as K);
  }

  /** An array given as a key is kept as a frozen copy, since only a tuple can be a key. */
  override set(key: K, value: V): this {
    return super.set(heldKey(this, has, freezeKey(key), true) as K, value);
  }

  override delete(key: K): boolean {
    const held = heldKey(this, has, key) as K;
    forgetKey(this, held);
    return super.delete(held);
  }

  override clear(): void {
    forgetKeys(this);
    super.clear();
  }

  /** An object if all the keys are strings, and otherwise an array of `[key, value]` pairs. */
  toJSON(): unknown {
    return mapToJSON(this);
  }
}

/** A loop, since `some` is slow on a frozen array. */
function isFlat(items: readonly unknown[]): boolean {
  for (let i = 0; i < items.length; i++) if (Array.isArray(items[i])) return false;
  return true;
}

/** The key, with every array in it a tuple. */
export function freezeKey(key: unknown): unknown {
  if (!Array.isArray(key)) return key;
  if (Object.isFrozen(key) && isFlat(key)) return key;
  const items = key.map(freezeKey);
  return Object.isFrozen(key) && items.every((item, i) => Object.is(item, key[i])) ? key : Object.freeze(items);
}
