// Which formats a value is offered in, and what is in the files.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inflateSync } from 'node:zlib';
import { dumps, loads, NDArray, PyFloat, PyObject } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { DataFrame } from 'picklekit/pandas';
import { choose, open, saved } from './open.js';

const { ENCODERS } = await import('../../src/export/encoders.ts');

const JSON_FORMS = ['JSON', 'Plain JSON'];
const TABLES = ['CSV', 'Parquet', 'Arrow'];
const TENSORS = ['npz', 'safetensors'];
const CASES = {
  number: [1, [...JSON_FORMS, 'Pickle']],
  text: ['abc', ['Raw', ...JSON_FORMS, 'Pickle']],
  frame: [DataFrame.fromColumns({ n: [1, 2] }), [...JSON_FORMS, 'JSON Lines', ...TABLES, 'Pickle']],
  image: [new NDArray(new Uint8Array(12), [2, 2, 3]), ['PNG', ...JSON_FORMS, 'npy', ...TENSORS, 'Pickle']],
  weights: [{ w: new NDArray(Float32Array.of(1)) }, [...JSON_FORMS, ...TABLES, ...TENSORS, 'Pickle']],
};

test('a value is offered in the formats that fit it, each can be written, and no format is left out', async () => {
  const extensions = new Set();
  for (const [name, [value, expected]] of Object.entries(CASES)) {
    const reading = await open({ [name]: value });
    assert.deepEqual(choose(reading, name).offers, expected, name);
    for (const offer of expected) extensions.add((await saved(reading, offer)).name.replace(`test-${name}.`, ''));
  }
  assert.deepEqual(extensions, new Set(['png', ...Object.values(ENCODERS).map(({ extensions }) => extensions[0])]));
});

test('plain JSON has only the data', async () => {
  const reading = await open(PyObject.instance('app.User', { state: { name: 'Ada', tags: new Set(['a']) } }));
  reading.detail();
  assert.deepEqual(JSON.parse((await saved(reading, 'Plain JSON')).text), { name: 'Ada', tags: ['a'] });
  assert.match((await saved(reading, 'JSON')).text, /app\.User/);
});

test('a frame’s column is saved with the index', async () => {
  const reading = await open(DataFrame.fromColumns({ id: ['p'], x: [1.5], y: [2] }, { index: 'id' }));
  assert.ok(!choose(reading, 'x').offers.includes('Pickle'));
  assert.equal((await saved(reading, 'CSV')).text, 'id,x\np,1.5\n');
});

test('what a format leaves out is told', async () => {
  const reading = await open({ epoch: 3, w: new NDArray(Float32Array.of(1, 2)) });
  reading.detail();
  const { bytes, notices } = await saved(reading, 'npz');
  assert.deepEqual(notices, ['left out $.epoch: int is no tensor']);
  assert.deepEqual((await loadAny(bytes)).w.toList(), [1, 2]);
});

test('a pickle of a part keeps what reading for display drops', async () => {
  const part = [new PyFloat(1), PyObject.call('javascript.undefined', []), PyObject.call('decimal.Decimal', ['1.10'])];
  const reading = await open({ other: 1, part });
  choose(reading, 'part');
  assert.deepEqual(loads((await saved(reading, 'Pickle')).bytes, { exact: true }), loads(dumps(part), { exact: true }));
});

test('a pickle is refused if the file can only be displayed', async () => {
  const reading = await open(Buffer.concat([dumps([0, 'of the first']), Buffer.from('Pid\n.')]));
  choose(reading, '1');
  await assert.rejects(reading.download('Pickle'), /an object outside itself/);
});

/** The size and the rows of a PNG file with one chunk of data. */
function readPNG(bytes) {
  const rows = inflateSync(bytes.subarray(bytes.indexOf('IDAT') + 4));
  return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20), rows: [...rows] };
}

test('a PNG has every pixel exactly, even a translucent one', async () => {
  const reading = await open(new NDArray(Uint8Array.of(1, 2, 3, 4, 250, 128, 0, 255), [2, 1, 4]));
  reading.detail();
  const expected = { width: 1, height: 2, rows: [0, 1, 2, 3, 4, 0, 250, 128, 0, 255] };
  assert.deepEqual(readPNG((await saved(reading, 'PNG')).bytes), expected);
});

test('a PNG is of the slice in sight, at its full size, wherever the colours are', async () => {
  const area = 8 * 1100;
  const batch = new Float32Array(2 * 3 * area).fill(1, 4 * area, 5 * area);
  const reading = await open(new NDArray(batch, [2, 3, 8, 1100]));
  reading.detail();
  assert.equal(reading.draw('Image', [1]).figure.pixels.width, 1024);
  const { width, rows } = readPNG((await saved(reading, 'PNG')).bytes);
  assert.equal(width, 1100);
  assert.deepEqual(rows.slice(1, 5), [0, 255, 0, 255]);
});
