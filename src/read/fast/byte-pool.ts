// A typed array with memory of its own costs an allocation outside the heap, and work at each garbage collection. For
// many small arrays that is most of the time, so they are cut from a few large buffers instead.

import { ALIGNMENT } from '../../wire/bytes.js';

const SLAB_SIZE = 2 ** 18;
const LARGEST_POOLED = 2 ** 13;

export class BytePool {
  #slab = new Uint8Array(0);
  #buffer = this.#slab.buffer;
  #used = 0;

  takes(size: number): boolean {
    return size <= LARGEST_POOLED;
  }

  /** A copy of some bytes, aligned so that an array can be a view of it. */
  copy<Bytes>(
    Type: new (buffer: ArrayBuffer, offset: number, length: number) => Bytes,
    bytes: Uint8Array,
    start: number,
    end: number,
  ): Bytes {
    const size = end - start;
    if (this.#used + size > this.#slab.length) {
      // A file may hold many pickles with a few bytes each, so the first slabs are small.
      this.#slab = new Uint8Array(Math.min((this.#slab.length + size + ALIGNMENT) * 2, SLAB_SIZE) & -ALIGNMENT);
      this.#buffer = this.#slab.buffer;
      this.#used = 0;
    }
    const slab = this.#slab;
    const at = this.#used;
    if (size > 64) slab.set(bytes.subarray(start, end), at);
    else for (let i = 0; i < size; i++) slab[at + i] = bytes[start + i];
    this.#used = (at + size + ALIGNMENT - 1) & -ALIGNMENT;
    return new Type(this.#buffer, at, size);
  }
}
