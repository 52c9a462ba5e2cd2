import { PyByteArray } from './bytes.js';
import { isPlainObject } from './fields.js';
import { PyFrozenSet } from './set.js';

/** Whether a value is one of Python's containers that change, and so can't be a key. A tuple's items are not looked at. */
export function isMutableContainer(value: object): boolean {
  if (Array.isArray(value)) return !Object.isFrozen(value);
  if (value instanceof Set) return !(value instanceof PyFrozenSet);
  return value instanceof Map || value instanceof PyByteArray || isPlainObject(value);
}
