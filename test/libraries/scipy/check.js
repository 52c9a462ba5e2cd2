import assert from 'node:assert/strict';
import { loads } from 'picklekit';
import { SparseMatrix, scipy } from 'picklekit/scipy';

/** Every index of a shape, in C order. */
function indexesOf(shape) {
  const along = (length) => Array.from({ length }, (_, i) => i);
  return shape.reduce((indexes, length) => indexes.flatMap((index) => along(length).map((i) => [...index, i])), [[]]);
}

/** Compares a matrix with what test/fixtures/scipy/cases.py says of it. */
export function checkCase([pickled, format, nnz, dense]) {
  const matrix = loads(pickled, { registry: scipy, unknown: 'error' });
  assert.ok(matrix instanceof SparseMatrix);
  assert.deepEqual([matrix.format, matrix.nnz, matrix.shape, matrix.dtype], [format, nnz, dense.shape, dense.dtype]);
  assert.deepEqual(matrix.toDense().toList(), dense.toList());
  for (const index of indexesOf(dense.shape)) assert.deepEqual(matrix.get(...index), dense.get(...index));
  for (const entry of matrix.entries()) assert.deepEqual(entry.at(-1), dense.get(...entry.slice(0, -1)));
}
