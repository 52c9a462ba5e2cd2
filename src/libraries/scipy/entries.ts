// Finds the stored entries of a sparse matrix. SciPy lets them come in any order, and adds up those that repeat.
import type { TypedArray } from '../../types/typed-arrays.js';

/** Entries in groups. A compressed format has a group for each row or column, and COO has just one. */
export class EntryOrder {
  /** Where each group begins, and where the last ends. */
  readonly #bounds: ArrayLike<number | bigint>;
  /** What tells the entries of a group apart: one coordinate, or all of them. */
  readonly #keys: readonly TypedArray[];
  /** The entries in order, unless they are stored so. */
  readonly #sorted: Uint32Array | undefined;

  constructor(bounds: ArrayLike<number | bigint>, keys: readonly TypedArray[]) {
    this.#bounds = bounds;
    this.#keys = keys;
    for (let group = 0; group < bounds.length - 1; group++) {
      const [start, end] = this.#rangeOf(group);
      let entry = start + 1;
      while (entry < end && this.#compare(entry - 1, entry) <= 0) entry++;
      if (entry >= end) continue;
      this.#sorted ??= new Uint32Array(Number(bounds[bounds.length - 1])).map((_, i) => i);
      this.#sorted.subarray(start, end).sort((a, b) => this.#compare(a, b) || a - b);
    }
  }

  /** The entries of a group that have this key. */
  find(group: number, key: readonly number[]): number[] {
    const [start, end] = this.#rangeOf(group);
    let [low, high] = [start, end];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.#compareTo(this.#entryAt(middle), key) < 0) low = middle + 1;
      else high = middle;
    }
    return this.#runAt(low, end, key);
  }

  /** Each group and key that has entries, in order. */
  *[Symbol.iterator](): Iterator<{ group: number; key: number[]; entries: number[] }> {
    for (let group = 0; group < this.#bounds.length - 1; group++) {
      const [start, end] = this.#rangeOf(group);
      for (let rank = start; rank < end; ) {
        const key = this.#keys.map((coordinates) => Number(coordinates[this.#entryAt(rank)]));
        const entries = this.#runAt(rank, end, key);
        rank += entries.length;
        yield { group, key, entries };
      }
    }
  }

  #rangeOf(group: number): [start: number, end: number] {
    return [Number(this.#bounds[group]), Number(this.#bounds[group + 1])];
  }

  #entryAt(rank: number): number {
    return this.#sorted ? this.#sorted[rank] : rank;
  }

  #runAt(first: number, end: number, key: readonly number[]): number[] {
    const entries: number[] = [];
    for (let rank = first; rank < end && this.#compareTo(this.#entryAt(rank), key) === 0; rank++)
      entries.push(this.#entryAt(rank));
    return entries;
  }

  #compare(a: number, b: number): number {
    for (const coordinates of this.#keys) {
      if (coordinates[a] !== coordinates[b]) return coordinates[a] < coordinates[b] ? -1 : 1;
    }
    return 0;
  }

  #compareTo(entry: number, key: readonly number[]): number {
    for (let axis = 0; axis < key.length; axis++) {
      const difference = Number(this.#keys[axis][entry]) - key[axis];
      if (difference !== 0) return difference;
    }
    return 0;
  }
}
