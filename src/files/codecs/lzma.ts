// The LZMA algorithm, which .xz files, .lzma files and some members of zips are compressed with.
import { allocate, cutShort } from '../byte-range.js';
import type { Spool } from '../spool.js';
import { type Cursor, damaged } from './codec.js';

const ONE = 2048;
const STATES = 12;
/** The states below this follow a literal. */
const LITERAL_STATES = 7;
const END_MARK = -1;
const SMALLEST_WINDOW = 2 ** 12;

// Where each model starts in the one array of probabilities.
const IS_MATCH = 0;
const IS_LONG_REPEAT = IS_MATCH + STATES * 16;
const IS_REPEAT = IS_LONG_REPEAT + STATES * 16;
/** Three choices, which say whether a repeated distance is older than the latest, the second and the third. */
const IS_OLDER = IS_REPEAT + STATES;
const SLOTS = IS_OLDER + STATES * 3;
const NEAR_DISTANCES = SLOTS + 4 * 64;
const ALIGNED_DISTANCES = NEAR_DISTANCES + 128;
/** A length has two choices, then trees for short and for middle lengths by position, and one for long lengths. */
const LENGTH_MODEL_SIZE = 2 + 128 + 128 + 256;
const NEW_LENGTHS = ALIGNED_DISTANCES + 16;
const REPEATED_LENGTHS = NEW_LENGTHS + LENGTH_MODEL_SIZE;
const LITERALS = REPEATED_LENGTHS + LENGTH_MODEL_SIZE;

/** Decodes bits by their probabilities. `range` and `code` are unsigned, but kept as 32-bit integers for speed. */
class RangeDecoder {
  model = new Uint16Array(0);
  bytes: Uint8Array = new Uint8Array(0);
  position = 0;
  range = 0;
  code = 0;

  /** A number whose bits are each modelled on those above. */
  tree(start: number, count: number): number {
    return this.finishTree(start, 1, 1 << count) - (1 << count);
  }

  /** Adds bits to `node` until it reaches `end`. Most of the time is spent here, so a bit is used without a branch. */
  finishTree(start: number, first: number, end: number): number {
    const { model } = this;
    let { range, code } = this;
    let node = first;
    do {
      const chance = model[start + node];
      const bound = Math.imul(range >>> 11, chance);
      const bit = +(code >>> 0 >= bound >>> 0);
      const ifOne = -bit | 0;
      model[start + node] = chance - ((chance - (~ifOne & (ONE - 31))) >> 5);
      code = (code - (bound & ifOne)) | 0;
      range = (bound + ((range - bound - bound) & ifOne)) | 0;
      node = (node << 1) | bit;
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | this.bytes[this.position++];
      }
    } while (node < end);
    this.range = range;
    this.code = code;
    return node;
  }

  bit(index: number): number {
    const { model, range, code } = this;
    const chance = model[index];
    const bound = Math.imul(range >>> 11, chance);
    let bit = 0;
    if (code >>> 0 < bound >>> 0) {
      model[index] = chance + ((ONE - chance) >> 5);
      this.range = bound;
    } else {
      model[index] = chance - (chance >> 5);
      this.range = (range - bound) | 0;
      this.code = (code - bound) | 0;
      bit = 1;
    }
    if (this.range >>> 24 === 0) {
      this.range <<= 8;
      this.code = (this.code << 8) | this.bytes[this.position++];
    }
    return bit;
  }

  /** Like `tree`, but with the lowest bit first. */
  reversedTree(start: number, count: number): number {
    const bits = this.tree(start, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = (value << 1) | ((bits >> i) & 1);
    return value;
  }

  /** Bits that have no model. */
  direct(count: number): number {
    let { range, code } = this;
    let value = 0;
    for (let i = 0; i < count; i++) {
      range = (range >>> 1) | 0;
      const isZero = (code - range) >> 31;
      code = (code - (range & ~isZero)) | 0;
      value = (value << 1) + 1 + isZero;
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | this.bytes[this.position++];
      }
    }
    this.range = range;
    this.code = code;
    return value;
  }

  /** A byte after a match. Its bits are modelled on the byte that would have come next, until the two differ. */
  predictedLiteral(start: number, predicted: number): number {
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expected = (predicted >> shift) & 1;
      node = (node << 1) | this.bit(start + ((1 + expected) << 8) + node);
      if ((node & 1) !== expected && shift > 0) return this.finishTree(start, node, 256);
    }
    return node;
  }

  length(start: number, phase: number): number {
    if (!this.bit(start)) return 2 + this.tree(start + 2 + phase * 8, 3);
    return this.bit(start + 1) ? 18 + this.tree(start + 258, 8) : 10 + this.tree(start + 130 + phase * 8, 3);
  }

  /** One less than how far back a match starts. */
  distance(length: number): number {
    const slot = this.tree(SLOTS + Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << bits;
    if (slot < 14) return base + this.reversedTree(NEAR_DISTANCES + base - slot, bits);
    return base | (this.direct(bits - 4) << 4) | this.reversedTree(ALIGNED_DISTANCES, 4);
  }
}

