import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  dumps,
  LimitError,
  loads,
  NDArray,
  PyByteArray,
  PyComplex,
  PyDateTime,
  PyDecimal,
  PyDict,
  PyException,
  PyFloat,
  PyFrozenSet,
  PyGlobal,
  PyObject,
  PyOrderedDict,
  PyRange,
  PySlice,
} from 'picklekit';
import { DataFrame, Index, Series } from 'picklekit/pandas';
import { scipy } from 'picklekit/scipy';
import { toJSON } from 'picklekit/tools';

class Account {
  owner = 'Ada';
}

const ordered = (entries, attributes) => Object.assign(new PyOrderedDict(entries), attributes);

const FORMS = [
  [[null, undefined, true, 1, -0, 0.1, new PyFloat(1), 1e20], '[null,null,true,1,-0.0,0.1,1.0,1e+20]'],
  [-(2n ** 70n), '-1180591620717411303424'],
  [[Number.NaN, -Infinity, new PyFloat(Infinity)], '[{"$float":"nan"},{"$float":"-inf"},{"$float":"inf"}]'],
  ['é\x1b\x7f\x9b\u202e\ud800🥒', '"é\\u001b\\u007f\\u009b\\u202e\\ud800🥒"'],
  [[new Uint8Array([0, 1]), new PyByteArray([255])], '[{"$bytes":"AAE="},{"$bytes":"/w=="}]'],
  [[new Set([1]), new PyFrozenSet([[1, 2]])], '[{"$set":[1]},{"$set":[[1,2]]}]'],
  [new Map(Object.entries({ b: 1 })).set('2', 2), '{"b":1,"2":2}'],
  [new PyDict().set(1, 'a').set('1', 'b').set([1, 2], 'c'), '{"$dict":[[1,"a"],["1","b"],[[1,2],"c"]]}'],
  [{ $bytes: 'AA==', other: 1 }, '{"$dict":[["$bytes","AA=="],["other",1]]}'],
  [{ $schema: 1 }, '{"$schema":1}'],
  [JSON.parse('{"__proto__":1,"toJSON":2}'), '{"__proto__":1,"toJSON":2}'],
  [ordered([['a', 1]], { note: 'x' }), '{"a":1,"$attributes":{"note":"x"}}'],
  [ordered([['a', 1]], { _metadata: {} }), '{"a":1}'],
  [new PyDateTime(2024, 5, 1, 9, 30, 0, 7, '+02:00'), '"2024-05-01T09:30:00.000007+02:00"'],
  [[new PyDecimal('1.10'), new Date(0)], '["1.10","1970-01-01T00:00:00.000Z"]'],
  [new PyComplex(1, Number.NaN), '{"$complex":[1,{"$float":"nan"}]}'],
  [[new PyRange(10n ** 18n), new PySlice(1, null)], '[{"$range":[0,1000000000000000000,1]},{"$slice":[1,null,null]}]'],
  [new PyGlobal('os', 'getcwd'), '{"$global":"os.getcwd"}'],
  [PyObject.instance('app.User', { state: { a: 1 } }), '{"$object":"app.User","state":{"a":1}}'],
  [
    PyObject.call('app.make', [1], { items: [2], entries: [[3, 4]] }),
    '{"$call":"app.make","args":[1],"items":[2],"entries":[[3,4]]}',
  ],
  [new PyException('ValueError', ['no']), '{"$call":"builtins.ValueError","args":["no"]}'],
  [new Account(), '{"$object":"Account","state":{"owner":"Ada"}}'],
  [new BigInt64Array([2n ** 62n]), '[4611686018427387904]'],
  [new NDArray(new Int8Array([1, 2, 3, 4, 5, 6]), [2, 3], { order: 'F' }), '[[1,3,5],[2,4,6]]'],
  [new Float32Array([1, 0.5]), '[1.0,0.5]'],
  [new NDArray(new Float64Array([1, 0.5])), '[1.0,0.5]'],
  [new NDArray(new Int8Array(0), [2, 0]), '[[],[]]'],
  [new NDArray([{ a: 1 }], []), '{"a":1}'],
  [new NDArray(new BigInt64Array([5n, -(2n ** 63n)]), [2], { dtype: 'm8[ns]' }), '["5 ns",null]'],
  [
    DataFrame.fromColumns({ a: new Float64Array([1, Number.NaN]), b: ['x', null] }),
    '[{"a":1.0,"b":"x"},{"a":null,"b":null}]',
  ],
  [DataFrame.fromColumns({ index: [1] }, { index: ['r'] }), '[{"index.1":"r","index":1}]'],
  [DataFrame.fromColumns(['a', 'a', 'a.1', 7].map((label, i) => [label, [i]])), '[{"a":0,"a.2":1,"a.1":2,"7":3}]'],
  [new Series([5], { index: new Index(['k'], { name: 'id' }) }), '[{"id":"k","value":5}]'],
  [new Index(['a', 'b']), '["a","b"]'],
];

