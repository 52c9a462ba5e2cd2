import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, NDArray, PyDateTime, PyFloat, PyGlobal, PyObject } from 'picklekit';
import { DataFrame } from 'picklekit/pandas';
import { bytes } from '../support/bytes.js';
import { picklekit } from '../support/cli.js';
import { PLAIN } from './terminal.js';

function showBytes(input, ...flags) {
  const { status, stdout, stderr } = picklekit(['show', '-', ...flags], { input, env: PLAIN });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  return stdout;
}

const show = (value, ...flags) => showBytes(dumps(value), ...flags);
const lines = (...texts) => `${texts.join('\n')}\n`;
const range = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));

test('a tree of mixed values', () => {
  const run = {
    name: 'baseline',
    started: new PyDateTime(2024, 5, 1, 9, 30),
    weights: new NDArray(Float32Array.from(range(576, (i) => i / 2)), [64, 3, 3]),
    scores: DataFrame.fromColumns({ epoch: [1, 2], loss: [0.25, null] }),
  };
  run.owner = PyObject.instance('app.User', { state: { name: 'Ada', run } });
  const expected = lines(
    'dict (5 keys)',
    "├─ 'name': 'baseline'",
    "├─ 'started': datetime(2024-05-01 09:30:00)",
    "├─ 'weights': ndarray float32 (64, 3, 3) [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, …]",
    "├─ 'scores': DataFrame (2 rows × 2 columns)",
    '│       epoch     loss',
    '│       int64  float64',
    '│    0      1     0.25',
    '│    1      2     <NA>',
    "└─ 'owner': app.User(name='Ada', run=<cycle to $>)",
  );
  assert.equal(show(run), expected);
});

test('values are spelled as in Python, and keys keep their order', () => {
  const value = new Map([
    ['b', [null, true, new PyFloat(1), 2n ** 64n]],
    ['2', [Object.freeze([1]), new Set(), bytes('a\xff'), new PyGlobal('os', 'system')]],
  ]);
  const expected = "{'b': [None, True, 1.0, 18446744073709551616], '2': [(1,), set(), b'a\\xff', <os.system>]}\n";
  assert.equal(showBytes(dumps(value, { hints: false })), expected);
});

test('--depth and --limit', () => {
  const value = { a: { b: { c: 1 } }, d: ['x', 'y', 'z'] };
  assert.equal(show(value, '--depth', '1'), lines('dict (2 keys)', "├─ 'a': dict (1 key)", "└─ 'd': list (3 items)"));
  assert.equal(show(value.d, '--limit', '2'), lines('list (3 items)', "├─ 0: 'x'", "├─ 1: 'y'", '└─ … 1 more'));
  assert.match(show({ numbers: range(500) }, '--limit', '500'), /499: 499\n$/);
});

test('big data stays short and narrow', () => {
  const record = (i) => Object.fromEntries(range(30, (j) => [`field${j}`, range(30, (k) => `text ${i * k}`)]));
  const shown = show({ text: 'x'.repeat(5000), numbers: range(5000), records: range(100, record) }).split('\n');
  assert.ok(shown.length < 160);
  assert.ok(shown.every((line) => line.length <= 120));
  assert.match(shown[1], /'x+'… \(5,000 characters\)$/);
  assert.match(shown[2], /list \(5,000 items\) \[0, 1, 2, .*, …\]$/);
});

test('a shared container is opened once', () => {
  const shared = range(3, () => 'x'.repeat(60));
  assert.match(show({ a: shared, b: shared }), /'b': list \(3 items\) <same as \$\.a>\n$/);
});

test('a table has the first and last rows, and names the columns that do not fit', () => {
  const columns = range(30, (i) => [`column${i}`, range(1000)]);
  const shown = show(DataFrame.fromColumns(columns), '--limit', '2');
  assert.match(
    shown,
    /^DataFrame \(1,000 rows × 30 columns\)\n.*\n.*\n {2}0 .*\n {2}… .*\n999 .*\n… \d+ more columns: /,
  );
  assert.match(shown, /column29\n$/);
});

