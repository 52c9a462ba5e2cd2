// The CLI leaves a large checkpoint's tensors in the file until it needs them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadAny } from 'picklekit/formats';
import { checkpoint, flipped, StorageId, tensor } from '../../files/support.js';
import { picklekit, temporaryFolder } from '../../support/cli.js';

const folder = temporaryFolder();
const numbers = new Int32Array(9_000_000).map((_, i) => i);
const storage = new StorageId('0', numbers.length, 'IntStorage');
const file = checkpoint({ turned: tensor(storage, 1_000_000, [2000, 100], [1, 2000]) }, { 0: numbers });

function run(content, command, ...args) {
  writeFileSync(join(folder, 'large.pt'), content);
  return picklekit([command, 'large.pt', ...args], { cwd: folder });
}

test('show reads only what it prints, and convert checks the whole storage', () => {
  const damaged = flipped(file, 30_000_000);
  assert.match(run(damaged, 'show').stdout, /\[1000000, 1002000, /);
  const { status, stderr } = run(damaged, 'convert');
  assert.equal(status, 1);
  assert.match(stderr, /checksum of "archive\/data\/0"/);
});

test('convert gives the same elements as loadAny', async () => {
  const { turned } = await loadAny(file);
  assert.deepEqual(JSON.parse(run(file, 'convert', '--indent', '0').stdout), { turned: turned.toList() });
  const { output } = run(file, 'convert', '--select', 'turned', '--to', 'npy');
  assert.deepEqual((await loadAny(output)).data, turned.data);
});

test('an expanded tensor is shown, and not converted', () => {
  const expanded = checkpoint(tensor(new StorageId('0', 1), 0, [10 ** 12], [0]), { 0: Float32Array.of(1) });
  assert.equal(run(expanded, 'show').status, 0);
  for (const format of ['json', 'csv', 'npy']) assert.equal(run(expanded, 'convert', '--to', format).status, 1);
});