for (const [value, json] of FORMS) test(`the form ${json}`, () => assert.equal(toJSON(value), json));

test('a sparse matrix is its entries, with duplicates added up', () => {
  const [row, col, data] = [
    [0, 0, 1],
    [1, 1, 0],
    [2, 3, 7],
  ].map((numbers) => new NDArray(new Int32Array(numbers)));
  const state = { _shape: Object.freeze([2, 2]), row, col, data };
  const matrix = loads(dumps(PyObject.instance('scipy.sparse._coo.coo_matrix', { state })), { registry: scipy });
  assert.equal(toJSON(matrix), '{"$sparse":"coo","shape":[2,2],"entries":[[0,1,5],[1,0,7]]}');
});

test('plain data comes back from JSON.parse, and is indented as by JSON.stringify', () => {
  const key = fc.string().filter((text) => !text.startsWith('$'));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(fc.string(), fc.integer(), fc.constant(null), fc.array(tie('value')), tie('dict')),
    dict: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
  }));
  const property = fc.property(value, fc.integer({ min: 0, max: 4 }), (data, indent) => {
    assert.equal(toJSON(data, { indent }), JSON.stringify(data, null, indent));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('rows of numbers stay on one line', () => {
  assert.equal(toJSON(new NDArray(new Int8Array([1, 2, 3, 4]), [2, 2]), { indent: 1 }), '[\n [1, 2],\n [3, 4]\n]');
});

test('long text and bytes survive being written in pieces', () => {
  const text = `a${'🥒'.repeat(60_000)}"`;
  assert.equal(toJSON(text), JSON.stringify(text));
  const data = Buffer.alloc(200_000, 'abcdefg');
  assert.equal(JSON.parse(toJSON(data)).$bytes, data.toString('base64'));
});

test('a shared value is written at each place, and a cycle once', () => {
  const row = [1];
  assert.equal(toJSON([row, row]), '[[1],[1]]');
  const node = {};
  node.children = [{ parent: node }];
  assert.equal(toJSON([node, node]), '[{"$id":1,"children":[{"parent":{"$ref":1}}]},{"$ref":1}]');
});

test('cycles through arrays and frames end', () => {
  const items = [null];
  items[0] = new NDArray(items, [], { dtype: 'object' });
  assert.equal(toJSON(items[0]), '{"$id":1,"$values":[{"$ref":1}]}');
  const cell = {};
  cell.frame = DataFrame.fromColumns({ a: [cell] });
  assert.equal(toJSON(cell.frame), '{"$id":1,"$values":[{"a":{"frame":{"$ref":1}}}]}');
});

test('a complete graph takes space by its edges', () => {
  const nodes = Array.from({ length: 100 }, () => []);
  for (const node of nodes) node.push(...nodes);
  assert.ok(toJSON(nodes).length < 20 * 100 * 100);
});

test('depth is not bounded by the call stack, and deep levels are not indented', () => {
  let value = [];
  for (let i = 1; i < 100_000; i++) value = [value];
  assert.equal(toJSON(value), '['.repeat(100_000) + ']'.repeat(100_000));
  assert.ok(toJSON(value, { indent: 2 }).length < 210_000);
});

test('what sharing would blow up is refused', () => {
  let doubled = [];
  for (let i = 0; i < 60; i++) doubled = [doubled, doubled];
  const long = 'x'.repeat(100_000);
  const numbers = new Uint8Array(100_000);
  const many = (make) => Array.from({ length: 20_000 }, make);
  const bombs = [
    doubled,
    many(() => long),
    many(() => ({ [long]: 1 })),
    many(() => new NDArray(numbers)),
    many(() => 1n << 100_000n),
    new NDArray(new Int8Array(0), [2 ** 40, 0]),
    new Index(new PyRange(5, 2 ** 50)),
    DataFrame.fromColumns({ a: many(() => long) }, { dtypes: { a: 'category' } }),
  ];
  for (const bomb of bombs) assert.throws(() => toJSON(bomb), { name: 'LimitError', limit: 'maxExpansion' });
});

test('maxExpansion moves the bound, and data that is only large passes', () => {
  const shared = new Array(70).fill('x'.repeat(2 ** 20));
  assert.throws(() => toJSON(shared, { limits: { maxExpansion: 2 } }), LimitError);
  assert.equal(toJSON(new NDArray(new Uint8Array(5e6))).length, 1e7 + 1);
});

test('wrong options are refused', () => {
  assert.throws(() => toJSON(1, { indent: '  ' }), TypeError);
  assert.throws(() => toJSON(1, { limits: { maxExpansion: -1 } }), TypeError);
});
