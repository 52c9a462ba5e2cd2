import { Op } from '../format/opcodes.js';
import type { Output } from './output.js';

/** A `Map` holds 2²⁴ entries, so a larger memo is several. */
const TABLE_SIZE = 2 ** 24 - 1;

/** Numbers what has been written, so that it can be referred to again. Objects go by identity, long strings by value. */
export class WriteMemo {
  readonly #protocol: number;
  #table = new Map<unknown, number>();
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
    const index = this.#table.get(key);
    if (index !== undefined || !this.#fullTables) return index;
    return this.#fullTables.find((table) => table.has(key))?.get(key);
  }

  file(key: unknown, index: number): void {
    if (this.#table.set(key, index).size < TABLE_SIZE) return;
    this.#fullTables = [...(this.#fullTables ?? []), this.#table];
    this.#table = new Map();
  }

  /** Forgets the values, and goes on counting. */
  forget(): void {
    this.#table = new Map();
    this.#fullTables = undefined;
  }

  /** Numbers the value that was written last. */
  put(out: Output): number {
    const index = this.count++;
    if (this.isImplicit) out.op(Op.MEMOIZE);
    else if (this.#protocol === 0) out.line(Op.PUT, String(index));
    else if (index < 256) out.opWith(Op.BINPUT, 1, index);
    else out.opWith(Op.LONG_BINPUT, 4, index);
    return index;
  }

  get(out: Output, index: number): void {
    if (this.#protocol === 0) {
      out.line(Op.GET, String(index));
      return;
    }
    out.reserve(5);
    const { bytes, pos } = out;
    if (index < 256) {
      bytes[pos] = Op.BINGET;
      bytes[pos + 1] = index;
      out.pos = pos + 2;
    } else {
      bytes[pos] = Op.LONG_BINGET;
      out.view.setUint32(pos + 1, index, true);
      out.pos = pos + 5;
    }
  }
}
