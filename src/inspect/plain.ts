// Any value as ordinary data. plain-forms.ts says what each kind of value becomes; this file walks the graph.

import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { defineField, isPlainObject } from '../values/fields.js';
import { UnpicklingError } from '../wire/errors.js';
import { Members, simplify } from './plain-forms.js';

const BYTES_PER_CONTAINER = 96;
const BYTES_PER_MEMBER = 16;
const UNFINISHED = /* @__PURE__ */ Symbol();

/** Where a caller's plain values differ from those of `toPlain`. */
export interface PlainStyle {
  /** Asked first about every object: gives its final form, or `undefined` to pass. */
  leafOf?(value: object): unknown;
  /** Whether these keys are to go in a `Map` in place of a plain object. */
  needsMap?(keys: readonly string[]): boolean;
}

/**
 * What a person would have put in JSON: an object's attributes, an enum member's value, a `Date` for a `datetime`,
 * arrays for sets and numpy arrays, and records for a frame. The value itself is not changed. Sharing and cycles are kept.
 *
 * @example
 * toPlain(loads(bytes)); // { number: 1, status: 'paid', tags: ['gift'] }
 * @throws `UnpicklingError` if two keys of a dict would become one, or a frame or tensor was read without its registry.
 * @throws `LimitError` if the result would pass `limits.maxMemory`.
 */
export function toPlain(value: unknown, options: { limits?: Limits } = {}): unknown {
  const budget = new Budget(options.limits);
  // No input is at hand to measure the work against.
  budget.inputSize = Number.POSITIVE_INFINITY;
  return plainCopy(value, budget);
}

/** `toPlain` within a budget. It does not recurse, so a value may be as deep as the reader allows. */
export function plainCopy(root: unknown, budget: Budget, style: PlainStyle = {}): unknown {
  const results = new Map<unknown, unknown>();
  /** Each container that is still empty, with the members that it will get. */
  const unfilled: [target: object, members: Members][] = [];

  function convert(source: unknown): unknown {
    if (typeof source !== 'object' || source === null) return source;
    if (source instanceof Members) return open(source);
    // An object may stand for its one argument or its state, and that for another; all of them share the result.
    const chain: unknown[] = [];
    let value: unknown = source;
    let result: unknown = UNFINISHED;
    while (result === UNFINISHED) {
      if (typeof value !== 'object' || value === null) result = value;
      else if (results.has(value)) {
        result = results.get(value);
        if (result === UNFINISHED) throw new UnpicklingError('plain', 'a value has nothing in it but itself');
      } else {
        chain.push(value);
        results.set(value, UNFINISHED);
        const leaf = style.leafOf?.(value);
        const simpler = leaf ?? membersOf(value) ?? simplify(value, budget);
        if (simpler instanceof Members) result = open(simpler);
        else if (leaf !== undefined || simpler === value) result = simpler;
        value = simpler;
      }
    }
    for (const link of chain) results.set(link, result);
    return result;
  }

  function open(members: Members): object {
    budget.chargeBoth(BYTES_PER_CONTAINER + members.values.length * BYTES_PER_MEMBER);
    const target = members.keys ? (style.needsMap?.(members.keys) ? new Map() : {}) : [];
    unfilled.push([target, members]);
    return target;
  }

  const plain = convert(root);
  for (let next = unfilled.pop(); next; next = unfilled.pop()) {
    const [target, { keys, values }] = next;
    for (let i = 0; i < values.length; i++) {
      const member = convert(values.at(i));
      if (!keys) (target as unknown[]).push(member);
      else if (target instanceof Map) target.set(keys[i], member);
      else defineField(target, keys[i], member);
    }
  }
  return plain;
}

function membersOf(value: object): Members | undefined {
  if (isPlainObject(value)) return new Members(Object.values(value), Object.keys(value));
  return Object.getPrototypeOf(value) === Array.prototype ? new Members(value as unknown[]) : undefined;
}
