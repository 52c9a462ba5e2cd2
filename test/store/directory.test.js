import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { loads } from 'picklekit';
import { directory } from 'picklekit/node';
import { Store } from 'picklekit/store';
import { temporaryFolder } from '../support/cli.js';
import { killNode, runNode } from '../support/processes.js';
import { storeSuite } from './suite.js';

const root = temporaryFolder();
const OPEN_STORE = `
  import assert from 'node:assert/strict';
  import { directory } from 'picklekit/node';
  import { Store } from 'picklekit/store';
  const store = new Store(directory(process.argv[1]));`;

function open() {
  const folder = join(fs.mkdtempSync(join(root, 'case-')), 'not', 'yet');
  const fileOf = (key) => join(folder, `${createHash('sha256').update(key).digest('hex')}.entry.pkl`);
  return {
    folder,
    fileOf,
    backend: directory(folder),
    store: new Store(directory(folder)),
    readRaw: (key) => fs.readFileSync(fileOf(key)),
    writeRaw: (key, bytes) => fs.writeFileSync(fileOf(key), bytes),
  };
}

storeSuite('a store on a directory', open);

test('an entry is one file, which is a pickle of the value', async () => {
  const { folder, store, readRaw } = open();
  await store.set('../a', { n: 1 }, { ttl: 60_000 });
  await store.touch('../a');
  assert.deepEqual(loads(readRaw('../a')), { n: 1 });
  assert.equal(fs.readdirSync(folder).length, 1);
});

test('a flipped bit anywhere in a file is an error, not a miss or another value', async () => {
  const { store, readRaw, writeRaw, fileOf } = open();
  await store.set('a', 'value', { ttl: 3_600_000 });
  const whole = readRaw('a');
  for (let at = 0; at < whole.length; at++) {
    writeRaw('a', whole.with(at, whole[at] ^ 1));
    await assert.rejects(store.get('a'), { code: 'damaged', key: 'a' });
  }
  writeRaw('a', whole.subarray(0, 20));
  await assert.rejects(store.has('a'), { code: 'damaged', key: 'a' });
  await assert.rejects(store.keys(), (error) => error.message.includes(fileOf('a')));
  assert.equal(await store.prune(), 0);
  await store.clear();
  assert.deepEqual(await store.keys(), []);
});

test("prune and clear remove only the store's own files", async () => {
  const { folder, store } = open();
  await store.set('fresh', 1);
  await store.set('stale', 1, { ttl: 1 });
  const others = [`${'0'.repeat(64)}.pkl`, 'model.pkl', 'my.entry.pkl', 'notes.tmp'];
  for (const name of others) fs.writeFileSync(join(folder, name), 'mine');
  await sleep(5);
  assert.equal(await store.prune(), 1);
  assert.equal(fs.readdirSync(folder).length, others.length + 1);
  await store.clear();
  assert.deepEqual(fs.readdirSync(folder).sort(), others);
});

test('with several processes at one key, a reader never sees half an entry or none', async () => {
  const { folder, store } = open();
  await store.set('shared', new Uint8Array(300_000));
  const code = `${OPEN_STORE}
    for (let round = 0; round < 40; round++) {
      await store.set('shared', new Uint8Array(300_000).fill(round));
      assert.equal(await store.touch('shared', { ttl: 3_600_000 + round }), true);
      const value = await store.get('shared');
      assert.deepEqual(value, new Uint8Array(300_000).fill(value[0]));
    }`;
  await Promise.all([1, 2, 3].map(() => runNode(code, [folder])));
  assert.equal(fs.readdirSync(folder).length, 1);
});

test('pruning in other processes never removes a fresh entry', async () => {
  const { folder, store } = open();
  const pruning = `${OPEN_STORE}
    await store.set('ready' + process.argv[2], true);
    let pruned = 0;
    while (!(await store.has('stop'))) pruned += await store.prune();
    console.log(pruned);`;
  const pruners = Promise.all(['1', '2'].map((name) => runNode(pruning, [folder, name])));
  const churn = async (key) => {
    for (let round = 0; round < 30; round++) {
      await store.set(key, 'stale', { ttl: 1 });
      await sleep(round % 6);
      await store.set(key, round);
      await sleep(1);
      assert.equal(await store.get(key), round);
    }
    await store.set(key, 'stale', { ttl: 1 });
  };
  try {
    while ((await store.keys()).length < 2) await sleep(10);
    await Promise.all(['a', 'b', 'c', 'd'].map(churn));
    while (fs.readdirSync(folder).length > 2) await sleep(10);
  } finally {
    await store.set('stop', true);
  }
  assert.ok((await pruners).some((pruned) => Number(pruned) > 0));
});

test('a pruner that is overtaken just before it removes an entry removes nothing', async () => {
  const { folder, store } = open();
  await store.set('a', 'stale', { ttl: 1 });
  await sleep(5);
  const overtake = `${OPEN_STORE} await store.set('a', 'fresh');`;
  const code = `${OPEN_STORE}
    import { execFileSync } from 'node:child_process';
    import fs from 'node:fs/promises';
    import { syncBuiltinESMExports } from 'node:module';
    const { rename } = fs;
    fs.rename = (...paths) => {
      execFileSync(process.execPath, ['--input-type=module', '-e', process.argv[2], process.argv[1]]);
      return rename(...paths);
    };
    syncBuiltinESMExports();
    assert.equal(await store.prune(), 0);`;
  await runNode(code, [folder, overtake]);
  assert.equal(await store.get('a'), 'fresh');
});

test('a killed writer leaves a whole entry, blocks nobody, and is swept up after', async () => {
  const { folder, store } = open();
  const code = `${OPEN_STORE}
    for (let round = 0; ; round++) {
      await store.set('a', new Uint8Array(1_000_000).fill(round));
      console.log(round);
    }`;
  for (const delay of [0, 3, 7, 12, 20]) {
    await killNode(code, [folder], delay);
    const value = await store.get('a');
    assert.deepEqual(value, new Uint8Array(1_000_000).fill(value[0]));
  }
  await store.set('a', 'last', { ttl: 1 });
  await sleep(5);
  assert.equal(await store.prune(), 1);
  assert.deepEqual(fs.readdirSync(folder), []);
});
