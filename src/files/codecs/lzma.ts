// LZMA without the xz container, as joblib's `lzma` compression and zip's method 14 have it. No xz library reads that.
import { allocate, type Source } from '../source.js';
import type { Spool } from '../spool.js';
import { Cursor, type Decoder, damaged } from './codec.js';

const ONE = 2048;
const TOP = 2 ** 24;
const STATES = 12;
/** The states below this follow a literal. */
const LITERAL_STATES = 7;
const END_MARK = 2 ** 32 - 1;
const BATCH = 2 ** 20;
const LONGEST_MATCH = 273;

const probabilities = (count: number): Uint16Array => new Uint16Array(count).fill(ONE / 2);

class RangeDecoder {
  readonly #cursor: Cursor;
  #range = 2 ** 32 - 1;
  #code = 0;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    if (cursor.byte() !== 0) throw damaged('lzma', 'its first byte is not zero');
    for (let i = 0; i < 4; i++) this.#code = this.#code * 256 + cursor.byte();
  }

  /** A sound stream leaves nothing over, which is the only check that the format has. */
  get isFinished(): boolean {
    return this.#code === 0;
  }

  #normalise(): void {
    if (this.#range >= TOP) return;
    this.#range *= 256;
    this.#code = ((this.#code << 8) | this.#cursor.byte()) >>> 0;
  }

  bit(model: Uint16Array, index: number): number {
    const chance = model[index];
    const bound = (this.#range >>> 11) * chance;
    const bit = this.#code < bound ? 0 : 1;
    model[index] = bit ? chance - (chance >> 5) : chance + ((ONE - chance) >> 5);
    this.#range = bit ? this.#range - bound : bound;
    this.#code -= bit * bound;
    this.#normalise();
    return bit;
  }

  /** Bits that have no model. */
  direct(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      this.#range >>>= 1;
      const bit = this.#code < this.#range ? 0 : 1;
      this.#code -= bit * this.#range;
      value = value * 2 + bit;
      this.#normalise();
    }
    return value;
  }

  /** A number whose bits are each modelled on those above. */
  tree(model: Uint16Array, start: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = node * 2 + this.bit(model, start + node);
    return node - (1 << count);
  }

  /** The same, lowest bit first. */
  reversedTree(model: Uint16Array, start: number, count: number): number {
    const bits = this.tree(model, start, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = value * 2 + ((bits >> i) & 1);
    return value;
  }

  /** A byte. After a match, its bits are modelled on the byte that would have come next, until the two differ. */
  literal(model: Uint16Array, start: number, predicted: number | undefined): number {
    let node = 1;
    for (let shift = 7, agrees = predicted !== undefined; shift >= 0; shift--) {
      const expected = ((predicted ?? 0) >> shift) & 1;
      const bit = this.bit(model, start + (agrees ? (1 + expected) << 8 : 0) + node);
      agrees &&= bit === expected;
      node = node * 2 + bit;
    }
    return node & 0xff;
  }
}

function lengthReader(decoder: RangeDecoder): (phase: number) => number {
  const [choice, short, middle, long] = [2, 128, 128, 256].map(probabilities);
  return (phase) => {
    if (!decoder.bit(choice, 0)) return 2 + decoder.tree(short, phase * 8, 3);
    return decoder.bit(choice, 1) ? 18 + decoder.tree(long, 0, 8) : 10 + decoder.tree(middle, phase * 8, 3);
  };
}

function distanceReader(decoder: RangeDecoder): (length: number) => number {
  const [slots, near, aligned] = [256, 128, 16].map(probabilities);
  return (length) => {
    const slot = decoder.tree(slots, Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return base + decoder.reversedTree(near, base - slot, bits);
    return base + decoder.direct(bits - 4) * 16 + decoder.reversedTree(aligned, 0, 4);
  };
}

/** Decodes a stream of `size` bytes, or up to its end mark. `settings` is the byte that packs lc, lp and pb. */
async function decodeStream(cursor: Cursor, settings: number, size: number, input: Source, output: Spool) {
  const [contextBits, positionBits, phaseBits] = [
    settings % 9,
    Math.floor(settings / 9) % 5,
    Math.floor(settings / 45),
  ];
  if (phaseBits > 4 || contextBits + positionBits > 4) throw damaged('lzma', 'its header is not valid');
  const decoder = new RangeDecoder(cursor);
  const literals = probabilities(0x300 << (contextBits + positionBits));
  const [isMatch, isLong] = [STATES * 16, STATES * 16].map(probabilities);
  const [isRepeat, isOlder, isThird, isFourth] = [STATES, STATES, STATES, STATES].map(probabilities);
  const [newLength, repeatedLength] = [lengthReader(decoder), lengthReader(decoder)];
  const newDistance = distanceReader(decoder);
  const distances = [0, 0, 0, 0];
  let content: Uint8Array = new Uint8Array(1024);
  let [at, written, state] = [0, 0, 0];

  try {
    while (at < size) {
      if (at - written >= BATCH) {
        output.write(content.subarray(written, at));
        written = at;
        await input.reach(cursor.position);
      }
      if (at + LONGEST_MATCH > content.length) content = doubled(content);
      const phase = at & ((1 << phaseBits) - 1);
      const followsLiteral = state < LITERAL_STATES;
      if (!decoder.bit(isMatch, state * 16 + phase)) {
        const context =
          ((at & ((1 << positionBits) - 1)) << contextBits) + (at ? content[at - 1] >> (8 - contextBits) : 0);
        content[at] = decoder.literal(
          literals,
          context * 0x300,
          followsLiteral ? undefined : content[at - distances[0] - 1],
        );
        at++;
        state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
        continue;
      }
      let length = 1;
      if (decoder.bit(isRepeat, state)) {
        const age =
          decoder.bit(isOlder, state) && 1 + (decoder.bit(isThird, state) && 1 + decoder.bit(isFourth, state));
        if (age > 0) distances.unshift(distances.splice(age, 1)[0]);
        if (age > 0 || decoder.bit(isLong, state * 16 + phase)) length = repeatedLength(phase);
        state = followsLiteral ? (length === 1 ? 9 : 8) : 11;
      } else {
        length = newLength(phase);
        distances.pop();
        distances.unshift(newDistance(length));
        if (distances[0] === END_MARK) break;
        state = followsLiteral ? 7 : 10;
      }
      if (distances[0] >= at) throw damaged('lzma', 'a match starts before the data');
      for (const end = at + length; at < end; at++) content[at] = content[at - distances[0] - 1];
    }
  } finally {
    output.write(content.subarray(written, at));
  }
  if (size === Infinity ? !decoder.isFinished : at !== size) throw damaged('lzma', 'it does not end where it should');
}

function doubled(bytes: Uint8Array): Uint8Array {
  const grown = allocate(bytes.length * 2);
  grown.set(bytes);
  return grown;
}

/** An .lzma file: the settings, the size of the dictionary, and that of the content or else all ones. */
export const unlzma: Decoder = async (input, output) => {
  const cursor = new Cursor(await input.read(), 'lzma');
  while (!cursor.isAtEnd) {
    const [settings] = cursor.take(5);
    const size = cursor.unsigned(8);
    await decodeStream(cursor, settings, size > Number.MAX_SAFE_INTEGER ? Infinity : size, input, output);
  }
};

/** A member of a zip: a version, the length of the settings, the settings, and a stream with an end mark. */
export const unlzmaMember: Decoder = async (input, output) => {
  const cursor = new Cursor(await input.read(), 'lzma');
  await decodeStream(cursor, cursor.take(9)[4], Infinity, input, output);
};
