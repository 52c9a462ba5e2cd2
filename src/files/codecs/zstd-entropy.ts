// What the two halves of a zstd block share: bits that are read backwards, and finite state entropy (FSE) tables.
import { type Cursor, damaged } from './codec.js';

/** For each state of a finite state entropy coder: its symbol, and how the next state is made. */
export interface Table {
  readonly accuracy: number;
  readonly symbols: Uint8Array;
  readonly bitCounts: Uint8Array;
  readonly bases: Uint16Array;
}

export const repeat = (value: number, count: number): number[] => Array(count).fill(value);
export const log2 = (value: number): number => 31 - Math.clz32(value);

export function check(isSound: boolean): void {
  if (!isSound) throw damaged('zstd', 'a block is not valid');
}

/** Reads a stream of bits from its last one that is set towards its first. */
export class BackwardBits {
  /** How many bits are left. It is negative once more have been read than there are. */
  left: number;
  readonly #bytes: Uint8Array;
  readonly #first: number;

  /** The stream is the next `size` bytes of the block. */
  constructor(block: Cursor, size: number) {
    this.#bytes = block.bytes;
    this.#first = block.skip(size) * 8;
    check(size > 0 && block.bytes[block.position - 1] !== 0);
    this.left = (size - 1) * 8 + log2(block.bytes[block.position - 1]);
  }

  peek(count: number): number {
    return bitsAt(this.#bytes, this.#first + this.left - count, count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.left -= count;
    return value;
  }

  nextState(table: Table, state: number): number {
    return table.bases[state] + this.read(table.bitCounts[state]);
  }
}

/** Up to 17 bits, from a position in bits. */
function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  const at = position >> 3;
  return ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (position & 7)) & ((1 << count) - 1);
}

/** Spreads the symbols over the states by their counts. A count of -1 is a rare symbol, which gets one of the last states. */
export function tableOf(accuracy: number, counts: readonly number[]): Table {
  const size = 1 << accuracy;
  const symbols = new Uint8Array(size);
  let end = size;
  for (const [symbol, count] of counts.entries()) if (count < 0) symbols[--end] = symbol;
  let state = 0;
  for (const [symbol, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      symbols[state] = symbol;
      do state = (state + (size >> 1) + (size >> 3) + 3) % size;
      while (state >= end);
    }
  }
  const ranks = counts.map(Math.abs);
  const table = { accuracy, symbols, bitCounts: new Uint8Array(size), bases: new Uint16Array(size) };
  for (let i = 0; i < size; i++) {
    const rank = ranks[symbols[i]]++;
    table.bitCounts[i] = accuracy - log2(rank);
    table.bases[i] = (rank << table.bitCounts[i]) - size;
  }
  return table;
}

export function readTable(block: Cursor, codes: number, mostAccuracy: number): Table {
  let position = block.position * 8;
  const read = (count: number): number => {
    position += count;
    return bitsAt(block.bytes, position - count, count);
  };
  const accuracy = read(4) + 5;
  check(accuracy <= mostAccuracy);
  const counts: number[] = [];
  for (let left = 1 << accuracy; left > 0; ) {
    // The smallest values take one bit less.
    const width = log2(left + 1);
    const small = (2 << width) - 2 - left;
    let value = read(width);
    if (value >= small && read(1)) value += (1 << width) - small;
    counts.push(value - 1);
    left -= Math.abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; counts.push(...repeat(0, zeros))) zeros = read(2);
    check(counts.length <= codes);
  }
  block.skip(Math.ceil(position / 8) - block.position);
  return tableOf(accuracy, counts);
}
