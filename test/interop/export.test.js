// Each binary format is read back by its own libraries. The cases are in the scripts of export/.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { arrow } from 'picklekit/arrow';
import { exportAs } from 'picklekit/export';
import { loadFile } from 'picklekit/node';
import { pandas } from 'picklekit/pandas';
import { torch } from 'picklekit/torch';
import { temporaryFolder } from '../support/cli.js';
import { pythonOf } from './releases.js';

async function roundTrip(script, release, formats) {
  const folder = temporaryFolder();
  const run = (step) =>
    execFileSync(pythonOf(release), [`test/interop/export/${script}`, step, folder], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
  run('write');
  const names = readdirSync(folder);
  for (const name of names) {
    const value = await loadFile(join(folder, name), { forDisplay: true, registry: [arrow, pandas, torch] });
    for (const format of formats) await writeFile(join(folder, name.replace(/pkl$/, format)), exportAs(value, format));
  }
  assert.equal(run('check'), `${names.length} cases\n`);
}

test('pandas, pyarrow and polars read Parquet and Arrow', () =>
  roundTrip('tables.py', 'everyday', ['parquet', 'arrow']));

test('safetensors, numpy and PyTorch read safetensors and .npz', () =>
  roundTrip('tensors.py', 'torch2', ['safetensors', 'npz']));
