// The reader as the other layers see it. They tell it what they need when they make it, and never reach its state.

import type { ReadContext } from '../registry/definition.js';
import type { Registry } from '../registry/registry.js';
import type { UnpicklingError } from '../wire/errors.js';
import { layoutOf } from '../wire/opcodes.js';
import { Feeder } from './feeder.js';
import { Machine } from './machine.js';
import type { LoadOptions } from './options.js';
import type { InlineValue, ReaderSetup } from './setup.js';

/** What a paused reader waits for, from its `position` on. */
export interface Shortage {
  /** At least this many bytes. */
  readonly size: number;
  /** Whether they have to reach to a line break. */
  readonly isLine: boolean;
  /** If they are a string or bytes, how many of them come before the contents. */
  readonly headerSize: number | undefined;
}

const NO_SETUP: ReaderSetup = {};

/** Reads one pickle that is whole in the bytes. */
export function readOne(bytes: Uint8Array, options: LoadOptions, builtins: Registry): unknown {
  const machine = new Machine(bytes, options, builtins, NO_SETUP);
  if (!machine.run()) throw machine.cutShort();
  machine.memo.release();
  return machine.result;
}

/** Reads pickles one after another. When its bytes run out it pauses, and goes on after `feed` or `moveWindow`. */
export class Reader {
  readonly #machine: Machine;
  readonly #keepsMemo: boolean;
  #feeder: Feeder | undefined;

  constructor(bytes: Uint8Array, options: LoadOptions, builtins: Registry, setup = NO_SETUP) {
    this.#machine = new Machine(bytes, options, builtins, setup);
    this.#keepsMemo = Boolean(setup.keepsMemo || options.sharedMemo);
  }

  /** Where in the input the next opcode starts. */
  get position(): number {
    return this.#machine.offset;
  }

  /** The byte at `position`, if it is at hand. */
  get nextByte(): number | undefined {
    return this.#machine.bytes[this.#machine.pos];
  }

  /** Whether nothing of another pickle has arrived. */
  get isIdle(): boolean {
    return this.#machine.isIdle;
  }

  /** What definitions get, for making a value within this reader's limits. */
  get context(): ReadContext {
    return this.#machine.objects;
  }

  /** Reads on to the end of a pickle, or gives `undefined` if the bytes run out first. */
  read(): { value: unknown } | undefined {
    const machine = this.#machine;
    if (!machine.run()) return undefined;
    if (!this.#keepsMemo) machine.clearMemo();
    return { value: machine.result };
  }

  /** Reads a pickle that has to be whole in the bytes at hand. */
  readWhole(): unknown {
    const read = this.read();
    if (!read) throw this.cutShort();
    return read.value;
  }

  /** The error for input that has ended too soon. */
  cutShort(): UnpicklingError {
    this.#feeder?.end();
    return this.#machine.cutShort();
  }

  /** How many more bytes `feed` needs at least. */
  get missing(): number {
    return this.#feeder?.missing ?? 1;
  }

  /** Takes a copy of the next chunk of the input, and says whether `read` can go on. */
  feed(chunk: Uint8Array): boolean {
    this.#feeder ??= new Feeder(this.#machine);
    return this.#feeder.feed(chunk);
  }

  /** What the next window has to hold. It throws if that is past the limits, or past the input's size. */
  shortageWithin(inputSize: number): Shortage {
    const machine = this.#machine;
    const { needed: size, needsLine: isLine } = machine;
    if (this.position + size > inputSize) throw this.cutShort();
    machine.checkRoomFor(size);
    const layout = layoutOf(machine.bytes[machine.pos]);
    return { size, isLine, headerSize: layout?.kind === 'counted' ? 1 + layout.size : undefined };
  }

  /** Goes on with the bytes from `position` on. `isGift` says that the result may keep views of them. */
  moveWindow(bytes: Uint8Array, isGift: boolean): void {
    this.#machine.setInput(bytes, isGift);
  }

  /** Supplies the value for which `InlineData.read` gave `undefined`. */
  resumeAfter(inline: InlineValue): void {
    this.#machine.placeInline(inline);
  }
}
