// The Huffman codes and the move-to-front list of a bzip2 block.
import { cutShort } from '../byte-range.js';
import { type Cursor, damaged } from './codec.js';

const LONGEST_CODE = 20;
/** Codes up to this long are looked up in one step. */
const LOOKUP_BITS = 10;
/** After so many symbols, the next selector says which code goes on. */
const GROUP_SIZE = 50;

function check(isSound: boolean): void {
  if (!isSound) throw damaged('bzip2', 'a block is not valid');
}

/** Reads bits, highest first. The cursor stays just after the byte that the last of them was in. */
export class BitReader {
  readonly cursor: Cursor;
  /** How many bits of the byte before the cursor are not read yet, and that byte. */
  spare = 0;
  lastByte = 0;

  constructor(cursor: Cursor) {
    this.cursor = cursor;
  }

  /** Up to 24 bits. */
  read(count: number): number {
    let value = this.lastByte & ((1 << this.spare) - 1);
    for (; this.spare < count; this.spare += 8) {
      this.lastByte = this.cursor.byte();
      value = (value << 8) | this.lastByte;
    }
    this.spare -= count;
    return value >>> this.spare;
  }
}

/** A canonical Huffman code. */
class HuffmanCode {
  /** By the next `LOOKUP_BITS` bits: the symbol times 32 plus the length of its code, or 0 if that is longer. */
  readonly lookup = new Int32Array(1 << LOOKUP_BITS);
  /** By length: where its codes end if all are padded to the longest, and where its symbols end in `#symbols`. */
  readonly #codeEnds = [0];
  readonly #symbolEnds = [0];
  readonly #symbols: number[] = [];

  constructor(lengths: Uint8Array) {
    let code = 0;
    for (let length = 1; length <= LONGEST_CODE; length++) {
      for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1)) {
        const next = code + (1 << (LONGEST_CODE - length));
        const shift = LONGEST_CODE - LOOKUP_BITS;
        if (length <= LOOKUP_BITS) this.lookup.fill((symbol << 5) | length, code >> shift, next >> shift);
        this.#symbols.push(symbol);
        code = next;
      }
      this.#codeEnds.push(code);
      this.#symbolEnds.push(this.#symbols.length);
    }
  }

  /** What `lookup` would have for a longer code, given the next `LONGEST_CODE` bits. */
  findLong(bits: number): number {
    const length = this.#codeEnds.findIndex((end) => bits < end);
    check(length > 0);
    const fromEnd = (this.#codeEnds[length] - 1 - bits) >> (LONGEST_CODE - length);
    return (this.#symbols[this.#symbolEnds[length] - 1 - fromEnd] << 5) | length;
  }
}

/** The bytes that occur in the block, from a bitmap in two levels. */
function readAlphabet(bits: BitReader): Uint8Array {
  const bytes: number[] = [];
  const rows = bits.read(16);
  for (let row = 0; row < 16; row++) {
    if (!(rows & (0x8000 >> row))) continue;
    for (let column = 0; column < 16; column++) if (bits.read(1)) bytes.push(row * 16 + column);
  }
  check(bytes.length > 0);
  return Uint8Array.from(bytes);
}

/** The code of each group of symbols. */
function readCodes(bits: BitReader, symbolCount: number): HuffmanCode[] {
  const order = Array.from({ length: bits.read(3) }, (_, i) => i);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let rank = 0;
    while (bits.read(1)) rank++;
    check(rank < order.length);
    order.unshift(order.splice(rank, 1)[0]);
    return order[0];
  });
  const codes = order.map(() => {
    let length = bits.read(5);
    const lengths = new Uint8Array(symbolCount).map(() => {
      while (bits.read(1)) length += bits.read(1) ? -1 : 1;
      check(length >= 1 && length <= LONGEST_CODE);
      return length;
    });
    return new HuffmanCode(lengths);
  });
  return selectors.map((selector) => codes[selector]);
}

/** Fills `block` with the block's bytes in their sorted order, and gives their number. */
export function readSymbols(bits: BitReader, block: Uint8Array): number {
  const recent = readAlphabet(bits);
  const endSymbol = recent.length + 1;
  const codes = readCodes(bits, endSymbol + 1);
  const { bytes } = bits.cursor;
  // The bit reader's state is in local variables here, and up to three bytes ahead.
  let [position, buffer, spare] = [bits.cursor.position, bits.lastByte, bits.spare];
  let [size, run, runDigit] = [0, 0, 1];
  for (let group = 0; group < codes.length; group++) {
    const code = codes[group];
    const { lookup } = code;
    for (let i = 0; i < GROUP_SIZE; i++) {
      for (; spare < LONGEST_CODE; spare += 8) {
        // A sound stream has ten more bytes after its last block.
        if (position === bytes.length) throw cutShort('the bzip2 data');
        buffer = (buffer << 8) | bytes[position++];
      }
      const next = (buffer >> (spare - LONGEST_CODE)) & ((1 << LONGEST_CODE) - 1);
      const entry = lookup[next >> (LONGEST_CODE - LOOKUP_BITS)] || code.findLong(next);
      const symbol = entry >> 5;
      spare -= entry & 31;
      // The first two symbols are the digits 1 and 2 of how often the most recent byte is repeated.
      if (symbol < 2) {
        run += runDigit << symbol;
        runDigit <<= 1;
        check(size + run <= block.length);
        continue;
      }
      for (const byte = recent[0]; run > 0; run--) block[size++] = byte;
      runDigit = 1;
      if (symbol === endSymbol) {
        bits.cursor.position = position - (spare >> 3);
        bits.lastByte = buffer >> (spare & ~7);
        bits.spare = spare & 7;
        return size;
      }
      check(size < block.length);
      const byte = recent[symbol - 1];
      if (symbol > 32) recent.copyWithin(1, 0, symbol - 1);
      else for (let rank = symbol - 1; rank > 0; rank--) recent[rank] = recent[rank - 1];
      block[size++] = recent[0] = byte;
    }
  }
  throw damaged('bzip2', 'a block has no end');
}
