import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { dumps, loads, Registry } from 'picklekit';
import { blocksOf, PAGES, runBlocks } from './support/docs.js';
import { startPython } from './support/pyodide.js';

for (const page of PAGES) {
  const blocks = blocksOf(page, 'js', 'ts');
  if (blocks.length > 0) test(`the examples of ${page} run`, () => runBlocks(blocks));
}

test('links lead somewhere', () => {
  for (const page of [...PAGES, 'CONTRIBUTING.md']) {
    for (const [, target] of readFileSync(page, 'utf8')
      .replace(/`[^`\n]+`/g, '')
      .matchAll(/\]\(((?!https?:)[\w./-]+)(?:#[\w-]+)?\)/g)) {
      assert.ok(existsSync(join(dirname(page), target)), `${page} links to ${target}`);
    }
  }
});

test("the guide's Python mixin exchanges versions with a registered class", async () => {
  const python = await startPython(blocksOf('docs/classes.md', 'python')[0].code);
  class Account {
    owner = 'Ada';
  }
  const registryAt = (version) => {
    const registry = new Registry();
    registry.register(Account, '__main__.Account', { version });
    return { registry };
  };
  assert.deepEqual(loads(python.dumps('Account("Ada")'), registryAt(3)), new Account());
  assert.equal(python.run('repr(vars(pickle.loads(data)))', dumps(new Account(), registryAt(3))), "{'owner': 'Ada'}");
  assert.throws(() => python.repr(dumps(new Account(), registryAt(4))), /version 4/);
});
