import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dumps } from 'picklekit';
import { sign } from 'picklekit/sign';
import { picklekit, temporaryFolder } from '../support/cli.js';

const cwd = temporaryFolder();
const PICKLE = dumps({ a: 1 });
const SIGNED = await sign(PICKLE, 'secret');
const put = (name, contents) => writeFileSync(join(cwd, name), contents);
const run = (args, { env, input } = {}) => picklekit(args, { cwd, input, env: { PICKLEKIT_KEY: '', ...env } });
put('a.pkl', PICKLE);
put('a.signed', SIGNED);

test('signs and verifies files and pipes, with the key in PICKLEKIT_KEY', () => {
  const env = { PICKLEKIT_KEY: 'secret' };
  assert.equal(run(['sign', 'a.pkl', 'out.signed'], { env }).status, 0);
  assert.deepEqual(readFileSync(join(cwd, 'out.signed')), SIGNED);
  assert.deepEqual(run(['sign', '-'], { env, input: PICKLE }).output, SIGNED);
  assert.equal(run(['verify', 'a.signed'], { env }).stdout, 'a.signed: the signature matches\n');
  assert.deepEqual(run(['verify', '-', '-'], { env, input: SIGNED }).output, PICKLE);
});

test("a key file's line break is no part of a text key, and every byte is part of a binary one", async () => {
  put('text.key', 'secret\r\n');
  assert.deepEqual(run(['sign', 'a.pkl', '--key-file', 'text.key']).output, SIGNED);
  const binary = Uint8Array.of(0xff, 0x01, 0x0a);
  put('binary.key', binary);
  assert.deepEqual(run(['sign', 'a.pkl', '--key-file', 'binary.key']).output, await sign(PICKLE, binary));
});

test('any of several keys verifies, and with none that fits nothing is written', () => {
  const env = { NEW: 'newer', OLD: 'secret' };
  assert.equal(run(['verify', 'a.signed', '--key-env', 'NEW', '--key-env', 'OLD'], { env }).status, 0);
  const { status, stderr } = run(['verify', 'a.signed', 'never.pkl', '--key-env', 'NEW'], { env });
  assert.match(stderr, /^picklekit: the signature does not match.*\n$/);
  assert.deepEqual([status, existsSync(join(cwd, 'never.pkl'))], [1, false]);
});

test('when the signature fails, it says what is odd about a key file', () => {
  const files = [
    ['\ufeffsecret\n', /odd\.key starts with a byte-order mark/],
    [Buffer.from('\ufeffsecret\r\n', 'utf16le'), /odd\.key is in UTF-16/],
    ['secret \n', /odd\.key ends in a space/],
  ];
  for (const [contents, message] of files) {
    put('odd.key', contents);
    assert.match(run(['verify', 'a.signed', '--key-file', 'odd.key']).stderr, message);
  }
});

test('a missing or empty key is refused, and so is a key as an argument', () => {
  put('empty.key', '\n');
  const refusals = [
    [[], /there is no key/],
    [['--key-file', 'empty.key'], /empty\.key: the key is empty/],
    [['--key-env', 'hunter2'], /^picklekit: the variable that --key-env names is unset or empty\n$/],
    [['--key', 'hunter2'], /unknown option '--key'/],
  ];
  for (const [flags, message] of refusals) {
    const { status, stdout, stderr } = run(['sign', 'a.pkl', ...flags]);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, message);
  }
});
