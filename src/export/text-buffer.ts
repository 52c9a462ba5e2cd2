// Text that is written straight into UTF-8 bytes, with no string made for each number or cell.
import { isInt } from '../wire/integers.js';
import { formatFloat } from '../wire/literals.js';
import { type Digits, findDigits } from './shortest-digits.js';

/** About how many bytes are gathered before they are handed on. */
const CHUNK_SIZE = 1 << 18;
/** Calling the engine's encoder costs as much as copying this many characters one by one. */
const SHORT_TEXT = 64;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

const encoder = /* @__PURE__ */ new TextEncoder();
const digits: Digits = { high: 0, low: 0, exponent: 0 };

export class TextBuffer {
  #bytes = new Uint8Array(256);
  #length = 0;

  /** Whether it is time to `take` what is here. */
  get isFull(): boolean {
    return this.#length >= CHUNK_SIZE;
  }

  get length(): number {
    return this.#length;
  }

  /** The bytes so far. The buffer is then empty. */
  take(): Uint8Array {
    const chunk = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    return chunk;
  }

  /** Moves another buffer's bytes here, with each `byte` among them written twice. */
  takeDoubling(other: TextBuffer, byte: number): void {
    const from = other.#bytes;
    const to = this.#reserve(other.#length * 2);
    let at = this.#length;
    for (let i = 0; i < other.#length; i++) {
      to[at++] = from[i];
      if (from[i] === byte) to[at++] = byte;
    }
    this.#length = at;
    other.#length = 0;
  }

  byte(byte: number): void {
    this.#reserve(1)[this.#length++] = byte;
  }

  text(text: string): void {
    const bytes = this.#reserve(text.length * 3);
    let i = 0;
    if (text.length <= SHORT_TEXT) {
      for (let at = this.#length; i < text.length && text.charCodeAt(i) < 0x80; i++) bytes[at++] = text.charCodeAt(i);
    }
    this.#length += i === text.length ? i : encoder.encodeInto(text, bytes.subarray(this.#length)).written;
  }

  /**
   * Writes a short text if it has only ordinary letters and the ASCII characters that `isAllowed` has a 1 for, and
   * tells whether it had. A `quote` goes on both sides.
   */
  simpleText(text: string, isAllowed: Uint8Array, quote = 0): boolean {
    if (text.length > SHORT_TEXT) return false;
    const bytes = this.#reserve(SHORT_TEXT * 2 + 2);
    let at = this.#length;
    if (quote) bytes[at++] = quote;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x80) {
        if (isAllowed[unit] === 0) return false;
        bytes[at++] = unit;
      } else {
        // From after the no-break space to before Arabic's direction mark, nothing is blank or hidden.
        if (unit <= 0xa0 || unit >= 0x61c) return false;
        bytes[at++] = 0xc0 | (unit >> 6);
        bytes[at++] = 0x80 | (unit & 0x3f);
      }
    }
    if (quote) bytes[at++] = quote;
    this.#length = at;
    return true;
  }

  /** A safe integer as it is, and any other number as a float. */
  number(value: number): void {
    if (isInt(value)) this.integer(value);
    else this.float(value);
  }

  /** A safe integer. */
  integer(value: number): void {
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    if (size >= 1e9) {
      const low = size % 1e9;
      this.integer((size - low) / 1e9);
      this.padded(low, 9);
      return;
    }
    let count = 1;
    for (let bound = 10; size >= bound; bound *= 10) count++;
    this.padded(size, count);
  }

  /** The last `count` digits of an integer from 0 to 2³¹, with zeros before them if need be. */
  padded(value: number, count: number): void {
    const bytes = this.#reserve(count);
    const start = this.#length;
    for (let at = start + count - 1, rest = value | 0; at >= start; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.#length = start + count;
  }

  /** As Python's `repr` spells a float. */
  float(value: number): void {
    const size = Math.abs(value);
    if (!(size >= 1e-4 && size < 1e15 && findDigits(size, digits))) {
      this.text(formatFloat(value));
      return;
    }
    const { high, low, exponent } = digits;
    const bytes = this.#reserve(24);
    if (value < 0) bytes[this.#length++] = MINUS;
    // The digits go one place too far, and those before the point then move back to make room for it.
    const start = this.#length++;
    if (exponent < 0) this.padded(0, -exponent);
    this.padded(high, 9);
    this.padded(low, 8);
    const point = start + Math.max(exponent, 0) + 1;
    for (let at = start; at < point; at++) bytes[at] = bytes[at + 1];
    bytes[point] = POINT;
    while (this.#length > point + 2 && bytes[this.#length - 1] === ZERO) this.#length--;
  }

  #reserve(size: number): Uint8Array {
    if (this.#length + size > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.#length + size, this.#bytes.length * 2));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    return this.#bytes;
  }
}

/** The table for `simpleText` that allows the printable ASCII characters, apart from some. */
export function printableExcept(refused: string): Uint8Array {
  return new Uint8Array(128).map((_, unit) =>
    Number(unit >= 0x20 && unit < 0x7f && !refused.includes(String.fromCharCode(unit))),
  );
}
