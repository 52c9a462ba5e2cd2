import { decodeLatin1, decodeUtf8 } from '../../wire/text.js';

/** A slice keeps its whole window alive, so windows are small. */
const WINDOW_SIZE = 2048;
const LONGEST_SLICE = 256;
const HIGH_BITS = 0x80808080 | 0;

/** Decodes the strings of one input. Short ASCII ones, the usual kind, are cut from a window that is decoded once. */
export class Strings {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #window = '';
  #windowStart = 0;
  #windowEnd = 0;

  constructor(bytes: Uint8Array, view: DataView) {
    this.#bytes = bytes;
    this.#view = view;
  }

  /** Each byte as a character. Calls come in the order of the input. */
  latin1(start: number, end: number): string {
    if (end > this.#windowEnd) {
      if (end - start > LONGEST_SLICE) return decodeLatin1(this.#bytes, start, end);
      this.#moveWindow(start);
    }
    return this.#window.substring(start - this.#windowStart, end - this.#windowStart);
  }

  #moveWindow(start: number): void {
    this.#windowStart = start;
    this.#windowEnd = Math.min(this.#bytes.length, start + WINDOW_SIZE);
    this.#window = decodeLatin1(this.#bytes, start, this.#windowEnd);
  }

  /** Looks at four bytes at a time; the last four may overlap the others. */
  isShortAscii(start: number, end: number): boolean {
    const length = end - start;
    if (length > LONGEST_SLICE) return false;
    const view = this.#view;
    let bits = 0;
    if (length < 4) for (let at = start; at < end; at++) bits |= view.getUint8(at);
    else {
      bits = view.getInt32(end - 4, true);
      for (let at = start; at < end - 4; at += 4) bits |= view.getInt32(at, true);
    }
    return (bits & HIGH_BITS) === 0;
  }

  utf8(start: number, end: number): string {
    return this.isShortAscii(start, end) ? this.latin1(start, end) : decodeUtf8(this.#bytes, start, end);
  }
}
