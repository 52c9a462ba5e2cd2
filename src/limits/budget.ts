import { DEEPEST_KEY } from '../values/keys.js';
import { LimitError } from '../wire/errors.js';
import type { Limits } from './limits.js';

const MIB = 2 ** 20;
export const DEFAULT_MAX_BYTES = 4096 * MIB;
const WORK_FLOOR = 64 * MIB;
/** Every engine has this much, so smaller results never ask it. */
const ASSURED_HEAP = 16 * MIB;
/** The share of the heap that a result may take; growing a table needs the old one and the new one at once. */
const HEAP_SHARE = 0.7;
/** V8 ends the process, with no error to catch, when an array grows much past this. */
export const LONGEST_LIST = 100_000_000;

interface Host {
  process?: { getBuiltinModule?(name: 'v8'): { getHeapStatistics?(): { heap_size_limit: number } } | undefined };
  performance?: { memory?: { jsHeapSizeLimit: number } };
}

/** What a result may take of the heap. Running out can't be caught, so it has to be foreseen. */
export function availableHeap(): number {
  const { process, performance } = globalThis as Host;
  const limit =
    process?.getBuiltinModule?.('v8')?.getHeapStatistics?.().heap_size_limit ?? performance?.memory?.jsHeapSizeLimit;
  // The limit counts the young generation, which can't hold a result.
  return limit ? Math.max(ASSURED_HEAP, (limit - 48 * MIB) * HEAP_SHARE) : 2048 * MIB;
}

/** What several pickles within one file are charged to together. */
export type Account = Pick<Budget, 'chargeWork' | 'chargeMemory'>;

/** Keeps the cost of one pickle within the limits. */
export class Budget {
  readonly #limits: Limits | undefined;
  readonly #account: Account | undefined;
  #maxMemory: number | undefined;
  #heap = 0;
  #work = 0;
  /** How many bytes of the pickle are at hand, which earns it work. */
  inputSize = 0;

  constructor(limits: Limits | undefined, account?: Account) {
    this.#account = account;
    this.#limits = limits;
    this.#maxMemory = limits?.maxMemory;
  }

  get maxKeyDepth(): number {
    return Math.min(this.#limits?.maxKeyDepth ?? 256, DEEPEST_KEY);
  }

  /** Starts on the next pickle. */
  reset(): void {
    this.#heap = 0;
    this.#work = 0;
  }

  checkSize(size: number): void {
    const maxBytes = this.#limits?.maxBytes ?? DEFAULT_MAX_BYTES;
    if (size > maxBytes) throw new LimitError('maxBytes', `the pickle is longer than ${maxBytes} bytes`);
  }

  checkInteger(size: number): void {
    const maxIntBytes = this.#limits?.maxIntBytes ?? MIB;
    if (size > maxIntBytes) throw new LimitError('maxIntBytes', `an integer is longer than ${maxIntBytes} bytes`);
  }

  /** Accounts for heap that the input's own bytes pay for. */
  chargeMemory(bytes: number): void {
    this.#account?.chargeMemory(bytes);
    this.#heap += bytes;
    if (this.#maxMemory === undefined) {
      if (this.#heap <= ASSURED_HEAP) return;
      this.#maxMemory = availableHeap();
    }
    if (this.#heap > this.#maxMemory) {
      throw new LimitError(
        'maxMemory',
        `the result would take more than ${Math.floor(this.#maxMemory)} bytes of memory`,
      );
    }
  }

  /** Accounts for work whose size the input states rather than has. */
  chargeWork(work: number): void {
    this.#account?.chargeWork(work);
    this.#work += work;
    if (this.#work <= WORK_FLOOR) return;
    if (!(this.#work <= WORK_FLOOR + this.inputSize * (this.#limits?.maxExpansion ?? 256))) {
      throw new LimitError(
        'maxExpansion',
        `${this.inputSize} bytes of pickle ask for far more work or memory than their size`,
      );
    }
  }

  chargeBoth(bytes: number): void {
    this.chargeWork(bytes);
    this.chargeMemory(bytes);
  }
}

export function checkListLength(length: number): void {
  if (length > LONGEST_LIST) throw new LimitError('engine', `a JavaScript array can't hold ${length} items`);
}
