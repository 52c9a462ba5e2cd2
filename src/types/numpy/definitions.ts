// The names under which numpy pickles arrays, dtypes and scalars.

import type { ReadContext, WriteContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { PickleBuffer, PyByteArray, retype } from '../../values/bytes.js';
import { defineHidden, tuple } from '../../values/fields.js';
import { asFloat } from '../../values/float.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { viewBytes } from '../../wire/bytes.js';
import { atMost, list } from '../arguments.js';
import { HOST_IS_BIG_ENDIAN } from '../typed-arrays.js';
import { type ArrayHeader, bytesOfArray, emptyArray, fillFromBytes, fillFromList, listOfArray } from './contents.js';
import { buildDType, DType, elementTypeOf, reduceElementType } from './dtype.js';
import { codeOf, type ElementType, sizeOf } from './element-type.js';
import { decodeElements, elementAt, gather, isEncodable, stridesOf } from './elements.js';
import { MaskedArray } from './masked.js';
import { checkShape, NDArray } from './ndarray.js';
import { NumpyScalar } from './scalar.js';

const NDARRAY = /* @__PURE__ */ new PyGlobal('numpy', 'ndarray');
// numpy 2 still answers to these two names of numpy 1, without a warning.
const RECONSTRUCT = /* @__PURE__ */ new PyGlobal('numpy.core.multiarray', '_reconstruct');
const SCALAR = /* @__PURE__ */ new PyGlobal('numpy.core.multiarray', 'scalar');

const MATRIX_NAMES = ['numpy.matrix', 'numpy.matrixlib.defmatrix.matrix'];
const RECARRAY_NAMES = [
  'numpy.recarray',
  'numpy.rec.recarray',
  'numpy.core.records.recarray',
  'numpy._core.records.recarray',
];
const inCore = (name: string): string[] => [`numpy.core.${name}`, `numpy._core.${name}`];

export function defineNumpy(registry: Registry): void {
  registry.define<DType>(['numpy.dtype'], {
    type: DType,
    call: (args, context) => new DType(atMost(3, args), context),
    build: buildDType,
    reduce: ({ elementType }) => reduceElementType(elementType),
  });
  registry.define<NDArray>(['numpy.ndarray'], {
    type: NDArray,
    coversSubclasses: true,
    call: construct,
    build,
    reduce: reduceArray,
    asKey: () => [],
  });
  registry.define(
    [...MATRIX_NAMES, ...RECARRAY_NAMES, 'numpy.record', 'numpy.ma.core.MaskedArray', 'numpy.ma.MaskedArray'],
    {},
  );
  registry.define(inCore('multiarray._reconstruct'), { call: reconstruct });
  registry.define(inCore('numeric._frombuffer'), { call: fromBuffer });
  registry.define<NumpyScalar>(inCore('multiarray.scalar'), {
    type: NumpyScalar,
    call: readScalar,
    reduce: ({ array }) => PyObject.call(SCALAR, [reduceElementType(array.elementType), bytesOfArray(array)]),
  });
  registry.define<MaskedArray>(['numpy.ma.core._mareconstruct'], {
    type: MaskedArray,
    call([type, base], context) {
      const isUsual =
        String(context.nameOf(type)).endsWith('.MaskedArray') && String(context.nameOf(base)) === 'numpy.ndarray';
      return isUsual && !context.exact ? new MaskedArray(new Int8Array(0)) : undefined;
    },
    build(array, state, context) {
      const parts = list('its state', state);
      build(array, parts.slice(0, 5), context);
      array.mask = viewBytes(context.bytesOf(parts[5]));
      array.fillValue = parts[6];
      if (array.mask.length % array.size || array.mask.length < array.size)
        throw new RangeError("the mask does not fit the array's shape");
      if (parts[3] && array.order === 'C')
        array.mask = gather(
          array.mask,
          array.mask.length / (array.size || 1),
          array.shape,
          stridesOf(array.shape, 'F'),
        );
    },
    reduce(array) {
      const args = [new PyGlobal('numpy.ma.core', 'MaskedArray'), NDARRAY, tuple(0), 'b'];
      return PyObject.call(MaskedArray, args, { state: tuple(...stateOf(array), array.mask, array.fillValue) });
    },
    asKey: () => [],
  });
}

function headerOf(dtype: unknown, shape: unknown, order: unknown, context: ReadContext): ArrayHeader {
  if (order !== 'C' && order !== 'F') throw new TypeError("the order must be 'C' or 'F'");
  return { type: elementTypeOf(dtype, context), shape: checkShape(shape), order };
}

/** `numpy.ndarray(shape, dtype, buffer, offset, strides, order)`, in the two forms that `reduceArray` writes. */
function construct(args: readonly unknown[], context: ReadContext): NDArray | undefined {
  const [shape, dtype = 'f8', buffer = null, offset = 0, strides = null, order = 'C'] = atMost(6, args);
  if (offset !== 0 || strides !== null || !Array.isArray(shape)) return undefined;
  const header = headerOf(dtype, shape, order, context);
  if (buffer !== null) return fillFromBytes(emptyArray(), header, context.bytesOf(buffer), context);
  if (sizeOf(header.shape) > 0) return undefined;
  return header.type.hasObjects
    ? fillFromList(emptyArray(), header, [], context)
    : fillFromBytes(emptyArray(), header, new Uint8Array(0), context);
}

function reconstruct([type, shape]: readonly unknown[], context: ReadContext): NDArray | undefined {
  const name = String(context.nameOf(type));
  const subclass = MATRIX_NAMES.includes(name) ? 'matrix' : RECARRAY_NAMES.includes(name) ? 'recarray' : undefined;
  if ((name !== 'numpy.ndarray' && !subclass) || sizeOf(checkShape(shape)) > 0) return undefined;
  context.chargeBoth(400);
  const array = emptyArray();
  if (subclass) defineHidden(array, 'subclass', new PyGlobal('numpy', subclass));
  return array;
}

/** The state is (version, shape, dtype, whether in Fortran order, contents); the oldest has no version. */
function build(array: NDArray, state: unknown, context: ReadContext): void {
  const [shape, dtype, isFortran, contents] = atMost(5, list('its state', state)).slice(-4);
  const header = headerOf(dtype, shape, isFortran ? 'F' : 'C', context);
  if (header.type.hasObjects && Array.isArray(contents)) {
    fillFromList(array, header, contents, context);
    return;
  }
  fillFromBytes(array, header, context.bytesOf(contents), context);
  // numpy too makes an array that it reads this way native.
  if (isEncodable(header.type)) defineHidden(array, 'elementType', { ...header.type, isBigEndian: HOST_IS_BIG_ENDIAN });
}

/** Protocol 5. With order `'K'`, the buffer has the shape in C order, and its axes are then rearranged. */
function fromBuffer(args: readonly unknown[], context: ReadContext): NDArray {
  const [buffer, dtype, shape, order, axisOrder = null] = atMost(5, args);
  const bytes = viewBytes(context.bytesOf(buffer));
  const header = headerOf(dtype, shape, order === 'K' ? 'C' : order, context);
  const stored = fillFromBytes(emptyArray(), header, bytes, context);
  if (order !== 'K' || axisOrder === null) return stored;
  const axes = checkShape(axisOrder);
  if (axes.length !== header.shape.length || !header.shape.every((_, axis) => axes.includes(axis))) {
    throw new RangeError('the axis order does not fit the shape');
  }
  context.chargeWork(bytes.length * (1 + axes.length / 8));
  const strides = stridesOf(header.shape, 'C');
  const arranged = Object.freeze(axes.map((axis) => header.shape[axis]));
  const gathered = gather(
    bytes,
    header.type.size,
    arranged,
    axes.map((axis) => strides[axis]),
  );
  return fillFromBytes(stored, { ...header, shape: arranged }, gathered, context);
}

function readScalar(args: readonly unknown[], context: ReadContext): unknown {
  const [dtype, contents] = atMost(2, args);
  const header = headerOf(dtype, [], 'C', context);
  const { type } = header;
  if (type.hasObjects)
    return context.exact ? undefined : type.fields && contents instanceof NDArray ? contents.get() : contents;
  const bytes = contents === undefined && type.size === 0 ? new Uint8Array(0) : context.bytesOf(contents);
  if (!context.exact && type.kind !== 'm') return decodeScalar(type, bytes, context);
  return new NumpyScalar(fillFromBytes(emptyArray(), header, bytes, context));
}

function decodeScalar(type: ElementType, bytes: Uint8Array, context: ReadContext): unknown {
  if (bytes.length !== type.size) throw new RangeError(`a scalar has ${bytes.length} bytes, not ${type.size}`);
  context.chargeBoth(type.weight * 32 + type.size);
  const value = elementAt(type, decodeElements(type, bytes, 1), 0);
  return type.kind === 'f' && context.keepsSpelling ? asFloat(value as number) : value;
}

function stateOf(array: NDArray): readonly unknown[] {
  const { elementType: type, shape, order } = array;
  return tuple(
    1,
    tuple(...shape),
    reduceElementType(type),
    order === 'F',
    type.hasObjects ? listOfArray(array) : bytesOfArray(array),
  );
}

/** Through `numpy.ndarray` itself, which numpy 1 and 2 both have under that name, over a buffer that can be written to. */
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
