import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, loadAll, loads } from 'picklekit';
import { extractPickles } from 'picklekit/formats';
import { bytes, latin1 } from '../support/bytes.js';
import { fixture, flipped, npy, SAMPLE, zip } from './support.js';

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

test('a joblib file keeps its arrays, so that offsets stay true', async () => {
  const [{ bytes: content }] = await extractPickles(gzipSync(fixture('protocol4.joblib')));
  assert.equal(latin1(content), latin1(fixture('protocol4.joblib')));
});

test('the error for a damaged file has the pickles that came before the damage', async () => {
  const recovered = (input) =>
    extractPickles(input).then(assert.fail, ({ pickles }) => pickles.map(({ bytes }) => loads(bytes)));
  const [gzip, archive] = [gzipSync(dumps(SAMPLE)), zip([['a', dumps(SAMPLE)]])];
  const samples = [gzip, ...['bz2', 'xz', 'lzma', 'lz4', 'zst'].map((name) => fixture(`sample.${name}`))];
  for (const sample of samples)
    assert.deepEqual(await recovered(Buffer.concat([sample, bytes('and more after it')])), [SAMPLE]);
  assert.deepEqual(await recovered(gzip.subarray(0, -4)), [SAMPLE]);
  assert.deepEqual(await recovered(flipped(gzip, gzip.length - 5)), [SAMPLE]);
  assert.deepEqual(await recovered(flipped(archive, archive.indexOf('PK\x01\x02') + 16)), [SAMPLE]);
});

test('text that is base64 and imports as opcodes too is given both ways', async () => {
  const both = 'VkFB\ncmath\npi\nACi4=';
  assert.deepEqual((await extracted(bytes(both)))[0], ['', both]);
  assert.deepEqual(await extracted(bytes(btoa('I1\n.'))), [['', 'I1\n.']]);
});

test("pickles that loading passes over are given too: beside a checkpoint, or under the name of macOS's extras", async () => {
  const archive = zip([
    ['m/data.pkl', 'N.'],
    ['m/version', '3\n'],
    ['m/extra.pickle', 'cmath\npi\n.'],
    ['m/._hidden', 'cmath\ne\n.'],
    ['m/._data.pkl', '\0\x05\x16\x07'],
  ]);
  assert.deepEqual((await extracted(archive)).map(([name]) => name).sort(), [
    'm/._hidden',
    'm/data.pkl',
    'm/extra.pickle',
  ]);
});
