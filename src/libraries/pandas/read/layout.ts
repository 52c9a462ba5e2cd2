// Helpers for picking apart pandas' private classes, which the reader leaves as inert PyObjects.
import type { ReadContext } from '../../../registry/definition.js';
import { list } from '../../../types/arguments.js';
import { emptyArray, fillFromBytes, fillFromList } from '../../../types/numpy/contents.js';
import { elementTypeOf } from '../../../types/numpy/dtype.js';
import { checkShape, NDArray } from '../../../types/numpy/ndarray.js';
import { describe, type Fields, isDict } from '../../../values/fields.js';
import { PyGlobal, PyObject } from '../../../values/object.js';

/** Helpers that make an instance of the class that is their first argument. */
const MAKERS = /^(__pyx_unpickle_\w+|_reconstruct|_new_\w*Index)$/;

/** The class of an inert object, or the function that makes it. */
export function classOf(value: unknown): PyGlobal | undefined {
  if (!(value instanceof PyObject && value.type instanceof PyGlobal)) return undefined;
  const [first] = value.args;
  return first instanceof PyGlobal && MAKERS.test(value.type.name) ? first : value.type;
}

/** The bare name of a class of these libraries, which move their classes from module to module. */
export function classNameOf(value: unknown): string {
  const type = classOf(value);
  return type && /^(pandas|pyarrow|geopandas)(\.|$)/.test(type.module) ? type.name : '';
}

export function expectObject(value: unknown): PyObject {
  if (!(value instanceof PyObject)) throw new TypeError(`expected an object of pandas, found ${describe(value)}`);
  return value;
}

export function dictOf(context: ReadContext, value: unknown): Fields {
  if (!isDict(value)) throw new TypeError(`expected a dict, found ${describe(value)}`);
  return context.keywords(value);
}

/** The attributes of an inert object. Cython saves those of its own classes in a tuple, with the others last. */
export function attributesOf(value: unknown, context: ReadContext): Fields {
  const { state } = expectObject(value);
  return dictOf(context, (Array.isArray(state) ? state.at(-1) : state) ?? {});
}

/** A numpy array, also of the subclass in which pandas before 1.0 keeps the codes of a `MultiIndex`. */
export function arrayOf(value: unknown, context: ReadContext): NDArray {
  if (value instanceof NDArray) return value;
  if (classNameOf(value) !== 'FrozenNDArray') throw new TypeError(`expected an array, found ${describe(value)}`);
  return arrayFromState(expectObject(value).state, context);
}

/** The array that numpy's own state describes. numpy's definitions leave a subclass of pandas inert. */
export function arrayFromState(state: unknown, context: ReadContext): NDArray {
  const [shape, dtype, , contents] = list('its state', state).slice(-4);
  const header = { type: elementTypeOf(dtype, context), shape: checkShape(shape), order: 'C' as const };
  return Array.isArray(contents)
    ? fillFromList(emptyArray(), header, contents, context)
    : fillFromBytes(emptyArray(), header, context.bytesOf(contents), context);
}
