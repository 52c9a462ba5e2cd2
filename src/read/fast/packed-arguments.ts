// Python saves a date, a time or a numpy scalar as a call with a few packed bytes, and perhaps a zone after them or a
// dtype before them. Making those bytes and their tuple, and keeping both in the memo, would cost more than the value
// does. So the calls borrow one tuple in turn, and the memo's entries are made from a log if a GET ever asks for them.

import { tuple } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { Op } from '../../wire/opcodes.js';
import type { Machine } from '../machine.js';

const MOST_BYTES = 16;
/** Two puts, a get, a tuple and the call take no more than this. */
const LONGEST_TAIL = 17;
/** A record of the log is the memo index of the bytes, their layout, and the bytes in four words. */
const RECORD = 6;
/** A layout is the count of bytes, plus this if the other argument comes before them. */
const BYTES_LAST = 32;

export class PackedArguments {
  readonly #machine: Machine;
  /** By layout: the tuple that was lent last. */
  readonly #lent: (readonly unknown[] | undefined)[] = [];
  #log = new Int32Array(0);
  /** For each record: the other argument, if there is one. */
  readonly #others: unknown[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Carries out the opcodes from the SHORT_BINBYTES at the machine's position up to a REDUCE, or else none. */
  read(): boolean {
    const machine = this.#machine;
    const { bytes, view, memo, stack, top, pos: start } = machine;
    const size = bytes[start + 1];
    let pos = start + 2 + size;
    if (size > MOST_BYTES || pos + LONGEST_TAIL > bytes.length || !memo.isRegular) return false;
    const isLast = !(stack[top - 1] instanceof PyGlobal);
    const typeAt = isLast ? top - 2 : top - 1;
    let other = isLast ? stack[top - 1] : undefined;
    if (typeAt < machine.fence || (isLast && other === undefined)) return false;
    const definition = machine.objects.definitionOf(stack[typeAt]);
    if (!(definition?.borrowsBytes?.(other) ?? (definition?.packedSize && !isLast))) return false;

    const bytesPut = putSize(view, pos, memo.length);
    pos += bytesPut;
    if (!isLast && (bytes[pos] === Op.BINGET || bytes[pos] === Op.LONG_BINGET)) {
      const index = bytes[pos] === Op.BINGET ? bytes[pos + 1] : view.getUint32(pos + 1, true);
      other = index < memo.length ? memo.dense[index] : undefined;
      if (!(other instanceof PyObject)) return false;
      pos += bytes[pos] === Op.BINGET ? 2 : 5;
    }
    if (bytes[pos++] !== (other === undefined ? Op.TUPLE1 : Op.TUPLE2)) return false;
    const tuplePut = bytesPut > 0 ? putSize(view, pos, memo.length + 1) : 0;
    if (bytes[pos + tuplePut] !== Op.REDUCE) return false;

    const layout = isLast ? size + BYTES_LAST : size;
    if (bytesPut > 0) {
      this.#record(memo.length, layout, other, start + 2);
      memo.dense[memo.length++] = this;
      if (tuplePut > 0) memo.dense[memo.length++] = this;
    }
    stack[typeAt + 1] = this.#lend(layout, other, start + 2);
    machine.top = typeAt + 2;
    machine.pos = pos + tuplePut;
    return true;
  }

  #lend(layout: number, other: unknown, start: number): readonly unknown[] {
    const bytesAt = layout < BYTES_LAST ? 0 : 1;
    let args = this.#lent[layout];
    if (args === undefined || args[1 - bytesAt] !== other) {
      args = this.#lent[layout] = argumentsOf(layout, new Uint8Array(layout % BYTES_LAST), other);
    }
    const packed = args[bytesAt] as Uint8Array;
    const { bytes } = this.#machine;
    for (let i = 0; i < packed.length; i++) packed[i] = bytes[start + i];
    return args;
  }

  #record(index: number, layout: number, other: unknown, start: number): void {
    const at = (this.#others.push(other) - 1) * RECORD;
    if (at === this.#log.length) {
      const grown = new Int32Array(at * 2 + RECORD * 2);
      grown.set(this.#log);
      this.#log = grown;
    }
    const log = this.#log;
    log[at] = index;
    log[at + 1] = layout;
    for (let word = 0; word < 4; word++) log[at + 2 + word] = this.#machine.view.getInt32(start + 4 * word, true);
  }

  /** Makes the bytes and the tuple that a memo entry stands for, and returns the one that it is. */
  makeEntry(index: number): unknown {
    const log = this.#log;
    let record = 0;
    for (let end = this.#others.length; end - record > 1; ) {
      const middle = (record + end) >>> 1;
      if (log[middle * RECORD] <= index) record = middle;
      else end = middle;
    }
    const [bytesIndex, layout, ...words] = log.subarray(record * RECORD, (record + 1) * RECORD);
    const { dense, length } = this.#machine.memo;
    const packed = Uint8Array.from({ length: layout % BYTES_LAST }, (_, i) => words[i >> 2] >> (8 * (i & 3)));
    // A PUT may have taken either entry since, and the next may be another call's.
    if (dense[bytesIndex] === this) dense[bytesIndex] = packed;
    const hasTuple = bytesIndex + 1 < length && log[(record + 1) * RECORD] !== bytesIndex + 1;
    if (hasTuple && dense[bytesIndex + 1] === this)
      dense[bytesIndex + 1] = argumentsOf(layout, packed, this.#others[record]);
    return dense[index];
  }
}

function argumentsOf(layout: number, packed: Uint8Array, other: unknown): readonly unknown[] {
  if (other === undefined) return tuple(packed);
  return layout < BYTES_LAST ? tuple(packed, other) : tuple(other, packed);
}

/** The length of the opcode at `pos` if it memoizes under the next number, `index`; otherwise 0. */
function putSize(view: DataView, pos: number, index: number): number {
  const op = view.getUint8(pos);
  if (op === Op.MEMOIZE) return 1;
  if (op === Op.BINPUT) return view.getUint8(pos + 1) === index ? 2 : 0;
  return op === Op.LONG_BINPUT && view.getUint32(pos + 1, true) === index ? 5 : 0;
}
