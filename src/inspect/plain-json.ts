// Plain values on their way into JSON or CSV.

import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { PyFloat } from '../values/float.js';
import { Printable } from '../values/printable.js';
import { decodeLatin1 } from '../wire/text.js';
import { plainCopy } from './plain.js';

/**
 * As `toPlain`, but for writing out: dicts are `Map`s in Python's order, whole floats stay `PyFloat`s, a `datetime` is
 * its ISO text, bytes are base64 text, and an array of numbers stays an array, which the encoders write in place.
 */
export function toPlainForText(value: unknown, limits?: Limits): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const budget = new Budget(limits);
  budget.inputSize = Number.POSITIVE_INFINITY;
  return plainCopy(value, budget, { leafOf, keepsOrder: true });
}

function leafOf(value: object): unknown {
  if (value instanceof PyFloat) return value;
  if (value instanceof Uint8Array) return btoa(decodeLatin1(value));
  if (value instanceof Float64Array || value instanceof Float32Array) return value;
  if (value instanceof Printable && 'toDate' in value) return value.toJSON();
  const array = value instanceof NumpyScalar ? value.array : value;
  return array instanceof NDArray && 'biufmM'.includes(array.elementType.kind) ? value : undefined;
}
