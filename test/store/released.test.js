import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loads } from 'picklekit';
import { directory, loadFile } from 'picklekit/node';
import { verify } from 'picklekit/sign';
import { Store } from 'picklekit/store';
import { temporaryFolder } from '../support/cli.js';

const key = 'the key of the fixtures';
const value = { name: 'café', scores: [1, 2.5], when: new Date(0) };

for (const release of ['0.1.0']) {
  const folder = temporaryFolder();
  cpSync(new URL(`../fixtures/released/stored-${release}`, import.meta.url), folder, { recursive: true });

  test(`signed data of ${release} opens`, async () => {
    assert.deepEqual(loads(await verify(readFileSync(join(folder, 'data.signed')), key)), value);
    assert.deepEqual(await loadFile(join(folder, 'signed.pkl.gz'), { key }), value);
  });

  for (const [name, options] of Object.entries({ unsigned: {}, signed: { key } })) {
    test(`the ${name} store of ${release} opens`, async () => {
      const store = new Store(directory(join(folder, name)), options);
      assert.deepEqual((await store.keys()).sort(), ['../With ttl é', 'for ever']);
      assert.equal(await store.touch('for ever'), true);
      for (const live of await store.keys()) assert.deepEqual(await store.get(live), value);
      assert.deepEqual([await store.get('expired'), await store.prune()], [undefined, 1]);
      assert.equal(readdirSync(join(folder, name)).length, 2);
    });
  }
}
