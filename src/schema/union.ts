// The codecs that choose among others.

import { type Fields, isObject } from '../values/fields.js';
import { type Codec, resolved, type Side, twoWay, type Walk } from './codec.js';
import { CLASS_KEY, classNameOn } from './fields.js';
import { found, Mismatch, oneOf } from './mismatch.js';

export function lazy(make: () => Codec): Codec {
  let codec: Codec | undefined;
  const resolve = (): Codec => (codec ??= make());
  return twoWay({ resolve }, (side) => ({
    expected: () => resolve()[side].expected(),
    fits: (value) => resolve()[side].fits(value),
    convert: (value, walk) => resolve()[side].convert(value, walk),
  }));
}

export function nullable(inner: Codec): Codec {
  return twoWay({ signature: 'nullable', parts: [inner], keeps: inner.keeps }, (side) => {
    const converter = inner[side];
    return {
      expected: () => `${converter.expected()} or ${side === 'read' ? 'None' : 'null'}`,
      fits: (value) => value === null || converter.fits(value),
      convert: (value, walk) => (value === null ? null : converter.convert(value, walk)),
    };
  });
}

export function union(branches: readonly Codec[]): Codec {
  return twoWay({ signature: 'union', parts: branches }, (side) => ({
    expected: () => oneOf(branches.map((branch) => branch[side].expected())),
    fits: (value) => nextFitting(branches, side, value, 0) >= 0,
    convert: (value, walk) => (side === 'read' ? readFirst : writeOnly)(branches, value, walk),
  }));
}

/** The class that a branch describes, also where it may be None. */
function classOf(branch: Codec): string | undefined {
  const { signature, parts = [], className } = resolved(branch);
  return signature === 'nullable' ? classOf(parts[0]) : className;
}

/** The position of the next branch that takes the value's kind, or -1. */
function nextFitting(branches: readonly Codec[], side: Side, value: unknown, start: number): number {
  for (let i = start; i < branches.length; i++) if (branches[i][side].fits(value)) return i;
  return -1;
}

function readFirst(branches: readonly Codec[], value: unknown, walk: Walk): unknown {
  let nearest: Mismatch | undefined;
  for (let position = nextFitting(branches, 'read', value, 0); position >= 0; ) {
    const branch = branches[position];
    position = nextFitting(branches, 'read', value, position + 1);
    const result = position < 0 && !nearest ? branch.read.convert(value, walk) : walk.attempt(branch, value);
    if (result instanceof Mismatch) nearest = nearest?.orNearer(result) ?? result;
    else {
      const className = classOf(branch);
      if (className && result !== null) (result as Fields)[CLASS_KEY] = className;
      return result;
    }
  }
  throw nearest;
}

/** The branches that take the value's kind. A value that names its class is for that class alone. */
function candidatesFor(value: unknown, branches: readonly Codec[]): Codec[] {
  const fitting = branches.filter((branch) => branch.write.fits(value));
  const className = classNameOn(value);
  const named = className === undefined ? [] : fitting.filter((branch) => classOf(branch) === className);
  return named.length > 0 ? named : fitting;
}

/** Nothing in an ordinary value says which branch it came from, so all that fit have to agree. */
function writeOnly(branches: readonly Codec[], value: unknown, walk: Walk): unknown {
  const candidates = candidatesFor(value, branches);
  if (candidates.length === 1) return walk.convert(candidates[0], value);
  const attempts = candidates.map((branch) => ({ branch, result: walk.attempt(branch, value) }));
  const fitting = attempts.filter(({ result }) => !(result instanceof Mismatch));
  if (fitting.length === 0) throw attempts.map(({ result }) => result as Mismatch).reduce((a, b) => a.orNearer(b));
  if (fitting.every(({ result }) => areAlike(result, fitting[0].result, new Map()))) return fitting[0].result;
  const types = oneOf(fitting.map(({ branch }) => branch.read.expected()));
  const hasClass = fitting.some(({ branch }) => classOf(branch));
  const advice = hasClass ? `name its class in ${CLASS_KEY}` : 'use py.any, or branches that differ in JavaScript';
  throw new Mismatch(() => `${found(value, 'write')} could be written as ${types}; ${advice}`, [], 'ambiguous');
}

/** Whether two values that are ready for writing would be the same in Python. `assumed` ends the search in a cycle. */
function areAlike(a: unknown, b: unknown, assumed: Map<unknown, unknown>): boolean {
  if (Object.is(a, b) || (assumed.has(a) && assumed.get(a) === b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b) || Object.isFrozen(a) !== Object.isFrozen(b)) return false;
  assumed.set(a, b);
  const [ours, theirs] = [a, b].map((value) =>
    value instanceof Map || value instanceof Set ? [...value] : Object.entries(value).flat(),
  );
  return ours.length === theirs.length && ours.every((part, i) => areAlike(part, theirs[i], assumed));
}
