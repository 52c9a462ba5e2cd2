// The examples of the docs that need Python, Redis or a browser.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { dumps, loads } from 'picklekit';
import { build } from 'rolldown';
import { blocksOf, compileExamples, PAGES } from '../support/docs.js';
import { runPython } from '../support/python.js';
import { startRedis } from './redis-server.js';
import { pythonOf } from './releases.js';
import { launchChromium } from './viewer/chromium.js';

const RECIPES = 'docs/python-classes.md';
const BROWSER_GUIDE = 'docs/guides/frames-and-weights.md';
const pages = PAGES.filter((name) => blocksOf(name, 'ts interop').length > 0);
const { run, folderOf, blocksIn } = compileExamples([...pages, RECIPES, BROWSER_GUIDE]);

for (const page of pages) {
  test(`the examples of ${page} that need Python or Redis run`, async (t) => {
    const server = await startRedis();
    t.after(server.stop);
    await run(page, ['ts', 'ts interop', 'console'], { REDIS_URL: server.url });
  });
}

/** For each recipe's schema: a value in Python, and what it reads as. */
const SAMPLES = {
  Item: ["shop.Item('tea', 3.0, None)", { name: 'tea', price: 3, note: null }],
  Size: ['shop.Size(1.0, 2.0)', { width: 1, height: 2 }],
  Point: ['shop.Point(1.0, 2.0)', { x: 1, y: 2 }],
  Tag: ["shop.Tag('gift', 2)", { label: 'gift', uses: 2 }],
  Status: ['shop.Status.PAID', 'paid'],
  Priority: ['shop.Priority.HIGH', 2],
  Access: ['shop.Access.READ | shop.Access.WRITE', 3],
  Range: ['shop.Range(0.0, 1.5)', { low: 0, high: 1.5 }],
  User: ["shop.User(id=7, roles={'admin'})", { id: 7, roles: new Set(['admin']) }],
  Product: ["shop.models.Product(id=1, name='tea')", { id: 1, name: 'tea' }],
};

test("each recipe reads Python's value, and writes a new one that Python finds the same", async () => {
  const cwd = folderOf(RECIPES);
  renameSync(join(cwd, 'shop.py'), join(cwd, 'shop/__init__.py'));
  const schemas = await import(pathToFileURL(join(cwd, 'shop.js')));
  assert.deepEqual(Object.keys(schemas).sort(), Object.keys(SAMPLES).sort());

  const setup = `import django, django.conf, pickle, sys
django.conf.settings.configure(INSTALLED_APPS=['shop'])
django.setup()
import shop, shop.models
originals = [${Object.values(SAMPLES).map(([expression]) => expression)}]
`;
  const inPython = (code, input) => runPython(setup + code, { python: pythonOf('everyday'), cwd, input });
  const pickles = loads(inPython('pickle.dump([pickle.dumps(value) for value in originals], sys.stdout.buffer)'));
  const written = Object.entries(SAMPLES).map(([name, [, value]], i) => {
    assert.deepEqual(loads(pickles[i], { schema: schemas[name] }), value);
    return dumps(value, { schema: schemas[name] });
  });
  inPython(
    `for original, data in zip(originals, pickle.load(sys.stdin.buffer), strict=True):
    value = pickle.loads(data)
    assert (type(value), value, repr(value)) == (type(original), original, repr(original)), value`,
    dumps(written),
  );
});

test('the examples for a browser run in Chromium', async (t) => {
  const bundles = [];
  for (const { file } of blocksIn(BROWSER_GUIDE, ['ts browser'])) {
    const input = file.replace(/ts$/, 'js');
    const { output } = await build({ input, platform: 'browser', write: false, output: { codeSplitting: false } });
    bundles.push(output[0].code);
  }
  const server = createServer(({ url }, response) => {
    response.end(url === '/weather.pkl' ? readFileSync('examples/weather.pkl') : '<!doctype html><body>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);

  for (const content of bundles) await page.addScriptTag({ type: 'module', content });
  await page.getByText('Oslo: 7.5 mm').waitFor();
  await page.locator('input[type=file]').setInputFiles('examples/checkpoint.pt');
  await page.getByText('fc.weight: float32, 2 × 3').waitFor();
});
