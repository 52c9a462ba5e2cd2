import type { Machine } from './machine.js';

const LINE_FEED = 0x0a;

/** Gathers chunks until a paused machine has what it needs, so that each byte is copied and looked at a bounded number of times. */
export class Feeder {
  readonly #machine: Machine;
  /** What the machine has not read, then what has arrived since. Bytes in it are never overwritten: values may be views. */
  #buffer = new Uint8Array(0);
  #start = 0;
  #end = 0;
  #isGathering = false;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** How many more bytes the machine needs at least. */
  get missing(): number {
    const { bytes, pos, needed } = this.#machine;
    return Math.max(1, needed - (this.#isGathering ? this.#end - this.#start : bytes.length - pos));
  }

  /** Takes a copy of the chunk, and says whether the machine can go on. */
  feed(chunk: Uint8Array): boolean {
    const machine = this.#machine;
    if (!this.#isGathering) this.#start = this.#end - (machine.bytes.length - machine.pos);
    const size = this.#end - this.#start + chunk.length;
    try {
      machine.budget.checkSize(
        machine.base + machine.pos - machine.start + (machine.needsLine ? this.#end - this.#start : machine.needed),
      );
      if (this.#end + chunk.length > this.#buffer.length) this.#grow(size);
    } catch (thrown) {
      throw machine.locate(thrown);
    }
    this.#buffer.set(chunk, this.#end);
    this.#end += chunk.length;
    this.#isGathering = size < machine.needed || (machine.needsLine && !chunk.includes(LINE_FEED));
    if (!this.#isGathering) this.#handOver();
    return !this.#isGathering;
  }

  /** The input has ended: lets the machine see all that came, so that its error is about all of it. */
  end(): void {
    if (this.#isGathering) this.#handOver();
    this.#isGathering = false;
  }

  #handOver(): void {
    this.#machine.setInput(this.#buffer.subarray(this.#start, this.#end));
  }

  #grow(size: number): void {
    const { needed, needsLine } = this.#machine;
    // A declared length is believed only as far as the bytes that came bear it out.
    const capacity = needsLine ? size * 2 : Math.max(size, Math.min(size * 2, needed + 65536));
    const grown = new Uint8Array(Math.max(capacity, 4096));
    grown.set(this.#buffer.subarray(this.#start, this.#end));
    this.#end -= this.#start;
    this.#start = 0;
    this.#buffer = grown;
  }
}
