// Making and combining sequences, without touching an item before it is asked for.
import type { Fields } from '../values/fields.js';
import type { Child, Sequence } from './shape.js';

export function mapSequence<From, To>(
  items: Sequence<From>,
  change: (item: From, position: number) => To,
): Sequence<To> {
  return { length: items.length, at: (position) => change(items.at(position), position) };
}

/** Takes items from an iterable only as far as they are asked for. */
export function lazySequence<T>(items: Iterable<T>, length: number): Sequence<T> {
  const iterator = items[Symbol.iterator]();
  const taken: T[] = [];
  function at(position: number): T {
    while (taken.length <= position) taken.push(iterator.next().value);
    return taken[position];
  }
  return { length, at };
}

export function joinSequences<T>(parts: readonly Sequence<T>[]): Sequence<T> {
  const starts = startsOf(parts);
  function at(position: number): T {
    const part = partAt(starts, position);
    return parts[part].at(position - starts[part]);
  }
  return { length: starts[parts.length], at };
}

/** Where each part starts when they are laid end to end, and then where the last one ends. */
export function startsOf(parts: readonly { readonly length: number }[]): number[] {
  const starts = [0];
  for (const [i, { length }] of parts.entries()) starts.push(starts[i] + length);
  return starts;
}

/** Which part a position is in. */
export function partAt(starts: readonly number[], position: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function* iterate<T>(items: Sequence<T>): Generator<T, void> {
  for (let position = 0; position < items.length; position++) yield items.at(position);
}

/** Children whose keys are their positions. */
export function numbered(kind: Child['kind'], values: Sequence): Sequence<Child> {
  return mapSequence(values, (value, key) => ({ kind, key, value }));
}

/** Children whose keys are the names of the fields. */
export function childrenNamed(kind: Child['kind'], fields: Fields): Sequence<Child> {
  const keys = Object.keys(fields);
  return { length: keys.length, at: (i) => ({ kind, key: keys[i], value: fields[keys[i]] }) };
}

/** Each value, and whether it is the only one. A failure in the second still lets the first through. */
export async function* markIfOnly<T>(values: AsyncIterable<T>): AsyncGenerator<{ value: T; isOnly: boolean }, void> {
  const held: T[] = [];
  let count = 0;
  try {
    for await (const value of values) {
      if (++count === 1) held.push(value);
      else for (const next of [...held.splice(0), value]) yield { value: next, isOnly: false };
    }
  } catch (error) {
    if (held.length > 0) yield { value: held[0], isOnly: false };
    throw error;
  }
  if (held.length > 0) yield { value: held[0], isOnly: true };
}
