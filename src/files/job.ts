import { Budget, DEFAULT_MAX_BYTES } from '../limits/budget.js';
import { checkLoadOptions } from '../read/options.js';
import { LimitError } from '../wire/errors.js';
import type { OtherFormat } from '../wire/sniff.js';
import type { LoadAnyOptions } from './options.js';

/** How long the reading may keep timers and other work waiting, in milliseconds. */
const LONGEST_TURN = 50;

function checkPlaceOptions({ member = '', offset = 0 }: LoadAnyOptions): void {
  if (typeof member !== 'string') throw new TypeError('the member option is a string');
  if (!Number.isSafeInteger(offset) || offset < 0)
    throw new TypeError('the offset option is a whole number, 0 or more');
}

/** What all the layers of one file share: the limits, the progress and the signal. */
export class Job {
  readonly options: LoadAnyOptions;
  /** For all the pickles that are held at once. */
  readonly budget: Budget;
  readonly maxBytes: number;
  #total = 0;
  #done = -1;
  #expanded = 0;
  #turnStart = Date.now();

  constructor(options: LoadAnyOptions) {
    checkLoadOptions(options);
    checkPlaceOptions(options);
    options.signal?.throwIfAborted();
    this.options = options;
    this.budget = new Budget(options.limits);
    this.maxBytes = options.limits?.maxBytes ?? DEFAULT_MAX_BYTES;
  }

  start(size: number): void {
    this.#total = size;
    this.budget.inputSize += size;
    this.report(0);
  }

  /** Accounts for bytes that a codec has made. */
  expand(size: number): void {
    this.#expanded += size;
    this.budget.inputSize += size;
    this.checkSize(this.#expanded, 'what the data decompresses to');
  }

  checkSize(size: number, what: string): void {
    if (size > this.maxBytes) throw new LimitError('maxBytes', `${what} is longer than ${this.maxBytes} bytes`);
  }

  /** Notes how many bytes of the input are dealt with. Small steps and steps back are not passed on. */
  report(done: number): void {
    this.options.signal?.throwIfAborted();
    const isStep = this.#done < 0 || done >= Math.min(this.#total, this.#done + this.#total / 1000);
    if (!isStep || Math.floor(done) <= this.#done) return;
    this.#done = Math.min(Math.floor(done), this.#total);
    this.options.onProgress?.(this.#done, this.#total);
  }

  /** Tells the caller that a member holds no pickle, and gives the reason. */
  skip(member: string, { format, mayHoldPickles }: OtherFormat): string {
    const reason = `it is ${format}`;
    this.options.onSkip?.(member, reason);
    if (mayHoldPickles) this.options.onDoubtfulSkip?.(member, reason);
    return reason;
  }

  finish(): void {
    this.report(this.#total);
  }

  /** Lets the event loop turn now and then; without that, nothing could abort the reading of bytes in memory. */
  async breathe(): Promise<void> {
    if (Date.now() - this.#turnStart < LONGEST_TURN) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.#turnStart = Date.now();
    this.options.signal?.throwIfAborted();
  }
}
