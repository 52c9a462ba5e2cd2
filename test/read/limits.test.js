import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { dumps, load, loads, PyDict, PyException, PyRange } from 'picklekit';
import { bytes } from '../support/bytes.js';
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

test('a key that many dicts have does not collide with itself', () => {
  for (const key of [2n ** 100n, 'x'.repeat(20_000)]) {
    const dicts = Array.from({ length: 5000 }, (_, i) => new PyDict([[key, i]]));
    assert.equal(loads(dumps(dicts)).length, 5000);
  }
});

test('an exception costs what its message takes', () => {
  const errors = Array.from({ length: 40_000 }, () => new PyException('OSError', [2, 'gone']));
  assert.equal(loads(dumps(errors), { limits: { maxExpansion: 0 } }).length, 40_000);
});

test('keys that are dear to compare are paid for', () => {
  const doubledInJavaScriptSet = `]\x8c\x06js:Set0K\x01\x85${'2\x86'.repeat(60)}a.`;
  const longDecimalAgainAndAgain = `cdecimal\nDecimal\nV1${'0'.repeat(1e5)}\n\x85R\x94\x8f(${'h\0'.repeat(1e4)}\x90.`;
  for (const input of [doubledInJavaScriptSet, longDecimalAgainAndAgain])
    assert.throws(() => loads(bytes(input)), { limit: 'maxExpansion' });
});

test("an exception's message leaves out what is dear to print", () => {
  const error = new PyException('ValueError', [new PyRange(2), new PyRange(2n ** 100_000n)]);
  assert.equal(error.message, 'range(0, 2), an instance of PyRange');
});