/** Decodes literals and matches into a window of the latest content, and from there to the output. */
export class LzmaDecoder {
  hasMetEndMark = false;
  readonly #format: string;
  readonly #output: Spool;
  readonly #coder = new RangeDecoder();
  readonly #dictionarySize: number;
  /** A ring, which grows to the dictionary's size before it wraps, since that size is only a claim. */
  #window: Uint8Array = new Uint8Array(SMALLEST_WINDOW);
  #at = 0;
  #hasWrapped = false;
  #contextBits = 0;
  #positionMask = 0;
  #phaseMask = 0;
  #state = 0;
  /** Those of the last four matches, the latest first. */
  readonly #distances = new Int32Array(4);
  /** What is left to copy of a match that did not fit. */
  #matchLeft = 0;

  constructor(format: string, dictionarySize: number, output: Spool) {
    this.#format = format;
    this.#dictionarySize = dictionarySize;
    this.#output = output;
  }

  /** A sound stream leaves nothing over, which is the only check that the algorithm has. */
  get isFinished(): boolean {
    return this.#coder.code === 0 && this.#matchLeft === 0;
  }

  /** `settings` is the byte that packs lc, lp and pb. */
  configure(settings: number): void {
    const [contextBits, positionBits, phaseBits] = [
      settings % 9,
      Math.floor(settings / 9) % 5,
      Math.floor(settings / 45),
    ];
    if (phaseBits > 4 || contextBits + positionBits > 4) throw damaged(this.#format, 'its settings are not valid');
    this.#contextBits = contextBits;
    this.#positionMask = (1 << positionBits) - 1;
    this.#phaseMask = (1 << phaseBits) - 1;
    this.#coder.model = new Uint16Array(LITERALS + (0x300 << (contextBits + positionBits)));
    this.resetState();
  }

  resetState(): void {
    this.#coder.model.fill(ONE / 2);
    this.#distances.fill(0);
    this.#state = 0;
  }

  resetDictionary(): void {
    this.#at = 0;
    this.#hasWrapped = false;
  }

  /** Reads the five bytes with which coded data starts. */
  start(input: Cursor): void {
    const [zero, ...code] = input.take(5);
    if (zero !== 0) throw damaged(this.#format, 'its first byte is not zero');
    this.#coder.range = -1;
    this.#coder.code = code.reduce((value, byte) => (value << 8) | byte);
  }

  /** Decodes `size` bytes, or fewer up to an end mark. */
  decode(input: Cursor, size: number): void {
    const coder = this.#coder;
    coder.bytes = input.bytes;
    coder.position = input.position;
    this.#inStretches(size, (end) => this.#decodeUpTo(end));
    input.position = coder.position;
  }

  /** Takes bytes that are stored as they are, which later matches may refer to. */
  copy(input: Cursor, size: number): void {
    this.#inStretches(size, (end) => {
      this.#window.set(input.take(end - this.#at), this.#at);
      this.#at = end;
    });
  }

