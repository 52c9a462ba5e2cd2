import { allocate, type Medium } from './byte-range.js';

const PAGE_SIZE = 2 ** 20;

/** A buffer that can shrink gives its memory back at once. Any other waits for the collector, which may come too late. */
type ShrinkableBuffer = ArrayBuffer & { resize?(size: number): void };
const Shrinkable = ArrayBuffer as new (size: number, options: { maxByteLength: number }) => ShrinkableBuffer;

/** Keeps bytes as they come. They lie in pages, so that growing copies little and no size is too large for one buffer. */
export class Spool implements Medium {
  size = 0;
  /** The first is an ordinary buffer, and the only one that views are given of. The others can shrink. */
  readonly #pages: Uint8Array[] = [];
  #firstKeptPage = 1;
  readonly #onGrowth: (added: number) => void;

  /** `onGrowth` is told before anything is kept, so that it can refuse. */
  constructor(onGrowth: (added: number) => void) {
    this.#onGrowth = onGrowth;
  }

  write(bytes: Uint8Array): void {
    this.#onGrowth(bytes.length);
    for (let at = 0; at < bytes.length; ) {
      const offset = this.size % PAGE_SIZE;
      const part = bytes.subarray(at, at + PAGE_SIZE - offset);
      this.#pageWithRoom(offset + part.length).set(part, offset);
      this.size += part.length;
      at += part.length;
    }
  }

  /** The first page starts small, since an archive may have thousands of short members. */
  #pageWithRoom(needed: number): Uint8Array {
    const index = Math.floor(this.size / PAGE_SIZE);
    const page = this.#pages.at(index);
    if (page && page.length >= needed) return page;
    const grown =
      index > 0
        ? new Uint8Array(new Shrinkable(PAGE_SIZE, { maxByteLength: PAGE_SIZE }))
        : allocate(Math.min(PAGE_SIZE, Math.max(needed, 2 * (page?.length ?? 0))));
    if (page) grown.set(page);
    this.#pages[index] = grown;
    return grown;
  }

  readInto(target: Uint8Array, position: number): void {
    const end = position + target.length;
    for (let at = position; at < end; at += PAGE_SIZE - (at % PAGE_SIZE)) {
      const offset = at % PAGE_SIZE;
      target.set(this.#pages[Math.floor(at / PAGE_SIZE)].subarray(offset, offset + end - at), at - position);
    }
  }

  view(start: number, end: number): Uint8Array | undefined {
    return end <= PAGE_SIZE ? this.#pages.at(0)?.subarray(start, end) : undefined;
  }

  discardBefore(position: number): void {
    for (; this.#firstKeptPage < Math.floor(position / PAGE_SIZE); this.#firstKeptPage++) {
      (this.#pages[this.#firstKeptPage].buffer as ShrinkableBuffer).resize?.(0);
      delete this.#pages[this.#firstKeptPage];
    }
  }

  /** The bytes from `start` on, in one piece. */
  since(start: number): Uint8Array {
    const view = this.view(start, this.size);
    if (view) return view;
    const bytes = allocate(this.size - start);
    this.readInto(bytes, start);
    return bytes;
  }

  /** The bytes from `start` on, in pieces that are each good until the next is asked for. */
  *piecesSince(start: number): Generator<Uint8Array, void> {
    const buffer = new Uint8Array(Math.min(2 ** 16, this.size - start));
    for (let at = start; at < this.size; at += buffer.length) {
      const piece = buffer.subarray(0, this.size - at);
      this.readInto(piece, at);
      yield piece;
    }
  }
}
