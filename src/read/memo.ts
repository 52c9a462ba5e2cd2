import { malformed } from '../format/errors.js';

/** The values that a pickle has numbered, to refer to them again. */
export class Memo {
  /** Entries numbered in order, which is nearly always all of them. The reading loop uses it directly. */
  readonly dense: unknown[] = [];
  #sparse: Map<number, unknown> | undefined;
  #gaps = 0;
  /** No list with a higher number has been referred to a second time. */
  highestShared = -1;

  /** Whether MEMOIZE, which numbers by the count of entries, appends to `dense`. */
  get isRegular(): boolean {
    return this.#gaps === 0 && this.#sparse === undefined;
  }

  get size(): number {
    return this.dense.length - this.#gaps + (this.#sparse?.size ?? 0);
  }

  get(index: number): unknown {
    const value = this.dense[index];
    if (value !== undefined || index in this.dense) {
      this.highestShared = Math.max(this.highestShared, index);
      return value;
    }
    if (this.#sparse?.has(index)) return this.#sparse.get(index);
    throw malformed(
      `memo entry ${index} is missing; if these pickles came from one reused Pickler, read them with sharedMemo`,
    );
  }

  put(index: number, value: unknown): void {
    if (index < 0) throw malformed('a memo index is negative');
    const { dense } = this;
    // Python 2's cPickle counts from 1. Any longer jump would let an index cost memory.
    if (index <= dense.length + 1) {
      if (index > dense.length) this.#gaps++;
      else if (index < dense.length && !(index in dense)) this.#gaps--;
      dense[index] = value;
      this.#sparse?.delete(index);
    } else {
      this.#sparse ??= new Map();
      this.#sparse.set(index, value);
    }
  }

  /** Notes that a value on the stack may now be referred to twice. */
  noteAlias(): void {
    this.highestShared = this.dense.length - 1;
  }
}
