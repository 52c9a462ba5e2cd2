// The second half of a zstd block: sequences, which each take some literals and then copy a match. See RFC 8878.
import type { Cursor } from './codec.js';
import { copyLiterals, copyMatch } from './history.js';
import { BackwardBits, check, readTable, repeat, type Table, tableOf } from './zstd-entropy.js';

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

/** Decodes the blocks of one frame in order, since a block may use the tables and the distances of the one before. */
export class SequenceDecoder {
  readonly #tables: Table[] = [];
  /** Those of the last three matches, the latest first. */
  readonly #distances = Uint32Array.of(1, 4, 8);

  /** Writes the block's content into the window from `start` on, and gives where it ends. */
  decode(block: Cursor, literals: Uint8Array, window: Uint8Array, start: number): number {
    const first = block.byte();
    const count = first < 128 ? first : first < 255 ? (first - 128) * 256 + block.byte() : block.unsigned(2) + 0x7f00;
    let [at, used] = [start, 0];
    if (count > 0) {
      const [literalTable, offsetTable, matchTable] = this.#readTables(block);
      const bits = new BackwardBits(block, block.bytes.length - block.position);
      let [literalState, offsetState, matchState] = this.#tables.map(({ accuracy }) => bits.read(accuracy));
      for (let left = count; left > 0; left--) {
        const offset = readOffset(bits, offsetTable.symbols[offsetState]);
        const matchCode = matchTable.symbols[matchState];
        const length = MATCH_BASES[matchCode] + bits.read(MATCH_BITS[matchCode]);
        const literalCode = literalTable.symbols[literalState];
        const literalCount = LITERAL_BASES[literalCode] + bits.read(LITERAL_BITS[literalCode]);
        const distance = this.#distanceOf(offset, literalCount);
        check(used + literalCount <= literals.length && at + literalCount + length <= window.length);
        at = copyLiterals(literals, used, literalCount, window, at);
        used += literalCount;
        check(distance > 0 && distance <= at);
        at = copyMatch(window, at, distance, length);
        if (left === 1) break;
        literalState = bits.nextState(literalTable, literalState);
        matchState = bits.nextState(matchTable, matchState);
        offsetState = bits.nextState(offsetTable, offsetState);
      }
      check(bits.left === 0);
    }
    check(block.isAtEnd && at + literals.length - used <= window.length);
    return copyLiterals(literals, used, literals.length - used, window, at);
  }

  /** The offsets 1 to 3 stand for the latest distances. After no literals they shift, and 3 is one less than the latest. */
  #distanceOf(offset: number, literalCount: number): number {
    const distances = this.#distances;
    const age = offset > 3 ? 2 : offset - (literalCount > 0 ? 1 : 0);
    const distance = offset > 3 ? offset - 3 : age === 3 ? distances[0] - 1 : distances[age];
    for (let i = Math.min(age, 2); i > 0; i--) distances[i] = distances[i - 1];
    distances[0] = distance;
    return distance;
  }

  #readTables(block: Cursor): Table[] {
    const modes = block.byte();
    for (const [i, field] of FIELDS.entries()) {
      const mode: Mode = (modes >> (6 - 2 * i)) & 3;
      if (mode === Mode.Predefined) this.#tables[i] = field.predefined;
      else if (mode === Mode.Single) this.#tables[i] = tableOf(0, [...repeat(0, block.byte()), 1]);
      else if (mode === Mode.Described) this.#tables[i] = readTable(block, field.codes, field.mostAccuracy);
      check(this.#tables[i]?.symbols[0] < field.codes);
    }
    return this.#tables;
  }
}

/** An offset may have more bits than can be read at once. */
function readOffset(bits: BackwardBits, count: number): number {
  const lowCount = Math.min(count, 16);
  return ((1 << count) | (bits.read(count - lowCount) << lowCount) | bits.read(lowCount)) >>> 0;
}
