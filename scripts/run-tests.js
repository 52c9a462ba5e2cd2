// Runs the tests that need only Node or, with --interop, those that need real Python packages, Redis and Chromium.
// Other arguments are paths to choose tests by. Node 20's runner takes no globs, and a shell's differ.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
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

// Node's runner would leave a core idle. Each interop test keeps that one busy with a Python or a browser.
const concurrency = values.interop ? 1 : availableParallelism();
// Node reads these certificates at every start. The tests start it hundreds of times, and connect to nothing.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`];
const { status } = spawnSync(process.execPath, [...flags, ...files], {
  stdio: 'inherit',
  env: values.interop ? process.env : env,
});
process.exitCode = status ?? 1;
