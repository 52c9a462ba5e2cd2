import { allocate } from '../byte-range.js';
import type { Spool } from '../spool.js';

/** Decodes a block into `window` from `start` on, and gives where it ends. What lies before `start` came before it. */
export type BlockDecoder = (window: Uint8Array, start: number) => number;

/** Below this length, a loop copies faster than a call does. */
const SHORT = 32;

/** Passes the blocks of zstd or lz4 to the output, and keeps as much as later blocks may refer to. */
export class History {
  readonly #output: Spool;
  readonly #reach: number;
  /** It grows with the content, since the reach is only a claim. */
  #window: Uint8Array = new Uint8Array(0);
  #filled = 0;

  constructor(output: Spool, reach: number) {
    this.#output = output;
    this.#reach = reach;
  }

  /** Adds a block of at most `room` bytes. */
  add(room: number, decode: BlockDecoder): void {
    if (this.#filled + room > this.#window.length) {
      const kept = this.#window.subarray(Math.max(0, this.#filled - this.#reach), this.#filled);
      if (2 * (kept.length + room) > this.#window.length) this.#window = allocate(3 * (kept.length + room));
      this.#window.set(kept);
      this.#filled = kept.length;
    }
    const start = this.#filled;
    this.#filled = decode(this.#window.subarray(0, start + room), start);
    this.#output.write(this.#window.subarray(start, this.#filled));
  }

  addStored(block: Uint8Array): void {
    this.add(block.length, (window, start) => copyLiterals(block, 0, block.length, window, start));
  }
}

/** Gives where the copy ends in the window. */
export function copyLiterals(from: Uint8Array, start: number, count: number, window: Uint8Array, at: number): number {
  if (count >= SHORT) window.set(from.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) window[at + i] = from[start + i];
  return at + count;
}

/** A match that is longer than its distance repeats itself. Gives where it ends. */
export function copyMatch(window: Uint8Array, at: number, distance: number, length: number): number {
  if (length >= SHORT && length <= distance) window.copyWithin(at, at - distance, at - distance + length);
  else for (let i = at; i < at + length; i++) window[i] = window[i - distance];
  return at + length;
}
