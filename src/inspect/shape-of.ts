// The shapes of the values that the core reads. A library's class supplies its own.
import { ownFields } from '../registry/state.js';
import { MaskedArray } from '../types/numpy/masked.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { PyCounter, PyDefaultDict, PyDeque, PyOrderedDict } from '../types/stdlib/collections.js';
import { PyPath } from '../types/stdlib/path.js';
import { PyRange, PySlice } from '../types/stdlib/range.js';
import { TYPED_ARRAYS, type TypedArray } from '../types/typed-arrays.js';
import { PickleBuffer, PyByteArray } from '../values/bytes.js';
import { describe, type Fields, isObject, isPlainObject, isTuple } from '../values/fields.js';
import { foldCode, PyGlobal, PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { PyFrozenSet } from '../values/set.js';
import { isBytesLike, viewBytes } from '../wire/bytes.js';
import { isInt } from '../wire/integers.js';
import { ArrayView, withType } from './array-view.js';
import { callOfError, shapeOfObject } from './object-shape.js';
import { childrenNamed, lazySequence, mapSequence, numbered } from './sequences.js';
import { type Child, ownShapeOf, type Shape } from './shape.js';
import { Undecoded } from './table.js';
import { counted, spellName } from './text.js';

/** The classes whose names are not Python's with `Py` before it. */
const PYTHON_NAMES: Readonly<Record<string, string>> = {
  Float: 'float',
  Complex: 'complex',
  Date: 'date',
  Time: 'time',
  DateTime: 'datetime',
  TimeDelta: 'timedelta',
  DType: 'dtype',
};

export function shapeOf(value: unknown): Shape {
  if (typeof value !== 'object' || value === null) return { typeName: nameOfPrimitive(value), kind: 'scalar' };
  if (Array.isArray(value)) return shapeOfList(value);
  if (isPlainObject(value)) return { typeName: 'dict', kind: 'dict', children: childrenNamed('key', value) };
  if (value instanceof Map) return shapeOfMap(value);
  if (value instanceof PyObject)
    return foldCode(value) === value ? shapeOfObject(value) : { typeName: 'global', kind: 'scalar' };
  if (value instanceof NDArray) return { typeName: nameOfArray(value), kind: 'array', view: new ArrayView(value) };
  return ownShapeOf(value) ?? shapeOfOther(value);
}

/** The one element of a numpy scalar or an array with no axes; any other value as it is. */
export function unwrapScalar(value: unknown): unknown {
  if (value instanceof NumpyScalar) return withType(value.value, value.elementType);
  if (!(value instanceof NDArray) || value.shape.length > 0) return value;
  const element = new ArrayView(value).element(0);
  // An element that is an array too might be the very same one.
  return element instanceof NDArray ? value : element;
}

/** A few words for a message, on what a value is to Python. */
export function describeValue(value: unknown): string {
  const shape = shapeOf(value);
  if (shape.kind === 'array') return `an array of ${counted(shape.view.shape.length, 'axis', 'axes')}`;
  const isOrdinary = !isObject(value) || ['list', 'tuple', 'dict'].includes(shape.typeName);
  if (isOrdinary) return isObject(value) ? `a ${shape.typeName}` : describe(value);
  return `an instance of ${spellName(shape.typeName)}`;
}

/** The bytes of a value that is `bytes` or `bytearray` to Python. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof PickleBuffer) return value.raw();
  return isBytesLike(value) && (value instanceof Uint8Array || !('length' in value)) ? viewBytes(value) : undefined;
}

function nameOfPrimitive(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return 'str';
    case 'boolean':
      return 'bool';
    case 'bigint':
      return 'int';
    case 'number':
      return isInt(value) ? 'int' : 'float';
    case 'function':
    case 'symbol':
      return 'global';
    default:
      return 'NoneType';
  }
}

function shapeOfList(list: readonly unknown[]): Shape {
  const children = numbered('item', list);
  if (!(list instanceof PyDeque)) return { typeName: isTuple(list) ? 'tuple' : 'list', kind: 'list', children };
  return { typeName: 'deque', kind: 'list', children, attributes: attributesAmong({ maxlen: list.maxlen }) };
}

function shapeOfMap(map: Map<unknown, unknown>): Shape {
  const children = mapSequence(lazySequence(map, map.size), ([key, value]): Child => ({ kind: 'key', key, value }));
  if (map instanceof PyDefaultDict) {
    const attributes = attributesAmong({ default_factory: map.defaultFactory });
    return { typeName: 'defaultdict', kind: 'dict', children, attributes };
  }
  if (map instanceof PyOrderedDict) {
    // PyTorch's own notes on a state dict are not part of the data.
    const { _metadata, ...fields } = ownFields(map) ?? {};
    const attributes = Object.entries(fields).map(([key, value]): Child => ({ kind: 'attribute', key, value }));
    return { typeName: 'OrderedDict', kind: 'dict', children, attributes };
  }
  return { typeName: map instanceof PyCounter ? 'Counter' : 'dict', kind: 'dict', children };
}

/** Those of the fields that are set. */
function attributesAmong(fields: Fields): Child[] {
  return Object.entries(fields).flatMap(([key, value]) => (value === null ? [] : { kind: 'attribute', key, value }));
}

function nameOfArray(array: NDArray): string {
  if (array instanceof MaskedArray) return 'MaskedArray';
  return 'requiresGrad' in array ? 'Tensor' : (array.subclass?.name ?? 'ndarray');
}

function shapeOfOther(value: object): Shape {
  if (value instanceof ArrayView) return { typeName: nameOfArray(value.array), kind: 'array', view: value };
  if (value instanceof Set) {
    const children = numbered('item', lazySequence(value, value.size));
    return { typeName: value instanceof PyFrozenSet ? 'frozenset' : 'set', kind: 'set', children };
  }
  if (value instanceof Error) return shapeOfObject(callOfError(value));
  if (value instanceof PyRange || value instanceof PySlice) {
    const bounds = [value.start, value.stop, value.step].slice(0, value.step === 1 ? 2 : 3);
    return {
      typeName: value instanceof PyRange ? 'range' : 'slice',
      kind: 'object',
      children: numbered('argument', bounds),
    };
  }
  if (value instanceof Undecoded) return { typeName: value.dtype, kind: 'scalar' };
  if (bytesOf(value)) return { typeName: value instanceof PyByteArray ? 'bytearray' : 'bytes', kind: 'scalar' };
  if (ArrayBuffer.isView(value)) return shapeOfTypedArray(value as TypedArray);
  const typeName = nameOfInstance(value);
  // An instance of a class that is not known here shows its fields, unless it can spell itself.
  const fields =
    value instanceof Printable || value.toString !== Object.prototype.toString ? undefined : ownFields(value);
  return fields
    ? { typeName, kind: 'object', children: childrenNamed('attribute', fields) }
    : { typeName, kind: 'scalar' };
}

function shapeOfTypedArray(numbers: TypedArray): Shape {
  const hasDtype = Object.values(TYPED_ARRAYS).some((Storage) => numbers instanceof Storage);
  if (hasDtype) return { typeName: 'array', kind: 'array', view: new ArrayView(new NDArray(numbers)) };
  return { typeName: 'array', kind: 'list', children: numbered('item', numbers) };
}

function nameOfInstance(value: object): string {
  if (value instanceof NumpyScalar) return value.dtype;
  if (value instanceof PyPath) return value.kind;
  if (value instanceof PyGlobal) return 'global';
  if (value instanceof Date) return 'datetime';
  // A bundler may put a number after the name.
  const name = String(value.constructor?.name).replace(/\$\d+$/, '');
  if (!(value instanceof Printable)) return name;
  return PYTHON_NAMES[name.replace(/^Py/, '')] ?? name.replace(/^Py/, '');
}
