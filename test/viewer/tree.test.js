// The rows of the tree, their paths, and search.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dumps, NDArray, Pickler, PyFloat, PyObject } from 'picklekit';
import { DataFrame } from 'picklekit/pandas';
import { fixture, tuple, zip } from '../files/support.js';
import { choose, open, openEveryRow, rowsOf } from './open.js';

const { contentsOf } = await import('../../src/inspect/children.ts');
const { repr } = await import('../../src/inspect/repr.ts');
const { select } = await import('../../src/inspect/select.ts');
const { previewOf } = await import('../../viewer/worker/glance.ts');
const { load } = await import('../../viewer/worker/load.ts');

const labelsOf = (reading) => rowsOf(reading).map(({ label }) => label);

test('a row has a label, a preview, Python’s name for the type, and a size', async () => {
  const value = new Map([
    ['x', new PyFloat(1)],
    ['2', null],
    [2, tuple(true)],
    ['raw', Uint8Array.of(97, 0, 255)],
    ['error', PyObject.call('builtins.ValueError', ['a', 2])],
    ['slots', PyObject.instance('app.S', { state: tuple(null, { a: 1 }) })],
    ['grid', new NDArray(Float32Array.of(0.1, 2), [1, 2])],
    ['a\u202eb', DataFrame.fromColumns({ n: [1, 2, 3] })],
  ]);
  const rows = rowsOf(await open(value)).slice(1);
  assert.deepEqual(
    rows.map(({ label, preview, type, size }) => [label, preview.text, type, size]),
    [
      ['x', '1.0', 'float', ''],
      ["'2'", 'None', 'NoneType', ''],
      ['2', '(True,)', 'tuple', '1'],
      ['raw', "b'a\\x00\\xff'", 'bytes', '3 B'],
      ['error', "('a', 2)", 'ValueError', ''],
      ['slots', '(a=1)', 'app.S', ''],
      ['grid', 'float32 [0.1, 2.0]', 'ndarray', '1 × 2'],
      ['a\\u202eb', "['n']", 'DataFrame', '3 × 1'],
    ],
  );
});

test('an object is shown once, and elsewhere is a link to there', async () => {
  const shared = { leaf: 1 };
  const value = { first: { again: shared }, shared };
  value.first.top = value;
  const reading = await open(value);
  reading.activate(1);
  assert.deepEqual(
    rowsOf(reading).flatMap(({ link }) => link ?? []),
    [
      { kind: 'shared', path: '$.shared' },
      { kind: 'cycle', path: '$' },
    ],
  );
  assert.equal(reading.activate(2).row, 4);
});

test('an array of objects opens row by row, with no false links', async () => {
  const reading = await open(new NDArray([{ a: 'deep' }, 1, 2, 3], [2, 2]));
  assert.deepEqual(await reading.search('deep'), { count: 1, isPartial: false });
  reading.revealMatch(0);
  assert.equal(reading.detail().path, '$[0][0].a');
  assert.deepEqual(labelsOf(reading), ['root', '0', '0', 'a', '1', '1']);
});

const PATH_CASES = {
  'awkward keys': dumps([
    new Map([
      ['my key', 1],
      ['a.b', 2],
      ['a', { b: 3 }],
      [1, 4],
      ['1', 5],
      [tuple('x', 1), [6]],
      ['x'.repeat(500), 7],
      ["it's\n", 8],
    ]),
    PyObject.call('app.make', [9, [10]], { state: [11] }),
    new Set([12]),
    new NDArray([[13], 14, 15, 16], [2, 2]),
  ]),
  'a checkpoint': fixture('zip.pt'),
  'several pickles': Buffer.concat([dumps({ a: 1 }), dumps([2])]),
  'a frame': dumps(
    DataFrame.fromColumns([
      ['n', [1.5]],
      ['n', [2]],
      [3, [{ a: 1 }]],
    ]),
  ),
  'Python 2’s library': readFileSync(new URL('../fixtures/python2/stdlib-2.pkl', import.meta.url)),
};

for (const [name, data] of Object.entries(PATH_CASES)) {
  test(`every row’s path selects its value, and every view of it draws: ${name}`, async () => {
    const reading = await open(data);
    const { root } = await load(new Blob([data]));
    openEveryRow(reading);
    for (const [i, row] of rowsOf(reading).entries()) {
      reading.select(i);
      const { path, views } = reading.detail();
      const selected = select(root, path);
      assert.equal(contentsOf(selected).shape.typeName, row.type, path);
      assert.equal(previewOf(selected).text, row.preview.text, `${path} is ${repr(selected, 80)}`);
      for (const view of views) assert.ok(reading.draw(view, []).figure.kind);
    }
  });
}

test('the values of a zip are labelled with their members’ names', async () => {
  const several = await open(zip(Object.entries({ 'run/a.pkl': dumps(1), 'notes.txt': 'hello', 'b.pkl': dumps([2]) })));
  assert.deepEqual(labelsOf(several), ['root', 'run/a.pkl', 'b.pkl']);
  const { path, needsSlurp } = choose(several, 'b.pkl');
  assert.equal(path, '$[1]');
  assert.equal(needsSlurp, true);
  assert.deepEqual(labelsOf(await open(zip([['only.pkl', dumps({ a: 1 })]]))), ['only.pkl', 'a']);
});

test('the pickles before a fault are kept', async () => {
  const { root, fault } = await load(new Blob([dumps(1), dumps(2), dumps('third').subarray(0, -3)]));
  assert.deepEqual(root, [1, 2]);
  assert.match(fault.reason, /cut short|ends/);
});

test('a fault that another way of reading cures comes with that way', async () => {
  const chunks = [];
  const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) });
  const shared = [1];
  pickler.dump(shared);
  pickler.dump({ again: shared });
  const cases = [
    [new Blob(chunks), [[1], new Map([['again', [1]]])]],
    [new Blob(['!', dumps(['behind a prefix'])]), ['behind a prefix']],
  ];
  for (const [file, expected] of cases) {
    const { fault } = await load(file);
    assert.deepEqual((await load(file, fault.remedy.options)).root, expected);
  }
});

test('pasted text opens', async () => {
  const data = Buffer.from(dumps({ pasted: 1 }));
  const escaped = data.toString('hex').replace(/../g, '\\x$&');
  for (const text of [data.toString('base64'), data.toString('hex'), `\\x${data.toString('hex')}`, `b'${escaped}'`])
    assert.deepEqual(labelsOf(await open(Buffer.from(text))), ['root', 'pasted'], text);
});

test('search finds keys, values and types, in the tree’s order', async () => {
  const reading = await open({ a: [{ b: 'a Needle' }, 0], needles: 2, d: [PyObject.instance('app.Needle')] });
  const { count } = await reading.search('needle');
  const paths = Array.from({ length: count }, (_, i) => reading.revealMatch(i) && reading.detail().path);
  assert.deepEqual(paths, ['$.a[0].b', '$.needles', '$.d[0]']);
  assert.equal((await reading.search('in')).count, 0);
  assert.equal((await reading.search('int')).count, 2);
});
