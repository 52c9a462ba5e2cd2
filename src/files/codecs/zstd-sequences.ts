// fzstd carries out a block's copies without adding up their lengths, so that a dozen bytes can keep it busy for half a
// minute. This reads the lengths first, as RFC 8878 section 3.1.1.3 lays them out.
import { Cursor, damaged } from './codec.js';

/** For each state of a finite state entropy coder: its symbol, and how the next state is made. */
interface Table {
  readonly accuracy: number;
  readonly symbols: Uint8Array;
  readonly bitCounts: Uint8Array;
  readonly bases: Uint16Array;
}

const repeat = (value: number, count: number): number[] => Array(count).fill(value);
const log2 = (value: number): number => 31 - Math.clz32(value);

/** How many extra bits each code has. Its lengths follow on from those of the code before. */
const LITERAL_BITS = [...repeat(0, 16), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const MATCH_BITS = [...repeat(0, 32), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const basesOf = (bits: number[], first: number): number[] =>
  bits.map((_, code) => bits.slice(0, code).reduce((base, count) => base + 2 ** count, first));
const LITERAL_BASES = basesOf(LITERAL_BITS, 0);
const MATCH_BASES = basesOf(MATCH_BITS, 3);

/** Literal lengths, offsets and match lengths, in the order of their tables. */
const FIELDS = [
  {
    codes: 36,
    mostAccuracy: 9,
    predefined: tableOf(6, [4, 3, ...repeat(2, 11), 1, 1, 1, ...repeat(2, 9), 3, 2, ...repeat(1, 5), ...repeat(-1, 4)]),
  },
  {
    codes: 32,
    mostAccuracy: 8,
    predefined: tableOf(5, [...repeat(1, 6), 2, 2, 2, ...repeat(1, 15), ...repeat(-1, 5)]),
  },
  {
    codes: 53,
    mostAccuracy: 9,
    predefined: tableOf(6, [1, 4, 3, ...repeat(2, 6), ...repeat(1, 37), ...repeat(-1, 7)]),
  },
];
enum Mode {
  Predefined,
  Single,
  Described,
  Repeated,
}

function check(isSound: boolean): void {
  if (!isSound) throw damaged('zstd', 'a block is not valid');
}

/** Up to 17 bits, from a position in bits. */
function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  const at = position >> 3;
  return ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (position & 7)) & ((1 << count) - 1);
}

/** Spreads the symbols over the states by their counts. A count of -1 is a rare symbol, which gets one of the last states. */
function tableOf(accuracy: number, counts: readonly number[]): Table {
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

function readTable(block: Cursor, { codes, mostAccuracy }: (typeof FIELDS)[number]): Table {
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

/** Moves past the literals, and returns how many there are. */
function skipLiterals(block: Cursor): number {
  const type = block.bytes[0] & 3;
  const form = (block.bytes[0] >> 2) & 3;
  if (type < 2) {
    const count = form & 1 ? block.unsigned(form === 1 ? 2 : 3) >> 4 : block.byte() >> 3;
    block.skip(type === 0 ? count : 1);
    return count;
  }
  const range = 2 ** [10, 10, 14, 18][form];
  const sizes = Math.floor(block.unsigned([3, 3, 4, 5][form]) / 16);
  block.skip(Math.floor(sizes / range));
  return sizes % range;
}

/** Measures the compressed blocks of one frame in order, since a block may use the tables of the one before. */
export class BlockMeter {
  readonly #tables: Table[] = [];

  /** The size of the block's content. */
  measure(bytes: Uint8Array): number {
    const block = new Cursor(bytes, 'zstd');
    const literals = skipLiterals(block);
    const first = block.byte();
    const count = first < 128 ? first : first < 255 ? (first - 128) * 256 + block.byte() : block.unsigned(2) + 0x7f00;
    if (count === 0) return literals;
    this.#readTables(block);
    const [literalTable, offsetTable, matchTable] = this.#tables;

    // The bits are read backwards, from the last one that is set.
    let position = (bytes.length - 1) * 8 + log2(bytes[bytes.length - 1]);
    const read = (bits: number): number => {
      position -= bits;
      return bitsAt(bytes, position, bits);
    };
    const next = (table: Table, state: number): number => table.bases[state] + read(table.bitCounts[state]);
    let [literalState, offsetState, matchState] = this.#tables.map(({ accuracy }) => read(accuracy));
    let [used, copied] = [0, 0];
    for (let left = count; left > 0; left--) {
      const matchCode = matchTable.symbols[matchState];
      const literalCode = literalTable.symbols[literalState];
      position -= offsetTable.symbols[offsetState];
      copied += MATCH_BASES[matchCode] + read(MATCH_BITS[matchCode]);
      used += LITERAL_BASES[literalCode] + read(LITERAL_BITS[literalCode]);
      if (left === 1) break;
      literalState = next(literalTable, literalState);
      matchState = next(matchTable, matchState);
      offsetState = next(offsetTable, offsetState);
    }
    check(position === block.position * 8 && used <= literals);
    return literals + copied;
  }

  #readTables(block: Cursor): void {
    const modes = block.byte();
    for (const [i, field] of FIELDS.entries()) {
      const mode: Mode = (modes >> (6 - 2 * i)) & 3;
      if (mode === Mode.Predefined) this.#tables[i] = field.predefined;
      else if (mode === Mode.Single) this.#tables[i] = tableOf(0, [...repeat(0, block.byte()), 1]);
      else if (mode === Mode.Described) this.#tables[i] = readTable(block, field);
      check(this.#tables[i]?.symbols[0] < field.codes);
    }
  }
}
