// A pass over a value before any of it is written. It finds the cycles, and refuses what sharing would blow up.
import { unwrapScalar } from '../inspect/shape-of.js';
import { availableHeap } from '../limits/budget.js';
import { checkLimits, type Limits } from '../limits/limits.js';
import { PyDateTime } from '../types/stdlib/datetime.js';
import { isObject, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { PyObject } from '../values/object.js';
import { LimitError } from '../wire/errors.js';
import { Base64, Branch, formOf, type Leaf, listOf } from './json-forms.js';
import { bulkOf, COST_PER_VALUE, fingerprint, sizeOfInteger } from './output-costs.js';

const COST_FLOOR = 2 ** 26;
/** The least that a value takes in a pickle, as a reference to the memo. */
const BYTES_PER_VALUE = 2;
/** What costs less is paid for by any reference to it, so there is no need to know it again. */
const CHEAP = 256;
const MANY_MEMBERS = 100;
const HEAP_PER_LEVEL = 1000;
/** Searching this many open containers is faster than entering each in a `Map` and taking it out again. */
const SEARCHED_LEVELS = 12;
/** A `Map` holds no more. */
const MOST_REMEMBERED = 2 ** 24 - 1;
/** Stands for the cost of a container that is still being gone through. */
const OPEN = -1;

/** A container that is being gone through. */
interface Level {
  /** `undefined` for a part of a marker, which has no identity. */
  readonly value: object | undefined;
  readonly members: Branch;
  /** What each member adds to `dataSize`: nothing in an array or a frame, whose memory has been counted whole. */
  readonly bytesPerMember: number;
  /** Whether it, or a container around it, has many members. Those are likely to be cheap. */
  readonly isAmongMany: boolean;
  position: number;
  cost: number;
  dataSize: number;
}

/** Weighs the output that values ask for against the data that they hold. One guard covers a whole output. */
export class ExpansionGuard {
  /** The containers that contain themselves. */
  readonly cyclic = new Set<unknown>();
  readonly #maxExpansion: number;
  /** The cost of each value that has been met and is not cheap. */
  readonly #costs = new Map<unknown, number>();
  /** The buffers, lists and long strings that have been counted as data. */
  readonly #counted = new Set<object | string>();
  #stack: Level[] = [];
  #cost = 0;
  /** About how many bytes a pickle needs for the values so far. */
  #dataSize = 0;

  constructor(limits: Limits | undefined) {
    checkLimits(limits);
    this.#maxExpansion = limits?.maxExpansion ?? 256;
  }

  /** Takes in a value, and throws a `LimitError` if it is too much to write. */
  admit(root: unknown): void {
    const outermost = levelOf(undefined, listOf([root]));
    const stack = [outermost];
    this.#stack = stack;
    for (let level = outermost; level !== outermost || level.position === 0; level = stack[stack.length - 1]) {
      if (!this.#enterNext(level) && level !== outermost) this.#close(stack.pop() as Level, stack[stack.length - 1]);
    }
    this.#dataSize += outermost.dataSize;
    this.charge(outermost.cost);
  }

  /** Accounts for output. */
  charge(cost: number): void {
    this.#cost += cost;
    this.#check(this.#cost);
  }

  /** Lets go of the values so far, which is right when the next share nothing with them. */
  forget(): void {
    for (const remembered of [this.#costs, this.#counted, this.cyclic]) if (remembered.size > 0) remembered.clear();
  }

  /** Weighs members until one has members of its own, which it opens. Gives `false` when there are none left. */
  #enterNext(level: Level): boolean {
    const { length, keys, at } = level.members;
    while (level.position < length) {
      level.dataSize += level.bytesPerMember;
      level.cost += COST_PER_VALUE + (keys ? this.#weighText(keys[level.position]) : 0);
      const member = at(level.position++);
      if (typeof member === 'string') level.cost += this.#weighText(member);
      else if (typeof member !== 'number') {
        const cost = level.isAmongMany ? this.#costIfCheap(member, CHEAP) : Infinity;
        if (cost < CHEAP) level.cost += cost;
        else if (this.#enter(unwrapScalar(member), level)) return true;
      }
    }
    return false;
  }

  /** The cost of an ordinary value if that is under `bound`, and else a larger number. It opens no level. */
  #costIfCheap(value: unknown, bound: number): number {
    if (typeof value === 'string') return value.length;
    if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? Infinity : 0;
    let cost = 0;
    if (Array.isArray(value)) {
      cost = value.length * COST_PER_VALUE;
      for (let i = 0; i < value.length && cost < bound; i++) cost += this.#costIfCheap(value[i], bound - cost);
      return cost;
    }
    if (!isPlainObject(value)) return isShort(value) ? 0 : Infinity;
    // Even starting on the keys of a large dict is slow.
    if (this.#costOf(value) !== undefined) return Infinity;
    for (const key in value) {
      cost += COST_PER_VALUE + key.length;
      if (cost >= bound) break;
      cost += this.#costIfCheap(value[key], bound - cost);
    }
    return cost;
  }

  /** Weighs a value, or opens it and gives `true`. */
  #enter(value: unknown, parent: Level): boolean {
    if (isShort(value)) return false;
    const identity = isObject(value) && !(value instanceof Branch) ? value : undefined;
    const known = identity && this.#costOf(identity);
    if (known !== undefined) {
      if (known === OPEN) this.cyclic.add(identity);
      else parent.cost += known;
      return false;
    }
    const bulk = identity && this.#levelOfBulk(identity);
    const form = bulk ? bulk.members : formOf(value);
    if (form instanceof Branch) {
      if (identity && this.#stack.length >= SEARCHED_LEVELS) this.#remember(identity, OPEN);
      checkDepth(this.#stack.push(bulk ?? levelOf(identity, form, parent.isAmongMany)));
      return true;
    }
    const cost = this.#weigh(form);
    if (identity && cost >= CHEAP) this.#remember(identity, cost);
    parent.cost += cost;
    return false;
  }

  #costOf(value: object): number | undefined {
    const stack = this.#stack;
    for (let i = Math.min(stack.length, SEARCHED_LEVELS) - 1; i > 0; i--) if (stack[i].value === value) return OPEN;
    return this.#costs.get(value);
  }

  #close({ value, cost, dataSize }: Level, parent: Level): void {
    if (!value) {
      parent.cost += cost;
      parent.dataSize += dataSize;
    } else if (this.cyclic.size > 0 && this.cyclic.has(value)) {
      // It is written once, and referred to from then on.
      this.#remember(value, COST_PER_VALUE);
      this.#cost += cost;
      this.#dataSize += dataSize;
    } else {
      parent.cost += cost;
      if (cost >= CHEAP) {
        this.#remember(value, cost);
        this.#dataSize += dataSize;
      } else if (this.#stack.length >= SEARCHED_LEVELS) this.#costs.delete(value);
    }
  }

  /** Arrays and frames are weighed by their shapes, against the memory behind them. Only objects in them are visited. */
  #levelOfBulk(value: object): Level | undefined {
    const bulk = Array.isArray(value) ? undefined : bulkOf(value);
    if (!bulk) return undefined;
    const { cost, storage, members } = bulk;
    for (const parts = [storage]; parts.length > 0; ) this.#countStorage(parts.pop(), parts);
    // A range of any length takes a few bytes, so this is checked before the first member is looked at.
    this.#check(this.#cost + cost);
    return { value, members, bytesPerMember: 0, isAmongMany: true, position: 0, cost, dataSize: 0 };
  }

  /** Counts a part of an array or a frame, and adds to `parts` the columns and arrays that it has in turn. */
  #countStorage(part: unknown, parts: unknown[]): void {
    if (ArrayBuffer.isView(part)) this.#countOnce(part.buffer, part.buffer.byteLength);
    else if (Array.isArray(part)) {
      if (!this.#countOnce(part, part.length * BYTES_PER_VALUE)) return;
      for (const item of part) if (isObject(item) && 'length' in item && !Array.isArray(item)) parts.push(item);
    } else if (isObject(part) && !(part instanceof PyObject) && this.#countOnce(part, BYTES_PER_VALUE)) {
      for (const field of Object.values(part)) parts.push(field);
    }
  }

  #weigh(leaf: Leaf): number {
    if (typeof leaf === 'bigint') {
      const size = sizeOfInteger(leaf);
      if (size >= CHEAP) this.#countOnce(`${size} ${leaf > 0n ? BigInt.asUintN(64, leaf) : ''}`, size);
      // The time that decimal digits take grows faster than their number.
      return size * Math.min(200, 3 + size / CHEAP);
    }
    if (leaf instanceof Base64) {
      const { buffer, length } = leaf.bytes;
      if (length >= CHEAP) this.#countOnce(buffer, buffer.byteLength);
      return length;
    }
    return typeof leaf === 'string' ? this.#weighText(leaf) : 0;
  }

  #weighText(text: string): number {
    if (text.length >= CHEAP) this.#countOnce(fingerprint(text), text.length);
    return text.length;
  }

  /** Counts data the first time that it is met, and tells whether that is now. */
  #countOnce(key: object | string, size: number): boolean {
    if (this.#counted.has(key)) return false;
    checkRoom(this.#counted);
    this.#counted.add(key);
    this.#dataSize += size;
    return true;
  }

  #remember(value: object, cost: number): void {
    checkRoom(this.#costs);
    this.#costs.set(value, cost);
  }

  #check(cost: number): void {
    if (cost <= COST_FLOOR + this.#dataSize * this.#maxExpansion) return;
    const reason = 'shared values, ranges and empty cells are all written out';
    throw new LimitError('maxExpansion', `the output would be far larger than the data, since ${reason}`);
  }
}

/** Such a value is never long, so it need not be spelled to be weighed. */
function isShort(value: unknown): boolean {
  return value instanceof PyFloat || value instanceof PyDateTime;
}

function levelOf(value: object | undefined, members: Branch, isInsideMany = false): Level {
  const isAmongMany = isInsideMany || members.length > MANY_MEMBERS;
  return { value, members, bytesPerMember: BYTES_PER_VALUE, isAmongMany, position: 0, cost: 0, dataSize: 0 };
}

function checkRoom({ size }: { size: number }): void {
  if (size === MOST_REMEMBERED)
    throw new LimitError('engine', `the value has over ${size} large parts to keep track of`);
}

function checkDepth(depth: number): void {
  if (depth % 10_000 !== 0 || depth * HEAP_PER_LEVEL < availableHeap()) return;
  throw new LimitError(
    'engine',
    `the value is nested more than ${depth} deep, too deep to convert in this much memory`,
  );
}
