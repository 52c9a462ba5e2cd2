import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dumps } from 'picklekit';
import { sign } from 'picklekit/sign';
import { zip } from '../files/support.js';
import { picklekit, temporaryFolder } from '../support/cli.js';

const convert = (input, ...flags) => picklekit(['convert', '-', ...flags], { input, env: { SECRET: 'secret' } });

test('--member picks one, and only a member that may have held values is warned of', () => {
  const input = zip(Object.entries({ README: 'Read me first', cut: '(lp0\nI1\n', a: dumps(1), b: dumps(2) }));
  assert.equal(convert(input, '--member', 'b').stdout, '2\n');
  assert.match(convert(input).stderr, /^picklekit: passed over "cut": .*\n$/);
});

test('a signed file names the flags that open it, and they do', async () => {
  const input = await sign(dumps(7), 'secret');
  assert.match(convert(input).stderr, /starts at byte 32.*--key-file.*--offset 32/);
  assert.equal(convert(input, '--offset', '32').stdout, '7\n');
  const path = join(temporaryFolder(), 'signed');
  writeFileSync(path, input);
  assert.equal(picklekit([path, '--key-env', 'SECRET'], { env: { SECRET: 'secret' } }).stdout, '7\n');
  assert.match(convert(await sign(dumps(7), 'other'), '--key-env', 'SECRET').stderr, /signature does not match/);
});

test("convert tells redis-cli's strings and hex from JSON", () => {
  assert.equal(convert(String.raw`"\x80\x04K\a."`).stdout, '7\n');
  assert.equal(convert('"80044b072e"').stdout, '"80044b072e"\n');
  assert.equal(convert('8004\n').stdout, '8004\n');
});
