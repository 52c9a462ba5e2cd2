// Python saves a date, a time or a numpy scalar as a call with a few packed bytes, and perhaps a zone after them or a
// dtype before them. Making those bytes and their tuple, and keeping both in the memo, would cost more than the value
// does. So the calls borrow one tuple in turn, and the memo's entries are made from a log if a GET ever asks for them.

import type { Definition } from '../../registry/definition.js';
import { tuple } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { Op } from '../../wire/opcodes.js';
import type { Machine } from '../machine.js';

const MOST_BYTES = 16;
/** The opcodes from one call's bytes to the next one's take no more than this. */
const LONGEST_TAIL = 17;
/** A layout is the count of bytes, plus this if the other argument comes before them. */
const BYTES_LAST = 32;
/** A record of the log is the memo index of a call's bytes, their layout, and where they start among the logged bytes. */
const RECORD = 3;
/** How protocols 4 and 5 end a call of two arguments. Each MEMOIZE makes a memo entry. */
const CALL_END = [Op.MEMOIZE, Op.TUPLE2, Op.MEMOIZE, Op.REDUCE, Op.MEMOIZE];
const ENTRIES_PER_CALL = 3;
/** Python writes a list in batches of this many items. The reading loop checks the limits between them. */
const LONGEST_RUN = 1000;

export class PackedArguments {
  readonly #machine: Machine;
  /** By layout: the tuple that was lent last. */
  readonly #lent: (readonly unknown[] | undefined)[] = [];
  /** A record for each call, or for each run of calls. */
  #log = new Int32Array(0);
  /** For each record: the other argument, if there is one. */
  readonly #others: unknown[] = [];
  #loggedBytes = new Uint8Array(0);
  #loggedSize = 0;
  /** For each record of a run: its values. Here V8 stores floats unboxed, which in the memo it can't. */
  #runs: Map<number, readonly unknown[]> | undefined;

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
    if (!definition?.borrowsBytes?.(other)) return false;

    const bytesPut = putSize(view, pos, memo.length);
    pos += bytesPut;
    if (!isLast && getSize(bytes[pos]) > 0) {
      other = this.#entryAt(pos);
      if (!(other instanceof PyObject)) return false;
      pos += getSize(bytes[pos]);
    }
    if (bytes[pos++] !== (other === undefined ? Op.TUPLE1 : Op.TUPLE2)) return false;
    const tuplePut = bytesPut > 0 ? putSize(view, pos, memo.length + 1) : 0;
    pos += tuplePut;
    if (bytes[pos] !== Op.REDUCE) return false;

