import { decodeLatin1, decodeUtf8 } from '../format/text.js';

/** A slice keeps its whole window alive, so windows are small. */
const WINDOW_SIZE = 2048;
const LONGEST_SLICE = 256;

/** Decodes the strings of one input. Short ASCII ones, the usual kind, are cut from a window that is decoded once. */
export class Strings {
  readonly #bytes: Uint8Array;
  #window = '';
  #windowStart = 0;
  #windowEnd = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Each byte as a character. Calls come in the order of the input. */
  latin1(start: number, end: number): string {
    if (end > this.#windowEnd) {
      if (end - start > LONGEST_SLICE) return decodeLatin1(this.#bytes, start, end);
      this.#windowStart = start;
      this.#windowEnd = Math.min(this.#bytes.length, start + WINDOW_SIZE);
      this.#window = decodeLatin1(this.#bytes, start, this.#windowEnd);
    }
    return this.#window.substring(start - this.#windowStart, end - this.#windowStart);
  }

  isShortAscii(start: number, end: number): boolean {
    if (end - start > LONGEST_SLICE) return false;
    const bytes = this.#bytes;
    let bits = 0;
    for (let i = start; i < end; i++) bits |= bytes[i];
    return bits < 0x80;
  }

  utf8(start: number, end: number): string {
    return this.isShortAscii(start, end) ? this.latin1(start, end) : decodeUtf8(this.#bytes, start, end);
  }
}
