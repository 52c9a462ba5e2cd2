import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { dumps, LimitError, NDArray, PyObject, PyRange, PySlice } from 'picklekit';
import { DataFrame, Index } from 'picklekit/pandas';
import {
  arrow,
  arrowColumn,
  backed,
  block,
  frame,
  frameOfBlocks,
  index,
  int64,
  objects,
  range,
  read,
  tuple,
} from './layouts.js';

const ones = int64([1, 1], 'int64', [1, 2]);
const foreign = PyObject.instance('pint_pandas.PintArray', { state: { _data: int64([1, 2]) } });

function categorical(codes, categories) {
  const dtype = PyObject.instance('pandas.CategoricalDtype', { state: { categories, ordered: false } });
  return backed('Categorical', dtype, int64(codes));
}

function sparse(length, rows) {
  const state = {
    _sparse_index: PyObject.call('pandas._libs.sparse.IntIndex', [length, int64(rows)]),
    _sparse_values: int64(rows),
    _dtype: PyObject.instance('pandas.SparseDtype', { state: { _fill_value: 0 } }),
  };
  return PyObject.instance('pandas.arrays.SparseArray', { state });
}

/** An Arrow list with these offsets into so many nulls, which take no bytes. */
function listsOfNulls(offsets, count) {
  const items = arrow('null', count, []).args[0];
  const type = PyObject.call('pyarrow.lib.list_', [PyObject.call('pyarrow.lib.field', ['item', items[0], true, null])]);
  return arrowColumn(arrow(type, offsets.length - 1, [Int32Array.from(offsets)], { children: [items] }));
}

const UNDECODED = [
  [listsOfNulls([0, 1, 3], 2), /dtype list<item: null>\[pyarrow\].*out of range/],
  [foreign, /dtype pint_pandas.PintArray, which is not decoded$/],
  [arrowColumn(arrow(PyObject.call('pyarrow.lib.list_'), 2, [])), /dtype list\[pyarrow\]/],
  [arrowColumn(arrow('int32', 2, [Int32Array.of(1)])), /dtype int32\[pyarrow\].*has 4 bytes, and 8 are needed/],
  [arrowColumn(arrow('string', 2, [Int32Array.of(0, 9, 1), new Uint8Array(2)])), /offsets are out of order/],
  [categorical([0, 0], index('Index', { data: foreign })), /Categorical.*categories are not decoded/],
  [sparse(2, [1, 0]), /SparseArray.*out of order/],
  [PyObject.instance('pandas.arrays.IntegerArray', { state: { _data: int64([1, 2]) } }), /IntegerArray/],
];

for (const [values, message] of UNDECODED) {
  test(`a column that is not decoded says ${message} and spoils no other`, () => {
    const loaded = read(frame({ good: ones, odd: values }, 2));
    assert.deepEqual(loaded.column('good'), BigInt64Array.of(1n, 1n));
    assert.deepEqual(loaded.toRecords({ columns: ['good'] }), [{ good: 1 }, { good: 1 }]);
    assert.match(inspect(loaded), /'odd': .* \(not decoded\)/);
    for (const ask of [() => loaded.column('odd'), () => loaded.get(0, 1), () => loaded.toRecords()])
      assert.throws(ask, { name: 'PickleError', code: 'dtype', message });
    assert.throws(() => dumps({ loaded }), { name: 'PicklingError', path: '$.loaded', message: /'odd'.*exact: true/ });
  });
}

test('an index that is not decoded leaves the columns readable', () => {
  const loaded = read(frame({ good: ones }, index('Index', { data: foreign, name: 'mass' })));
  assert.deepEqual([loaded.toRecords(), loaded.index.names], [[{ good: 1 }, { good: 1 }], ['mass']]);
  assert.throws(() => loaded.index.get(0), /pint_pandas.PintArray/);
});

test('a code with no category, and a string that is not UTF-8, are errors', () => {
  const text = arrowColumn(arrow('string', 1, [Int32Array.of(0, 1), Uint8Array.of(255)]));
  const loaded = read(frame({ kind: categorical([5], range(2)), text }, 1));
  assert.throws(() => loaded.column('kind'), { code: 'malformed', message: /code 5, and there are 2 categories/ });
  assert.throws(() => loaded.column('text'), { code: 'malformed', message: /not valid UTF-8/ });
});

const INERT = {
  'a state that is only a manager, as before pandas 0.15': PyObject.instance('pandas.DataFrame', { state: tuple(1) }),
  'no state': PyObject.instance('pandas.core.series.Series'),
  'too few rows in a block': frame({ v: ones }, 3),
  'a column in no block': frameOfBlocks([block(ones, new PySlice(0, 1, 1))], range(2), range(2)),
  'a column in two blocks': frameOfBlocks([block(ones, int64([0])), block(ones, int64([0]))], range(2), range(2)),
  'a block beyond the columns': frameOfBlocks([block(ones, int64([1]))], range(1), range(2)),
  'a unit that is not known': PyObject.call('pandas._libs.tslibs.timestamps._unpickle_timestamp', [1, null, null, 99]),
  'other arguments to the constructor': PyObject.call('pandas.DataFrame', [[[1, 2]]]),
};

for (const [name, value] of Object.entries(INERT)) {
  test(`an object with ${name} stays inert, and shared`, () => {
    const [first, second] = read([value, value]);
    assert.ok(first instanceof PyObject);
    assert.equal(String(first.type), String(value.type));
    assert.equal(first, second);
  });
}

test('a frame can hold itself', () => {
  const cell = objects(null);
  const inert = frame({ self: cell }, 1);
  cell.data[0] = inert;
  const loaded = read(inert);
  assert.ok(loaded instanceof DataFrame);
  assert.equal(loaded.get(0, 0), loaded);
});

test('billions of rows cost nothing until they are asked for at once', () => {
  const loaded = read(frame({ v: sparse(1e12, [5]) }, 1e12));
  assert.deepEqual([loaded.shape, loaded.get(5, 0), loaded.get(-1, 0)], [[1e12, 1], 5, 0]);
  assert.equal(loaded.index.get(-1), 1e12 - 1);
  for (const ask of [() => loaded.index.toList(), () => loaded.column('v'), () => loaded.toRecords()])
    assert.throws(ask, { name: 'LimitError', message: /1000000000000 .* get\(\)/ });
  assert.equal(read(new Index(new PyRange(1e12))).length, 1e12);
});

test('billions of columns with no rows pass the limits', () => {
  const empty = new NDArray(new Float64Array(0), [2e9, 0]);
  assert.throws(() => read(frameOfBlocks([block(empty, new PySlice(0, 2e9, 1))], range(2e9), range(0))), LimitError);
});

test('an Arrow list of billions of nulls passes the limits', () => {
  assert.throws(() => read(frame({ v: listsOfNulls([0, 2e9], 2e9) }, 1)), LimitError);
});

test('categories of categories nest only so deep', () => {
  let categories = range(1);
  for (let depth = 0; depth < 20_000; depth++) categories = index('Index', { data: categorical([0], categories) });
  assert.ok(read(categories) instanceof PyObject);
});

test('a label that doubles sixty times has a short key', () => {
  let label = tuple();
  for (let depth = 0; depth < 60; depth++) label = tuple(label, label);
  const labels = index('Index', { data: objects(label) });
  const [record] = read(frameOfBlocks([block(ones, int64([0]))], labels, range(2))).toRecords();
  assert.ok(Object.keys(record)[0].length < 3000);
});
