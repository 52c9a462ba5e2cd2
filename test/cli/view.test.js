import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { after, before, describe, test } from 'node:test';
import { dumps } from 'picklekit';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { startViewer } from '../support/viewer.js';

const folder = temporaryFolder();
const data = dumps({ answer: 42 });

/** Asks a viewer for a path as it stands, which `fetch` would tidy. */
async function ask({ address }, path, headers = {}, method = 'GET') {
  const [response] = await once(request(address, { path, headers, method, agent: false }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

const secretOf = ({ address }) => ({ Authorization: `Bearer ${address.split('#token=')[1]}` });

describe('picklekit view FILE', () => {
  const path = join(folder, 'é & co.pkl');
  let viewer;
  before(async () => {
    writeFileSync(path, data);
    viewer = await startViewer([path]);
  });
  after(() => viewer.stop());

  test('prints a loopback address with a secret', () => {
    assert.match(viewer.address, /^http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{24}$/);
  });

  test('serves the page under a strict policy', async () => {
    for (const asset of ['/', '/page.js', '/worker.js', '/style.css', '/icon.svg']) {
      const { status, headers } = await ask(viewer, asset);
      assert.equal(status, 200, asset);
      assert.match(headers['content-security-policy'], /^default-src 'none';.*frame-ancestors 'none'$/);
      assert.doesNotMatch(headers['content-security-policy'], /'unsafe-/);
    }
  });

  test('hands the file to whoever has the secret, for no other origin to read', async () => {
    const { status, headers, body } = await ask(viewer, '/file', secretOf(viewer));
    assert.deepEqual([status, body, decodeURIComponent(headers['file-name'])], [200, data, 'é & co.pkl']);
    assert.equal(headers['cross-origin-resource-policy'], 'same-origin');
    assert.equal(headers['cache-control'], 'no-store');
    assert.equal(headers['access-control-allow-origin'], undefined);
  });

  test('refuses a missing or wrong secret, another site and another host name', async () => {
    for (const headers of [
      {},
      { Authorization: 'Bearer wrong' },
      { ...secretOf(viewer), 'Sec-Fetch-Site': 'cross-site' },
      { ...secretOf(viewer), 'Sec-Fetch-Site': 'same-site' },
      { ...secretOf(viewer), Host: 'localhost.example' },
    ]) {
      assert.equal((await ask(viewer, '/file', headers)).status, 403, JSON.stringify(headers));
    }
    assert.equal((await ask(viewer, '/file', secretOf(viewer), 'OPTIONS')).status, 405);
  });

  test('serves nothing else', async () => {
    for (const other of ['/../cli.js', '/%2e%2e/cli.js', '/file/', '//', '/constructor']) {
      assert.equal((await ask(viewer, other, secretOf(viewer))).status, 404, other);
    }
  });

  test('says when its port is taken', () => {
    const { status, stderr } = picklekit(['view', '--port', new URL(viewer.address).port]);
    assert.equal(status, 1);
    assert.match(stderr, /port \d+ is in use/);
  });

  test('follows the file as it changes, and outlives it', async () => {
    for (const content of [dumps('changed'), Buffer.alloc(0)]) {
      writeFileSync(path, content);
      assert.deepEqual((await ask(viewer, '/file', secretOf(viewer))).body, content);
    }
    rmSync(path);
    assert.match(String((await ask(viewer, '/file', secretOf(viewer))).body), /no such file/);
    assert.equal((await ask(viewer, '/')).status, 200);
  });
});

test('picklekit view - serves standard input, more than once', async (t) => {
  const viewer = await startViewer(['-'], data);
  t.after(viewer.stop);
  for (let i = 0; i < 2; i++) assert.deepEqual((await ask(viewer, '/file', secretOf(viewer))).body, data);
});

test('picklekit view with no file has none to hand over', async (t) => {
  const viewer = await startViewer();
  t.after(viewer.stop);
  assert.match(viewer.address, /:\d+\/$/);
  assert.equal((await ask(viewer, '/file', secretOf(viewer))).status, 403);
});

test('picklekit view refuses what it could not serve before it listens', () => {
  for (const [args, message] of [
    [[join(folder, 'missing.pkl')], /missing\.pkl: no such file/],
    [[folder], /is a directory/],
    [['--port', '70000'], /up to 65535/],
  ]) {
    const { status, stdout, stderr } = picklekit(['view', ...args]);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, message);
  }
});
