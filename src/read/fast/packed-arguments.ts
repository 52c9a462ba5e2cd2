// Python saves a date or a time as a call with a few packed bytes and perhaps a zone. Making those bytes and their
// tuple, and keeping both in the memo, would cost more than the value does.

import { tuple } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { Op } from '../../wire/opcodes.js';
import type { Machine } from '../machine.js';

/** Reads the arguments of one such class, into a tuple that each call borrows in turn. */
export class PackedArguments {
  readonly #packed: Uint8Array;
  readonly #alone: readonly unknown[];
  #withZone: readonly unknown[] | undefined;

  constructor(size: number) {
    this.#packed = new Uint8Array(size);
    this.#alone = tuple(this.#packed);
  }

  /** Takes the opcodes from the SHORT_BINBYTES at `start` up to a REDUCE, or else takes none. */
  read(machine: Machine, start: number): readonly unknown[] | undefined {
    const { bytes, view, memo } = machine;
    const packed = this.#packed;
    let pos = start + 2 + packed.length;
    // Two puts, a get, a tuple and the call take no more than this.
    if (bytes[start + 1] !== packed.length || pos + 17 > bytes.length || !memo.isRegular) return undefined;

    const bytesPut = putSize(view, pos, memo.length);
    pos += bytesPut;
    let zone: unknown;
    if (bytes[pos] === Op.BINGET || bytes[pos] === Op.LONG_BINGET) {
      const index = bytes[pos] === Op.BINGET ? bytes[pos + 1] : view.getUint32(pos + 1, true);
      zone = index < memo.length ? memo.dense[index] : undefined;
      if (!(zone instanceof PyObject)) return undefined;
      pos += bytes[pos] === Op.BINGET ? 2 : 5;
    }
    if (bytes[pos++] !== (zone ? Op.TUPLE2 : Op.TUPLE1)) return undefined;
    const tuplePut = bytesPut > 0 ? putSize(view, pos, memo.length + 1) : 0;
    if (bytes[pos + tuplePut] !== Op.REDUCE) return undefined;

    if (bytesPut > 0) {
      const entry = new UnmadeArguments(view, start, zone, memo.length);
      memo.dense[memo.length++] = entry;
      if (tuplePut > 0) memo.dense[memo.length++] = entry;
    }
    machine.pos = pos + tuplePut;
    for (let i = 0; i < packed.length; i++) packed[i] = bytes[start + 2 + i];
    if (!zone) return this.#alone;
    if (this.#withZone?.[1] !== zone) this.#withZone = tuple(packed, zone);
    return this.#withZone;
  }
}

/** Stands in the memo for up to twelve packed bytes and, in the next entry, for their tuple. */
export class UnmadeArguments {
  readonly #size: number;
  readonly #head: number;
  readonly #middle: number;
  readonly #tail: number;
  readonly #zone: unknown;
  readonly #bytesIndex: number;
  #made: readonly unknown[] | undefined;

  constructor(view: DataView, start: number, zone: unknown, bytesIndex: number) {
    this.#size = view.getUint8(start + 1);
    this.#head = view.getInt32(start + 2);
    this.#middle = view.getInt32(start + 6);
    this.#tail = view.getInt32(start + 10);
    this.#zone = zone;
    this.#bytesIndex = bytesIndex;
  }

  valueAt(index: number): unknown {
    if (!this.#made) {
      const words = [this.#head, this.#middle, this.#tail];
      const packed = Uint8Array.from({ length: this.#size }, (_, i) => words[i >> 2] >> (24 - 8 * (i & 3)));
      this.#made = this.#zone ? tuple(packed, this.#zone) : tuple(packed);
    }
    return index === this.#bytesIndex ? this.#made[0] : this.#made;
  }
}

/** The length of the opcode at `pos` if it memoizes under the next number, `index`; otherwise 0. */
function putSize(view: DataView, pos: number, index: number): number {
  const op = view.getUint8(pos);
  if (op === Op.MEMOIZE) return 1;
  if (op === Op.BINPUT) return view.getUint8(pos + 1) === index ? 2 : 0;
  return op === Op.LONG_BINPUT && view.getUint32(pos + 1, true) === index ? 5 : 0;
}
