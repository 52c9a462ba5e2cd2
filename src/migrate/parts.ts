// One view of every kind of container, so that the rest of migrate need not tell them apart.
import { NDArray } from '../types/numpy/ndarray.js';
import { defineField, isPlainObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';

/** Up to this many keys are searched without an index, which would take more memory than they do. */
const FEW_KEYS = 16;

/** What a container holds at one moment. A list or a set has no keys. */
export class Parts {
  readonly keys: readonly unknown[] | undefined;
  readonly values: readonly unknown[];
  #indexes: Map<unknown, number> | undefined;

  constructor(keys: readonly unknown[] | undefined, values: readonly unknown[]) {
    this.keys = keys;
    this.values = values;
  }

  /** `undefined` for a value that is no container. */
  static of(value: unknown): Parts | undefined {
    if (Array.isArray(value) || value instanceof Set) return new Parts(undefined, [...value]);
    if (value instanceof Map) return new Parts([...value.keys()], [...value.values()]);
    const hasFields =
      isPlainObject(value) || value instanceof PyObject || value instanceof NDArray || value instanceof Error;
    return hasFields ? new Parts(Object.keys(value), Object.values(value)) : undefined;
  }

  keyAt(index: number): unknown {
    return this.keys ? this.keys[index] : index;
  }

  /** -1 if there is no such key. */
  indexOf(key: unknown): number {
    if (!this.keys) return typeof key === 'number' && key in this.values ? key : -1;
    if (this.keys.length <= FEW_KEYS) return this.keys.findIndex((each) => Object.is(each, key));
    this.#indexes ??= new Map(this.keys.map((each, index) => [each, index]));
    return this.#indexes.get(key) ?? -1;
  }

  get(key: unknown): unknown {
    return this.values[this.indexOf(key)];
  }

  /** The keys and values at these indexes. */
  pick(indexes: readonly number[]): Parts {
    const at = (list: readonly unknown[]): unknown[] => indexes.map((index) => list[index]);
    return new Parts(this.keys && at(this.keys), at(this.values));
  }

  equals({ keys = [], values }: Parts): boolean {
    return areSame(this.values, values) && areSame(this.keys ?? [], keys);
  }

  /** Makes these the contents of a container. */
  fill<T extends object>(container: T): T {
    if (Array.isArray(container)) container.length = 0;
    else if (container instanceof Map || container instanceof Set) container.clear();
    else for (const key of Object.keys(container)) Reflect.deleteProperty(container, key);
    for (const [index, value] of this.values.entries()) {
      if (Array.isArray(container)) container.push(value);
      else if (container instanceof Set) container.add(value);
      else if (container instanceof Map) container.set(this.keyAt(index), value);
      else defineField(container, String(this.keyAt(index)), value);
    }
    return container;
  }
}

export function areSame(first: readonly unknown[], second: readonly unknown[]): boolean {
  return first.length === second.length && first.every((item, index) => Object.is(item, second[index]));
}
