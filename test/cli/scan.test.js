import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { zip } from '../files/support.js';
import { call, dtype, joblibArray, pickle, SYSTEM, str } from '../support/assemble.js';
import { picklekit, temporaryFolder } from '../support/cli.js';

const cwd = temporaryFolder();
mkdirSync(join(cwd, 'tree', 'deep'), { recursive: true });
const FILES = {
  'data.pkl': dumps([1]),
  'date.pkl.gz': gzipSync(dumps(new Date(0))),
  'array.joblib': pickle(joblibArray(2, dtype('u1'), '\xff\xff')),
  'user.pkl': pickle(call('app User', str('\x1b[2J'))),
  'cut.pkl': dumps([1]).subarray(0, 5),
  'tree/notes.txt': 'not a pickle',
  'tree/a.pkl': dumps(1),
  'tree/model.gz': gzipSync(pickle(SYSTEM)),
  'tree/notes.gz': gzipSync('not a pickle'),
  'tree/nothing': '',
  'tree/model-1.2.xz': readFileSync('test/fixtures/formats/sample.xz'),
  'tree/table.csv.xz': readFileSync('test/fixtures/formats/sample.xz'),
  'tree/with.zip': zip([
    ['notes.txt', 'text'],
    ['model.pkl', pickle(SYSTEM)],
  ]),
  'tree/without.zip': zip([['notes.txt', 'text']]),
  'tree/deep/renamed.jpg': pickle(SYSTEM),
};
for (const [name, data] of Object.entries(FILES)) writeFileSync(join(cwd, name), data);
const scan = (...args) => picklekit(['scan', ...args], { cwd });

test('the exit status is the verdict', () => {
  assert.equal(scan('data.pkl', 'date.pkl.gz', 'array.joblib').status, 0);
  assert.equal(scan('data.pkl', 'user.pkl').status, 1);
  assert.equal(scan('user.pkl', '--allow', 'other.*', '--allow', 'app.*').status, 0);
  for (const args of [['cut.pkl'], ['missing.pkl'], ['tree/notes.txt'], ['data.pkl', '--no-such-flag']]) {
    assert.equal(scan(...args).status, 2, args.join(' '));
  }
});

test('the text is escaped', () => {
  assert.equal(
    scan('user.pkl').stdout,
    "user.pkl: only unknown names fail, but an unknown name can run anything\n        2  unknown    app.User('\\x1b[2J')\n",
  );
});

test('a folder is searched by name and by content', () => {
  const { status, stdout } = scan('tree', '--json');
  assert.equal(status, 1);
  assert.deepEqual(
    JSON.parse(stdout).map(({ file, verdict }) => [file, verdict]),
    [
      [join('tree', 'a.pkl'), 'data'],
      [join('tree', 'deep', 'renamed.jpg'), 'code'],
      [join('tree', 'model-1.2.xz'), 'data'],
      [join('tree', 'model.gz'), 'code'],
      [join('tree', 'with.zip'), 'code'],
    ],
  );
});

test('a file that cannot be read does not stop the others', () => {
  const reports = JSON.parse(scan('missing.pkl', 'data.pkl', '--json').stdout);
  assert.match(reports[0].damage[0].message, /no such file/);
  assert.equal(reports[1].passed, true);
});

test('standard input is scanned', () => {
  const { status, stdout } = picklekit(['scan', '-'], { input: gzipSync(pickle(SYSTEM)) });
  assert.equal(status, 1);
  assert.match(stdout, /dangerous {2}os\.system\('echo hi'\)\n +it runs a command/);
});
