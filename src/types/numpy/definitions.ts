// The names under which numpy pickles arrays, dtypes and scalars, and how each is read.

import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { defineHidden } from '../../values/fields.js';
import { asFloat } from '../../values/float.js';
import { PyGlobal } from '../../values/object.js';
import { viewBytes } from '../../wire/bytes.js';
import { atMost, list } from '../arguments.js';
import { HOST_IS_BIG_ENDIAN } from '../typed-arrays.js';
import { type ArrayHeader, emptyArray, fillFromBytes, fillFromList } from './contents.js';
import { buildDType, DType, elementTypeOf, reduceElementType } from './dtype.js';
import { sizeOf } from './element-type.js';
import { decodeElement, decodeElements, elementAt, gather, isEncodable, stridesOf } from './elements.js';
import { MaskedArray } from './masked.js';
import { checkShape, NDArray } from './ndarray.js';
import { reduceArray, reduceMasked, reduceScalar } from './reduce.js';
import { DatetimeCell, NumpyScalar } from './scalar.js';

const BYTES_PER_EMPTY_ARRAY = 100;
const BYTES_PER_SCALAR_OBJECT = 300;
const BYTES_PER_NUMBER = 16;
const BYTES_PER_MEMOIZED_NUMBER = 64;

const MATRIX_NAMES = ['numpy.matrix', 'numpy.matrixlib.defmatrix.matrix'];
const RECARRAY_NAMES = [
  'numpy.recarray',
  'numpy.rec.recarray',
  'numpy.core.records.recarray',
  'numpy._core.records.recarray',
];
/** A name as numpy 1 and numpy 2 spell it. */
const inCore = (name: string): string[] => [`numpy.core.${name}`, `numpy._core.${name}`];
/** Older releases of dill name the compiled module behind `multiarray`. */
const inMultiarray = (name: string): string[] => [
  ...inCore(`multiarray.${name}`),
  `numpy.core._multiarray_umath.${name}`,
];

