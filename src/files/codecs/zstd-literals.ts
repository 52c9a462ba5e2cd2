// The first half of a zstd block: its literals, mostly in a Huffman code. See RFC 8878.
import { Cursor } from './codec.js';
import { BackwardBits, check, log2, readTable } from './zstd-entropy.js';

const LONGEST_CODE = 11;
enum Literals {
  Stored,
  Repeated,
  WithNewCode,
  WithLastCode,
}

/** Each entry is for `width` bits of input, and has a byte and, above it, the length of that byte's code. */
interface HuffmanCode {
  readonly width: number;
  readonly entries: Uint16Array;
}

/** The weights of the bytes from 0 on, either as they are or compressed with two states that take turns. */
function readWeights(section: Cursor): number[] {
  const header = section.byte();
  if (header >= 128) {
    const pairs = section.take((header - 126) >> 1);
    return Array.from({ length: header - 127 }, (_, i) => (pairs[i >> 1] >> (i & 1 ? 0 : 4)) & 15);
  }
  const end = section.position + header;
  const table = readTable(section, LONGEST_CODE + 2, 6);
  check(section.position < end);
  const bits = new BackwardBits(section, end - section.position);
  const states = [bits.read(table.accuracy), bits.read(table.accuracy)];
  const weights: number[] = [];
  while (bits.left >= 0) {
    const turn = weights.length & 1;
    check(weights.push(table.symbols[states[turn]]) < 255);
    states[turn] = bits.nextState(table, states[turn]);
  }
  return [...weights, table.symbols[states[weights.length & 1]]];
}

function readCode(section: Cursor): HuffmanCode {
  const weights = readWeights(section);
  // The last byte's weight is left out, since it is what brings the sum up to a power of two.
  const sum = weights.reduce((total, weight) => total + ((1 << weight) >> 1), 0);
  const width = log2(sum) + 1;
  const missing = (1 << width) - sum;
  check(sum > 0 && width <= LONGEST_CODE && (missing & (missing - 1)) === 0);
  weights.push(log2(missing) + 1);
  const entries = new Uint16Array(1 << width);
  for (let weight = 1, at = 0; weight <= width; weight++) {
    for (let byte = weights.indexOf(weight); byte >= 0; byte = weights.indexOf(weight, byte + 1)) {
      entries.fill(((width + 1 - weight) << 8) | byte, at, at + (1 << (weight - 1)));
      at += 1 << (weight - 1);
    }
  }
  return { width, entries };
}

function decodeStream(bits: BackwardBits, { width, entries }: HuffmanCode, target: Uint8Array): void {
  for (let i = 0; i < target.length && bits.left >= 0; i++) {
    const entry = entries[bits.peek(width)];
    target[i] = entry;
    bits.left -= entry >> 8;
  }
  check(bits.left === 0);
}

/** Decodes the literals of one frame's blocks in order, since a block may use the code of one before. */
export class LiteralDecoder {
  #code: HuffmanCode | undefined;
  #buffer = new Uint8Array(0);

  /** The result is good until the next call. */
  decode(block: Cursor): Uint8Array {
    const kind: Literals = block.bytes[0] & 3;
    const form = (block.bytes[0] >> 2) & 3;
    if (kind < Literals.WithNewCode) {
      const count = form & 1 ? block.unsigned(form === 1 ? 2 : 3) >> 4 : block.byte() >> 3;
      return kind === Literals.Stored ? block.take(count) : this.#roomFor(count).fill(block.byte());
    }
    const range = 2 ** [10, 10, 14, 18][form];
    const sizes = Math.floor(block.unsigned([3, 3, 4, 5][form]) / 16);
    const literals = this.#roomFor(sizes % range);
    const start = block.skip(Math.floor(sizes / range));
    const section = new Cursor(block.bytes.subarray(0, block.position), 'zstd');
    section.position = start;
    if (kind === Literals.WithNewCode) this.#code = readCode(section);
    check(this.#code !== undefined);

    // There is one stream or four, and the size of the last is what is left.
    const streamSizes = form === 0 ? [] : [2, 2, 2].map((size) => section.unsigned(size));
    const share = Math.ceil(literals.length / (streamSizes.length + 1));
    for (let i = 0; i <= streamSizes.length; i++) {
      const bits = new BackwardBits(section, streamSizes[i] ?? section.bytes.length - section.position);
      decodeStream(bits, this.#code as HuffmanCode, literals.subarray(i * share, (i + 1) * share));
    }
    return literals;
  }

  #roomFor(count: number): Uint8Array {
    if (this.#buffer.length < count) this.#buffer = new Uint8Array(count);
    return this.#buffer.subarray(0, count);
  }
}
