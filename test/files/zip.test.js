import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, PickleError } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { fixture, flipped, SAMPLE, zip } from './support.js';

test('members may be stored, deflated, bzip2 or LZMA', async () => {
  assert.deepEqual(await loadAny(fixture('methods.zip'), { all: true }), Array(4).fill(SAMPLE));
});

for (const zip64 of [false, true]) {
  test(`every pickle is read in order, and other members are passed over${zip64 ? ', in zip64' : ''}`, async () => {
    const members = [
      ['README', 'config\nis a word that starts like a pickle.\n'],
      ['folder/', ''],
      ['folder/data.pkl', dumps(1)],
      ['__MACOSX/folder/._data.pkl', '\0\x05\x16\x07'],
      ['meta.json', '{"a": 1}'],
      ['notes.txt', 'Pickles from last year\n'],
      ['text', dumps([2], { protocol: 0 })],
      ['inner.zip', zip([['é.gz', gzipSync(dumps(3))]])],
    ];
    assert.deepEqual(await loadAny(zip(members, { zip64 }), { all: true }), [1, [2], 3]);
  });
}

test('a broken pickle is an error that names its member', async () => {
  await assert.rejects(loadAny(zip([['a', dumps(SAMPLE).subarray(0, 20)]])), /cut short .* in "a"$/);
  await assert.rejects(loadAny(zip([['b.pkl', '(lp0\n']])), /cut short .* in "b.pkl"$/);
});

test('an archive with no pickle says what it has', async () => {
  await assert.rejects(loadAny(zip([['table.csv', 'a,b\n']])), { code: 'not-a-pickle', message: /"table.csv"/ });
});

test('an encrypted member is named', async () => {
  await assert.rejects(loadAny(zip([['a', dumps(1)]], { flags: 1 })), /"a" in the zip archive is encrypted/);
});

test('members may not overlap', async () => {
  const archive = zip([
    ['a', dumps(SAMPLE)],
    ['b', ''],
  ]);
  const [first, second] = [archive.indexOf('PK\x01\x02'), archive.lastIndexOf('PK\x01\x02')];
  archive.copy(archive, second, first, second);
  await assert.rejects(loadAny(archive), /claim more bytes/);
});

test('a cut is an error, and a changed bit is an error or makes no difference', async () => {
  for (const archive of [fixture('methods.zip'), zip(Array(4).fill(['a', dumps(SAMPLE)]), { zip64: true })]) {
    for (let at = 1; at < archive.length; at++) {
      await assert.rejects(loadAny(archive.subarray(0, at)), PickleError);
      const result = await loadAny(flipped(archive, at), { all: true }).catch((error) => error);
      if (!(result instanceof PickleError)) assert.deepEqual(result, Array(4).fill(SAMPLE), `at ${at}`);
    }
  }
});
