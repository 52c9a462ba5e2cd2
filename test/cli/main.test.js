import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { dumps } from 'picklekit';
import { bytes } from '../support/bytes.js';
import { CLI, picklekit, temporaryFolder } from '../support/cli.js';
import { ON_A_TERMINAL, PLAIN } from './terminal.js';

const cwd = temporaryFolder();
writeFileSync(join(cwd, 'data'), dumps([1, [2]]));

test('a bare file is shown, also after a flag', () => {
  assert.equal(picklekit(['data'], { cwd, env: PLAIN }).stdout, '[1, [2]]\n');
  assert.equal(picklekit(['--select', '1', 'data'], { cwd, env: PLAIN }).stdout, '[2]\n');
});

test('help has examples, and the version is the package’s', () => {
  for (const args of [['--help'], ['show', '--help'], ['help', 'convert']])
    assert.match(picklekit(args).stdout, /Examples:\n {2}picklekit /);
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  assert.equal(picklekit(['--version']).stdout, `${version}\n`);
});

const FAILURES = [
  [['missing.pkl'], '', /missing\.pkl: no such file or directory/],
  [['\x1b[2J\n.pkl'], '', /\\x1b\[2J\\n\.pkl/],
  [['shwo', 'data'], '', /unknown command 'shwo' \(did you mean show\?\)/],
  [['show', 'data', '--depth', 'x'], '', /--depth.*whole number/],
  [['convert', '.'], '', /is a folder/],
  [['optimize', '.'], '', /is a folder/],
  [['-'], '', /the input is empty/],
  [['dis', '-'], '', /the input is empty/],
  [['-'], bytes('\x80\x02]q\x00(K\x01'), /cut short/],
  [['-', '--max-int-bytes', '4'], dumps(2n ** 64n), /raise --max-int-bytes/],
  [['-', '--max-bytes', '1K'], dumps('x'.repeat(2000)), /1024 bytes; raise --max-bytes/],
];

for (const [args, input, message] of FAILURES) {
  test(`one line for ${args[0].replace(/\W/g, '')} ${message}`, () => {
    const { status, stdout, stderr } = picklekit(args, { input, cwd });
    assert.deepEqual({ status, stdout }, { status: 1, stdout: '' });
    assert.match(stderr, /^picklekit: .*\n$/);
    assert.match(stderr, message);
  });
}

test('a closed pipe is quiet', async () => {
  const child = spawn(process.execPath, [CLI, 'convert', '-']);
  child.stdin.end(dumps(Array.from({ length: 300_000 }, (_, i) => i)));
  child.stdout.once('data', () => child.stdout.destroy());
  const [[status], stderr] = await Promise.all([once(child, 'close'), text(child.stderr)]);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
});

test('colour is for terminals, unless the environment says otherwise', () => {
  const isColoured = (env, nodeArgs) =>
    picklekit(['data'], { cwd, env: { ...PLAIN, ...env }, nodeArgs }).stdout.includes('\x1b[');
  assert.equal(isColoured({}, ON_A_TERMINAL), true);
  assert.equal(isColoured({ NO_COLOR: '1' }, ON_A_TERMINAL), false);
  assert.equal(isColoured({ FORCE_COLOR: '1' }), true);
});

test('--encoding and --shared-memo reach the reader', () => {
  const json = (input, ...flags) => JSON.parse(picklekit(['convert', '-', ...flags], { input: bytes(input) }).stdout);
  assert.equal(json('U\x01\xe9.', '--encoding', 'latin1'), 'é');
  assert.deepEqual(json(']q\x00.h\x00.', '--shared-memo'), [[], []]);
});

test('a bare word that names a shelf is no unknown command', () => {
  const { status, stdout } = picklekit(['shelf'], { cwd: 'test/fixtures/formats' });
  assert.deepEqual([status, stdout], [0, picklekit(['test/fixtures/formats/shelf.dat']).stdout]);
});
