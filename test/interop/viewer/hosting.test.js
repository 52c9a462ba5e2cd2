// The page's files on a plain web server, as docs/viewer.md describes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { runPython } from '../../support/python.js';
import { expectText, pick, useViewer } from './chromium.js';

const FOLDER = new URL('../../../dist/viewer/', import.meta.url);
const TYPES = { html: 'text/html', js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };
const newPage = useViewer();

async function host(t, policy) {
  const requested = new Set();
  const server = createServer(({ url }, response) => {
    requested.add(url);
    const name = readdirSync(FOLDER).find((file) => url === `/some/folder/${file}`);
    if (!name) return response.writeHead(404).end();
    response.writeHead(200, { 'Content-Type': TYPES[name.split('.')[1]], 'Content-Security-Policy': policy });
    response.end(readFileSync(new URL(name, FOLDER)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await newPage(t, { address: `http://127.0.0.1:${server.address().port}/some/folder/index.html` });
  t.after(() => server.close());
  return { page, requested };
}

test('it works in any folder under the strictest policy, and asks only for its own files', async (t) => {
  const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'";
  const { page, requested } = await host(t, policy);
  await pick(page, gzipSync(dumps('hosted')));
  await expectText(page, 'pre', ['hosted']);
  await expectText(page, '.verdict b', ['Plain data']);
  assert.deepEqual(
    [...requested].sort(),
    readdirSync(FOLDER)
      .map((name) => `/some/folder/${name}`)
      .sort(),
  );
});

test('the policy in the manual is enough to open a compressed file', async (t) => {
  const manual = readFileSync(new URL('../../../docs/viewer.md', import.meta.url), 'utf8');
  const { page } = await host(t, /^Content-Security-Policy: (.*)$/m.exec(manual)[1]);
  await pick(page, runPython('import lzma, pickle, sys; sys.stdout.buffer.write(lzma.compress(pickle.dumps("xz")))'));
  await expectText(page, 'pre', ['xz']);
});
