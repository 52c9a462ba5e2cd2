// A list of numbers that goes on past the bytes at hand. An array that grew with it would be copied again and again,
// so the numbers wait in pieces, and the list is made once, before any other opcode can see it.
import { Op } from '../../wire/opcodes.js';
import type { Machine } from '../machine.js';
import { Step, step } from '../step.js';
import { integerAt, LONGEST_RUN, numberSize, roomForFloats } from './number-runs.js';

const PIECE_LENGTH = 8192;

export class SplitRun {
  /** The memo index of the list, which is empty, unshared and on top of the stack. */
  readonly #slot: number;
  readonly #pieces: Float64Array[] = [];
  #count = 0;
  /** The count at the last APPENDS. */
  #appended = 0;
  #isMarked = false;
  #hasFloats = false;

  constructor(slot: number) {
    this.#slot = slot;
  }

  /** Reads some numbers or one other opcode, in place of the loop. */
  readOn(machine: Machine): Step {
    const { bytes, pos } = machine;
    const code = bytes[pos];
    const size = numberSize(code);
    if (pos + Math.max(size, 1) > bytes.length || code === Op.FRAME) return step(machine);
    if (this.#isMarked && size > 0 && this.#count < LONGEST_RUN) this.#readNumbers(machine);
    else if (code === (this.#isMarked ? Op.APPENDS : Op.MARK)) {
      this.#isMarked = !this.#isMarked;
      this.#appended = this.#count;
      machine.pos++;
    } else this.#finish(machine);
    return Step.Done;
  }

  #readNumbers(machine: Machine): void {
    const { view } = machine;
    const end = machine.bytes.length;
    const first = this.#count % PIECE_LENGTH;
    if (first === 0) this.#pieces.push(new Float64Array(PIECE_LENGTH));
    const piece = this.#pieces[this.#pieces.length - 1];
    let { pos } = machine;
    let index = first;
    for (; index < PIECE_LENGTH && pos < end; index++) {
      const code = view.getUint8(pos);
      const size = numberSize(code);
      if (size === 0 || pos + size > end) break;
      if (code === Op.BINFLOAT) this.#hasFloats = true;
      piece[index] = code === Op.BINFLOAT ? view.getFloat64(pos + 1) : integerAt(view, pos, code);
      pos += size;
    }
    machine.budget.chargeMemory((index - first) * 8);
    this.#count += index - first;
    machine.pos = pos;
  }

  /** Leaves the machine as the loop would have. */
  #finish(machine: Machine): void {
    const pieces = this.#pieces;
    const list = this.#hasFloats ? joinFloats(pieces, this.#appended) : joinIntegers(pieces, this.#appended);
    machine.stack[machine.top - 1] = machine.memo.dense[this.#slot] = list;
    machine.splitRun = undefined;
    if (!this.#isMarked) return;
    machine.marks.push(machine.fence, this.#slot);
    machine.fence = machine.top;
    for (let index = this.#appended; index < this.#count; index++) machine.push(numberAt(pieces, index));
  }
}

function numberAt(pieces: readonly Float64Array[], index: number): number {
  return pieces[(index / PIECE_LENGTH) | 0][index % PIECE_LENGTH];
}

function joinFloats(pieces: readonly Float64Array[], count: number): number[] {
  const list = roomForFloats(count);
  for (let index = 0; index < count; index++) list[index] = numberAt(pieces, index);
  return list;
}

function joinIntegers(pieces: readonly Float64Array[], count: number): number[] {
  const list = new Array(count);
  for (let index = 0; index < count; index++) list[index] = numberAt(pieces, index) | 0;
  return list;
}
