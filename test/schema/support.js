// Runs `picklekit types`, and compiles and imports what it prints.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { picklekit, temporaryFolder } from '../support/cli.js';

const STRICT = ['--ignoreConfig', '--strict', '--declaration', '--skipLibCheck', '--module', 'nodenext'];

/** Fails unless the files compile under `strict`. */
export function compile(...args) {
  const tsc = resolve('node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...STRICT, ...args], { encoding: 'utf8' });
  assert.equal(stdout, '');
  assert.equal(status, 0);
}

/** The module for some pickles, as source and as its schema. `usage` is code that has to compile beside it. */
export async function generate(pickles, usage = '') {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/picklekit'), 'junction');
  const files = pickles.map((_, i) => join(folder, `${i}.pkl`));
  for (const [i, file] of files.entries()) writeFileSync(file, pickles[i]);
  const { stdout, stderr } = picklekit(['types', ...files]);
  assert.equal(stderr, '');
  writeFileSync(join(folder, 'types.mts'), `${stdout}\n${usage}`);
  compile(join(folder, 'types.mts'));
  return { source: stdout, schema: (await import(pathToFileURL(join(folder, 'types.mjs')))).default };
}
