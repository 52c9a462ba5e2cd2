import { createReader } from '../inspect/create-reader.js';
import { guarded } from '../read/objects.js';
import type { LoadOptions } from '../read/options.js';
import type { Reader } from '../read/reader.js';
import type { InlineData, InlineValue } from '../read/setup.js';
import { ALIGNMENT } from '../wire/bytes.js';
import { type ByteRange, PIECE_SIZE } from './byte-range.js';
import { describeInline, type InlineArray, inlineArray, isArrayWrapper } from './joblib.js';

const FIRST_WINDOW = 2 ** 12;

/** Reads the pickles in a source through a window that moves along it, with joblib's arrays between their opcodes. */
export class PickleReader {
  readonly #source: ByteRange;
  readonly #options: LoadOptions;
  readonly #reader: Reader;
  #windowSize = FIRST_WINDOW;
  /** Fetches an array that reaches past the window. */
  #fetchInline: (() => Promise<InlineValue>) | undefined;

  /** `window` is for a pickle within another: the bytes at hand from `start` on. Such a pickle has no joblib arrays. */
  constructor(source: ByteRange, start: number, options: LoadOptions, window?: Uint8Array) {
    this.#source = source;
    this.#options = options;
    const joblibArrays: InlineData = {
      follows: isArrayWrapper,
      read: (wrapper, offset, atHand) => {
        const array = describeInline(wrapper, this.#reader.context);
        return array.type.hasObjects ? this.#nestedPickle(offset, atHand) : this.#rawArray(array, offset, atHand);
      },
    };
    const setup = { start, end: source.size, account: source.job.budget, inline: window ? undefined : joblibArrays };
    this.#reader = createReader(window ?? new Uint8Array(0), options, setup);
  }

  /** Where in the source the next opcode starts. */
  get position(): number {
    return this.#reader.position;
  }

  /** The byte at `position`. */
  async nextByte(): Promise<number | undefined> {
    return this.#reader.nextByte ?? (await this.#source.read(this.position, this.position + 1))[0];
  }

  /** Reads one pickle. The value comes in a box, since a promise would call a `then` of its own. */
  async next(): Promise<{ value: unknown }> {
    for (;;) {
      const box = this.#reader.read();
      if (box) return box;
      await this.#supply();
    }
  }

  /** Gives the paused reader what it waits for. */
  async #supply(): Promise<void> {
    const fetchInline = this.#fetchInline;
    this.#fetchInline = undefined;
    if (fetchInline) this.#reader.resumeAfter(await fetchInline());
    else await this.#moveWindow();
  }

  /** Moves the window to the opcode that did not fit. */
  async #moveWindow(): Promise<void> {
    const source = this.#source;
    const { position } = this;
    const { size, isLine, headerSize } = this.#reader.shortageWithin(source.size);
    await source.reach(position);
    if (headerSize !== undefined && size > PIECE_SIZE && !source.view(position, position + size)) {
      // A large value gets a window to itself with its contents aligned, so that an array need not be copied again.
      const skew = -headerSize & (ALIGNMENT - 1);
      this.#reader.moveWindow(await source.take(position, position + size, 'the pickle', skew), true);
    } else {
      const end = position + Math.max(isLine ? size * 2 : size, this.#windowSize);
      this.#reader.moveWindow(await source.read(position, end), false);
    }
    this.#windowSize = Math.min(this.#windowSize * 8, PIECE_SIZE);
  }

  #rawArray(array: InlineArray, offset: number, atHand: Uint8Array): InlineValue | undefined {
    const skipped = (firstByte = 0): number => (array.isPadded ? 1 + firstByte : 0);
    const make = (bytes: Uint8Array, start: number): InlineValue => ({
      value: guarded('reading an array', () => inlineArray(array, bytes, this.#reader.context)),
      end: start + array.byteLength,
    });
    const skip = skipped(atHand[0]);
    if (skip + array.byteLength <= atHand.length) {
      const bytes = atHand.subarray(skip, skip + array.byteLength);
      return make(this.#options.copy === false ? bytes : bytes.slice(), offset + skip);
    }
    this.#fetchInline = async () => {
      const [firstByte] = await this.#source.read(offset, offset + 1);
      const start = offset + skipped(firstByte);
      return make(await this.#source.take(start, start + array.byteLength, 'an array'), start);
    };
    return undefined;
  }

  #nestedPickle(offset: number, atHand: Uint8Array): InlineValue | undefined {
    const nested = new PickleReader(this.#source, offset, this.#options, atHand);
    const make = ({ value }: { value: unknown }): InlineValue => ({ value, end: nested.position });
    const box = nested.#reader.read();
    if (box) return make(box);
    this.#fetchInline = async () => make(await nested.next());
    return undefined;
  }
}
