import { PyByteArray, retype } from '../values/bytes.js';
import { layoutOf, Op } from '../wire/opcodes.js';
import type { Machine } from './machine.js';

const LINE_FEED = 0x0a;
/** Room for a frame and the chunk that completes it, with some to spare for the next. */
const SLACK = 2 ** 17;
/** A declared length is believed up to this many times the bytes that have come. */
const TRUST = 16;
/** Bytes this long are gathered in the array that becomes their value, which saves a copy. */
const LARGE_BYTES = 2 ** 18;
const BYTES_OPCODES = [Op.BINBYTES, Op.BINBYTES8, Op.BYTEARRAY8];

/** Large bytes that the machine waits for, as far as they have come. */
interface Large {
  bytes: Uint8Array;
  filled: number;
  readonly length: number;
}

/** The next size on the way to a declared length. The steps are counted back from it, so the last copy is small. */
function roomFor(size: number, declared: number): number {
  let room = declared;
  while (room > Math.max(size, 1) * TRUST) room = Math.ceil(room / TRUST);
  return room;
}

/** Gathers chunks until a paused machine has what it needs, so that each byte is copied and looked at a bounded number of times. */
export class Feeder {
  readonly #machine: Machine;
  /** What the machine has not read, then what has arrived since. Bytes in it are never overwritten: values may be views. */
  #buffer = new Uint8Array(0);
  #start = 0;
  #end = 0;
  #isGathering = false;
  #large: Large | undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** How many more bytes the machine needs at least. */
  get missing(): number {
    if (this.#large) return this.#large.length - this.#large.filled;
    const { bytes, pos, needed } = this.#machine;
    return Math.max(1, needed - (this.#isGathering ? this.#end - this.#start : bytes.length - pos));
  }

  /** Takes a copy of the chunk, and says whether the machine can go on. */
  feed(chunk: Uint8Array): boolean {
    const machine = this.#machine;
    if (!this.#isGathering) this.#start = this.#end - (machine.bytes.length - machine.pos);
    machine.checkRoomFor(machine.needsLine ? this.#end - this.#start : machine.needed);
    try {
      this.#large ??= this.#startLarge();
      return this.#large ? this.#gatherLarge(this.#large, chunk) : this.#gather(chunk);
    } catch (thrown) {
      throw machine.locate(thrown);
    }
  }

  /** The input has ended: lets the machine see all that came, so that its error is about all of it. */
  end(): void {
    if (this.#isGathering) this.#handOver();
    this.#isGathering = false;
  }

  #gather(chunk: Uint8Array): boolean {
    const { needed, needsLine } = this.#machine;
    const size = this.#end - this.#start + chunk.length;
    if (this.#end + chunk.length > this.#buffer.length) this.#grow(size);
    this.#buffer.set(chunk, this.#end);
    this.#end += chunk.length;
    this.#isGathering = size < needed || (needsLine && !chunk.includes(LINE_FEED));
    if (!this.#isGathering) this.#handOver();
    return !this.#isGathering;
  }

  #startLarge(): Large | undefined {
    const { bytes, pos, needed } = this.#machine;
    if (needed < LARGE_BYTES || !BYTES_OPCODES.includes(bytes[pos])) return undefined;
    const header = 1 + (layoutOf(bytes[pos])?.size ?? 0);
    const first = bytes.subarray(pos + header);
    return { bytes: first, filled: first.length, length: needed - header };
  }

  #gatherLarge(large: Large, chunk: Uint8Array): boolean {
    const taken = chunk.subarray(0, large.length - large.filled);
    if (large.filled + taken.length > large.bytes.length) {
      const grown = new Uint8Array(roomFor(large.filled + taken.length, large.length));
      grown.set(large.bytes.subarray(0, large.filled));
      large.bytes = grown;
    }
    large.bytes.set(taken, large.filled);
    large.filled += taken.length;
    if (large.filled < large.length) return false;

    const machine = this.#machine;
    machine.push(machine.bytes[machine.pos] === Op.BYTEARRAY8 ? retype(PyByteArray, large.bytes) : large.bytes);
    machine.pos += machine.needed;
    machine.needed = 0;
    this.#large = undefined;
    this.#start = this.#end;
    return this.#gather(chunk.subarray(taken.length));
  }

  #handOver(): void {
    this.#machine.setInput(this.#buffer.subarray(this.#start, this.#end));
  }

  #grow(size: number): void {
    const { needed, needsLine } = this.#machine;
    const capacity = needsLine ? size * 2 : Math.max(size, roomFor(size, needed + SLACK));
    const grown = new Uint8Array(Math.max(capacity, 4096));
    grown.set(this.#buffer.subarray(this.#start, this.#end));
    this.#end -= this.#start;
    this.#start = 0;
    this.#buffer = grown;
  }
}
