// How arrays and scalars are written, in forms that numpy 1 and 2 both load.
import type { WriteContext } from '../../registry/definition.js';
import { PickleBuffer, PyByteArray, retype } from '../../values/bytes.js';
import { tuple } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { bytesOfArray } from './contents.js';
import { reduceElementType } from './dtype.js';
import { codeOf } from './element-type.js';
import { nest, stridesOf } from './elements.js';
import { MaskedArray } from './masked.js';
import type { NDArray } from './ndarray.js';
import type { NumpyScalar } from './scalar.js';

const NDARRAY = /* @__PURE__ */ new PyGlobal('numpy', 'ndarray');
// numpy 2 still answers to these two names of numpy 1, without a warning.
const RECONSTRUCT = /* @__PURE__ */ new PyGlobal('numpy.core.multiarray', '_reconstruct');
const SCALAR = /* @__PURE__ */ new PyGlobal('numpy.core.multiarray', 'scalar');

/** Calls `numpy.ndarray` itself, over a buffer that can be written to. */
export function reduceArray(array: NDArray, { hasBuffers }: WriteContext): PyObject {
  const { elementType: type, shape, order, subclass } = array;
  if (subclass) return PyObject.call(RECONSTRUCT, [subclass, tuple(0), Uint8Array.of(0x62)], { state: stateOf(array) });
  if (type.hasObjects || type.size * array.size === 0)
    return PyObject.call(NDARRAY, [tuple(0)], { state: stateOf(array) });
  const bytes = bytesOfArray(array);
  const buffer = hasBuffers ? new PickleBuffer(bytes) : retype(PyByteArray, bytes);
  const dtype = type.original || type.fields ? reduceElementType(type) : codeOf(type);
  return PyObject.call(NDARRAY, [tuple(...shape), dtype, buffer, ...(order === 'F' ? [0, null, order] : [])]);
}

export function reduceMasked(array: MaskedArray): PyObject {
  const args = [new PyGlobal('numpy.ma.core', 'MaskedArray'), NDARRAY, tuple(0), 'b'];
  return PyObject.call(MaskedArray, args, { state: tuple(...stateOf(array), array.mask, array.fillValue) });
}

export function reduceScalar({ elementType, bytes }: NumpyScalar): PyObject {
  return PyObject.call(SCALAR, [reduceElementType(elementType), bytes]);
}

/** (version, shape, dtype, whether in Fortran order, contents). */
function stateOf(array: NDArray): readonly unknown[] {
  const { elementType: type, shape, order } = array;
  const contents = type.hasObjects ? listOfArray(array) : bytesOfArray(array);
  return tuple(1, tuple(...shape), reduceElementType(type), order === 'F', contents);
}

/** The elements of an array that holds objects, in C order. */
function listOfArray({ payload, data, shape, order }: NDArray): unknown[] {
  if (order === 'C') return Array.from(payload ?? data);
  const items: unknown[] = [];
  nest(shape, stridesOf(shape, order), (index) => items.push(data[index]));
  return items;
}
