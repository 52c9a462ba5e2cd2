// What `scan` prints for people, and its flags for CI.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { tar, tarMember, zip } from '../files/support.js';
import { call, create, global, list, pickle, SYSTEM, str } from '../support/assemble.js';
import { picklekit, temporaryFolder } from '../support/cli.js';

const cwd = temporaryFolder();
const USER = create('app User');
const FILES = {
  'mixed.zip': zip([
    ['a.pkl', pickle(list(call('builtins set'), USER, SYSTEM))],
    ['notes.txt', 'some words in a line'],
  ]),
  'user.pkl': pickle(list(call('builtins set'), USER)),
  'uses.pkl': pickle(
    list(
      ...[USER, create('app Both'), call('app Both'), call('app run'), global('app named')],
      ...[create('app Kept'), global('app Kept'), create('app *'), create("app it's")],
    ),
  ),
  'odd [name].pkl': pickle(call('app run', str('[link](x) {0}'))),
  'allowed.txt': '\ufeff# Our classes\r\n\rapp.User # the user\rapp.Other\n',
  'wrong.txt': 'app.User\napp.A app.B\n',
  'env/site.pth': 'import _virtualenv',
  'env/paths.pth': '/home/someone/project\n',
  'env/empty.pth': '',
  'env/game.sav': Uint8Array.of(0xd8, 1, 2, 3),
  'env/config.pkl': '{"a": 1}',
  'risky/code.pth': "cos\nsystem\n(S'echo hi'\ntR and so on",
  'risky/pointer.pkl': 'version https://git-lfs.github.com/spec/v1\n',
  'risky/model.tar.gz': gzipSync(tar(tarMember('model.joblib', pickle(SYSTEM)))),
  'project/a.pkl': dumps(1),
  'project/deep/.venv/b.pkl': pickle(SYSTEM),
  'project/test/data/c.pkl': pickle(SYSTEM),
  'project/deep/test/d.pkl': dumps(1),
};
for (const [name, data] of Object.entries(FILES)) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), data);
}
const scan = (...args) => picklekit(['scan', ...args], { cwd });
const filesOf = (stdout) => JSON.parse(stdout).map(({ file }) => file.replaceAll('\\', '/'));

test('the worst names come first, the known ones are a count, and what was skipped is listed', () => {
  assert.deepEqual(scan('mixed.zip').stdout.split('\n'), [
    'mixed.zip: imports dangerous code',
    '  in a.pkl',
    "       34  dangerous  os.system('echo hi')",
    '                      it runs a command',
    '       21  unknown    app.User()',
    '  1 known name',
    '  skipped notes.txt: it is text',
    '',
  ]);
  assert.match(scan('mixed.zip', '--verbose').stdout, /known +builtins\.set\(\)/);
});

test('--allow is suggested only for plainly named classes that are merely instantiated', () => {
  const { status, stdout } = scan('uses.pkl');
  assert.equal(status, 1);
  assert.equal(stdout.split('\n').at(-2), "  if you trust this class, add: --allow 'app.User'");
});

test('--allow-file takes comments and any line ending, and a bad file is no verdict', () => {
  assert.equal(scan('user.pkl', '--allow-file', 'allowed.txt').status, 0);
  const { status, stderr } = scan('user.pkl', '--allow-file', 'wrong.txt');
  assert.equal(status, 2);
  assert.match(stderr, /wrong\.txt: line 2/);
});

test('files that only have the ending of a pickle are skipped, with a warning if there are no others', () => {
  const { status, stdout, stderr } = scan('env');
  assert.equal(status, 0);
  assert.match(stdout, /site\.pth: skipped: it is text\n/);
  assert.match(stdout, /0 files scanned, 0 not passed, 5 skipped\n$/);
  assert.match(stderr, /found nothing to scan/);
});

test('text that imports, a pointer to a file and a pickle in a tar are not skipped', () => {
  const verdicts = JSON.parse(scan('risky', '--json').stdout).map(({ verdict }) => verdict);
  assert.deepEqual(verdicts, ['code', 'code', 'damaged']);
});

test('--exclude takes a name at any depth, or a path', () => {
  const { status, stdout } = scan('project', '--json', '--exclude', '.venv/', '--exclude', 'test/**/*.pkl');
  assert.equal(status, 0);
  assert.deepEqual(filesOf(stdout), ['project/a.pkl', 'project/deep/test/d.pkl']);
});

test('--sarif has a result for each failure, in which text from the file stays text', () => {
  const { status, stdout } = scan('odd [name].pkl', 'mixed.zip', 'missing.pkl', '--sarif');
  assert.equal(status, 2);
  const [{ results, invocations }] = JSON.parse(stdout).runs;
  assert.deepEqual(
    results.map(({ ruleId }) => ruleId),
    ['unknown', 'dangerous', 'unknown', 'damaged'],
  );
  assert.equal(results[0].locations[0].physicalLocation.artifactLocation.uri, 'odd%20%5Bname%5D.pkl');
  assert.ok(results[0].message.text.startsWith("app.run('\\[link\\](x) {{0}}'), at byte 2"));
  assert.match(invocations[0].toolExecutionNotifications[0].message.text, /notes\.txt: it is text/);
});
