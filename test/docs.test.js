import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { dumps, loads, Registry } from 'picklekit';
import { blocksOf, compileExamples, PAGES, TYPESCRIPT_FENCES } from './support/docs.js';
import { startPython } from './support/pyodide.js';

const { typeErrors, run } = compileExamples(PAGES);

test('the examples compile under strict', () => assert.equal(typeErrors, ''));

test('no example needs a cast', () => {
  for (const page of PAGES) {
    for (const { code } of blocksOf(page, ...TYPESCRIPT_FENCES))
      assert.doesNotMatch(
        code.replace(/\/\/.*|^import .*|'[^'\n]*'|`[^`]*`/gm, ''),
        /\sas (?!const)|: any\b|[\w)\]]![.;,)[]/,
        page,
      );
  }
});

for (const page of PAGES.filter((name) => blocksOf(name, 'ts', 'console').length > 0))
  test(`the examples of ${page} run`, () => run(page, ['ts', 'console']));

test('no example has a fence that keeps it from being run', () => {
  for (const page of PAGES)
    assert.deepEqual(blocksOf(page, 'js', 'javascript', 'typescript', 'shell', 'bash'), [], page);
});

test('links lead somewhere', () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const anchorsIn = (page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm), ([, heading]) => anchorOf(heading));
  for (const page of [...PAGES, 'CONTRIBUTING.md', 'CHANGELOG.md']) {
    const prose = readFileSync(page, 'utf8').replace(/^```[\s\S]*?^```|`[^`\n]+`/gm, '');
    for (const [link, path, anchor] of prose.matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(target) && (!anchor || anchorsIn(target).includes(anchor)), `${page} has the link ${link}`);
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