  /** Has `fill` make `size` bytes, in stretches that stop at the end of the window, and writes them out. */
  #inStretches(size: number, fill: (end: number) => void): void {
    for (let left = size; left > 0 && !this.hasMetEndMark; ) {
      if (this.#at === this.#window.length) this.#makeRoom();
      const start = this.#at;
      try {
        fill(Math.min(this.#window.length, start + left));
      } finally {
        this.#output.write(this.#window.subarray(start, this.#at));
      }
      left -= this.#at - start;
    }
  }

  #makeRoom(): void {
    const full = this.#window;
    if (full.length >= this.#dictionarySize) {
      this.#at = 0;
      this.#hasWrapped = true;
      return;
    }
    // The lowest bits of a position choose among the models, so the ring's size must not disturb them.
    this.#window = allocate(Math.min(full.length * 16, Math.ceil(this.#dictionarySize / 16) * 16));
    this.#window.set(full);
  }

  #decodeUpTo(end: number): void {
    const coder = this.#coder;
    const window = this.#window;
    const distances = this.#distances;
    this.#copyMatch(this.#matchLeft, end);
    while (this.#at < end) {
      const at = this.#at;
      const state = this.#state;
      const isMatch = coder.bit(IS_MATCH + state * 16 + (at & this.#phaseMask));
      const length = isMatch ? this.#readMatch() : 0;
      if (!isMatch) {
        const previous = at > 0 || this.#hasWrapped ? window[this.#behind(0)] : 0;
        const context = ((at & this.#positionMask) << this.#contextBits) + (previous >> (8 - this.#contextBits));
        const start = LITERALS + context * 0x300;
        window[at] =
          state < LITERAL_STATES
            ? coder.finishTree(start, 1, 256)
            : coder.predictedLiteral(start, window[this.#behind(distances[0])]);
        this.#state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      }
      if (coder.position > coder.bytes.length) throw cutShort(`the ${this.#format} data`);
      if (!isMatch) this.#at++;
      else if (distances[0] >>> 0 < (this.#hasWrapped ? window.length : at)) this.#copyMatch(length, end);
      else if (distances[0] !== END_MARK) throw damaged(this.#format, 'a match starts before the data');
      else {
        this.hasMetEndMark = true;
        return;
      }
    }
  }

  /** Gives the match's length, and puts its distance first among the four. */
  #readMatch(): number {
    const coder = this.#coder;
    const distances = this.#distances;
    const state = this.#state;
    const phase = this.#at & this.#phaseMask;
    const isRepeat = coder.bit(IS_REPEAT + state);
    let age = isRepeat ? 0 : 3;
    while (age < 3 && coder.bit(IS_OLDER + age * STATES + state)) age++;
    const isOneByte = age === 0 && !coder.bit(IS_LONG_REPEAT + state * 16 + phase);
    const length = isOneByte ? 1 : coder.length(isRepeat ? REPEATED_LENGTHS : NEW_LENGTHS, phase);
    const distance = isRepeat ? distances[age] : coder.distance(length);
    for (; age > 0; age--) distances[age] = distances[age - 1];
    distances[0] = distance;
    this.#state = state < LITERAL_STATES ? 7 + isRepeat + +isOneByte : 10 + isRepeat;
    return length;
  }

  /** Where in the ring the byte at a distance lies. */
  #behind(distance: number): number {
    const index = this.#at - distance - 1;
    return index < 0 ? index + this.#window.length : index;
  }

  #copyMatch(length: number, end: number): void {
    const window = this.#window;
    let at = this.#at;
    const stop = Math.min(at + length, end);
    this.#matchLeft = at + length - stop;
    for (let from = this.#behind(this.#distances[0]); at < stop; at++) {
      window[at] = window[from++];
      if (from === window.length) from = 0;
    }
    this.#at = stop;
  }
}
