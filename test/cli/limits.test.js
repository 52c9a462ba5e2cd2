// Small inputs that ask for a great deal. Each must end with a result or one clear line, in a small heap.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, NDArray, PyRange } from 'picklekit';
import { bytes } from '../support/bytes.js';
import { picklekit } from '../support/cli.js';

const MILLION = 1_000_000;
const TOO_LARGE = /^picklekit: .*--max-expansion.*\n$/;

/** Beside each input is the JSON that it converts to, or the pattern of the complaint about it. */
const INPUTS = {
  'a million-deep nesting': [bytes(`N${'\x85'.repeat(MILLION)}.`), /^picklekit: .*too deep.*\n$/],
  'a tuple doubled sixty times': [bytes(`N${'2\x86'.repeat(60)}.`), TOO_LARGE],
  'a long string shared ten thousand times': [dumps(new Array(10_000).fill('x'.repeat(MILLION))), TOO_LARGE],
  'a huge range': [dumps(new PyRange(10n ** 30n)), `{"$range": [0, ${10n ** 30n}, 1]}\n`],
  'a huge empty shape': [dumps(new NDArray(new Int8Array(0), [2 ** 40, 0])), TOO_LARGE],
  'an integer of 128 KiB': [dumps(1n << BigInt(2 ** 20)), `${1n << BigInt(2 ** 20)}\n`],
};

for (const [name, [input, expected]] of Object.entries(INPUTS)) {
  test(name, () => {
    const options = { input, nodeArgs: ['--max-old-space-size=512'] };
    const shown = picklekit(['show', '-'], options);
    assert.equal(shown.status, 0);
    assert.ok(shown.stdout.length < 20_000);
    const { status, stdout, stderr } = picklekit(['convert', '-'], options);
    const isRefused = expected instanceof RegExp;
    assert.match(stderr, isRefused ? expected : /^$/);
    assert.equal(stdout, isRefused ? '' : expected);
    assert.equal(status, isRefused ? 1 : 0);
  });
}

test('no depth that is asked for makes sharing blow up', () => {
  const { stdout } = picklekit(['show', '-', '--depth', '1000'], { input: INPUTS['a tuple doubled sixty times'][0] });
  assert.ok(stdout.split('\n').length < 130);
});
