import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { dumps, loads } from 'picklekit';
import { dumpFile, loadFile } from 'picklekit/node';
import { SignatureError, verify } from 'picklekit/sign';
import { temporaryFolder } from '../support/cli.js';
import { killNode, nodeCommand } from '../support/processes.js';

const POSIX = { skip: process.platform === 'win32' };
const root = temporaryFolder();
const newPath = (name = 'data.pkl') => join(fs.mkdtempSync(join(root, 'case-')), name);
const read = (path) => loads(fs.readFileSync(path));
const neighbours = (path) => fs.readdirSync(dirname(path));

test('writes what dumps gives, to a path or a URL, and nothing else', async () => {
  const path = newPath(`${'n'.repeat(250)}.pkl`);
  const value = { big: new Uint8Array(200_000).fill(7), text: 'x' };
  await dumpFile(path, 'old');
  await dumpFile(pathToFileURL(path), value, { protocol: 4 });
  assert.deepEqual(fs.readFileSync(path), dumps(value, { protocol: 4 }));
  assert.equal(neighbours(path).length, 1);
});

test('gzips for .gz, and refuses other compressions', async () => {
  const path = newPath('data.pkl.GZ');
  await dumpFile(path, [1, 2]);
  assert.deepEqual(gunzipSync(fs.readFileSync(path)), dumps([1, 2]));
  for (const extension of ['.bz2', '.xz', '.zst', '.lz4', '.zip', '.tar.gz']) {
    await assert.rejects(dumpFile(join(dirname(path), `data${extension}`), 1), /can't write \.\w+ files/);
  }
  assert.deepEqual(neighbours(path), ['data.pkl.GZ']);
});

test('a signature covers the stored bytes, compressed or not', async () => {
  for (const [name, unpack] of Object.entries({ 'a.pkl': (stored) => stored, 'a.pkl.gz': gunzipSync })) {
    const path = newPath(name);
    await dumpFile(path, { a: 1 }, { key: ['new', 'old'] });
    assert.deepEqual(unpack(await verify(fs.readFileSync(path), 'new')), dumps({ a: 1 }));
    assert.deepEqual(await loadFile(path, { key: ['newer', 'new'] }), { a: 1 });
    await assert.rejects(loadFile(path, { key: 'old' }), SignatureError);
  }
});

test('a key that is undefined does not turn signing off', async () => {
  for (const key of [undefined, '']) await assert.rejects(dumpFile(newPath(), 1, { key }), TypeError);
});

test('a failure or an abort leaves the old file, and no other', async () => {
  const path = newPath('data.gz');
  await dumpFile(path, 'old');
  await assert.rejects(dumpFile(path, [new Uint8Array(100_000), () => {}]), { name: 'PicklingError' });
  const controller = new AbortController();
  const writing = dumpFile(path, 'new', { signal: controller.signal });
  controller.abort();
  await assert.rejects(writing, { name: 'AbortError' });
  assert.equal(await loadFile(path), 'old');
  assert.deepEqual(neighbours(path), ['data.gz']);
});

test('errors name the path that was asked for', async () => {
  const path = join(newPath('missing'), 'data.pkl');
  await assert.rejects(dumpFile(path, 1), { code: 'ENOENT', path });
  await assert.rejects(dumpFile(root, 1), { path: root });
});

test('of several calls at once, the last wins', async () => {
  const path = newPath();
  await Promise.all([new Uint8Array(4_000_000), 'second', 'last'].map((value) => dumpFile(path, value)));
  assert.equal(read(path), 'last');
});

test('keeps the mode and the owner, and gives a new file the usual mode', POSIX, async () => {
  const path = newPath();
  await dumpFile(path, 0);
  fs.writeFileSync(`${path}.usual`, '');
  assert.equal(fs.statSync(path).mode, fs.statSync(`${path}.usual`).mode);
  if (process.getuid() === 0) fs.chownSync(path, 1234, 5678);
  const { uid, gid } = fs.statSync(path);
  for (const mode of [0o600, 0o666, 0o440]) {
    fs.chmodSync(path, mode);
    await dumpFile(path, mode);
    const now = fs.statSync(path);
    assert.deepEqual([now.mode & 0o7777, now.uid, now.gid], [mode, uid, gid]);
  }
});

test('writes through a symbolic link, also a dangling one', POSIX, async () => {
  const link = newPath('link.pkl');
  fs.symlinkSync('target.pkl', link);
  for (const value of ['made', 'replaced']) {
    await dumpFile(link, value);
    assert.equal(read(join(dirname(link), 'target.pkl')), value);
    assert.ok(fs.lstatSync(link).isSymbolicLink());
  }
});

test('writes into a named pipe and does not replace it', POSIX, async () => {
  const path = newPath();
  assert.equal(spawnSync('mkfifo', [path]).status, 0);
  const [received] = await Promise.all([fs.promises.readFile(path), dumpFile(path, 'piped')]);
  assert.equal(loads(received), 'piped');
  assert.ok(fs.statSync(path).isFIFO());
});

test('when the room runs out in the middle of a write, the old file stays', POSIX, async () => {
  const path = newPath();
  await dumpFile(path, 'old');
  // A limit on the size of files cuts a write short just as a full disk does.
  const code = `
    import { dumpFile } from 'picklekit/node';
    process.on('SIGXFSZ', () => {});
    await dumpFile(process.argv[1], 'x'.repeat(30_000)).catch((error) => console.log(error.code));`;
  const [args, options] = nodeCommand(code, [path]);
  const { stdout } = spawnSync('sh', ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, ...args], options);
  assert.equal(String(stdout).trim(), 'EFBIG');
  assert.equal(read(path), 'old');
  assert.deepEqual(neighbours(path), ['data.pkl']);
});

test('after a kill at any moment, a whole file is there', async () => {
  const path = newPath();
  const code = `
    import { dumpFile } from 'picklekit/node';
    for (let round = 0; ; round++) {
      await dumpFile(process.argv[1], { round, data: new Uint8Array(2_000_000).fill(round) });
      console.log(round);
    }`;
  for (const delay of [0, 2, 5, 9, 14, 23, 37]) {
    await killNode(code, [path], delay);
    const { round, data } = read(path);
    assert.deepEqual(data, new Uint8Array(2_000_000).fill(round));
  }
});
