import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { tarMember as member, tar } from './support.js';

const archive = tar(
  member('a/', '', '5'),
  member('a/1', dumps(1)),
  member('README', 'Hello!'),
  member('2', dumps([2])),
);

test('the pickles of a tar archive are read in order, and its other files passed over', async () => {
  assert.deepEqual(await loadAny(archive, { all: true }), [1, [2]]);
  assert.equal(await loadAny(gzipSync(archive)), 1);
});

test('an error names the member, by its long name if it has one', async () => {
  for (const note of [member('note', '17 path=long.pkl\n', 'x'), member('note', 'long.pkl\0', 'L')])
    await assert.rejects(loadAny(tar(note, member('short', 'K'))), { code: 'truncated', message: /long\.pkl/ });
});

test('an archive that is cut, damaged or without a pickle is an error', async () => {
  for (const end of [400, 1025, 1536, archive.length - 1024])
    await assert.rejects(loadAny(archive.subarray(0, end)), { code: 'truncated' });
  await assert.rejects(loadAny(Buffer.from(archive).fill(1, 520, 521)), { code: 'damaged' });
  await assert.rejects(loadAny(tar(member('README', 'Hello!'))), { code: 'not-a-pickle', message: /README/ });
});

test("sparse members and PyTorch's earliest checkpoints are refused, not misread", async () => {
  const checkpoint = ['pickle', 'tensors', 'storages'].map((name) => member(name, dumps(1)));
  for (const members of [[member('holes', '', 'S')], checkpoint])
    await assert.rejects(loadAny(tar(...members)), { code: 'unsupported' });
});

test('the oldest format, which has no magic number, opens too', async () => {
  const members = [member('old/', '', '\0', ''), member('old/a', dumps(1), '\0', '')];
  assert.deepEqual(await loadAny(tar(...members), { all: true }), [1]);
});

test('each pickle is extracted, also from a member of a type that only Python takes for a file', async () => {
  const pickles = await extractPickles(tar(member('a', dumps(1)), member('link', '', '2'), member('b', dumps(2), 'Z')));
  assert.deepEqual(
    pickles.map(({ name }) => name),
    ['a', 'b'],
  );
});

test('the archive itself is extracted too if pickle.load would take its first name for an import', async () => {
  const data = tar(member('cmath\npi\n.', dumps(1)));
  const [raw, inner] = await extractPickles(data);
  assert.deepEqual({ ...raw, bytes: Buffer.from(raw.bytes) }, { name: '', bytes: data, incidental: true });
  assert.equal(inner.name, 'cmath\npi\n.');
});
