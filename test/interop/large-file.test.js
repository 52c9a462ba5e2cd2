// This needs only Node, but is too slow for `npm test`.
import assert from 'node:assert/strict';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadFile } from 'picklekit/node';
import { bytes } from '../support/bytes.js';
import { temporaryFolder } from '../support/cli.js';

test('reads a file over 2 GiB, with progress', { skip: process.platform === 'win32' }, async () => {
  // Nine values of 256 MiB, each dropped as soon as it is read, in a file that is mostly holes.
  const path = join(temporaryFolder(), 'sparse.pkl');
  const descriptor = openSync(path, 'w');
  let size = 0;
  for (let i = 0; i < 9; i++)
    size += writeSync(descriptor, bytes(`${i ? '0' : ''}B\0\0\0\x10`), { position: size }) + 2 ** 28;
  size += writeSync(descriptor, bytes('0K\x07.'), { position: size });
  closeSync(descriptor);
  const progress = [];
  assert.equal(await loadFile(path, { onProgress: (done, total) => progress.push([done, total]) }), 7);
  assert.ok(size > 2 ** 31 && progress.length > 100);
  assert.deepEqual(progress.at(-1), [size, size]);
  await assert.rejects(loadFile(path, { limits: { maxBytes: 2 ** 20 } }), { limit: 'maxBytes' });
});
