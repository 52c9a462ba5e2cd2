import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dumps, loads, NDArray, PyObject } from 'picklekit';
import { scipy } from 'picklekit/scipy';
import { checkCase } from './check.js';

for (const version of ['1.10', '1.17']) {
  const cases = loads(readFileSync(new URL(`../../fixtures/scipy/scipy-${version}.pkl`, import.meta.url)));
  for (const [name, [pickled, ...expected]] of Object.entries(cases)) {
    test(`${name}: has the values that SciPy ${version} gives, and comes back from dumps`, () => {
      checkCase([pickled, ...expected]);
      checkCase([dumps(loads(pickled, { registry: scipy })), ...expected]);
      assert.ok(loads(pickled, { registry: scipy, exact: true }) instanceof PyObject);
    });
  }
}

const integers = (...values) => new NDArray(BigInt64Array.from(values, BigInt));
const read = (name, state) => loads(dumps(PyObject.instance(`scipy.sparse.${name}`, { state })), { registry: scipy });
const csr = (changes) =>
  read('csr.csr_matrix', {
    _shape: [2, 3],
    data: integers(7, 8),
    indices: integers(2, 0),
    indptr: integers(0, 1, 2),
    ...changes,
  });

test('entries gives each position once, in order', () => {
  const matrix = read('coo.coo_matrix', {
    shape: [2, 2],
    data: integers(1, 2, 4),
    row: integers(1, 0, 1),
    col: integers(0, 1, 0),
  });
  assert.equal(JSON.stringify(matrix), '{"format":"coo","dtype":"int64","shape":[2,2],"entries":[[0,1,2],[1,0,5]]}');
  assert.equal(String(matrix), 'coo_matrix(int64[2, 2], 3 stored)');
});

test('values past the last row are not entries', () => {
  const matrix = csr({ indptr: integers(0, 1, 1) });
  assert.deepEqual([matrix.nnz, [...matrix.entries()]], [1, [[0, 2, 7]]]);
});

test('get counts from the end, and refuses what is not there', () => {
  assert.equal(csr().get(-2, -1), 7);
  assert.throws(() => csr().get(2, 0), RangeError);
  assert.throws(() => csr().get(0), /2 axes/);
});

test('a shape of billions costs nothing, and is too large for toDense', () => {
  const matrix = read('_coo.coo_array', {
    _shape: [1e12, 1e12],
    data: integers(5),
    coords: [integers(3), integers(1e12 - 1)],
  });
  assert.deepEqual([matrix.get(3, -1), matrix.get(4, 4)], [5, 0]);
  assert.throws(() => matrix.toDense(), { name: 'LimitError', message: /when dense; use get\(\) or entries\(\)/ });
});

const INCONSISTENT = {
  'a column out of range': { indices: integers(3, 0) },
  'a negative column': { indices: integers(-1, 0) },
  'too few columns': { indices: integers(0) },
  'too few values': { data: integers(7) },
  'too few rows': { indptr: integers(0, 2) },
  'rows out of order': { indptr: integers(0, 2, 1) },
  'a first row that starts late': { indptr: integers(1, 1, 2) },
  'objects for values': { data: new NDArray([1, 2]) },
};

for (const [name, changes] of Object.entries(INCONSISTENT)) {
  test(`a matrix with ${name} stays inert`, () => {
    const matrix = csr(changes);
    assert.ok(matrix instanceof PyObject);
    assert.deepEqual(matrix.state._shape, [2, 3]);
  });
}
