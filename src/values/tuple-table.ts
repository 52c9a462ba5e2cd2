import { hashOf } from './keys.js';

type Tuple = readonly unknown[];

const FREE = -1;

/** Holds one tuple for each hash. A `Map` would take two searches to look a hash up and then fill it. */
export class TupleTable {
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  /** Hashes and their tuples in turn. A hash stays when its tuple goes, so that the search for others passes over it. */
  #cells: unknown[] = new Array(16).fill(FREE);
  #used = 0;

  /** The place for a tuple's hash, which is good until the next call. Without `mayAdd`, it may be -1. */
  placeOf(tuple: Tuple, mayAdd: boolean): number {
    if (mayAdd && this.#used * 4 >= this.#cells.length) this.#rebuild();
    // Thirty bits, which V8 stores unboxed.
    const hash = hashOf(tuple, this.#seed) >>> 2;
    const place = this.#search(hash);
    if (this.#cells[place] === hash) return place;
    if (!mayAdd) return -1;
    this.#fill(place, hash, undefined);
    return place;
  }

  get(place: number): Tuple | null | undefined {
    return place < 0 ? undefined : (this.#cells[place + 1] as Tuple | null | undefined);
  }

  set(place: number, tuple: Tuple | null | undefined): void {
    this.#cells[place + 1] = tuple;
  }

  #search(hash: number): number {
    const cells = this.#cells;
    const mask = cells.length - 2;
    let place = (hash << 1) & mask;
    while (cells[place] !== hash && cells[place] !== FREE) place = (place + 2) & mask;
    return place;
  }

  #fill(place: number, hash: number, tuple: unknown): void {
    this.#cells[place] = hash;
    this.#cells[place + 1] = tuple;
    this.#used++;
  }

  #rebuild(): void {
    const old = this.#cells;
    let live = 0;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== FREE && old[at + 1] !== undefined) live++;
    this.#cells = new Array(live * 8 > old.length ? old.length * 2 : old.length).fill(FREE);
    this.#used = 0;
    for (let at = 0; at < old.length; at += 2) {
      const hash = old[at] as number;
      if (hash !== FREE && old[at + 1] !== undefined) this.#fill(this.#search(hash), hash, old[at + 1]);
    }
  }
}