    // The last call of a run is left for what follows here.
    const skipped = isLast && definition.callEach ? this.#readRun(definition, size) : 0;
    const layout = isLast ? size + BYTES_LAST : size;
    if (bytesPut > 0) {
      this.#record(layout, other, this.#logBytes(start + skipped + 2, size, 1, 0));
      memo.dense[memo.length++] = this;
      if (tuplePut > 0) memo.dense[memo.length++] = this;
    }
    if (!isLast) machine.top++;
    stack[machine.top - 1] = this.#lend(layout, other, start + skipped + 2);
    machine.pos = pos + skipped;
    return true;
  }

  /**
   * A list of numpy scalars is one call over and over, with other bytes. This makes the values of all but the last at
   * once, and gives the number of bytes that they took.
   */
  #readRun(definition: Definition, size: number): number {
    const machine = this.#machine;
    const { bytes, memo, stack, top, pos: start } = machine;
    const [type, leading] = [stack[top - 2], stack[top - 1]];
    const end = start + 2 + size;
    const typeGet = end + CALL_END.length;
    const leadingGet = typeGet + getSize(bytes[typeGet]);
    if (this.#entryAt(typeGet) !== type || this.#entryAt(leadingGet) !== leading) return 0;
    if (!CALL_END.every((op, i) => bytes[end + i] === op)) return 0;
    const period = leadingGet + getSize(bytes[leadingGet]) - start;
    const count = countRepeats(bytes, start, period, size) - 1;
    if (count < 2) return 0;

    const from = this.#logBytes(start + 2, size, count, period);
    const values = definition.callEach?.(leading, this.#loggedBytes.subarray(from, this.#loggedSize), machine.objects);
    if (values?.length !== count) {
      this.#loggedSize = from;
      return 0;
    }
    this.#runs ??= new Map();
    this.#runs.set(this.#others.length, values);
    this.#record(size + BYTES_LAST, leading, from);
    for (let i = 0; i < count; i++) stack[top - 2 + i] = values[i];
    const { dense } = memo;
    const length = memo.length + count * ENTRIES_PER_CALL;
    if (dense.length >= length) dense.fill(this, memo.length, length);
    else for (let at = memo.length; at < length; at++) dense[at] = this;
    memo.length = length;
    machine.top += count;
    stack[machine.top - 2] = type;
    return count * period;
  }

  /** The memo entry that the opcode at `pos` fetches, if it is a GET. */
  #entryAt(pos: number): unknown {
    const { bytes, view, memo } = this.#machine;
    if (getSize(bytes[pos]) === 0) return undefined;
    const index = bytes[pos] === Op.BINGET ? bytes[pos + 1] : view.getUint32(pos + 1, true);
    return index < memo.length ? memo.dense[index] : undefined;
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

  /** Keeps the bytes of `count` calls that lie `period` apart, and gives where they start among the logged bytes. */
  #logBytes(start: number, size: number, count: number, period: number): number {
    const from = this.#loggedSize;
    this.#loggedSize += size * count;
    if (this.#loggedSize > this.#loggedBytes.length) {
      const grown = new Uint8Array(this.#loggedSize * 2);
      grown.set(this.#loggedBytes);
      this.#loggedBytes = grown;
    }
    const logged = this.#loggedBytes;
    const { bytes } = this.#machine;
    for (let call = 0, to = from; call < count; call++) {
      for (let i = start + call * period, end = i + size; i < end; i++) logged[to++] = bytes[i];
    }
    return from;
  }

  #record(layout: number, other: unknown, from: number): void {
    const at = (this.#others.push(other) - 1) * RECORD;
    if (at === this.#log.length) {
      const grown = new Int32Array(at * 2 + RECORD * 4);
      grown.set(this.#log);
      this.#log = grown;
    }
    this.#log[at] = this.#machine.memo.length;
    this.#log[at + 1] = layout;
    this.#log[at + 2] = from;
  }

  /** The bytes, the tuple or the value that a memo entry stands for. */
  makeEntry(index: number): unknown {
    const log = this.#log;
    let record = 0;
    for (let end = this.#others.length; end - record > 1; ) {
      const middle = (record + end) >>> 1;
      if (log[middle * RECORD] <= index) record = middle;
      else end = middle;
    }
    const [firstIndex, layout, from] = log.subarray(record * RECORD, (record + 1) * RECORD);
    const call = Math.floor((index - firstIndex) / ENTRIES_PER_CALL);
    const bytesIndex = firstIndex + call * ENTRIES_PER_CALL;
    if (index === bytesIndex + 2) return this.#runs?.get(record)?.[call];
    const size = layout % BYTES_LAST;
    const packed = this.#loggedBytes.slice(from + call * size, from + (call + 1) * size);
    const { dense, length } = this.#machine.memo;
    // A PUT may have taken either entry since, and the next may be another call's.
    if (dense[bytesIndex] === this) dense[bytesIndex] = packed;
    const hasTuple = bytesIndex + 1 < length && log[(record + 1) * RECORD] !== bytesIndex + 1;
    if (hasTuple && dense[bytesIndex + 1] === this)
      dense[bytesIndex + 1] = argumentsOf(layout, packed, this.#others[record]);
    return dense[index];
  }
}

/** How many stretches of `period` bytes from `start` on are the same, apart from the `size` bytes after the first two. */
function countRepeats(bytes: Uint8Array, start: number, period: number, size: number): number {
  let count = 1;
  for (let at = start + period; count < LONGEST_RUN && at + period <= bytes.length; at += period, count++) {
    if (bytes[at] !== Op.SHORT_BINBYTES || bytes[at + 1] !== size) return count;
    for (let i = 2 + size; i < period; i++) if (bytes[at + i] !== bytes[start + i]) return count;
  }
  return count;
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

/** The length of an opcode if it is a GET; otherwise 0. */
function getSize(op: number): number {
  if (op === Op.BINGET) return 2;
  return op === Op.LONG_BINGET ? 5 : 0;
}
