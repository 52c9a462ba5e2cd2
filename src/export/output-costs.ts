// What some kinds of value cost to write out, told without writing them.
import { ownShapeOf } from '../inspect/shape.js';
import type { Column } from '../inspect/table.js';
import { sizeOf } from '../types/numpy/element-type.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { Branch, listOf } from './json-forms.js';

/** The cost of output is counted in characters, and every value costs at least this many. */
export const COST_PER_VALUE = 16;

/** An array, a frame or a sparse matrix. */
export interface Bulk {
  readonly cost: number;
  /** The object from which its memory can be reached. */
  readonly storage: unknown;
  /** The cells that may be long, or hold other values. */
  readonly members: Branch;
}

const NO_MEMBERS = /* @__PURE__ */ listOf([]);
/** The dtypes whose values are small and hold no others. */
const PLAIN_DTYPE = /^(u?int\d|float|bool|complex|datetime|timedelta)/i;

export function bulkOf(value: object): Bulk | undefined {
  if (value instanceof NDArray) {
    const { data, shape } = value;
    const members = ArrayBuffer.isView(data) ? NO_MEMBERS : listOf(data);
    return { cost: countValues(shape) * COST_PER_VALUE, storage: data, members };
  }
  const shape = ownShapeOf(value);
  if (shape?.kind === 'sparse')
    return { cost: shape.matrix.nnz * 4 * COST_PER_VALUE, storage: value, members: NO_MEMBERS };
  if (shape?.kind !== 'table' && shape?.kind !== 'column') return undefined;
  const rowCount = shape.kind === 'table' ? shape.table.rowCount : shape.column.length;
  const fields = shape.kind === 'table' ? shape.table.fields() : [];
  const columns = shape.kind === 'table' ? fields.map(({ column }) => column) : [shape.column];
  const rowCost = fields.reduce((cost, { name }) => cost + COST_PER_VALUE + name.length, COST_PER_VALUE);
  const textCost = columns.reduce((cost, { textLength = 0 }) => cost + textLength, 0);
  const visited = columns.filter(mayHoldAnything);
  const members = new Branch(rowCount * visited.length, (i) => visited[Math.floor(i / rowCount)].at(i % rowCount));
  return { cost: rowCount * rowCost + textCost, storage: value, members };
}

function mayHoldAnything({ dtype, typed, textLength }: Column): boolean {
  if (typed) return typed.type.kind === 'category';
  return textLength === undefined && !PLAIN_DTYPE.test(dtype);
}

/** The elements and the lists around them. An empty array can still have any number of empty lists. */
function countValues(shape: readonly number[]): number {
  return shape.reduce((count, _, axis) => count + sizeOf(shape.slice(0, axis + 1)), 0);
}

/** Strings have no identity, and V8 hashes a long one by its length alone. */
export function fingerprint(text: string): string {
  const middle = text.length >> 1;
  return `${text.length} ${text.slice(0, 32)}${text.slice(middle, middle + 32)}${text.slice(-32)}`;
}

const bounds: [bigint, bigint][] = [];

/** The power of two that bounds an integer's bytes. Comparing is the one test that does not read it all. */
export function sizeOfInteger(value: bigint): number {
  for (let step = 0, size = 8; size < 2 ** 26; step++, size *= 2) {
    bounds[step] ??= [-1n << BigInt(size * 8), 1n << BigInt(size * 8)];
    if (value > bounds[step][0] && value < bounds[step][1]) return size;
  }
  return 2 ** 26;
}
