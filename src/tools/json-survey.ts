// A pass over a value before any of it is written. It finds the cycles, and refuses what sharing would blow up.
import { LimitError } from '../format/errors.js';
import { availableHeap } from '../read/budget.js';
import { sizeOf } from '../types/numpy/element-type.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { PyFloat } from '../values/float.js';
import { isObject } from '../values/plain.js';
import { Branch, formOf, listOf, unwrap } from './json-forms.js';
import { flatten, is, tableOf } from './json-tables.js';
import type { Leaf } from './json-text.js';

/** Work is counted in characters of output, and every value costs at least this many. */
export const WORK_PER_VALUE = 16;
const WORK_FLOOR = 2 ** 26;
/** The least that a value takes in a pickle, as a reference to the memo. */
const BYTES_PER_VALUE = 2;
/** What costs less is paid for by any reference to it, so there is no need to know it again. */
const CHEAP = 256;
/** V8 hashes longer strings by their length alone. */
const LONGEST_HASHED = 16_000;
const BYTES_PER_LEVEL = 1000;
/** A `Map` holds no more. */
const MOST_REMEMBERED = 2 ** 24 - 1;
const OPEN = -1;

/** A container that is being surveyed. */
interface Level {
  /** `undefined` for a part of a marker, which has no identity. */
  readonly value: object | undefined;
  readonly members: Branch;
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
    if (this.#work <= WORK_FLOOR + this.#source * this.#maxExpansion) return;
    throw new LimitError(
      'maxExpansion',
      'the output would be far larger than the data, since shared values and empty cells are all written out',
    );
  }

  /** Lets go of the values so far, which is right when the next share nothing with them. */
  forget(): void {
    this.#known.clear();
    this.cyclic.clear();
  }

  /** Weighs the next member, or returns its level if it has members of its own. */
  #visit(level: Level): Level | undefined {
    const key = level.members.keys?.[level.position];
    const member = level.members.at(level.position++);
    level.source += BYTES_PER_VALUE;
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

  /** Arrays and frames are weighed by their shapes. Only objects in them are visited. */
  #enterBulk(value: object): Level | undefined {
    if (value instanceof NDArray) return this.#bulk(value, countValues(value.shape) * WORK_PER_VALUE, [value.data]);
    if (is('SparseMatrix', value)) return this.#bulk(value, value.nnz * 4 * WORK_PER_VALUE, []);
    if (is('Index', value)) return this.#bulk(value, value.length * WORK_PER_VALUE, []);
    const table = tableOf(value);
    if (!table) return undefined;
    const rowWork = flatten(table).names.reduce((work, name) => work + WORK_PER_VALUE + name.length, WORK_PER_VALUE);
    return this.#bulk(
      value,
      table.rowCount * rowWork,
      table.columns.map(({ at }) => new Branch(table.rowCount, at)),
    );
  }

  #bulk(value: object, work: number, storage: readonly unknown[]): Level {
    for (const part of storage) if (ArrayBuffer.isView(part)) this.#credit(part.buffer, part.buffer.byteLength);
    const members = listOf(storage.filter((part) => !ArrayBuffer.isView(part)));
    return { value, members, position: 0, work, source: 0 };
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

  /** Counts data the first time that it is met. */
  #credit(key: ArrayBufferLike | string, size: number): void {
    if (this.#known.has(key)) return;
    this.#remember(key, size);
    this.#source += size;
  }

  #remember(key: unknown, work: number): void {
    if (this.#known.size === MOST_REMEMBERED)
      throw new LimitError('engine', `the value has more than ${MOST_REMEMBERED} large parts to keep track of`);
    this.#known.set(key, work);
  }
}

function checkDepth(depth: number): void {
  if (depth % 10_000 !== 0 || depth * BYTES_PER_LEVEL < availableHeap()) return;
  throw new LimitError(
    'engine',
    `the value is nested more than ${depth} deep, too deep to convert in this much memory`,
  );
}

/** The elements and the lists around them. An empty array can still have any number of empty lists. */
export function countValues(shape: readonly number[]): number {
  return shape.reduce((count, _, axis) => count + sizeOf(shape.slice(0, axis + 1)), 0);
}

function fingerprint(text: string): string {
  if (text.length <= LONGEST_HASHED) return text;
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