test('wide characters line up', () => {
  const shown = show(DataFrame.fromColumns({ a: ['日本語です', 'x'], b: [1, 2] }));
  assert.match(shown, /\n0 {2}日本語です {6}1\n1 {2}x {15}2\n/);
});

test('a matrix is a grid', () => {
  const matrix = new NDArray(new Float32Array([0.1, 2, 30, 4]), [2, 2]);
  assert.equal(show(matrix), lines('ndarray float32 (2, 2)', '      0    1', '0   0.1  2.0', '1  30.0  4.0'));
});

test('no control or direction character from the file comes through', () => {
  const evil = '\x1b[2J\x07\x9b\r\u202e\u2066';
  const values = [
    evil,
    { [evil]: new PyGlobal(evil, evil) },
    PyObject.instance(new PyGlobal(evil, 'C'), { state: { [evil]: 1 } }),
    DataFrame.fromColumns({ [evil]: [evil] }, { index: [evil] }),
  ];
  const shown = show(values);
  assert.doesNotMatch(shown.replaceAll('\n', ''), /[\p{Cc}\p{Cf}]/u);
  assert.match(shown, /'\\x1b\[2J\\x07\\x9b\\r\\u202e\\u2066'/);
});

test('every pickle of a compressed file is shown', () => {
  const input = gzipSync(Buffer.concat([dumps('a', { protocol: 0 }), dumps([1], { protocol: 2 }), dumps({})]));
  assert.equal(showBytes(input), lines('# pickle 1', "'a'", '', '# pickle 2', '[1]', '', '# pickle 3', '{}'));
});

test('what comes before damage is shown', () => {
  const { status, stdout } = picklekit(['-'], { input: bytes('K\x01.\x80\x02]'), env: PLAIN });
  assert.deepEqual({ status, stdout }, { status: 1, stdout: lines('# pickle 1', '1') });
});

test('--select follows keys with dots, attributes and positions', () => {
  const value = { model: { 'fc.bias': 1, fc: 2 }, users: [PyObject.instance('app.User', { state: { name: 'Ada' } })] };
  assert.equal(show(value, '--select', 'model.fc.bias'), '1\n');
  assert.equal(show(value, '--select', '$.users[0].name'), "'Ada'\n");
  assert.match(picklekit(['-', '-s', 'model.x'], { input: dumps(value) }).stderr, /no "x".* has "fc.bias", "fc"/);
});

test('hundreds of pickles fit a screen or two', () => {
  const input = Buffer.concat(range(500, (i) => dumps({ step: i, notes: range(4, () => 'x'.repeat(40)) })));
  const shown = showBytes(input).split('\n');
  assert.ok(shown.length < 70);
  assert.match(shown.at(-4), /^# pickle 20: \{'step': 19, /);
  assert.match(shown.at(-2), /^… 480 more pickles; /);
  assert.equal(showBytes(input, '--slurp', '--select', '[-1].step'), '499\n');
});

test('a structured array is a table, however long its dtype', () => {
  const names = ['left_child', 'right_child', 'threshold', 'weighted_n_node_samples'];
  const dtype = PyObject.call('numpy.dtype', [
    { names, formats: names.map(() => PyObject.call('numpy.dtype', ['f8'])), offsets: [0, 8, 16, 24], itemsize: 32 },
  ]);
  const data = new Uint8Array(Float64Array.from(range(8)).buffer);
  const expected = lines(
    'ndarray 4 fields (2,)',
    '   left_child  right_child  threshold  weighted_n_node_samples',
    '      float64      float64    float64                  float64',
    '0         0.0          1.0        2.0                      3.0',
    '1         4.0          5.0        6.0                      7.0',
  );
  assert.equal(show(PyObject.call('numpy.ndarray', [Object.freeze([2]), dtype, data])), expected);
});

test('a frame that is not decoded says why', () => {
  const frame = PyObject.instance('pandas.core.frame.DataFrame', { state: { _mgr: 5 } });
  assert.match(show(frame), /^pandas.core.frame.DataFrame\(<not decoded>='.+', _mgr=5\)/);
});
