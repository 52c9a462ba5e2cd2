import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';

function member(name, content, type = '0') {
  const data = Buffer.from(content);
  const block = Buffer.alloc(512 + Math.ceil(data.length / 512) * 512);
  block.write(name);
  block.write(data.length.toString(8).padStart(11, '0'), 124);
  block.write(`        ${type}`, 148);
  block.write('ustar\x0000', 257);
  const sum = block.reduce((total, byte) => total + byte);
  block.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  data.copy(block, 512);
  return block;
}

const tar = (...members) => Buffer.concat([...members, Buffer.alloc(1024)]);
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

test('no pickles are extracted from an archive, whose first name pickle.load would run', async () => {
  await assert.rejects(extractPickles(archive), { code: 'not-a-pickle', message: /tar archive/ });
});
