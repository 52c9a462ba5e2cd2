import { dataViewOf } from '../wire/bytes.js';
import { Op } from '../wire/opcodes.js';
import { isWellFormed, unitAt, utf8Encoder, writeUtf8 } from '../wire/text.js';
import type { WriteMemo } from './memo.js';
import type { Output } from './output.js';

/** Writing a longer string twice would cost too many bytes, so those go through the memo's table. */
const LONGEST_SHORT_STRING = 48;
/** From this length on, a call into the runtime is faster than a loop. */
const SHORTEST_NATIVE = 18;
const SLOT_BITS = 13;

/**
 * Writes short strings, and finds the ones that repeat without a `Map`. Each is hashed while it is copied. The first
 * time, only its hash is noted; the second time it is memoized; from then on it is a memo reference. A string that
 * loses its slot to another is just written out again.
 */
export class ShortStrings {
  /** For each slot: the hash, mixed with the number of the pickle that it was seen in. */
  readonly #marks = new Int32Array(1 << SLOT_BITS);
  readonly #indexes = new Int32Array(1 << SLOT_BITS);
  readonly #texts: string[] = new Array(1 << SLOT_BITS).fill('');
  #usedTexts: number[] = [];
  #generation = 1;
  readonly #scratch = new Uint8Array(LONGEST_SHORT_STRING * 3 + 8);
  readonly #scratchView = dataViewOf(this.#scratch);

  /** Forgets the last pickle's strings. */
  release(): void {
    // The number takes the place of the bits that choose the slot, and none may come twice.
    if (++this.#generation === 1 << SLOT_BITS) {
      this.#marks.fill(0);
      this.#generation = 1;
    }
    if (this.#usedTexts.length === 0) return;
    for (const slot of this.#usedTexts) this.#texts[slot] = '';
    this.#usedTexts = [];
  }

  /** Returns `false` for a string that is too long. */
  write(out: Output, memo: WriteMemo, headerSize: number, value: string): boolean {
    // The conversion tells V8 that this is a string, so that it reads the length without a lookup.
    const text = `${value}`;
    const { length } = text;
    if (length > LONGEST_SHORT_STRING) return false;
    out.reserve(12 + length * 3);
    const { bytes, view, pos } = out;
    const start = pos + headerSize;
    let size = length;
    let hash = length;
    if (length < SHORTEST_NATIVE) {
      let bits = 0;
      for (let i = 0; i < length; i++) {
        const unit = unitAt(text, i);
        bytes[start + i] = unit;
        bits |= unit;
        hash = ((hash << 5) + hash + unit) | 0;
      }
      if (bits >= 0x80) size = writeUtf8(text, bytes, start) - start;
    } else {
      size = this.#encode(text, length);
      const scratch = this.#scratchView;
      for (let i = 0; i < size; i += 4) {
        const word = scratch.getInt32(i, true);
        view.setInt32(start + i, word, true);
        hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x85ebca6b);
      }
    }

    hash = Math.imul(hash, 0x9e3779b1);
    const slot = hash >>> (32 - SLOT_BITS);
    const mark = (hash << SLOT_BITS) | this.#generation;
    const isRepeat = this.#marks[slot] === mark;
    if (isRepeat && this.#texts[slot] === text && length > 0) {
      memo.get(out, this.#indexes[slot]);
      return true;
    }
    if (headerSize === 2) view.setUint16(pos, Op.SHORT_BINUNICODE | (size << 8), true);
    else {
      bytes[pos] = Op.BINUNICODE;
      view.setUint32(pos + 1, size, true);
    }
    out.pos = start + size;
    if (!isRepeat) this.#marks[slot] = mark;
    else if (length > 0) this.#number(slot, text, memo.put(out));
    return true;
  }

  /** Puts the UTF-8 in the scratch buffer, with zeros to the end of the last word. Returns its size. */
  #encode(text: string, length: number): number {
    let size = utf8Encoder.encodeInto(text, this.#scratch).written;
    if (size !== length && !isWellFormed(text)) size = writeUtf8(text, this.#scratch, 0);
    this.#scratchView.setInt32(size, 0);
    return size;
  }

  #number(slot: number, text: string, index: number): void {
    if (this.#texts[slot] === '') this.#usedTexts.push(slot);
    this.#texts[slot] = text;
    this.#indexes[slot] = index;
  }
}
