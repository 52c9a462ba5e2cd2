import type { ReadContext } from '../../registry/definition.js';
import { Registry } from '../../registry/registry.js';
import { atMost, list } from '../../types/arguments.js';
import { decodedFromState, lenient } from '../../types/libraries.js';
import { checkShape, NDArray } from '../../types/numpy/ndarray.js';
import type { TypedArray } from '../../types/typed-arrays.js';
import type { Fields } from '../../values/fields.js';
import type { PyGlobal } from '../../values/object.js';
import { SparseMatrix } from './matrix.js';

const FORMATS = ['csr', 'csc', 'coo'] as const;

function vectorOf(value: unknown, kinds: string): NDArray & { data: TypedArray } {
  const isVector = value instanceof NDArray && value.shape.length === 1;
  if (!isVector || !kinds.includes(value.elementType.kind) || !value.elementType.Storage)
    throw new TypeError('expected an array of numbers with one axis');
  return value as NDArray & { data: TypedArray };
}

/** The first `count` integers, each of which must be a position on an axis of this length. */
function positionsOf(value: unknown, count: number, length: number, context: ReadContext): TypedArray {
  const positions = vectorOf(value, 'iu').data.subarray(0, count);
  context.chargeWork(positions.length * 4 + 200);
  if (positions.length < count) throw new RangeError('there are too few positions');
  for (let i = 0; i < count; i++) {
    if (positions[i] < 0 || positions[i] >= length) throw new RangeError('a position is out of range');
  }
  return positions;
}

/** Checks everything now, so that `get` and `toDense` can rely on it. */
function readMatrix({ name }: PyGlobal, fields: Fields, context: ReadContext): SparseMatrix {
  const format = name.slice(0, 3) as SparseMatrix['format'];
  const shape = checkShape(fields._shape ?? fields.shape);
  const { data, dtype, size, elementType } = vectorOf(fields.data, 'biufc');
  const common = { format, isArray: name.endsWith('array'), shape, dtype };
  if (format === 'coo') {
    // SciPy 1.12 calls them `indices`, and before that there are only two.
    const axes = list('the coordinates', fields.coords ?? fields.indices ?? [fields.row, fields.col]);
    if (axes.length !== shape.length || axes.length === 0 || axes.some((axis) => vectorOf(axis, 'iu').size !== size))
      throw new RangeError("the coordinates don't match the shape or the values");
    const coords = axes.map((positions, axis) => positionsOf(positions, size, shape[axis], context));
    return new SparseMatrix({ ...common, data, coords });
  }
  if (shape.length !== 2 && !(shape.length === 1 && format === 'csr')) throw new RangeError('the shape does not fit');
  const [groups, length] = shape.length === 1 ? [1, shape[0]] : format === 'csr' ? shape : shape.toReversed();
  if (vectorOf(fields.indptr, 'iu').size !== groups + 1) throw new RangeError('indptr does not match the shape');
  const indptr = positionsOf(fields.indptr, groups + 1, size + 1, context);
  for (let group = 0; group <= groups; group++) {
    if (group === 0 ? indptr[0] > 0 : indptr[group] < indptr[group - 1]) throw new RangeError('indptr is out of order');
  }
  // The arrays may have room to spare at their ends.
  const count = Number(indptr[groups]);
  const indices = positionsOf(fields.indices, count, length, context);
  return new SparseMatrix({
    ...common,
    data: data.subarray(0, count * (elementType.kind === 'c' ? 2 : 1)),
    indices,
    indptr,
  });
}

/** `csr_matrix((data, indices, indptr), shape)` or `coo_matrix((data, coords), shape)`, which `dumps` writes. */
function construct(args: readonly unknown[], context: ReadContext, name: PyGlobal): SparseMatrix {
  const [parts, shape] = atMost(2, args);
  const [data, indices, indptr] = list('the arrays', parts);
  return readMatrix(name, { shape, data, indices, indptr }, context);
}

function defineScipy(): Registry {
  const names = FORMATS.flatMap((format) =>
    ['', `._${format}`, `.${format}`, '._arrays'].flatMap((module) => [
      `scipy.sparse${module}.${format}_matrix`,
      `scipy.sparse${module}.${format}_array`,
    ]),
  );
  const registry = new Registry();
  registry.define(names, {
    ...decodedFromState(SparseMatrix, ({ type, state }, context) =>
      readMatrix(type as PyGlobal, context.keywords(state), context),
    ),
    call: lenient(construct),
  });
  return registry;
}

/** Reads SciPy's CSR, CSC and COO matrices and arrays: `loads(bytes, { registry: [defaultRegistry, scipy] })`. */
export const scipy: Registry = /* @__PURE__ */ defineScipy();
