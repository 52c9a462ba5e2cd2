// A dict starts as a plain object, and becomes a Map at its first key that is no string. If something referred to it
// before that, the reference has to be pointed at the Map.

import { type Fields, isDict } from '../values/fields.js';
import { UnpicklingError } from '../wire/errors.js';

export type Replacements = ReadonlyMap<unknown, Map<unknown, unknown>>;

export function heldByHookError(): UnpicklingError {
  const problem = 'a dict got a key that needs a Map after a hook had been given it as a plain object';
  return new UnpicklingError('dict-in-use', problem, { advice: "load with dicts: 'map'", option: 'dicts' });
}

/** Visits, without recursion, each object that `enter` accepts and that the roots lead to through such objects. */
function traverse(roots: readonly unknown[], enter: (object: object) => boolean, seen = new Set<object>()): void {
  const waiting = [...roots];
  while (waiting.length > 0) {
    const value = waiting.pop();
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seen.has(value)) continue;
    seen.add(value);
    if (!enter(value)) continue;
    if (value instanceof Map) for (const entry of value) waiting.push(...entry);
    else if (value instanceof Set) for (const item of value) waiting.push(item);
    for (const key of slotsOf(value)) waiting.push((value as Fields)[key]);
  }
}

/** An error's `cause`, `errors`, `args` and `state` are not enumerable. */
function slotsOf(object: object): string[] {
  return object instanceof Error ? Object.getOwnPropertyNames(object) : Object.keys(object);
}

/** Adds to `held` the containers that a hook can reach from its input without looking into an instance. */
export function markHeld(input: unknown, held: Set<object>): void {
  traverse([input], (object) => Array.isArray(object) || isDict(object), held);
}

/** Points every reference under the roots at its replacement. What the pickle did not make is left alone. */
export function repoint(
  roots: readonly unknown[],
  replacements: Replacements,
  isForeign: (value: object) => boolean,
): void {
  const current = (value: unknown): unknown => replacements.get(value) ?? value;
  const isStale = (value: unknown): boolean => replacements.has(value);
  traverse(roots, (object) => {
    if (isForeign(object)) return false;
    if (object instanceof Map && [...object].some((entry) => entry.some(isStale))) {
      const entries = [...object];
      object.clear();
      for (const [key, value] of entries) object.set(current(key), current(value));
    } else if (object instanceof Set && [...object].some(isStale)) {
      const items = [...object];
      object.clear();
      for (const item of items) object.add(current(item));
    }
    for (const key of slotsOf(object)) {
      const value = (object as Fields)[key];
      if (isStale(value) && !Reflect.defineProperty(object, key, { value: current(value) })) throw heldByHookError();
    }
    return true;
  });
}
