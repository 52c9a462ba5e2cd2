import { ownShape, type Shape } from '../../inspect/shape.js';
import { DEFAULT_MAX_BYTES } from '../../limits/budget.js';
import { integerIn } from '../../types/arguments.js';
import { makeWritable } from '../../types/libraries.js';
import { type ElementType, parseElementType, sizeOf } from '../../types/numpy/element-type.js';
import { elementAt, stridesOf } from '../../types/numpy/elements.js';
import { NDArray } from '../../types/numpy/ndarray.js';
import type { TypedArray, TypedArrayClass } from '../../types/typed-arrays.js';
import { defineHidden, itemToJSON, tuple } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { LimitError } from '../../wire/errors.js';
import { EntryOrder } from './entries.js';

/** The fields that a matrix is made of. */
export type MatrixParts = Pick<
  SparseMatrix,
  'format' | 'isArray' | 'shape' | 'dtype' | 'data' | 'indices' | 'indptr' | 'coords'
>;

/** Made when first needed, and hidden from comparison. */
interface Lookup {
  readonly type: ElementType;
  readonly order: EntryOrder;
}

/** A sparse matrix or array of SciPy. Its fields have SciPy's names and meanings. */
export class SparseMatrix {
  static {
    makeWritable(SparseMatrix);
  }

  declare readonly format: 'csr' | 'csc' | 'coo';
  /** Whether it is a `csr_array` or the like, rather than a `csr_matrix`. */
  declare readonly isArray: boolean;
  /** Two lengths for a matrix. An array can have one, or in the COO format any number. */
  declare readonly shape: readonly number[];
  /** numpy's name for the values, such as `'float64'`. */
  declare readonly dtype: string;
  /** The stored values, as in `NDArray.data`. */
  declare readonly data: TypedArray;
  /** CSR and CSC: the column, or the row, of each stored value. */
  declare readonly indices?: TypedArray;
  /** CSR and CSC: where the values of each row, or column, begin. */
  declare readonly indptr?: TypedArray;
  /** COO: for each axis, the position of each stored value. */
  declare readonly coords?: readonly TypedArray[];
  declare private readonly lookup?: Lookup;

  /** @internal The parts have been checked. */
  constructor(parts: MatrixParts) {
    Object.assign(this, parts);
  }

  /** The number of stored values, with zeros and repeats. */
  get nnz(): number {
    return (this.indices ?? (this.coords as TypedArray[])[0]).length;
  }

  get [Symbol.toStringTag](): string {
    return 'SparseMatrix';
  }

  /** The value at one index for each axis. A negative index counts from the end. */
  get(...index: number[]): unknown {
    const { shape, format } = this;
    if (index.length !== shape.length)
      throw new RangeError(`the matrix has ${shape.length} axes, so get takes as many indexes`);
    const key = index.map(
      (at, axis) => integerIn('the index', at, -shape[axis], shape[axis] - 1) + (at < 0 ? shape[axis] : 0),
    );
    const group = format === 'coo' || key.length === 1 ? 0 : format === 'csr' ? key.shift() : key.pop();
    return this.sum(this.getLookup().order.find(group as number, key));
  }

  /** Each position that has a stored value, once: `[row, column, value]`. CSC goes column by column, the others by row. */
  *entries(): IterableIterator<[...index: number[], value: unknown]> {
    for (const { group, key, entries } of this.getLookup().order)
      yield [...this.indexOf(group, key), this.sum(entries)];
  }

  /** Every value, with the zeros. A result of 4 GiB or more is a `LimitError`. */
  toDense(): NDArray {
    const { type, order } = this.getLookup();
    const dense = this.zeros(type, sizeOf(this.shape));
    const strides = stridesOf(this.shape, 'C');
    for (const { group, key, entries } of order) {
      const position = this.indexOf(group, key).reduce((sum, at, axis) => sum + at * strides[axis], 0);
      this.addUp(entries, dense, position);
    }
    return new NDArray(dense, this.shape, { dtype: this.dtype });
  }

  toJSON(): { format: string; dtype: string; shape: readonly number[]; entries: unknown[][] } {
    return {
      format: this.format,
      dtype: this.dtype,
      shape: this.shape,
      entries: Array.from(this.entries(), (entry) => entry.map(itemToJSON)),
    };
  }

  toString(): string {
    return `${this.className}(${this.dtype}[${this.shape.join(', ')}], ${this.nnz} stored)`;
  }

  /** @internal */
  [ownShape](): Shape {
    return { typeName: this.className, kind: 'sparse', matrix: this };
  }

  /** @internal */
  toPython(): PyObject {
    const { indices, indptr, coords } = this;
    const arrays = (coords ?? ([indices, indptr] as TypedArray[])).map((integers) => new NDArray(integers));
    const values = new NDArray(this.data, undefined, { dtype: this.dtype });
    const parts = coords ? tuple(values, tuple(...arrays)) : tuple(values, ...arrays);
    return PyObject.call(`scipy.sparse.${this.className}`, [parts, tuple(...this.shape)]);
  }

  private get className(): string {
    return `${this.format}_${this.isArray ? 'array' : 'matrix'}`;
  }

  private getLookup(): Lookup {
    if (!this.lookup) {
      const order = new EntryOrder(this.indptr ?? [0, this.nnz], this.coords ?? [this.indices as TypedArray]);
      defineHidden(this, 'lookup', { type: parseElementType(this.dtype), order });
    }
    return this.lookup as Lookup;
  }

  private indexOf(group: number, key: number[]): number[] {
    if (key.length === this.shape.length) return key;
    return this.format === 'csr' ? [group, key[0]] : [key[0], group];
  }

  private zeros(type: ElementType, count: number): TypedArray {
    const problem = `${this} would take ${count * type.size} bytes when dense; use get() or entries()`;
    if (count * type.size >= DEFAULT_MAX_BYTES) throw new LimitError('engine', problem);
    try {
      return new (type.Storage as TypedArrayClass)(count * (type.kind === 'c' ? 2 : 1));
    } catch (cause) {
      throw new LimitError('engine', problem, { cause });
    }
  }

  private sum(entries: readonly number[]): unknown {
    const { type } = this.getLookup();
    if (entries.length === 1) return elementAt(type, this.data, entries[0]);
    const total = new (type.Storage as TypedArrayClass)(2);
    this.addUp(entries, total, 0);
    return elementAt(type, total, 0);
  }

  /** Adds in the values' own type, so that the sum rounds and wraps as numpy's does. */
  private addUp(entries: readonly number[], target: TypedArray, position: number): void {
    const { kind } = this.getLookup().type;
    const width = kind === 'c' ? 2 : 1;
    const [totals, values] = [target, this.data] as Float64Array[];
    for (const entry of entries) {
      if (kind === 'b') totals[position] |= values[entry];
      else for (let part = 0; part < width; part++) totals[position * width + part] += values[entry * width + part];
    }
  }
}
