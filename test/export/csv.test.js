import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NDArray, PyDate, PyDateTime, PyDecimal, PyFloat, PyObject, PyPath, PyTimeDelta } from 'picklekit';
import { DataFrame, Series, Timedelta, Timestamp } from 'picklekit/pandas';
import { toCSV } from 'picklekit/tools';

const frame = DataFrame.fromColumns({ a: new Float64Array([1, Number.NaN]), b: [true, false] });

const order = (state) => PyObject.instance('shop.Order', { state });
const noon = (microsecond) => new PyDateTime(2024, 5, 1, 12, 0, 0, microsecond);
const NOONS = '2024-05-01T12:00:00.000000\n2024-05-01T12:00:00.500000\n';

class Point {
  x = 1;
}

const TABLES = [
  ['a frame', frame, 'a,b\n1.0,True\n,False\n'],
  ['frames', [frame, frame], 'a,b\n1.0,True\n,False\n1.0,True\n,False\n'],
  ['a series', new Series([1], { name: 'n', index: ['k'] }), 'index,n\nk,1\n'],
  ['records', [{ a: 1 }, { b: '', a: null }], 'a,b\n1,\n,""\n'],
  ['records whose keys only look alike', [new Map().set(1, 'x').set('1', 'y')], '1.1,1\nx,y\n'],
  ['rows', [[1, 2], [3]], '1,2\n3\n'],
  ['a matrix', new NDArray(new Int8Array([1, 2, 3, 4]), [2, 2], { order: 'F' }), '1,3\n2,4\n'],
  ['a list', [1, null, 2n ** 64n], '1\n""\n18446744073709551616\n'],
  ['columns', { a: [1, 2], b: new Int8Array([3, 4]) }, 'a,b\n1,3\n2,4\n'],
  ['a dict', { a: new PyDate(2024, 5, 1), b: [1, 'x'] }, 'key,value\na,2024-05-01\nb,"[1,""x""]"\n'],
  [
    'objects, with plain cells',
    [
      order({ total: new PyFloat(10), status: PyObject.call('shop.Status', ['paid']), tags: new Set(['gift']) }),
      null,
      order(Object.freeze([null, { total: new PyDecimal('-1.50'), key: new Uint8Array([1]) }])),
    ],
    'total,status,tags,key\n10.0,paid,"[""gift""]",\n,,,\n-1.50,,,AQ==\n',
  ],
  ['namedtuples', [PyObject.instance('app.Point', { args: [1, 2] })], '1,2\n'],
  ['instances of a class', [new Point()], 'x\n1\n'],
  ['datetimes of one width', [noon(0), noon(500_000)], NOONS],
  ['datetimes of one width in objects', [order({ at: noon(0) }), order({ at: noon(500_000) })], `at\n${NOONS}`],
  [
    'timestamps of one width',
    DataFrame.fromColumns({ at: [0n, 500n].map((ms) => new Timestamp((1_714_564_800_000n + ms) * 10n ** 6n)) }),
    `at\n${NOONS}`,
  ],
  [
    'float32',
    DataFrame.fromColumns({ a: new Float32Array([19.99, 1e-45, 16777216]) }),
    'a\n19.99\n1e-45\n16777216.0\n',
  ],
  ['a matrix of float32', new NDArray(new Float32Array([0.1, 3.4028235e38]), [1, 2]), '0.1,3.4028235e+38\n'],
  ['float16', new NDArray(new Float32Array([0.0999755859375, 65504]), [2], { dtype: 'float16' }), '0.1\n65500.0\n'],
  ['nothing', [], ''],
  ['text that needs quotes', [['a,b', 'say "hi"', 'x\ny', ' z', 'a;=1']], '"a,b","say ""hi""","x\ny"," z","a;=1"\n'],
  ['half a surrogate pair', ['\ud800🥒'], '\\ud800🥒\n'],
];

for (const [name, value, csv] of TABLES) test(name, () => assert.equal(toCSV(value), csv));

test('formulas stay text, in headers too, and numbers stay numbers', () => {
  assert.equal(toCSV([{ '=a': '@b' }]), "'=a\n'@b\n");
  const cells = ['+1', '-x', '\t=1', ' =1', "'=1", "'tis", new PyPath('=1'), -1, new PyDecimal('-1.5')];
  assert.equal(toCSV([cells]), `'+1,'-x,"'\t=1",' =1,''=1,'tis,'=1,-1,-1.5\n`);
});

test('a negative duration is no text, and gets no guard', () => {
  const ticks = new NDArray(new BigInt64Array([-5n]), [], { dtype: 'm8[ms]' });
  const durations = [new Timedelta(-3600n * 10n ** 9n), new PyTimeDelta(-1), ticks];
  assert.equal(toCSV([durations]), '-1 days +23:00:00,"-1 day, 0:00:00",-5 ms\n');
});

test('formulaGuard: false leaves text as it is', () => {
  assert.equal(toCSV([{ '=a': '-x' }], { formulaGuard: false }), '=a\n-x\n');
});

test('a cell whose JSON is longer than a chunk', () => {
  const words = new Array(100_000).fill('say "hi"');
  assert.equal(toCSV([{ words, n: 1 }]), `words,n\n"${JSON.stringify(words).replaceAll('"', '""')}",1\n`);
});

test('a cycle in a cell ends', () => {
  const row = {};
  row.self = row;
  assert.equal(toCSV([row]), 'self\n"{""$id"":1,""self"":{""$ref"":1}}"\n');
});

test('what is not one table is refused', () => {
  assert.throws(() => toCSV(1), { name: 'PickleError', message: /not a number/ });
  assert.throws(() => toCSV(order({ a: 1 })), /not an instance of shop.Order/);
  assert.throws(() => toCSV(new NDArray(new Int8Array(8), [2, 2, 2])), /an array of 3 axes/);
  assert.throws(() => toCSV([frame, DataFrame.fromColumns({ c: [1] })]), /different columns/);
});

test('records that share no keys would be nearly all commas', () => {
  const records = Array.from({ length: 20_000 }, (_, i) => ({ [`k${i}`]: 1 }));
  assert.throws(() => toCSV(records), { name: 'LimitError', limit: 'maxExpansion' });
});

test('a frame that is not decoded is refused with the reason', () => {
  const panel = PyObject.instance('pandas.core.panel.Panel', { state: { _typ: 'panel' } });
  assert.throws(() => toCSV(panel), { code: 'unsupported', message: /Panel is not decoded: .*a kind of panel/ });
});
