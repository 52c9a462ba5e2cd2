import { writeUtf8 } from '../format/text.js';
import type { WriteMemo } from './memo.js';
import type { Output } from './output.js';
import { closeText } from './scalars.js';

/** Longer strings go through the memo's table. */
export const LONGEST_SHORT_STRING = 48;
const SLOT_BITS = 13;
const UNNUMBERED = -1;

/**
 * Writes short strings, and finds the ones that repeat without a `Map`. Each is hashed while it is copied. The first
 * time, only its hash is noted; the second time it is memoized; from then on it is a memo reference. A string that
 * loses its slot to another is just written out again.
 */
export class ShortStrings {
  /** For each slot: the hash, the pickle that it was seen in, and the memo index. */
  readonly #slots = new Int32Array(4 << SLOT_BITS);
  readonly #texts: string[] = new Array(1 << SLOT_BITS).fill('');
  #usedTexts: number[] = [];
  #generation = 1;

  /** Forgets the last pickle's strings. */
  release(): void {
    if (++this.#generation === 2 ** 30) {
      this.#slots.fill(0);
      this.#generation = 1;
    }
    if (this.#usedTexts.length === 0) return;
    for (const slot of this.#usedTexts) this.#texts[slot] = '';
    this.#usedTexts = [];
  }

  /** Returns the string's memo index, or -1 while it has none. */
  write(out: Output, memo: WriteMemo, headerSize: number, text: string): number {
    const { length } = text;
    out.reserve(5 + length * 3);
    const { bytes } = out;
    const start = out.pos + headerSize;
    let hash = length;
    let bits = 0;
    for (let i = 0; i < length; i++) {
      const unit = text.charCodeAt(i);
      bytes[start + i] = unit;
      bits |= unit;
      hash = ((hash << 5) + hash + unit) | 0;
    }

    const slots = this.#slots;
    const slot = Math.imul(hash, 0x9e3779b1) >>> (32 - SLOT_BITS);
    const at = slot << 2;
    const isRepeat = slots[at] === hash && slots[at + 1] === this.#generation;
    if (isRepeat && slots[at + 2] !== UNNUMBERED && this.#texts[slot] === text) {
      memo.get(out, slots[at + 2]);
      return slots[at + 2];
    }
    closeText(out, start, bits < 0x80 ? start + length : writeUtf8(text, bytes, start));
    slots[at] = hash;
    slots[at + 1] = this.#generation;
    slots[at + 2] = isRepeat && length > 0 ? memo.put(out) : UNNUMBERED;
    if (isRepeat) {
      if (this.#texts[slot] === '') this.#usedTexts.push(slot);
      this.#texts[slot] = text;
    }
    return slots[at + 2];
  }
}
