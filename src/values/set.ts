import { freezeKey } from './dict.js';
import { itemToJSON } from './fields.js';
import { forgetKey, forgetKeys, heldKey } from './key-index.js';
import { equalityParts } from './printable.js';

const { has, add } = Set.prototype;

/** A `Set` that finds items as Python does, by value: `set.has([1, 2])` finds the tuple `(1, 2)`. */
export class PySet<T = unknown> extends Set<T> {
  override has(item: T): boolean {
    return super.has(heldKey(this, has, item) as T);
  }

  /** An array is kept as a frozen copy, since only a tuple can be in a set. */
  override add(item: T): this {
    return super.add(heldKey(this, has, freezeKey(item), true) as T);
  }

  override delete(item: T): boolean {
    const held = heldKey(this, has, item) as T;
    forgetKey(this, held);
    return super.delete(held);
  }

  override clear(): void {
    forgetKeys(this);
    super.clear();
  }

  /** An array of the items. */
  toJSON(): unknown {
    return Array.from(this, itemToJSON);
  }
}

/** Python's `frozenset`: it can't be changed, and can itself be a key. */
export class PyFrozenSet<T = unknown> extends PySet<T> {
  constructor(items: Iterable<T> = []) {
    super();
    for (const item of items) add.call(this, heldKey(this, has, freezeKey(item), true));
  }

  override add(_item: T): never {
    return refuseChange();
  }

  override delete(_item: T): never {
    return refuseChange();
  }

  override clear(): never {
    return refuseChange();
  }

  /** @internal */
  [equalityParts](): unknown {
    return this;
  }
}

function refuseChange(): never {
  throw new TypeError("a PyFrozenSet can't be changed");
}
