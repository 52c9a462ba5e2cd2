import { defineHidden } from '../../values/fields.js';
import type { PyGlobal } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { LimitError } from '../../wire/errors.js';
import { integerIn, list } from '../arguments.js';
import { TYPED_ARRAYS } from '../typed-arrays.js';
import type { DataOf, DTypeName } from './data-types.js';
import { type ElementType, nameOf, parseElementType, sizeOf } from './element-type.js';
import { type ArrayData, elementAt, encodeElements, nest, stridesOf } from './elements.js';
import { elementToJSON } from './scalar.js';

/** numpy's own limit. */
const MAX_AXES = 64;
/** An empty array's shape can ask for any number of empty lists. */
const MAX_EMPTY_LISTS = 1_000_000;

/** The shape as a tuple of lengths. */
export function checkShape(shape: unknown): readonly number[] {
  const lengths = list('the shape', shape);
  if (lengths.length > MAX_AXES) throw new RangeError(`a shape has at most ${MAX_AXES} axes`);
  for (let axis = 0; axis < lengths.length; axis++) integerIn('a length', lengths[axis], 0, Number.MAX_SAFE_INTEGER);
  return (Object.isFrozen(lengths) ? lengths : Object.freeze([...lengths])) as readonly number[];
}

/**
 * A numpy array. `Data` is the type of its `data`; a loaded array gets one from `as`.
 *
 * @example
 * new NDArray(Float32Array.of(1, 2, 3, 4), [2, 2]).toList(); // [[1, 2], [3, 4]]
 * loads<NDArray>(bytes).as('float32').data; // a Float32Array
 */
export class NDArray<Data extends ArrayData = ArrayData> {
  /** Only a type: without it, `instanceof` would give an `NDArray<any>`, whose `data` goes unchecked. */
  declare static [Symbol.hasInstance]: <T>(
    this: { prototype: T },
    value: unknown,
  ) => value is T extends { data: infer Data } ? (unknown extends Data ? NDArray : T) : T;

  /** numpy's name for the elements, such as `'float64'`, `'<U5'` or `'datetime64[ns]'`. */
  declare readonly dtype: string;
  declare readonly shape: readonly number[];
  /** How `data` is laid out: `'C'` has the last axis changing fastest, `'F'` the first. */
  declare readonly order: 'C' | 'F';
  /** The elements, flat and in native byte order; a typed array where one fits. */
  declare readonly data: Data;
  /** @internal */
  declare readonly elementType: ElementType;
  /** @internal The pickled bytes or list, for a dtype whose `data` can't be encoded again. */
  declare readonly payload?: Uint8Array | readonly unknown[];
  /** @internal Gives one element without decoding all of `data`. */
  declare decodeAt?: (index: number) => unknown;
  /** @internal `numpy.matrix` or `numpy.recarray`. */
  declare readonly subclass?: PyGlobal;

