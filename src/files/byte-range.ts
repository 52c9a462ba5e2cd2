// Bytes that can be read at any position, wherever they are: in memory, in a Blob or in a file.
import { LimitError, UnpicklingError } from '../wire/errors.js';
import { HEAD_SIZE } from '../wire/sniff.js';
import { decodeLatin1 } from '../wire/text.js';
import type { Job } from './job.js';

/** Where the bytes are kept. */
export interface Medium {
  readonly size: number;
  /** Fills the target with the bytes from `position` on. */
  readInto(target: Uint8Array, position: number): void | Promise<void>;
  /** The bytes with no copy, if they lie together in memory. */
  view?(start: number, end: number): Uint8Array | undefined;
  /** Frees the bytes before `position`, which will not be read again. */
  discardBefore?(position: number): void;
  /** For a file that tensors may stay in: a `readInto` that blocks, and keeps the file open for as long as it is held. */
  retain?(): (target: Uint8Array, position: number) => void;
}

/** How much is read between two reports of progress. */
export const PIECE_SIZE = 2 ** 22;

export function memoryMedium(bytes: Uint8Array): Medium {
  return {
    size: bytes.length,
    readInto: (target, position) => target.set(bytes.subarray(position, position + target.length)),
    view: (start, end) => bytes.subarray(start, end),
  };
}

export function blobMedium(blob: Blob): Medium {
  return {
    size: blob.size,
    async readInto(target, position) {
      target.set(new Uint8Array(await blob.slice(position, position + target.length).arrayBuffer()));
    },
  };
}

/** Room for bytes, `skew` bytes into a buffer of their own. */
export function allocate(size: number, skew = 0): Uint8Array {
  try {
    return new Uint8Array(new ArrayBuffer(skew + size), skew);
  } catch (cause) {
    throw new LimitError('engine', `the JavaScript engine can't hold ${size} bytes in one piece`, { cause });
  }
}

export function cutShort(what: string): UnpicklingError {
  return new UnpicklingError('truncated', `${what} is cut short`);
}

/** A stretch of a medium, which knows what share of the job's progress it stands for. */
export class ByteRange {
  readonly job: Job;
  readonly medium: Medium;
  /** Where in the medium it starts. */
  readonly start: number;
  readonly size: number;
  readonly #from: number;
  readonly #to: number;
  #head: string | undefined;
  #ownsMedium = false;
  #discardsAsItGoes = false;

  private constructor(job: Job, medium: Medium, start: number, size: number, from: number, to: number) {
    this.job = job;
    this.medium = medium;
    this.start = start;
    this.size = size;
    this.#from = from;
    this.#to = to;
  }

  /** The job's whole input. */
  static open(job: Job, medium: Medium): ByteRange {
    job.start(medium.size);
    return new ByteRange(job, medium, 0, medium.size, 0, medium.size);
  }

  /** A second file that the input needs, which counts for no progress. */
  static beside(job: Job, medium: Medium): ByteRange {
    job.budget.inputSize += medium.size;
    return new ByteRange(job, medium, 0, medium.size, 0, 0);
  }

  slice(start: number, end = this.size): ByteRange {
    const { job, medium } = this;
    return new ByteRange(job, medium, this.start + start, end - start, this.#progressAt(start), this.#progressAt(end));
  }

  /** What a decoder makes of these bytes. Decoding is the first half of their progress, and reading the result the second. */
  async decode(decoder: (input: ByteRange) => Promise<Medium>): Promise<ByteRange> {
    const middle = (this.#from + this.#to) / 2;
    const decoded = await decoder(new ByteRange(this.job, this.medium, this.start, this.size, this.#from, middle));
    const content = new ByteRange(this.job, decoded, 0, decoded.size, middle, this.#to);
    content.#ownsMedium = true;
    return content;
  }

  /** The same bytes for a last reading from start to end, which frees decoded bytes as it leaves them behind. */
  forLastReading(): ByteRange {
    const source = this.slice(0);
    source.#discardsAsItGoes = this.#ownsMedium;
    return source;
  }

  #progressAt(position: number): number {
    return this.#from + (this.#to - this.#from) * (position / (this.size || 1));
  }

  /** Notes that the bytes before `position` are dealt with, and pauses if other work has waited long. */
  reach(position: number): Promise<void> {
    if (this.#discardsAsItGoes) this.medium.discardBefore?.(position);
    this.job.report(this.#progressAt(position));
    return this.job.breathe();
  }

  view(start: number, end: number): Uint8Array | undefined {
    return this.medium.view?.(this.start + start, this.start + end);
  }

  /** Bytes to look at, which may be a view of the input; fewer where the source ends first. */
  async read(start = 0, end = this.size): Promise<Uint8Array> {
    const stop = Math.max(start, Math.min(end, this.size));
    return this.view(start, stop) ?? this.#fill(allocate(stop - start), start, false);
  }

  /** Fills a buffer of the caller's with the bytes from `start` on. */
  readInto(target: Uint8Array, start: number): Promise<Uint8Array> {
    return this.#fill(target, start, false);
  }

  /** The first bytes as Latin-1, for patterns to tell the format by. */
  async head(): Promise<string> {
    this.#head ??= decodeLatin1(await this.read(0, HEAD_SIZE));
    return this.#head;
  }

  /** Bytes for a result to keep: a copy that starts `skew` bytes into its buffer, or under `copy: false` a view. */
  async take(start: number, end: number, what: string, skew = 0): Promise<Uint8Array> {
    if (!(end <= this.size)) throw cutShort(what);
    this.job.checkSize(end - start, what);
    const view = this.job.options.copy === false ? this.view(start, end) : undefined;
    return view ?? this.#fill(allocate(end - start, skew), start, true);
  }

  /** All the bytes, a piece at a time, with progress. */
  async *pieces(size = PIECE_SIZE): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < this.size; at += size) {
      await this.reach(at);
      yield await this.read(at, at + size);
    }
  }

  async #fill(target: Uint8Array, start: number, isProgress: boolean): Promise<Uint8Array> {
    for (let at = 0; at < target.length; at += PIECE_SIZE) {
      await (isProgress ? this.reach(start + at) : this.job.breathe());
      await this.medium.readInto(target.subarray(at, at + PIECE_SIZE), this.start + start + at);
    }
    return target;
  }
}
