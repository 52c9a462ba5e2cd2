import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NDArray, PyDate, PyDecimal, PyPath } from 'picklekit';
import { DataFrame, Series } from 'picklekit/pandas';
import { toCSV } from 'picklekit/tools';

const frame = DataFrame.fromColumns({ a: new Float64Array([1, Number.NaN]), b: [true, false] });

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

test('a cycle in a cell ends', () => {
  const row = {};
  row.self = row;
  assert.equal(toCSV([row]), 'self\n"{""$id"":1,""self"":{""$ref"":1}}"\n');
});

test('what is not one table is refused', () => {
  assert.throws(() => toCSV(1), { name: 'PickleError', message: /not a number/ });
  assert.throws(() => toCSV(new NDArray(new Int8Array(8), [2, 2, 2])), /an array of 3 axes/);
  assert.throws(() => toCSV([frame, DataFrame.fromColumns({ c: [1] })]), /different columns/);
});

test('records that share no keys would be nearly all commas', () => {
  const records = Array.from({ length: 20_000 }, (_, i) => ({ [`k${i}`]: 1 }));
  assert.throws(() => toCSV(records), { name: 'LimitError', limit: 'maxExpansion' });
});
