import { Op } from '../wire/opcodes.js';
import type { Output } from './output.js';

/** A `Map` holds 2²⁴ entries, so a larger memo is several. */
const TABLE_SIZE = 2 ** 24 - 1;
/** Searching a list this short costs less than hashing, and than growing a `Map`. */
const FEW = 16;

/** Numbers what has been written, so that it can be referred to again. Objects go by identity, long strings by value. */
export class WriteMemo {
  readonly #protocol: number;
  /** Keys and numbers in turn, until there is a table. */
  #few: unknown[] = [];
  #table: Map<unknown, number> | undefined;
  #fullTables: Map<unknown, number>[] | undefined;
  /** The next number. */
  count = 0;
  /** MEMOIZE counts on the reader's memo, so it is right only in a Pickler's first pickle. */
  isImplicit: boolean;

  constructor(protocol: number) {
    this.#protocol = protocol;
    this.isImplicit = protocol >= 4;
  }

  find(key: unknown): number | undefined {
    if (this.#table === undefined) {
      const at = this.#few.indexOf(key);
      return at < 0 ? undefined : (this.#few[at + 1] as number);
    }
    const index = this.#table.get(key);
    return index !== undefined || this.#fullTables === undefined ? index : findIn(this.#fullTables, key);
  }

  file(key: unknown, index: number): void {
    const isFull = this.#table ? this.#table.set(key, index).size === TABLE_SIZE : this.#few.push(key, index) > 2 * FEW;
    if (isFull) this.#startTable();
  }

  #startTable(): void {
    if (this.#table) this.#fullTables = [...(this.#fullTables ?? []), this.#table];
    this.#table = new Map();
    for (let at = 0; at < this.#few.length; at += 2) this.#table.set(this.#few[at], this.#few[at + 1] as number);
    this.#few = [];
  }

  /** Forgets the values, and goes on counting. */
  forget(): void {
    this.#few = [];
    this.#table = this.#fullTables = undefined;
  }

  /** Numbers the value that was written last. */
  put(out: Output): number {
    const index = this.count++;
    if (this.isImplicit) out.op(Op.MEMOIZE);
    else if (this.#protocol === 0) out.line(Op.PUT, String(index));
    else writeIndex(out, Op.BINPUT, Op.LONG_BINPUT, index);
    return index;
  }

  get(out: Output, index: number): void {
    if (this.#protocol === 0) out.line(Op.GET, String(index));
    else writeIndex(out, Op.BINGET, Op.LONG_BINGET, index);
  }
}

function findIn(tables: readonly Map<unknown, number>[], key: unknown): number | undefined {
  return tables.find((table) => table.has(key))?.get(key);
}

function writeIndex(out: Output, short: Op, long: Op, index: number): void {
  out.reserve(5);
  const { view, pos } = out;
  view.setUint8(pos, index < 256 ? short : long);
  view.setUint32(pos + 1, index, true);
  out.pos = pos + (index < 256 ? 2 : 5);
}
