import { malformed } from '../wire/errors.js';
import { roomForValues } from './arrays.js';

/** Growing a long array costs more than filling it, so the last one is kept until the garbage collector wants it. */
let spare: WeakRef<unknown[]> | undefined;
const LONG_MEMO = 4096;
/** A stretch of input that is read between two calls of `reserve` seldom makes more entries than this. */
const STRETCH_ENTRIES = 2 ** 15;
const MOST_GROWTH = 8;
/** V8 keeps an array that is given a greater length as a hash table. */
const LONGEST_RESERVED = 2 ** 25;

/** What stands in place of a container's memo index. */
export enum Slot {
  Unknown = -1,
  /** The container is new and was not memoized. */
  None = -2,
}

/** The index of a container that is among the last `count` entries. */
export function recentSlot(entries: readonly unknown[], length: number, container: unknown, count: number): number {
  for (let slot = length - 1; slot >= 0 && slot >= length - count; slot--) {
    if (entries[slot] === container) return slot;
  }
  return Slot.Unknown;
}

/** The values that a pickle has numbered, to refer to them again. */
export class Memo {
  /** Entries numbered in order, which is nearly always all of them. The reading loop uses it directly. */
  readonly dense: unknown[];
  /** How much of `dense` is in use. A gap in it holds `undefined`. */
  length = 0;
  /** No container with a higher number has been referred to a second time. */
  highestShared = -1;
  #sparse: Map<number, unknown> | undefined;
  #gaps = 0;

  constructor(inputSize = 0) {
    const kept = inputSize > LONG_MEMO * 4 ? spare?.deref() : undefined;
    if (kept) spare = undefined;
    this.dense = kept ?? roomForValues();
  }

  /** Whether MEMOIZE, which numbers by the count of entries, appends to `dense`. */
  get isRegular(): boolean {
    return this.#gaps === 0 && this.#sparse === undefined;
  }

  get size(): number {
    return this.length - this.#gaps + (this.#sparse?.size ?? 0);
  }

  get(index: number): unknown {
    const value = index < this.length ? this.dense[index] : undefined;
    if (value !== undefined) {
      // A string has no identity to mind.
      if (typeof value === 'object' && index > this.highestShared) this.highestShared = index;
      return value;
    }
    if (this.#sparse?.has(index)) return this.#sparse.get(index);
    const advice = 'if these pickles came from one reused Pickler, read them with sharedMemo';
    throw malformed(`memo entry ${index} is missing`, { advice, option: 'sharedMemo' });
  }

  put(index: number, value: unknown): void {
    if (index < 0) throw malformed('a memo index is negative');
    // Python 2's cPickle counts from 1. Any longer jump would let an index cost memory.
    const isNear = index <= this.length + 1;
    if (isNear) {
      for (; this.length <= index; this.#gaps++) this.dense[this.length++] = undefined;
      this.#gaps += Number(value === undefined) - Number(this.dense[index] === undefined);
      this.dense[index] = value;
    }
    if (isNear && value !== undefined) this.#sparse?.delete(index);
    else {
      this.#sparse ??= new Map();
      this.#sparse.set(index, value);
    }
  }

  /** Makes room for the entries to come, given the share of the input that is read. V8 would grow it in small steps. */
  reserve(share: number): void {
    if (this.length < STRETCH_ENTRIES || this.length + STRETCH_ENTRIES < this.dense.length) return;
    const room = Math.ceil(this.length * Math.min(1.05 / share, MOST_GROWTH));
    if (room > this.dense.length && room < LONGEST_RESERVED) this.dense.length = room;
  }

  /** Notes that a value on the stack may now be referred to twice. */
  noteAlias(): void {
    this.highestShared = this.length - 1;
  }

  clear(): void {
    if (this.length > LONG_MEMO) this.dense.fill(undefined, 0, this.length);
    else for (let i = 0; i < this.length; i++) this.dense[i] = undefined;
    this.length = this.#gaps = 0;
    this.highestShared = -1;
    this.#sparse = undefined;
  }

  /** Gives the array to the next memo. This one must not be used again. */
  release(): void {
    if (this.dense.length < LONG_MEMO) return;
    this.clear();
    spare = new WeakRef(this.dense);
  }
}
