// joblib pickles a wrapper in place of each array, and writes the array's contents right after the wrapper's BUILD.
import type { ReadContext } from '../registry/definition.js';
import { Registry } from '../registry/registry.js';
import { type ArrayHeader, emptyArray, fillFromBytes } from '../types/numpy/contents.js';
import { elementTypeOf } from '../types/numpy/dtype.js';
import { sizeOf } from '../types/numpy/element-type.js';
import { checkShape, type NDArray } from '../types/numpy/ndarray.js';
import { defineHidden } from '../values/fields.js';
import { PyGlobal, type PyObject } from '../values/object.js';

const WRAPPER_CLASS = 'NumpyArrayWrapper';
const MODULES = ['joblib.numpy_pickle', 'sklearn.externals.joblib.numpy_pickle'];

/** The names that joblib adds to a pickle, so that `unknown: 'error'` lets them through. */
export const joblib = new Registry();
joblib.define(
  [...MODULES.map((module) => `${module}.${WRAPPER_CLASS}`), 'numpy.memmap', 'numpy.core.memmap.memmap'],
  {},
);

/** What follows a wrapper: a pickle if the type has objects, and else the elements' bytes. */
export interface InlineArray extends ArrayHeader {
  readonly byteLength: number;
  /** Since joblib 1.2, the bytes come after a count and that much padding. */
  readonly isPadded: boolean;
  readonly isMatrix: boolean;
}

export function isArrayWrapper({ type }: PyObject): boolean {
  return type instanceof PyGlobal && type.name === WRAPPER_CLASS && MODULES.includes(type.module);
}

/** What a wrapper says of the array after it. */
export function describeInline({ state }: PyObject, context: ReadContext): InlineArray {
  // Python 2's keys are bytes under `encoding: 'bytes'`.
  const fields = context.keywords(
    state instanceof Map ? new Map(Array.from(state, ([key, value]) => [context.textOf(key), value])) : state,
  );
  const type = elementTypeOf(fields.dtype, context);
  const shape = checkShape(fields.shape);
  return {
    type,
    shape,
    order: context.textOf(fields.order) === 'F' ? 'F' : 'C',
    byteLength: sizeOf(shape) * type.size,
    isPadded: (fields.numpy_array_alignment_bytes ?? null) !== null,
    isMatrix: context.nameOf(fields.subclass)?.name === 'matrix',
  };
}

export function inlineArray(inline: InlineArray, bytes: Uint8Array, context: ReadContext): NDArray {
  const array = fillFromBytes(emptyArray(), inline, bytes, context);
  if (inline.isMatrix) defineHidden(array, 'subclass', new PyGlobal('numpy', 'matrix'));
  return array;
}
