import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { dumpFile, loadFile } from 'picklekit/node';
import { SignatureError } from 'picklekit/sign';
import { checkpoint, fixture, fixturePath, SAMPLE, StorageId, tensor } from '../files/support.js';
import { temporaryFolder } from '../support/cli.js';

const folder = temporaryFolder();

function saved(name, data) {
  writeFileSync(join(folder, name), data);
  return join(folder, name);
}

test('goes by content, whatever the name, and takes a URL', async () => {
  assert.deepEqual(await loadFile(saved('really-xz.gz', fixture('sample.xz'))), SAMPLE);
  assert.equal((await loadFile(pathToFileURL(fixturePath('methods.zip')), { all: true })).length, 4);
});

test('a missing file, a folder and an empty file are errors', async () => {
  await assert.rejects(loadFile(join(folder, 'missing')), { code: 'ENOENT' });
  await assert.rejects(loadFile(folder), { code: 'EISDIR' });
  await assert.rejects(loadFile(saved('empty', '')), { code: 'empty' });
});

test("a large checkpoint's tensors outlive the file", async () => {
  const weights = new Float32Array(10_000_000).fill(2);
  const file = checkpoint(tensor(new StorageId('0', weights.length), 0, [weights.length], [1]), { 0: weights });
  const path = saved('large.pt', file);
  const read = await loadFile(path);
  writeFileSync(path, 'something else');
  rmSync(path);
  assert.deepEqual(read.data, weights);
});

test('a key is checked before anything is parsed', async () => {
  const path = join(folder, 'signed.pkl.gz');
  await dumpFile(path, SAMPLE, { key: 'new' });
  assert.deepEqual(await loadFile(path, { key: ['old', 'new'] }), SAMPLE);
  await assert.rejects(loadFile(path, { key: 'old' }), SignatureError);
  await assert.rejects(loadFile(saved('unsigned', dumps(SAMPLE)), { key: 'new' }), SignatureError);
  await assert.rejects(loadFile(saved('empty', ''), { key: 'new' }), SignatureError);
  await assert.rejects(loadFile(path, { key: undefined }), /key/);
});

test('reads a named pipe', { skip: process.platform === 'win32' }, async () => {
  const path = join(folder, 'pipe');
  execFileSync('mkfifo', [path]);
  const rows = Array.from({ length: 100_000 }, (_, i) => `row ${i}`);
  const [read] = await Promise.all([loadFile(path), writeFile(path, gzipSync(dumps(rows)))]);
  assert.deepEqual(read, rows);
});

test('arguments of the wrong kind get their cure', async () => {
  await assert.rejects(loadFile(dumps([1])), { name: 'TypeError', message: /loadAny/ });
  await assert.rejects(dumpFile([1], join(folder, 'a.pkl')), { name: 'TypeError', message: /the path first/ });
});
