// Output goes where the system means, whichever function or command writes it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { describe, test } from 'node:test';
import { dumps, loadAll, loads } from 'picklekit';
import { directory, dumpFile } from 'picklekit/node';
import { Store } from 'picklekit/store';
import { CLI, temporaryFolder } from '../support/cli.js';

/** A folder with `a.pkl`, and with `link`, which leads to `far/inner`. So `link/..` is `far`. */
function newFolder() {
  const folder = temporaryFolder();
  fs.mkdirSync(`${folder}/far/inner`, { recursive: true });
  fs.symlinkSync('far/inner', `${folder}/link`);
  fs.writeFileSync(`${folder}/a.pkl`, dumps([1, 2]));
  return folder;
}

function shell(script, cwd) {
  const prelude = 'picklekit() { "$NODE" "$CLI" "$@"; }';
  const env = { ...process.env, NODE: process.execPath, CLI };
  return spawnSync('sh', ['-c', `${prelude}\n${script}`], { cwd, env, encoding: 'utf8' });
}

describe('where output goes', { skip: process.platform === 'win32' }, () => {
  test('a redirected /dev/stdout is appended to', () => {
    const script = 'echo old > log; picklekit convert a.pkl /dev/stdout --to jsonl >> log; cat log';
    assert.equal(shell(script, newFolder()).stdout, 'old\n1\n2\n');
  });

  test('a descriptor is written at its position, by any name', async () => {
    const folder = newFolder();
    const descriptor = fs.openSync(`${folder}/log`, 'w');
    fs.symlinkSync(`/dev/fd/${descriptor}`, `${folder}/alias`);
    fs.writeSync(descriptor, dumps('before'));
    await dumpFile(`/dev/fd/${descriptor}`, 'direct');
    await dumpFile(`${folder}/alias`, 'linked');
    fs.writeSync(descriptor, dumps('after'));
    fs.closeSync(descriptor);
    assert.deepEqual([...loadAll(fs.readFileSync(`${folder}/log`))], ['before', 'direct', 'linked', 'after']);
  });

  test("another process's descriptor is appended to", { skip: process.platform !== 'linux' }, () => {
    const script = 'exec 3>> log; echo old >&3; picklekit convert a.pkl /proc/$$/fd/3 --to jsonl; cat log';
    assert.equal(shell(script, newFolder()).stdout, 'old\n1\n2\n');
  });

  test('a descriptor that is open for reading keeps its file', async () => {
    const path = `${newFolder()}/a.pkl`;
    const descriptor = fs.openSync(path, 'r');
    await assert.rejects(dumpFile(`/dev/fd/${descriptor}`, 'new'), { code: 'EBADF' });
    fs.closeSync(descriptor);
    assert.deepEqual(loads(fs.readFileSync(path)), [1, 2]);
  });

  test('a slow reader of /dev/stdout gets all of it', () => {
    const folder = newFolder();
    fs.writeFileSync(`${folder}/long.pkl`, dumps('x'.repeat(300_000)));
    const script = 'picklekit convert long.pkl /dev/stdout --to json | (sleep 0.5; wc -c)';
    assert.equal(Number(shell(script, folder).stdout), 300_003);
  });

  test('standard output that runs out of room is a failure', () => {
    const folder = newFolder();
    fs.writeFileSync(`${folder}/long.pkl`, dumps('x'.repeat(5000)));
    const { status, stderr } = shell('trap "" XFSZ; ulimit -f 1; picklekit convert long.pkl > out', folder);
    assert.equal(status, 1);
    assert.match(stderr, /too large/);
  });

  test("`..` after a linked folder is the parent of the link's target", async () => {
    const folder = newFolder();
    fs.symlinkSync('link/../b.pkl', `${folder}/alias`);
    await dumpFile(`${folder}/link/../a.pkl`, 'new');
    await dumpFile(`${folder}/alias`, 'new');
    await new Store(directory(`${folder}/link/../cache`)).set('key', 1);
    assert.equal(shell('picklekit convert a.pkl link/../out.json', folder).status, 0);
    assert.deepEqual(fs.readdirSync(`${folder}/far`).sort(), ['a.pkl', 'b.pkl', 'cache', 'inner', 'out.json']);
    assert.deepEqual(fs.readdirSync(folder).sort(), ['a.pkl', 'alias', 'far', 'link']);
    assert.deepEqual(loads(fs.readFileSync(`${folder}/a.pkl`)), [1, 2]);
  });

  test('a path that the system refuses is refused', async () => {
    const folder = newFolder();
    await assert.rejects(dumpFile(`${folder}/missing/../a.pkl`, 'new'), { code: 'ENOENT' });
    await assert.rejects(dumpFile(`${folder}/a.pkl/`, 'new'), { code: 'ENOTDIR' });
    assert.match(shell('picklekit convert a.pkl new/ --to json', folder).stderr, /\/new\/: not a directory/);
    assert.deepEqual(loads(fs.readFileSync(`${folder}/a.pkl`)), [1, 2]);
  });
});