/** The arrays that each reader has made and whose contents it is still reading, the innermost last. */
const openArrays = /* @__PURE__ */ new WeakMap<ReadContext, NDArray[]>();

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
    build: buildArray,
    reduce: reduceArray,
    asKey: () => [],
  });
  registry.define(
    [...MATRIX_NAMES, ...RECARRAY_NAMES, 'numpy.record', 'numpy.ma.core.MaskedArray', 'numpy.ma.MaskedArray'],
    {},
  );
  registry.define(inMultiarray('_reconstruct'), { call: reconstruct });
  registry.define(inCore('numeric._frombuffer'), { call: fromBuffer });
  registry.define<NumpyScalar>(inMultiarray('scalar'), {
    type: NumpyScalar,
    coversSubclasses: true,
    call: readScalar,
    borrowsBytes: (dtype) => dtype instanceof DType && dtype.elementType.Storage !== undefined,
    callEach: readNumbers,
    reduce: reduceScalar,
  });
  registry.define<MaskedArray>(['numpy.ma.core._mareconstruct'], {
    type: MaskedArray,
    call([type, base], context) {
      const isPlainMaskedArray =
        String(context.nameOf(type)).endsWith('.MaskedArray') && String(context.nameOf(base)) === 'numpy.ndarray';
      return isPlainMaskedArray && !context.exact ? new MaskedArray(new Int8Array(0)) : undefined;
    },
    build: buildMasked,
    reduce: reduceMasked,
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
  const array = header.type.hasObjects
    ? fillFromList(emptyArray(), header, [], context)
    : fillFromBytes(emptyArray(), header, new Uint8Array(0), context);
  // Called with a shape alone, it is followed by a state.
  return args.length === 1 ? openArray(array, context) : array;
}

/** `_reconstruct(class, (0,), b'b')` makes an empty array, which its state then fills. */
function reconstruct(args: readonly unknown[], context: ReadContext): NDArray | undefined {
  const type = arrayClassOf(context.nameOf(args[0]));
  if (!type || sizeOf(checkShape(args[1])) > 0) return undefined;
  context.chargeBoth(BYTES_PER_EMPTY_ARRAY);
  const array = emptyArray();
  if (type !== 'ndarray') defineHidden(array, 'subclass', new PyGlobal('numpy', type));
  return openArray(array, context);
}

function arrayClassOf(type: PyGlobal | undefined): 'ndarray' | 'matrix' | 'recarray' | undefined {
  if (type?.module === 'numpy' && type.name === 'ndarray') return 'ndarray';
  if (MATRIX_NAMES.includes(String(type))) return 'matrix';
  return RECARRAY_NAMES.includes(String(type)) ? 'recarray' : undefined;
}

/** An array from the three parts that numpy reduces one to, or `undefined` if they make something else. */
export function arrayFromParts([maker, args, state]: readonly unknown[], context: ReadContext): NDArray | undefined {
  const isReconstruct = inMultiarray('_reconstruct').includes(String(context.nameOf(maker)));
  const array = isReconstruct ? reconstruct(list('the arguments', args), context) : undefined;
  if (array) buildArray(array, state, context);
  return array;
}

function openArray(array: NDArray, context: ReadContext): NDArray {
  if (!openArrays.has(context)) openArrays.set(context, []);
  openArrays.get(context)?.push(array);
  return array;
}

/** The state is (version, shape, dtype, whether in Fortran order, contents); the oldest has no version. */
function buildArray(array: NDArray, state: unknown, context: ReadContext): void {
  const open = openArrays.get(context);
  if (open?.at(-1) === array) open.pop();
  const parts = atMost(5, list('its state', state));
  // The state is frozen, and `slice` is slow on a frozen array.
  const first = parts.length === 5 ? 1 : 0;
  const header = headerOf(parts[first + 1], parts[first], parts[first + 2] ? 'F' : 'C', context);
  const contents = parts[first + 3];
  if (header.type.hasObjects && Array.isArray(contents)) {
    fillFromList(array, header, contents, context);
    return;
  }
  fillFromBytes(array, header, context.bytesOf(contents), context);
  // As in numpy, an array that is filled from a state gets the native byte order.
  if (header.type.isBigEndian !== HOST_IS_BIG_ENDIAN && isEncodable(header.type))
    defineHidden(array, 'elementType', { ...header.type, isBigEndian: HOST_IS_BIG_ENDIAN });
}

/** The state is that of an array, then the mask and the fill value. */
function buildMasked(array: MaskedArray, state: unknown, context: ReadContext): void {
  const parts = list('its state', state);
  const [, , , isFortran, , maskBytes, fillValue] = parts;
  buildArray(array, parts.slice(0, 5), context);
  const { shape, size, order } = array;
  const mask = viewBytes(context.bytesOf(maskBytes));
  if (mask.length % size || mask.length < size) throw new RangeError("the mask does not fit the array's shape");
  // Objects are listed in C order even where the mask is in Fortran's.
  array.mask =
    isFortran && order === 'C' ? gather(mask, mask.length / (size || 1), shape, stridesOf(shape, 'F')) : mask;
  array.fillValue = fillValue;
}

/** `_frombuffer`, of protocol 5. With order `'K'`, the buffer has the shape in C order, and its axes are then rearranged. */
function fromBuffer(args: readonly unknown[], context: ReadContext): NDArray {
  // Taking a frozen array apart by position needs an iterator, which is slow.
  const { 0: buffer, 1: dtype, 2: shape, 3: order } = atMost(5, args);
  const axisOrder = args.length === 5 ? args[4] : null;
  const bytes = context.bytesOf(buffer);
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
  const arrangedStrides = axes.map((axis) => strides[axis]);
  const gathered = gather(bytes, header.type.size, arranged, arrangedStrides);
  return fillFromBytes(stored, { ...header, shape: arranged }, gathered, context);
}

/** `scalar(dtype, contents)`. */
function readScalar(args: readonly unknown[], context: ReadContext): unknown {
  const type = elementTypeOf(atMost(2, args)[0], context);
  const contents = args[1];
  if (type.hasObjects) {
    if (context.exact) return undefined;
    return type.fields && contents instanceof NDArray ? contents.get() : contents;
  }
  const bytes = contents === undefined && type.size === 0 ? new Uint8Array(0) : context.bytesOf(contents);
  if (bytes.length !== type.size) throw new RangeError(`a scalar has ${bytes.length} bytes, not ${type.size}`);
  context.chargeBoth(type.weight * BYTES_PER_NUMBER + type.size);
  const value = decodeElement(type, bytes, 0);
  const keepsType = context.exact || type.kind === 'm';
  if (keepsType || (type.kind === 'M' && openArrays.get(context)?.length)) {
    context.chargeBoth(BYTES_PER_SCALAR_OBJECT);
    return new (keepsType ? NumpyScalar : DatetimeCell)(type, value, new Uint8Array(bytes));
  }
  return type.kind === 'f' && context.keepsSpelling ? asFloat(value as number) : value;
}

/** Many scalars of one dtype, if each reads as a plain number or boolean. */
function readNumbers(dtype: unknown, bytes: Uint8Array, context: ReadContext): unknown[] | undefined {
  const type = elementTypeOf(dtype, context);
  const count = bytes.length / type.size;
  if (context.exact || !'biuf'.includes(type.kind) || !Number.isInteger(count)) return undefined;
  context.chargeBoth(count * BYTES_PER_MEMOIZED_NUMBER);
  const data = decodeElements(type, bytes, count);
  const keepsFloats = type.kind === 'f' && context.keepsSpelling;
  const values = new Array(count);
  for (let i = 0; i < count; i++) values[i] = keepsFloats ? asFloat(data[i] as number) : elementAt(type, data, i);
  return values;
}
