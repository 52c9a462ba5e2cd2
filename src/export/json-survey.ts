// A pass over a value before any of it is written. It finds the cycles, and refuses what sharing would blow up.

import { availableHeap } from '../limits/budget.js';
import { sizeOf } from '../types/numpy/element-type.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { isObject, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { PyObject } from '../values/object.js';
import { LimitError } from '../wire/errors.js';
import { Branch, formOf, listOf, unwrap } from './json-forms.js';
import { type Column, flatten, is, tableOf, vectorOf } from './json-tables.js';
import type { Leaf } from './json-text.js';

/** Work is counted in characters of output, and every value costs at least this many. */
const WORK_PER_VALUE = 16;
const WORK_FLOOR = 2 ** 26;
/** The least that a value takes in a pickle, as a reference to the memo. */
const BYTES_PER_VALUE = 2;
/** What costs less is paid for by any reference to it, so there is no need to know it again. */
const CHEAP = 256;
const BYTES_PER_LEVEL = 1000;
/** A `Map` holds no more. */
const MOST_REMEMBERED = 2 ** 24 - 1;
const OPEN = -1;

/** A container that is being surveyed. */
interface Level {
  /** `undefined` for a part of a marker, which has no identity. */
  readonly value: object | undefined;
  readonly members: Branch;
  /** Whether its members have been counted as data already. */
  readonly isStored?: boolean;
  position: number;
  work: number;
  source: number;
}

/** Weighs the output that values ask for against the data that they hold. One survey covers a whole output. */
export class Survey {
  /** The containers that contain themselves. */
  readonly cyclic = new Set<unknown>();
  readonly #maxExpansion: number;
  /** The work of each dear value that has been met. */
  readonly #known = new Map<unknown, number>();
  readonly #credited = new Set<object | string>();
  #work = 0;
  /** About how many bytes a pickle needs for the values so far. */
  #source = 0;

  constructor(maxExpansion = 256) {
    this.#maxExpansion = maxExpansion;
  }

  /** Takes in a value, and throws a `LimitError` if it is too much to write. */
  add(root: unknown): void {
    const stack: Level[] = [{ value: undefined, members: listOf([root]), position: 0, work: 0, source: 0 }];
    for (;;) {
      const level = stack[stack.length - 1];
      if (level.position < level.members.length) {
        const inner = this.#visit(level);
        if (inner) checkDepth(stack.push(inner));
        continue;
      }
      stack.pop();
      if (stack.length > 0) this.#close(level, stack[stack.length - 1]);
      else {
        this.#source += level.source;
        this.spend(level.work);
        return;
      }
    }
  }

  /** Accounts for output. */
  spend(work: number): void {
    this.#work += work;
    this.#check(this.#work);
  }

  /** Lets go of the values so far, which is right when the next share nothing with them. */
  forget(): void {
    this.#known.clear();
    this.#credited.clear();
    this.cyclic.clear();
  }

  /** Weighs the next member, or returns its level if it has members of its own. */
  #visit(level: Level): Level | undefined {
    const key = level.members.keys?.[level.position];
    const member = level.members.at(level.position++);
    if (!level.isStored) level.source += BYTES_PER_VALUE;
    level.work += WORK_PER_VALUE + (key === undefined ? 0 : this.#weigh(key));
    if (typeof member === 'number' || member instanceof PyFloat) return undefined;
    const value = unwrap(member);
    const identity = isObject(value) && !(value instanceof Branch) ? value : undefined;
    const known = identity && this.#known.get(identity);
    if (known === OPEN) this.cyclic.add(identity);
    else if (known !== undefined) level.work += known;
    else {
      const bulk = identity && this.#enterBulk(identity);
      const form = bulk ? bulk.members : formOf(value);
      if (form instanceof Branch) {
        if (identity) this.#remember(identity, OPEN);
        return bulk ?? { value: identity, members: form, position: 0, work: 0, source: 0 };
      }
      const work = this.#weigh(form);
      if (identity && work >= CHEAP) this.#remember(identity, work);
      level.work += work;
    }
    return undefined;
  }

