import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, loads } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { bytes } from '../support/bytes.js';
import { checkpoint, fixture, StorageId, tar, tarMember, tensor, zip } from './support.js';

const MODEL = { weights: [1, 2] };
const all = (input, options) => loadAny(input, { ...options, all: true });
const ARCHIVES = { zip, tar: (members) => tar(...members.map((member) => tarMember(...member))) };

async function skippedIn(input) {
  const skipped = [];
  await all(input, { onSkip: (...reported) => skipped.push(reported) });
  return skipped;
}

const TEXTS = {
  'a table whose first bytes are a pickle': 'Max.Temp,Min.Temp\n1,2\n',
  'labels that are an import': 'cat\ndog\nbird\n',
  'a pickle and a line break': 'N.\n',
  'a length of a gigabyte': 'The quick brown fox',
  "zlib's magic number": 'x^2 + y^2\n',
  "bzip2's magic number": 'BZh9 is a level\n',
  'a checksum that is the hex of PROTO': `8004${'ab'.repeat(30)}\n`,
  'the base64 of a cut pickle': dumps(MODEL).subarray(0, 15).toString('base64'),
  'a cut pickle of protocol 0': "(dp0\nS'a'\n",
  'Latin-1': bytes('Mrs. M\xfcller\n'),
  'UTF-16': Buffer.from('\ufeffMax.Temp\n', 'utf16le'),
  nothing: '',
};

for (const [format, archive] of Object.entries(ARCHIVES)) {
  for (const [title, text] of Object.entries(TEXTS)) {
    test(`text in a ${format} is passed over: ${title}`, async () => {
      const input = archive([
        ['notes.txt', text],
        ['model.pkl', dumps(MODEL)],
      ]);
      assert.deepEqual(await all(input), [MODEL]);
      assert.equal((await skippedIn(input))[0][0], 'notes.txt');
    });
  }
}

test('text is a value if it is named as a pickle, or is nothing but pickles', async () => {
  const members = { 'a.pkl': 'I1\n.\n', 'b.txt': 'I2\n.I3\n.', 'c.txt': dumps(4).toString('base64') };
  assert.deepEqual(await all(zip(Object.entries(members))), [1, 2, 3, 4]);
  await assert.rejects(all(zip([['a.pkl', 'some words, no more']])), /this is text, not a pickle in "a.pkl"/);
});

test('what is passed over is reported with what it is', async () => {
  const input = zip(Object.entries({ a: bytes('\x89PNG\r\n\x1a\n'), b: bytes('K\0.\x01\x02'), c: '{}', d: dumps(1) }));
  const reasons = { a: 'it is a PNG image', b: 'it is binary data', c: 'it is JSON' };
  assert.deepEqual(await skippedIn(input), Object.entries(reasons));
  assert.deepEqual(
    (await extractPickles(input)).skipped,
    Object.entries(reasons).map(([name, reason]) => ({ name, reason })),
  );
});

test('a pickle is not passed over for a prefix, or for a name such as macOS gives its notes', async () => {
  await assert.rejects(all(zip([['signed', Buffer.concat([bytes('!'), dumps(1)])]])), /starts at byte 1.* in "signed"/);
  assert.deepEqual(await all(zip([['._a.pkl', dumps(1)]])), [1]);
});

describe('a zip is a checkpoint only if it is one', () => {
  for (const folder of ['', 'run/']) {
    test(`data.pkl beside a version or a folder of pickles, in "${folder}"`, async () => {
      for (const other of ['other.pkl', 'data/0']) {
        const members = Object.entries({ 'data.pkl': dumps(1), [other]: dumps(2), version: '1\n' });
        assert.deepEqual(await all(zip(members.map(([name, content]) => [folder + name, content]))), [1, 2]);
      }
    });
  }

  test('a pickle that was added to a checkpoint follows its value', async () => {
    const value = tensor(new StorageId('0', 1), 0, [1], [1]);
    const input = checkpoint(value, { 0: Float32Array.of(7) }, { members: [['extra.pkl', dumps(2)]] });
    const [weights, extra] = await all(input);
    assert.deepEqual([weights.toList(), extra], [[7], 2]);
    assert.equal(await loadAny(input, { member: 'archive/extra.pkl' }), 2);
    assert.deepEqual((await loadAny(input, { member: 'archive/data.pkl' })).toList(), [7]);
  });
});

describe('the member option', () => {
  const inner = gzipSync(tar(tarMember('./c.pkl', dumps(3))));
  const input = zip(
    Object.entries({ 'broken.pkl': '\x80', 'run/b': dumps(2), 'in.tgz': inner, README: 'Read me first' }),
  );

  test('picks one, and reads no other', async () => {
    assert.deepEqual(await all(input, { member: 'run/b' }), [2]);
    assert.equal(await loadAny(input, { member: 'in.tgz/c.pkl' }), 3);
    assert.equal(await loadAny(input, { member: 'in.tgz/./c.pkl' }), 3);
    assert.equal(loads((await extractPickles(input, { member: 'run/b' }))[0].bytes), 2);
  });

  test('picks an array of an .npz archive, by key or by name', async () => {
    for (const member of ['fortran', 'fortran.npy'])
      assert.deepEqual((await loadAny(fixture('arrays.npz'), { member })).shape, [2, 3]);
  });

  test('says what is there instead', async () => {
    await assert.rejects(loadAny(input, { member: 'b' }), /no member "b": the zip archive has "broken.pkl", "run\/b"/);
    await assert.rejects(loadAny(input, { member: 'README' }), /this is text/);
    await assert.rejects(loadAny(dumps(1), { member: 'a' }), /this is no archive/);
    await assert.rejects(loadAny(input, { member: 0 }), TypeError);
  });
});

describe('pickles in JSON are extracted', () => {
  const PRINT = 'cbuiltins\nprint\n.';
  const found = async (json) =>
    (await extractPickles(zip(Object.entries({ 'a.pkl': 'N.', data: json }))))
      .slice(1)
      .map(({ name, bytes, incidental }) => [name, String.fromCharCode(...bytes), incidental]);

  test('where Stable-Baselines3 puts them, however Python allows them to be spelt', async () => {
    const spellings = [btoa(PRINT), `!${btoa(PRINT)}`, btoa(PRINT).replace('Y', '\\u0059')];
    for (const text of spellings) {
      const json = `${' '.repeat(600)}{"rate": NaN, "policy": {":type:": "x", ":serialized\\u003a" : "${text}"}}`;
      assert.deepEqual(await found(json), [['data#policy', PRINT, undefined]]);
    }
  });

  test('in any other string', async () => {
    assert.deepEqual(await found(JSON.stringify({ a: [{ b: btoa(PRINT) }], c: 'an ordinary string' })), [
      ['data#a.b', PRINT, undefined],
    ]);
    assert.deepEqual(await found(JSON.stringify({ cut: btoa(`${PRINT.slice(0, -1)}(`) })), [
      ['data#cut', 'cbuiltins\nprint\n(', true],
    ]);
  });
});

test('the members after one that cannot be read are extracted all the same', async () => {
  const input = zip(Object.entries({ 'a.pkl': '{"a": 1}', 'b.gz': gzipSync('N.').subarray(0, 5), c: 'I1\n.' }));
  const { code, pickles } = await extractPickles(input).catch((error) => error);
  assert.equal(code, 'truncated');
  assert.equal(pickles.at(-1).name, 'c');
});