  /**
   * `data` is not copied. The dtype follows from a typed array; a plain array gives strings, or else objects.
   * `dtype` chooses another with the same storage, such as `'bool'` for a `Uint8Array`. `order` is `'C'` by default.
   *
   * @throws {TypeError} If `data` is not the kind of array that holds the dtype.
   * @throws {RangeError} If `data` does not fill the shape, or a number is too large for `float16`.
   */
  constructor(data: Data, shape?: readonly number[], options: { dtype?: string; order?: 'C' | 'F' } = {}) {
    const { dtype = inferDtype(data), order = 'C' } = options;
    if (order !== 'C' && order !== 'F') throw new TypeError("the order is 'C' or 'F'");
    const type = parseElementType(dtype);
    const { Storage } = type;
    if (Storage ? classNameOf(data) !== Storage.name : !Array.isArray(data) || !'USO'.includes(type.kind)) {
      throw new TypeError(
        `the data of a ${dtype} array is ${Storage ? `a ${Storage.name}` : 'a plain array of strings, bytes or objects'}`,
      );
    }
    const count = data.length / (type.kind === 'c' ? 2 : 1);
    const lengths = checkShape(shape ?? [count]);
    if (sizeOf(lengths) !== count)
      throw new RangeError(`${count} elements don't fill the shape (${lengths.join(', ')})`);
    // Of the dtypes of numbers, float16 alone holds less than its typed array does.
    if (nameOf(type) === 'float16') encodeElements(type, data);
    setContents(this, type, lengths, order, data);
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /**
   * The same array, with the type of `data` that the dtype has. Nothing is converted.
   *
   * @throws {TypeError} If the array has another dtype.
   */
  as<Name extends DTypeName>(dtype: Name): NDArray<DataOf<Name>> {
    if (dtype !== this.dtype) throw new TypeError(`expected an array of ${dtype}, found ${this}`);
    return this as NDArray as NDArray<DataOf<Name>>;
  }

  /** The element at one index for each axis. A negative index counts from the end. */
  get(...index: number[]): unknown {
    const { shape } = this;
    if (index.length !== shape.length)
      throw new RangeError(`the array has ${shape.length} axes, so get takes as many indexes`);
    let flat = 0;
    for (let step = 0; step < shape.length; step++) {
      const axis = this.order === 'C' ? step : shape.length - 1 - step;
      const at = integerIn('the index', index[axis], -shape[axis], shape[axis] - 1);
      flat = flat * shape[axis] + (at < 0 ? at + shape[axis] : at);
    }
    return this.valueAt(flat);
  }

  /** Nested arrays of the elements; for an array with no axes, its one element. */
  toList(): unknown {
    return nestElements(this, (index) => this.valueAt(index));
  }

  /** @internal Throws if a walk over the whole shape would cost far more than the array's data. */
  checkExpansion(): void {
    const { shape } = this;
    if (shape.includes(0) && sizeOf(shape.slice(0, shape.indexOf(0))) > MAX_EMPTY_LISTS) {
      throw new LimitError('engine', `an empty array of shape (${shape.join(', ')}) makes too many empty lists`);
    }
  }

  /** As `toList`, with an integer that is too large for a `number` as its digits. */
  toJSON(): unknown {
    const json = nestElements(this, (index) => elementToJSON(this.elementType, this.valueAt(index)));
    // With no axes this is the element itself, and `JSON.stringify` does not call a second `toJSON`.
    const toJSON = (json as { toJSON?: unknown } | null)?.toJSON;
    return typeof toJSON === 'function' && !(json instanceof Printable) ? toJSON.call(json) : json;
  }

  toString(): string {
    return `${this.dtype}[${this.shape.join(', ')}]`;
  }

  /** @internal The element at an index into `data`. */
  valueAt(index: number): unknown {
    return this.decodeAt ? this.decodeAt(index) : elementAt(this.elementType, this.data, index);
  }
}

function nestElements(array: NDArray, valueAt: (index: number) => unknown): unknown {
  array.checkExpansion();
  return nest(array.shape, stridesOf(array.shape, array.order), valueAt);
}

/** Fills an array that exists already: a pickle makes one first, and says what is in it afterwards. */
export function setContents(
  array: NDArray,
  type: ElementType,
  shape: readonly number[],
  order: 'C' | 'F',
  data: ArrayData,
): void {
  const fields = array as { -readonly [Key in keyof NDArray]: NDArray[Key] };
  fields.dtype = nameOf(type);
  fields.shape = shape;
  fields.order = order;
  fields.data = data;
  // Defining a property takes several times as long as setting one.
  if (fields.elementType) fields.elementType = type;
  else defineHidden(array, 'elementType', type);
}

/** Unlike `instanceof`, this also knows a typed array of another realm. */
function classNameOf(data: unknown): string {
  return Object.prototype.toString.call(data).slice(8, -1);
}

function inferDtype(data: ArrayData): string {
  if (Array.isArray(data)) {
    if (data.length === 0 || !data.every((item) => typeof item === 'string' && !item.endsWith('\0'))) return 'object';
    return `U${data.reduce((longest, text) => Math.max(longest, [...text].length), 1)}`;
  }
  const code = Object.keys(TYPED_ARRAYS).find((candidate) => TYPED_ARRAYS[candidate].name === classNameOf(data));
  if (!code) throw new TypeError('NDArray takes a typed array or a plain array');
  return code;
}
