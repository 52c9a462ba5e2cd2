// What the codecs have in common. Each is imported when a file needs it.
import { messageOf, UnpicklingError } from '../../wire/errors.js';
import { readUnsigned } from '../../wire/integers.js';
import { cutShort, type Source } from '../source.js';
import type { Spool } from '../spool.js';

/** Decodes every member of the input, and throws unless all of it is sound. */
export type Decoder = (input: Source, output: Spool) => Promise<void>;

/** `reason` is a few words, or what a library threw. */
export function damaged(format: string, reason: unknown): UnpicklingError {
  const options = typeof reason === 'string' ? undefined : { cause: reason };
  return new UnpicklingError('damaged', `the ${format} data is damaged: ${messageOf(reason)}`, options);
}

/** Reads the fields of a binary format in order, and never past its end. */
export class Cursor {
  readonly bytes: Uint8Array;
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

/** Calls `decodeFrame` after each magic number. zstd and lz4 both allow frames between, which are to be skipped. */
export async function forEachFrame(
  input: Source,
  format: string,
  magic: number,
  decodeFrame: (cursor: Cursor) => Promise<void>,
): Promise<void> {
  const cursor = new Cursor(await input.read(), format);
  while (!cursor.isAtEnd) {
    const found = cursor.unsigned(4);
    if (found === magic) await decodeFrame(cursor);
    else if (found >>> 4 === 0x184d2a5) cursor.skip(cursor.unsigned(4));
    else throw damaged(format, 'something else follows it');
  }
}
