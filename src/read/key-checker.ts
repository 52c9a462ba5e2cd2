import { LimitError, malformed } from '../format/errors.js';
import { isMutableContainer } from '../values/hashable.js';
import { equalityParts } from '../values/inspect.js';
import { type Comparable, isFoundByValue, LONGEST_HASHED } from '../values/keys.js';
import { describe } from '../values/plain.js';
import type { Machine } from './machine.js';

export enum KeyKind {
  /** A `Map` finds it as it is. */
  Plain,
  /** It has to be compared by value. */
  ByValue,
  /** It holds a NaN or decoded text, so it may equal a key that Python keeps apart from it. */
  Ambiguous,
}

const WORK_PER_PART = 24;
const BYTES_PER_INDEX_ENTRY = 96;

/** Checks that a key is hashable, and pays for comparing it before that is done. */
export class KeyChecker {
  readonly #machine: Machine;
  /** How many keys have had each hash, of those that V8 hashes in part: a bigint's low 64 bits, a long string's length. */
  #collisions: Map<unknown, number> | undefined;
  #size = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  check(key: unknown): KeyKind {
    if (typeof key === 'number') return Number.isNaN(key) ? KeyKind.Ambiguous : KeyKind.Plain;
    if (typeof key === 'string' && key.length > LONGEST_HASHED) this.#payForCollisions(key.length, key.length * 4);
    if (typeof key === 'string')
      return this.#machine.python2Strings?.wasDecoded(key) ? KeyKind.Ambiguous : KeyKind.Plain;
    this.#size = 0;
    const isAmbiguous = this.#measure(key, 0);
    if (!isFoundByValue(key)) return KeyKind.Plain;
    this.#machine.budget.hold(BYTES_PER_INDEX_ENTRY + this.#size);
    if (typeof key === 'bigint') this.#payForCollisions(BigInt.asUintN(64, key < 0n ? -key : key), 32);
    return isAmbiguous ? KeyKind.Ambiguous : KeyKind.ByValue;
  }

  #payForCollisions(hash: unknown, comparison: number): void {
    this.#collisions ??= new Map();
    const count = (this.#collisions.get(hash) ?? 0) + 1;
    this.#collisions.set(hash, count);
    this.#machine.budget.spend(count * comparison);
  }

  #spend(length: number): void {
    this.#size += length + 8;
    this.#machine.budget.spend(WORK_PER_PART + length);
  }

  /** Returns whether the key is ambiguous. */
  #measure(key: unknown, depth: number): boolean {
    if (typeof key === 'string') {
      this.#spend(key.length);
      return this.#machine.python2Strings?.wasDecoded(key) ?? false;
    }
    this.#spend(typeof key === 'bigint' ? key.toString(16).length * 16 : key instanceof Uint8Array ? key.length : 0);
    if (typeof key !== 'object' || key === null) return Number.isNaN(key);
    if (isMutableContainer(key) && !this.#machine.isForeign(key)) throw malformed(`${describe(key)} can't be a key`);
    const parts = Array.isArray(key) ? key : equalityParts in key ? (key as Comparable)[equalityParts]() : undefined;
    if (!Array.isArray(parts) && !(parts instanceof Set)) return parts !== undefined && this.#measure(parts, depth);
    const { maxKeyDepth } = this.#machine.budget;
    if (depth >= maxKeyDepth) throw new LimitError('maxKeyDepth', `a key is nested more than ${maxKeyDepth} deep`);
    let isAmbiguous = false;
    for (const part of parts) isAmbiguous = this.#measure(part, depth + 1) || isAmbiguous;
    return isAmbiguous;
  }
}
