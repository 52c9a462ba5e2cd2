import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PickleError } from 'picklekit';
import { SignatureError, sign, verify } from 'picklekit/sign';

const PICKLE = dumps({ user: 'ada' });

test('the signature is HMAC-SHA256, as in the second case of RFC 4231, and the bytes follow', async () => {
  const message = Buffer.from('what do ya want for nothing?');
  const digest = Buffer.from('5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843', 'hex');
  assert.deepEqual(await sign(message, 'Jefe'), Buffer.concat([digest, message]));
});

test('a key is text, as UTF-8, or bytes in any form', async () => {
  const signed = await sign(PICKLE, 'clé');
  const padded = new TextEncoder().encode('..clé..');
  for (const key of ['clé', Buffer.from('clé'), padded.subarray(2, -2), padded.slice(2, -2).buffer]) {
    assert.deepEqual(loads(await verify(signed, key)), { user: 'ada' });
  }
});

test('any changed, missing or added byte is a SignatureError', async () => {
  const signed = await sign(PICKLE, 'key');
  for (let at = 0; at < signed.length; at++) {
    await assert.rejects(verify(signed.with(at, signed[at] ^ 1), 'key'), SignatureError);
    await assert.rejects(verify(signed.subarray(0, at), 'key'), SignatureError);
  }
  await assert.rejects(verify(Buffer.concat([signed, Buffer.of(0)]), 'key'), PickleError);
  await assert.rejects(verify(signed, 'Key'), { name: 'SignatureError', code: 'signature' });
});

test('of several keys the first signs, and any verifies', async () => {
  assert.deepEqual(await verify(await sign(PICKLE, 'old'), ['new', 'old']), PICKLE);
  assert.deepEqual(await sign(PICKLE, ['new', 'old']), await sign(PICKLE, 'new'));
  await assert.rejects(verify(await sign(PICKLE, 'older'), ['new', 'old']), SignatureError);
});

test('an empty or missing key is refused, also among good ones', async () => {
  const signed = await sign(PICKLE, 'key');
  for (const key of ['', new Uint8Array(0), [], ['key', ''], undefined, null, 42]) {
    await assert.rejects(sign(PICKLE, key), TypeError);
    await assert.rejects(verify(signed, key), TypeError);
  }
  await assert.rejects(sign('text', 'key'), /bytes, not a string/);
});

test('what is returned is what was checked, though the input changes meanwhile', async () => {
  const input = Buffer.from(PICKLE);
  const signing = sign(input, 'key');
  input.fill(0);
  const signed = await signing;
  const verifying = verify(signed, 'key');
  signed.fill(0);
  assert.deepEqual(await verifying, PICKLE);
});
