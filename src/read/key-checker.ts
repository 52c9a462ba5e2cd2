import { describe, isTuple } from '../values/fields.js';
import { isMutableContainer } from '../values/hashable.js';
import { type Comparable, DEEPEST_KEY, flatTextLength, isFoundByValue, LONGEST_HASHED } from '../values/keys.js';
import { equalityParts, Printable } from '../values/printable.js';
import { LimitError, malformed } from '../wire/errors.js';
import type { Machine } from './machine.js';

export enum KeyKind {
  /** A `Map` finds it as it is. */
  Plain,
  /** It has to be compared by value. */
  ByValue,
  /** The usual one of those: a tuple of strings and numbers. */
  FlatTuple,
  /** It holds a NaN or decoded text, so it may equal a key that Python keeps apart from it. */
  Ambiguous,
}

const WORK_PER_PART = 24;
const BYTES_PER_INDEX_ENTRY = 112;

/** Checks that a key is hashable, and pays for comparing it before that is done. */
export class KeyChecker {
  readonly #machine: Machine;
  /** The keys that have had each hash, of those that V8 hashes in part: a bigint's low 64 bits, a long string's length. */
  #collisions: Map<unknown, unknown[]> | undefined;
  #size = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** `takesAny` is for a container that finds objects by identity. Writing it back compares them, so they are paid for too. */
  check(key: unknown, takesAny = false): KeyKind {
    if (typeof key === 'number') return Number.isNaN(key) ? KeyKind.Ambiguous : KeyKind.Plain;
    if (typeof key === 'string') {
      if (key.length > LONGEST_HASHED) this.#payForCollisions(key, key.length, key.length * 4);
      return this.#machine.python2Strings?.wasDecoded(key) ? KeyKind.Ambiguous : KeyKind.Plain;
    }
    if (!takesAny && this.#checkFlatTuple(key)) return KeyKind.FlatTuple;
    this.#size = 0;
    const isAmbiguous = this.#measure(key, 0, takesAny);
    if (!isFoundByValue(key) || (takesAny && typeof key === 'object')) return KeyKind.Plain;
    this.#machine.budget.chargeMemory(BYTES_PER_INDEX_ENTRY + this.#size);
    if (typeof key === 'bigint') this.#payForCollisions(key, BigInt.asUintN(64, key < 0n ? -key : key), 32);
    return isAmbiguous ? KeyKind.Ambiguous : KeyKind.ByValue;
  }

  #checkFlatTuple(key: unknown): boolean {
    const { budget, python2Strings } = this.#machine;
    if (!isTuple(key) || python2Strings?.hasDecoded || budget.maxKeyDepth < 1) return false;
    const length = flatTextLength(key);
    if (length < 0) return false;
    budget.chargeWork((key.length + 1) * WORK_PER_PART + length);
    budget.chargeMemory(BYTES_PER_INDEX_ENTRY + (key.length + 1) * 8 + length);
    return true;
  }

  /** A key that many dicts have does not collide with itself, and matching it is cheap. */
  #payForCollisions(key: unknown, hash: unknown, comparison: number): void {
    this.#collisions ??= new Map();
    const rivals = this.#collisions.get(hash) ?? [key];
    this.#collisions.set(hash, rivals);
    this.#machine.budget.chargeWork((rivals.length - 1) * comparison + comparison / 64);
    if (!rivals.includes(key)) rivals.push(key);
  }

  /** Returns whether the key is ambiguous. */
  #measure(key: unknown, depth: number, takesAny: boolean): boolean {
    const machine = this.#machine;
    const length = lengthOf(key);
    this.#size += length + 8;
    machine.budget.chargeWork(WORK_PER_PART + length);
    if (typeof key === 'string') return machine.python2Strings?.wasDecoded(key) ?? false;
    if (typeof key !== 'object' || key === null) return Number.isNaN(key);
    if (isMutableContainer(key)) {
      if (!takesAny && !machine.isForeign(key)) throw malformed(`${describe(key)} can't be a key`);
      if (takesAny && !machine.isOpenTuple(key)) return false;
    }
    // Long fields can give short parts, as a 1 and a million zeros does.
    if (key instanceof Printable) for (const field of Object.values(key)) machine.budget.chargeWork(lengthOf(field));
    const parts = Array.isArray(key) ? key : equalityParts in key ? (key as Comparable)[equalityParts]() : undefined;
    if (!Array.isArray(parts) && !(parts instanceof Set))
      return parts !== undefined && this.#measure(parts, depth, takesAny);
    if (takesAny && depth > DEEPEST_KEY) return false;
    const { maxKeyDepth } = machine.budget;
    if (!takesAny && depth >= maxKeyDepth)
      throw new LimitError('maxKeyDepth', `a key is nested more than ${maxKeyDepth} deep`);
    let isAmbiguous = false;
    for (const part of parts) isAmbiguous = this.#measure(part, depth + 1, takesAny) || isAmbiguous;
    return isAmbiguous;
  }
}

/** The work of going once through a value that has no parts. */
function lengthOf(value: unknown): number {
  if (typeof value === 'bigint') return value.toString(16).length * 16;
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
}
