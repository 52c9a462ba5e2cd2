import { createMachine } from '../pickle.js';
import type { Machine } from '../read/machine.js';
import { guarded } from '../read/objects.js';
import type { LoadOptions } from '../read/options.js';
import { shareBudget } from '../read/shared-budget.js';
import { layoutOf } from '../wire/opcodes.js';
import { describeInline, type InlineArray, inlineArray } from './joblib.js';
import { PIECE_SIZE, type Source } from './source.js';

const FIRST_WINDOW = 2 ** 12;
const NOTHING = new Uint8Array(0);

/** A value that stands between opcodes, and where in the source it ends. */
interface Inline {
  readonly value: unknown;
  readonly end: number;
}

/** Reads the pickles in a source through a window that moves along it, with joblib's arrays between their opcodes. */
export class PickleReader {
  readonly #source: Source;
  readonly #options: LoadOptions;
  readonly #machine: Machine;
  #windowSize = FIRST_WINDOW;
  /** Fetches an array that reaches past the window. */
  #fetchInline: (() => Promise<Inline>) | undefined;

  /** `window` has bytes from `start` on that are at hand. Only the outermost pickle can have joblib's arrays. */
  constructor(source: Source, start: number, options: LoadOptions, window?: Uint8Array) {
    this.#source = source;
    this.#options = options;
    const machine = createMachine(window ?? NOTHING, { ...options });
    shareBudget(machine, source.job.budget);
    machine.base = machine.start = start;
    this.#machine = machine;
    if (window) return;
    machine.interceptor = (object, bytes, at) => {
      const inline = describeInline(object, machine.objects);
      if (!inline) return undefined;
      const taken = inline.type.hasObjects ? this.#nestedPickle(bytes, at) : this.#rawArray(inline, bytes, at);
      // With the window used up, the machine pauses; `next` then puts the array in place of the wrapper.
      return taken ? { value: taken.value, end: taken.end - machine.base } : { value: object, end: bytes.length };
    };
  }

  /** Where in the source the next opcode starts. */
  get position(): number {
    return this.#machine.base + this.#machine.pos;
  }

  /** The byte at `position`. */
  async nextByte(): Promise<number | undefined> {
    const { bytes, pos } = this.#machine;
    return bytes[pos] ?? (await this.#source.read(this.position, this.position + 1))[0];
  }

  /** Reads one pickle. The value comes in a box, since a promise would call a `then` of its own. */
  async next(): Promise<{ value: unknown }> {
    const machine = this.#machine;
    while (!machine.run()) {
      const fetchInline = this.#fetchInline;
      this.#fetchInline = undefined;
      if (!fetchInline) {
        await this.#slide();
        continue;
      }
      const { value, end } = await fetchInline();
      machine.stack[machine.top - 1] = value;
      machine.pos = end - machine.base;
      machine.setInput(NOTHING);
    }
    const value = machine.result;
    if (!this.#options.sharedMemo) machine.clearMemo();
    return { value };
  }

  /** Moves the window to the opcode that did not fit. */
  async #slide(): Promise<void> {
    const machine = this.#machine;
    const source = this.#source;
    const { position } = this;
    const { needed, needsLine } = machine;
    if (position + needed > source.size) throw machine.cutShort();
    try {
      machine.budget.checkSize(position + needed - machine.start);
    } catch (error) {
      throw machine.locate(error);
    }
    await source.reach(position);
    const layout = layoutOf(machine.bytes[machine.pos]);
    const isLargeValue = layout?.kind === 'counted' && needed > PIECE_SIZE && !source.view(position, position + needed);
    // A large value gets a window to itself with its contents aligned, so that an array need not be copied again.
    machine.options.copy = isLargeValue ? false : this.#options.copy;
    const window = isLargeValue
      ? source.take(position, position + needed, 'the pickle', 7 - (layout.size % 8))
      : source.read(position, position + Math.max(needsLine ? needed * 2 : needed, this.#windowSize));
    machine.setInput(await window);
    this.#windowSize = Math.min(this.#windowSize * 8, PIECE_SIZE);
  }

  #rawArray(inline: InlineArray, window: Uint8Array, at: number): Inline | undefined {
    const { base, objects } = this.#machine;
    const startAfter = (padding: number): number => base + at + (inline.isPadded ? 1 + padding : 0);
    const make = (bytes: Uint8Array, end: number): Inline => ({
      value: guarded('reading an array', () => inlineArray(inline, bytes, objects)),
      end,
    });
    const start = startAfter(window[at] ?? 0) - base;
    if (start + inline.byteLength <= window.length) {
      const bytes = window.subarray(start, start + inline.byteLength);
      return make(this.#options.copy === false ? bytes : bytes.slice(), base + start + bytes.length);
    }
    this.#fetchInline = async () => {
      const [padding = 0] = await this.#source.read(base + at, base + at + 1);
      const end = startAfter(padding) + inline.byteLength;
      return make(await this.#source.take(startAfter(padding), end, 'an array'), end);
    };
    return undefined;
  }

  #nestedPickle(window: Uint8Array, at: number): Inline | undefined {
    const start = this.#machine.base + at;
    const nested = new PickleReader(this.#source, start, this.#options, window.subarray(at));
    const make = (value: unknown): Inline => ({ value, end: nested.position });
    if (nested.#machine.run()) return make(nested.#machine.result);
    this.#fetchInline = async () => make((await nested.next()).value);
    return undefined;
  }
}
