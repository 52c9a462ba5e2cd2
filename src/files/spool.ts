import { allocate, type Medium } from './source.js';

const PAGE_SIZE = 2 ** 22;

/** Keeps bytes as they come. They lie in pages, so that growing copies little and no size is too large for one buffer. */
export class Spool implements Medium {
  size = 0;
  readonly #pages: Uint8Array[] = [];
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
    const grown = allocate(index > 0 ? PAGE_SIZE : Math.min(PAGE_SIZE, Math.max(needed, 2 * (page?.length ?? 0))));
    if (page) grown.set(page);
    this.#pages[index] = grown;
    return grown;
  }

  readInto(target: Uint8Array, position: number): void {
    for (let at = 0; at < target.length; ) {
      const offset = (position + at) % PAGE_SIZE;
      const part = this.#pages[Math.floor((position + at) / PAGE_SIZE)].subarray(offset, offset + target.length - at);
      target.set(part, at);
      at += part.length;
    }
  }

  view(start: number, end: number): Uint8Array | undefined {
    const offset = start % PAGE_SIZE;
    if (offset + end - start > PAGE_SIZE) return undefined;
    return this.#pages.at(Math.floor(start / PAGE_SIZE))?.subarray(offset, offset + end - start);
  }

  /** The bytes from `start` on, in one piece. */
  since(start: number): Uint8Array {
    const view = this.view(start, this.size);
    if (view) return view;
    const bytes = allocate(this.size - start);
    this.readInto(bytes, start);
    return bytes;
  }
}
