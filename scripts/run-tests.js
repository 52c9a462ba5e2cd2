// Runs the tests that need only Node or, with --interop, those that need real Python packages, Redis and Chromium.
// Other arguments are paths to choose tests by. Node 20's runner takes no globs, and a shell's differ.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({ options: { interop: { type: 'boolean' } }, allowPositionals: true });
const files = readdirSync('test', { recursive: true })
  .map((file) => join('test', file))
  .filter((file) => file.endsWith('.test.js'))
  .filter((file) => file.startsWith(join('test', 'interop')) === Boolean(values.interop))
  .filter((file) => positionals.length === 0 || positionals.some((path) => file.startsWith(normalize(path))))
  .sort();

if (files.length === 0) throw new Error('no test file matches');
const { status } = spawnSync(process.execPath, ['--test', '--test-reporter=spec', ...files], { stdio: 'inherit' });
process.exitCode = status ?? 1;
