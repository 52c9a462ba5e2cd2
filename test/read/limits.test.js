import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { dumps, load, loads, PyDict } from 'picklekit';
import { HOSTILE } from '../support/hostile.js';

const child = spawnSync(process.execPath, ['--max-old-space-size=512', 'test/support/read-hostile.js'], {
  encoding: 'utf8',
});
const outcomes = new Map(
  child.stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line)),
);

for (const { name, refusal = 'loaded' } of HOSTILE) {
  test(`${name}, under a 512 MB heap`, () => assert.match(outcomes.get(name) ?? child.stderr, new RegExp(refusal)));
}

test('each limit can be set', () => {
  const cases = [
    ['maxBytes', 'x'.repeat(200), 100],
    ['maxIntBytes', 2n ** 100n, 8],
    ['maxKeyDepth', new PyDict([[[[[1]]], 0]]), 2],
    ['maxMemory', Array.from({ length: 1000 }, () => ({})), 10_000],
  ];
  for (const [limit, value, size] of cases) {
    for (const protocol of [0, 5]) {
      assert.throws(() => loads(dumps(value, { protocol }), { limits: { [limit]: size } }), {
        name: 'LimitError',
        limit,
      });
      assert.deepEqual(loads(dumps(value, { protocol }), { limits: { [limit]: size * 100 } }), value);
    }
  }
});

test('a source that never ends is stopped by maxBytes', () => {
  const source = { read: (size) => new Uint8Array(size).fill(0x56) };
  assert.throws(() => load(source, { limits: { maxBytes: 10_000 } }), { limit: 'maxBytes' });
});
