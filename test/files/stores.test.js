// The files in which Python's own stores keep pickles.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { deflateSync } from 'node:zlib';
import { dumps, loads } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { loadFile } from 'picklekit/node';
import { fixture, fixturePath, zip } from './support.js';

describe('a shelf on dbm.dumb', () => {
  const LIVE = { grown: 'x'.repeat(600), shrunk: 1, "l'été \\ \n": [1, 2] };
  const zipped = (index = fixture('shelf.dir')) =>
    zip(Object.entries({ 's.dat': fixture('shelf.dat'), 's.dir': index }));
  const folder = mkdtempSync(join(tmpdir(), 'picklekit-'));
  after(() => rmSync(folder, { recursive: true }));

  function saved(name, data, index) {
    writeFileSync(join(folder, `${name}.dat`), data);
    writeFileSync(join(folder, `${name}.dir`), index);
    return join(folder, `${name}.dat`);
  }

  test('is the dict of its live keys, by any of its names and in an archive', async () => {
    for (const name of ['shelf', 'shelf.dat', 'shelf.dir']) assert.deepEqual(await loadFile(fixturePath(name)), LIVE);
    assert.deepEqual(await loadAny(zipped(), { all: true }), [LIVE]);
  });

  test('gives one key under the member option, and each key to the scanner', async () => {
    assert.equal(await loadFile(fixturePath('shelf'), { member: 'shrunk' }), 1);
    assert.ok(
      (await extractPickles(zipped())).some(({ name, bytes }) => name === 's.dat/shrunk' && loads(bytes) === 1),
    );
  });

  test('may be empty, or have the line ends of Windows', async () => {
    assert.deepEqual(await loadFile(saved('new', '', ''), { all: true }), [{}]);
    assert.deepEqual(await loadFile(saved('emptied', dumps(1), '')), {});
    assert.deepEqual(await loadFile(saved('windows', 'N.', "'a', (0, 2)\r\n'b', (0L, 2L)\r\n")), { a: null, b: null });
  });

  test('is not assumed beside some other .dir file', async () => {
    assert.equal(await loadFile(saved('other', dumps(1), 'a listing\n')), 1);
  });

  test('with a damaged or missing index is an error', async () => {
    await assert.rejects(loadAny(zipped("'a', (0, 5)\n'b', (")), /line 2 of the shelf's .dir file/);
    await assert.rejects(loadAny(zipped("'a', (9999, 5)\n")), { code: 'truncated' });
    await assert.rejects(loadAny(fixture('shelf.dat'), { all: true }), /keys are in its .dir file/);
  });
});

test("a file of Django's cache is when it expires, and its value", async () => {
  for (const expiry of [1_700_000_000.5, null]) {
    const file = Buffer.concat([dumps(expiry), deflateSync(dumps({ a: 1 }))]);
    assert.deepEqual(await loadAny(file, { all: true }), [expiry, { a: 1 }]);
    assert.deepEqual(
      (await extractPickles(file)).map(({ bytes }) => loads(bytes)),
      [expiry, { a: 1 }],
    );
  }
});
