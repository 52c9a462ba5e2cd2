import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, loadAll, loads } from 'picklekit';
import { extractPickles } from 'picklekit/formats';
import { bytes, latin1 } from '../support/bytes.js';
import { fixture, joblibList, npy, zip } from './support.js';

const extracted = async (input) => (await extractPickles(input)).map(({ name, bytes }) => [name, latin1(bytes)]);
const namesIn = async (input) => (await extractPickles(input)).map(({ name }) => name);

test('a bare or wrapped file is given whole, sound or not', async () => {
  for (const text of ['N.I1\n.', '\x80\x02cos\nsystem\n\xff']) {
    assert.deepEqual(await extracted(bytes(text)), [['', text]]);
    assert.deepEqual(await extracted(new Blob([gzipSync(bytes(text))])), [['', text]]);
  }
});

test('members are named by their paths, and one that breaks after naming something is among them', async () => {
  const archive = zip([
    ['README', 'Nothing here'],
    ['inner', zip([['a/b', 'N.']])],
    ['notes.txt', 'capp\nrun\n(tR!'],
  ]);
  assert.deepEqual(await extracted(archive), [
    ['inner/a/b', 'N.'],
    ['notes.txt', 'capp\nrun\n(tR!'],
  ]);
});

test('only arrays of objects hold a pickle', async () => {
  assert.deepEqual(await namesIn(npy("{'descr': '|u1', 'fortran_order': False, 'shape': ()}", [1])), []);
  const [only, ...others] = await extractPickles(fixture('deflated.npz'));
  assert.deepEqual([only.name, loads(only.bytes).toList(), others], ['objects.npy', [{ k: 1 }, null], []]);
});

test("a checkpoint's storages are left out", async () => {
  assert.deepEqual(await namesIn(fixture('zip.pt')), ['zip/data.pkl']);
  const [legacy] = await extractPickles(fixture('legacy.pt'));
  assert.equal([...loadAll(legacy.bytes, { persistentLoad: () => null })].length, 5);
});

test("joblib's arrays are cut out, and its arrays of objects follow", async () => {
  for (const name of ['protocol2.joblib', 'protocol4.joblib', 'zlib.joblib']) {
    const [outer, nested, ...others] = await extractPickles(fixture(name));
    assert.equal(loads(outer.bytes).after, 'the end');
    assert.deepEqual([nested.name, loads(nested.bytes).toList(), others], ['#1', [{ k: 1 }, null], []]);
  }
});

test("opcodes that pose as an array's bytes are not lost", async () => {
  const contents = dumps(loads(bytes('capp\nrun\n)R.')), { protocol: 2, fast: true }).subarray(2, -1);
  const pickles = await extracted(joblibList([{ shape: [contents.length], dtype: 'u1', contents }]));
  assert.ok(pickles.some(([, text]) => text.includes('app\nrun')));
});