  #close({ value, work, source }: Level, parent: Level): void {
    if (!value) {
      parent.work += work;
      parent.source += source;
    } else if (this.cyclic.has(value)) {
      // It is written once, and referred to from then on.
      this.#known.set(value, WORK_PER_VALUE);
      this.#work += work;
      this.#source += source;
    } else {
      parent.work += work;
      if (work < CHEAP) this.#known.delete(value);
      else {
        this.#known.set(value, work);
        this.#source += source;
      }
    }
  }

  /** Arrays and frames are weighed by their shapes, against the memory behind them. Only objects in them are visited. */
  #enterBulk(value: object): Level | undefined {
    if (Array.isArray(value) || isPlainObject(value)) return undefined;
    const bulk = bulkOf(value);
    if (!bulk) return undefined;
    const { work, storage, members } = bulk;
    for (const parts = [storage]; parts.length > 0; ) this.#creditStorage(parts.pop(), parts);
    // A range of any length takes a few bytes, so this is checked before the first member is looked at.
    this.#check(this.#work + work);
    return { value, members, position: 0, work, source: 0, isStored: true };
  }

  /** Counts a part of an array or a frame, and adds to `parts` the columns and arrays that it has in turn. */
  #creditStorage(part: unknown, parts: unknown[]): void {
    if (ArrayBuffer.isView(part)) this.#credit(part.buffer, part.buffer.byteLength);
    else if (Array.isArray(part)) {
      if (!this.#credit(part, part.length * BYTES_PER_VALUE)) return;
      for (const item of part) if (isObject(item) && 'length' in item && !Array.isArray(item)) parts.push(item);
    } else if (isObject(part) && !(part instanceof PyObject) && this.#credit(part, BYTES_PER_VALUE)) {
      for (const field of Object.values(part)) parts.push(field);
    }
  }

  #weigh(leaf: Leaf): number {
    if (typeof leaf === 'bigint') {
      const size = sizeOfInteger(leaf);
      if (size >= CHEAP) this.#credit(`${size} ${leaf > 0n ? BigInt.asUintN(64, leaf) : ''}`, size);
      // The time that decimal digits take grows faster than their number.
      return size * Math.min(200, 3 + size / CHEAP);
    }
    if (leaf instanceof Uint8Array) {
      if (leaf.length >= CHEAP) this.#credit(leaf.buffer, leaf.buffer.byteLength);
      return leaf.length;
    }
    if (typeof leaf !== 'string') return 0;
    if (leaf.length >= CHEAP) this.#credit(fingerprint(leaf), leaf.length);
    return leaf.length;
  }

  /** Counts data the first time that it is met, and tells whether that is now. */
  #credit(key: object | string, size: number): boolean {
    if (this.#credited.has(key)) return false;
    checkRoom(this.#credited);
    this.#credited.add(key);
    this.#source += size;
    return true;
  }

  #remember(value: object, work: number): void {
    checkRoom(this.#known);
    this.#known.set(value, work);
  }

  #check(work: number): void {
    if (work <= WORK_FLOOR + this.#source * this.#maxExpansion) return;
    const reason = 'shared values, ranges and empty cells are all written out';
    throw new LimitError('maxExpansion', `the output would be far larger than the data, since ${reason}`);
  }
}

const NO_MEMBERS = /* @__PURE__ */ listOf([]);
/** The dtypes whose values are small and hold no others. */
const PLAIN_DTYPE = /^(u?int\d|float|bool|complex|datetime|timedelta)/i;

function bulkOf(value: object): { work: number; storage: unknown; members: Branch } | undefined {
  if (value instanceof NDArray) {
    const { data, shape } = value;
    const members = ArrayBuffer.isView(data) ? NO_MEMBERS : listOf(data);
    return { work: countValues(shape) * WORK_PER_VALUE, storage: data, members };
  }
  if (is('SparseMatrix', value)) return { work: value.nnz * 4 * WORK_PER_VALUE, storage: value, members: NO_MEMBERS };
  const [vector, table] = [vectorOf(value), tableOf(value)];
  const rowCount = vector?.length ?? table?.rowCount;
  if (rowCount === undefined) return undefined;
  const { names, columns } = table ? flatten(table) : { names: [], columns: [vector as Column] };
  const rowWork = names.reduce((work, name) => work + WORK_PER_VALUE + name.length, WORK_PER_VALUE);
  const visited = columns.filter(({ dtype }) => !PLAIN_DTYPE.test(dtype));
  const members = new Branch(rowCount * visited.length, (i) => visited[Math.floor(i / rowCount)].at(i % rowCount));
  return { work: rowCount * rowWork, storage: value, members };
}

function checkRoom({ size }: { size: number }): void {
  if (size === MOST_REMEMBERED)
    throw new LimitError('engine', `the value has over ${size} large parts to keep track of`);
}

function checkDepth(depth: number): void {
  if (depth % 10_000 !== 0 || depth * BYTES_PER_LEVEL < availableHeap()) return;
  throw new LimitError(
    'engine',
    `the value is nested more than ${depth} deep, too deep to convert in this much memory`,
  );
}

/** The elements and the lists around them. An empty array can still have any number of empty lists. */
function countValues(shape: readonly number[]): number {
  return shape.reduce((count, _, axis) => count + sizeOf(shape.slice(0, axis + 1)), 0);
}

/** Strings have no identity, and V8 hashes a long one by its length alone. */
function fingerprint(text: string): string {
  const middle = text.length >> 1;
  return `${text.length} ${text.slice(0, 32)}${text.slice(middle, middle + 32)}${text.slice(-32)}`;
}

const bounds: [bigint, bigint][] = [];

/** The power of two that bounds an integer's bytes. Comparing is the one test that does not read it all. */
function sizeOfInteger(value: bigint): number {
  for (let step = 0, size = 8; size < 2 ** 26; step++, size *= 2) {
    bounds[step] ??= [-1n << BigInt(size * 8), 1n << BigInt(size * 8)];
    if (value > bounds[step][0] && value < bounds[step][1]) return size;
  }
  return 2 ** 26;
}
