// Checks for what constructors are given, by the program or by a pickle.

import { describe } from '../values/fields.js';
import { unwrapFloat } from '../values/float.js';
import { narrow } from '../wire/integers.js';

export function integerIn(name: string, value: unknown, least: number, most: number): number {
  if (typeof value !== 'number' || !Number.isInteger(value)) throw new TypeError(`${name} must be an integer`);
  if (value < least || value > most) throw new RangeError(`${name} must be from ${least} to ${most}, not ${value}`);
  return value;
}

/** An integer of any size: a `number` if that is safe, else a `bigint`. */
export function integer(name: string, value: unknown): number | bigint {
  if (typeof value === 'bigint') return narrow(value);
  if (!Number.isSafeInteger(value)) throw new TypeError(`${name} must be a safe integer or a bigint`);
  return (value as number) + 0;
}

export function real(name: string, value: unknown): number {
  const number = unwrapFloat(value);
  if (typeof number !== 'number') throw new TypeError(`${name} must be a number, not ${describe(value)}`);
  return number;
}

export function list(name: string, value: unknown): readonly unknown[] {
  if (!Array.isArray(value)) throw new TypeError(`${name} must be a list or a tuple, not ${describe(value)}`);
  return value;
}

/** The arguments, if there are no more than the callee takes: one that was dropped would be a silent loss. */
export function atMost(count: number, args: readonly unknown[]): readonly unknown[] {
  if (args.length > count) throw new TypeError(`it takes at most ${count} arguments, not ${args.length}`);
  return args;
}
