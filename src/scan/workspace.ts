import { type Budget, checkListLength } from '../limits/budget.js';
import { isGet, memoIndexOf } from '../opcodes/arguments.js';
import { Cursor, namesJoblibArray } from '../opcodes/cursor.js';
import { Memo } from '../read/memo.js';
import { malformed, UnpicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import type { Collection, Value } from './symbols.js';

/** The heap that one element of an array takes, with the array's spare capacity. */
const SLOT = 20;
const SPARSE_SLOT = 80;
const MOST_FETCHED = 1 << 22;
/** In the memo, for a value that no GET asks for. */
const FORGOTTEN = -1;

/** The tracer's stack and memo. Values that nothing can refer to again are forgotten; the rest are charged for. */
export class Workspace {
  readonly #budget: Budget;
  readonly #fetched: ReadonlySet<number> | undefined;
  readonly #stack: Value[] = [];
  readonly #marks: number[] = [];
  readonly #memo = new Memo();
  /** The height of the stack at the last MARK. */
  #markedAt = 0;
  #greatestHeight = 0;
  #chargedBytes = 0;

  /** Without `fetched`, every memo entry is kept. */
  constructor(budget: Budget, fetched?: ReadonlySet<number>) {
    this.#budget = budget;
    this.#fetched = fetched;
  }

  #charge(bytes: number): void {
    this.#chargedBytes += bytes;
    this.#budget.chargeMemory(bytes);
  }

  /** Gives the budget back all that was charged. */
  close(): void {
    try {
      this.#charge(-this.#chargedBytes);
    } catch {
      // An outer pickle is over the limit too, and will find that out by itself.
    }
  }

  /** Readies the stack for another pickle with the same memo. */
  restart(): void {
    this.#stack.length = this.#marks.length = this.#markedAt = 0;
  }

  #grow(): void {
    if (this.#stack.length + this.#marks.length <= this.#greatestHeight) return;
    checkListLength(++this.#greatestHeight);
    this.#charge(SLOT);
  }

  push(value: Value): void {
    this.#stack.push(value);
    this.#grow();
  }

  /** Pushes a value that has not been charged for yet. */
  pushNew(value: Value): void {
    if (typeof value !== 'number' && !value.isShared) this.#charge(value.heapSize);
    this.push(value);
  }

  peek(): Value {
    this.#require(1);
    return this.#stack[this.#stack.length - 1];
  }

  /** The value under the top one, if there is one. */
  peekBeneath(): Value | undefined {
    return this.#stack.at(-2);
  }

  pop(): Value {
    this.#require(1);
    return this.#stack.pop() as Value;
  }

  take(count: number): Value[] {
    this.#require(count);
    return this.#stack.splice(this.#stack.length - count);
  }

  #require(count: number): void {
    if (this.#stack.length - count < this.#markedAt) throw malformed('there are too few values on the stack');
  }

  get isAtMark(): boolean {
    return this.#marks.length > 0 && this.#stack.length === this.#markedAt;
  }

  mark(): void {
    this.#marks.push(this.#markedAt);
    this.#markedAt = this.#stack.length;
    this.#grow();
  }

  popMarked(): Value[] {
    if (this.#marks.length === 0) throw malformed('there is no MARK on the stack');
    const items = this.#stack.splice(this.#markedAt);
    this.#markedAt = this.#marks.pop() as number;
    return items;
  }

  duplicate(): void {
    this.push(this.#share());
  }

  #share(): Value {
    const value = this.peek();
    if (typeof value !== 'number') value.isShared = true;
    return value;
  }

  put(index = this.#memo.size): void {
    const memo = this.#memo;
    const before = memo.size;
    this.peek();
    memo.put(index, !this.#fetched || this.#fetched.has(index) ? this.#share() : FORGOTTEN);
    checkListLength(memo.dense.length);
    if (memo.size > before) this.#charge(index < memo.dense.length ? SLOT : SPARSE_SLOT);
  }

  get(index: number): void {
    const value = this.#memo.get(index) as Value;
    if (value === FORGOTTEN) throw malformed("a GET hides behind one of joblib's arrays");
    this.push(value);
  }

  /** Passes a value from the stack to a collection, or without one forgets it. */
  transfer(value: Value, owner: Collection | undefined): void {
    const heapSize = typeof value === 'number' || value.isShared ? 0 : value.heapSize;
    if (owner) {
      owner.items.push(value);
      owner.heapSize += heapSize + SLOT;
      this.#charge(SLOT);
    } else if (heapSize > 0) this.#charge(-heapSize);
  }

  release(values: readonly Value[]): void {
    for (const value of values) this.transfer(value, undefined);
  }
}

/** The memo indexes that the pickle at `start` fetches, or `undefined` where a quick look can't tell. */
export function fetchedIndexes(bytes: Uint8Array, start: number): Set<number> | undefined {
  const cursor = new Cursor(bytes, start);
  const fetched = new Set<number>();
  try {
    for (let op = cursor.advance(); op !== Op.STOP; op = cursor.advance()) {
      if (isGet(op) ? fetched.add(memoIndexOf(cursor)).size > MOST_FETCHED : namesJoblibArray(cursor)) return undefined;
    }
  } catch (thrown) {
    // The tracer stops at the same damage.
    if (!(thrown instanceof UnpicklingError)) throw thrown;
  }
  return fetched;
}
