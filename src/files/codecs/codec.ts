// What the codecs have in common. Each is imported when a file needs it.
import { messageOf, UnpicklingError } from '../../wire/errors.js';
import { readUnsigned } from '../../wire/integers.js';
import { type ByteRange, cutShort } from '../byte-range.js';
import type { Spool } from '../spool.js';

/** Decodes the one stream that is next in the input, and throws unless all of it is sound. */
export type Decoder = (input: CodecInput, output: Spool) => Promise<void>;

/** How much more is read than was asked for, so that most calls of `fill` read nothing. */
const READ_AHEAD = 2 ** 19;

/** `reason` is a few words, or what a library threw. */
export function damaged(format: string, reason: unknown): UnpicklingError {
  const options = typeof reason === 'string' ? undefined : { cause: reason };
  return new UnpicklingError('damaged', `the ${format} data is damaged: ${messageOf(reason)}`, options);
}

/** Reads the fields of a binary format in order, and never past its end. */
export class Cursor {
  bytes: Uint8Array;
  position = 0;
  readonly #format: string;

  constructor(bytes: Uint8Array, format: string) {
    this.bytes = bytes;
    this.#format = format;
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** Moves past some bytes, and returns where they start. */
  skip(size: number): number {
    if (this.position + size > this.bytes.length) throw cutShort(`the ${this.#format} data`);
    this.position += size;
    return this.position - size;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.position);
  }

  /** A little-endian number. */
  unsigned(size: number): number {
    return readUnsigned(this.bytes, this.skip(size), size);
  }
}

/** A cursor over a window that moves along a source, so that compressed data is never in memory whole. */
export class CodecInput extends Cursor {
  readonly source: ByteRange;
  #windowStart = 0;
  #buffer = new Uint8Array(0);

  constructor(source: ByteRange, format: string) {
    super(new Uint8Array(0), format);
    this.source = source;
  }

  /** Where in the source the cursor is. */
  get offset(): number {
    return this.#windowStart + this.position;
  }

  set offset(offset: number) {
    if (offset < this.#windowStart) [this.#windowStart, this.bytes] = [offset, this.#buffer.subarray(0, 0)];
    this.position = offset - this.#windowStart;
  }

  /** Brings the next `size` bytes into the window, or all that are left. Earlier views of the window are void then. */
  async fill(size: number): Promise<void> {
    const { source, offset } = this;
    await source.reach(offset);
    if (Math.min(offset + size, source.size) <= this.#windowStart + this.bytes.length) return;
    const length = Math.max(0, Math.min(size + READ_AHEAD, source.size - offset));
    const view = source.view(offset, offset + length);
    if (!view && this.#buffer.length < length) this.#buffer = new Uint8Array(length);
    this.bytes = view ?? (await source.readInto(this.#buffer.subarray(0, length), offset));
    this.#windowStart = offset;
    this.position = 0;
  }
}

/** zstd and lz4 allow frames of other data between their own. This tells whether the magic number began one. */
export function skipForeignFrame(input: CodecInput, magic: number): boolean {
  if (magic >>> 4 !== 0x184d2a5) return false;
  const size = input.unsigned(4);
  if (input.offset + size > input.source.size) throw cutShort('a skippable frame');
  input.offset += size;
  return true;
}
