import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { dumps, loadAll, loads, NDArray, PyDateTime, PyFloat, PyObject } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { DataFrame } from 'picklekit/pandas';
import { bytes } from '../support/bytes.js';
import { CLI, picklekit, temporaryFolder } from '../support/cli.js';
import { ON_A_TERMINAL, PLAIN } from './terminal.js';

const parent = temporaryFolder();
const newFolder = () => mkdtempSync(join(parent, 'case-'));

/** The bytes of the file `out`, converted from `input`. */
function convert(input, out, ...flags) {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'in'), input);
  const { status, stdout, stderr } = picklekit(['convert', 'in', out, ...flags], { cwd });
  assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: '', stderr: '' });
  return readFileSync(join(cwd, out));
}

const several = (...values) => Buffer.concat(values.map((value) => dumps(value)));
const frame = dumps(DataFrame.fromColumns({ a: [1, 2], b: ['=x', null] }, { index: ['r', 's'] }));

test('JSON on standard output keeps whole floats and the order of keys', () => {
  const input = dumps(new Map().set('b', new PyFloat(1)).set('2', []), { hints: false });
  assert.equal(picklekit(['convert', '-'], { input }).stdout, '{\n  "b": 1.0,\n  "2": []\n}\n');
});

test('a name that ends in .gz gets gzip, and one that promises another compression is refused', () => {
  assert.equal(String(gunzipSync(convert(dumps([1, 2]), 'o.jsonl.gz'))), '1\n2\n');
  const cwd = newFolder();
  const failure = (input, ...args) => picklekit(['convert', '-', ...args], { input, cwd }).stderr;
  assert.match(failure(dumps(1), 'o.pkl.xz', '--to', 'pkl'), /can't write \.xz files/);
  assert.match(failure(dumps([1]).subarray(0, -1), 'o.pkl.gz'), /^picklekit: the pickle is cut short.*\n$/);
  assert.deepEqual(readdirSync(cwd), []);
});

test('a frame as JSON, JSON Lines and CSV', () => {
  const rows = ['{"index":"r","a":1,"b":"=x"}', '{"index":"s","a":2,"b":null}'];
  assert.equal(String(convert(frame, 'o.json', '--indent', '0')), `[${rows}]\n`);
  assert.equal(String(convert(frame, 'o.jsonl')), `${rows.join('\n')}\n`);
  assert.equal(String(convert(frame, 'o.CSV')), "index,a,b\nr,1,'=x\ns,2,\n");
});

test('several pickles are all converted', () => {
  const values = [{ a: [1] }, { a: 2 }, {}];
  const input = several(...values);
  assert.equal(String(convert(input, 'o.json')), `${JSON.stringify(values, null, 2)}\n`);
  assert.equal(String(convert(input, 'o.txt', '--to', 'jsonl')), '{"a":[1]}\n{"a":2}\n{}\n');
  assert.equal(String(convert(input, 'o.csv')), 'a\n"[1]"\n2\n""\n');
  assert.deepEqual([...loadAll(convert(input, 'o.pkl'))], values);
});

test('a pickle is rewritten exactly, at the protocol that is asked for', () => {
  const value = [new PyFloat(1), new Uint8Array(100_000), 'end'];
  const output = convert(dumps(value), 'o.pkl', '--protocol', '3');
  assert.equal(output[1], 3);
  assert.deepEqual(loads(output, { exact: true }), value);
});

test('a selected array as .npy', async () => {
  const weight = new NDArray(new Float32Array([1, 2, 3, 4]), [2, 2]);
  const output = convert(dumps({ 'fc.weight': weight }), 'o.npy', '--select', 'fc.weight');
  assert.deepEqual(await loadAny(output), weight);
});

test('JSON becomes a pickle with nothing rounded, reordered or called', () => {
  const json =
    '{"b": 18446744073709551617, "2": [1.0, -0, 1e3, NaN, "\\"é\\ud83e\\udd52"], "$call": {"__proto__": []}}';
  const expected = new Map([
    ['b', 2n ** 64n + 1n],
    ['2', [new PyFloat(1), 0, new PyFloat(1000), Number.NaN, '"é🥒']],
    ['$call', JSON.parse('{"__proto__": []}')],
  ]);
  const utf16 = Buffer.from(`\ufeff${json}`, 'utf16le');
  for (const input of [json, `\ufeff\r\n${json}\r\n`, utf16, Buffer.from(utf16).swap16()])
    assert.deepEqual([...loads(convert(input, 'o.pkl'), { exact: true })], [...expected]);
  assert.deepEqual([...loadAll(convert('{"a":1}\n\n[]\n7\n', 'o.pkl'))], [{ a: 1 }, [], 7]);
});

test('--slurp makes one list of JSON Lines or of pickles, even of one', () => {
  assert.deepEqual([...loadAll(convert('{"a":1}\n[2]\n', 'o.pkl', '--slurp'))], [[{ a: 1 }, [2]]]);
  assert.equal(String(convert(several(1), 'o.json', '--slurp', '--indent', '0')), '[1]\n');
});

test('--plain gives only the data', () => {
  const status = PyObject.call('shop.Status', ['paid']);
  const state = {
    total: new PyFloat(10),
    status,
    at: new PyDateTime(2024, 5, 1),
    key: bytes('a'),
    by: new Map([[1, new Set([2])]]),
  };
  const input = dumps([PyObject.instance('shop.Order', { state })]);
  const line = '{"total":10.0,"status":"paid","at":"2024-05-01T00:00:00","key":"YQ==","by":{"1":[2]}}\n';
  assert.equal(String(convert(input, 'o.jsonl', '--plain')), line);
  const table = dumps(DataFrame.fromColumns({ n: [1], status: [status] }));
  assert.equal(String(convert(table, 'o.csv', '--plain')), 'n,status\n1,paid\n');
});

test('--no-formula-guard', () => {
  assert.equal(String(convert(frame, 'o.csv', '--no-formula-guard')), 'index,a,b\nr,1,=x\ns,2,\n');
});

const FAILURES = [
  [['o.xlsx'], dumps(1), /--to names the format/],
  [['o.json', '--protocol', '2'], dumps(1), /--protocol is for a pickle/],
  [['o.npy'], dumps({}), /not a dict; --select/],
  [['o.jsonl'], Buffer.concat([several('x'.repeat(100_000), 2), bytes('\x80\x02]')]), /cut short/],
  [['o.pkl'], '{"a": 1,\n "b": 2,}', /line 2, column 9: expected a key/],
  [['o.pkl'], '{"a": 1, "a": 2}', /"a" is there twice/],
  [['o.pkl'], '[01]', /invalid JSON/],
  [['o.pkl'], bytes('["\xe9"]'), /not valid UTF-8/],
];

for (const [[out, ...flags], input, message] of FAILURES) {
  test(`the old file stays after ${message}`, () => {
    const cwd = newFolder();
    writeFileSync(join(cwd, out), 'old');
    const { status, stderr } = picklekit(['convert', '-', out, ...flags], { input, cwd });
    assert.equal(status, 1);
    assert.match(stderr, message);
    assert.deepEqual(readdirSync(cwd), [out]);
    assert.equal(readFileSync(join(cwd, out), 'utf8'), 'old');
  });
}

test('an interruption leaves no file', { skip: process.platform === 'win32' }, async () => {
  const cwd = newFolder();
  const child = spawn(process.execPath, [CLI, 'convert', '-', 'o.json', '--max-expansion', '1000000'], { cwd });
  child.stdin.end(dumps(new Array(30_000).fill(new Array(30_000).fill(0))));
  while (readdirSync(cwd).length === 0 && child.exitCode === null) await setTimeout(10);
  child.kill('SIGINT');
  assert.deepEqual(await once(child, 'close'), [null, 'SIGINT']);
  assert.deepEqual(readdirSync(cwd), []);
});

test('a terminal gets a progress bar, escapes and no binary', () => {
  const run = (value, ...args) =>
    picklekit(['convert', '-', ...args], { input: dumps(value), cwd, env: PLAIN, nodeArgs: ON_A_TERMINAL });
  const cwd = newFolder();
  const { stderr } = run(new Array(100_000).fill('text'), 'o.json');
  assert.match(stderr, /writing █+░+ +\d+% [\d.]+ KiB/);
  assert.ok(stderr.endsWith('\r\x1b[K'));
  assert.equal(run(['\x1b[2J\u202e'], '--to', 'csv').stdout, '\\x1b[2J\\u202e\n');
  assert.match(run(1, '--to', 'pkl').stderr, /binary/);
});

test('a large dict of small arrays and bytes keeps its order and every value, also where it is shared', () => {
  const entries = Array.from({ length: 6000 }, (_, i) => [
    `key ${(i * 7919) % 6000}`,
    i % 2 ? new NDArray(Float64Array.from({ length: i % 40 }, (_, j) => i + j + 0.5)) : new Uint8Array(i % 99).fill(i),
  ]);
  const dict = Object.fromEntries(entries);
  const expected = entries.map(([key, value]) => [
    key,
    value instanceof NDArray ? value.toList() : { $bytes: Buffer.from(value).toString('base64') },
  ]);
  const { stdout } = picklekit(['convert', '-', '--indent', '0'], { input: dumps([dict, dict]), maxBuffer: 2 ** 26 });
  assert.deepEqual(JSON.parse(stdout).map(Object.entries), [expected, expected]);
});

test('--plain makes a pickle of a frame or a column as its records', () => {
  const out = join(temporaryFolder(), 'plain.pkl');
  const input = dumps(DataFrame.fromRecords([{ city: 'Oslo', rain: 1.5 }]));
  const converted = (...flags) => {
    assert.equal(picklekit(['convert', '-', out, '--plain', ...flags], { input }).stderr, '');
    return loads(readFileSync(out));
  };
  assert.deepEqual(converted(), [{ city: 'Oslo', rain: 1.5 }]);
  assert.deepEqual(converted('--select', 'rain'), [{ rain: 1.5 }]);
});

test('--plain keeps the order of keys that look like numbers', () => {
  const input = dumps(
    new Map([
      ['b', 1],
      [2, 2],
    ]),
  );
  assert.equal(picklekit(['convert', '-', '--plain', '--indent', '0'], { input }).stdout, '{"b":1,"2":2}\n');
});
