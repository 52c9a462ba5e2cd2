import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { deflateSync, gzipSync } from 'node:zlib';
import { dumps, loads } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { sign } from 'picklekit/sign';
import { bytes } from '../support/bytes.js';
import { SAMPLE, zip } from './support.js';

const NO_PICKLES = [
  ['name,age\nAda,36\n', /CSV/],
  ['Max.Temp;Min.Temp\n1;2\n', /CSV/],
  ['\xef\xbb\xbfid\tname\r\n1\tAda\r\n', /CSV/],
  ['cat\ndog\nbird\n', /this is text/],
  ['hello\n', /this is text/],
  ['(c) 2020 The Authors. All rights reserved.', /this is text/],
  ['import os\nimport sys\n', /this is text/],
  ['// settings\n{"a": 1}', /JSON after a comment/],
  ['\xff\xfe{\0"\0a\0"\0', /JSON/],
  ['```json\n{"a": 1}\n```\n', /Markdown/],
  ["{'a': 1}", /Python value printed as text/],
  ['$FL2@(#) IBM SPSS STATISTICS\0', /SPSS/],
  ['MATLAB 5.0 MAT-file, Platform: posix\0', /MATLAB/],
  ['GGUF\x03\0\0\0', /GGUF/],
  ['\x89PNG\r\n\x1a\n', /PNG/],
  ['\x80\x02\0\0\0\0\0\0{"w":{}}', /safetensors/],
  ['\0'.repeat(100), /zeros/],
  ['\x82\xa2id\x01\xa4name\xa3Ada', /MessagePack/],
  ['\x91\x81\xa2id\x01', /MessagePack/],
  ['\xff\xff\xff\xff\x78\0\0\0\x10\0\0\0', /Arrow stream/],
  ['ORC\x11\0\0', /ORC/],
  ['%80%04K%07.', /escapes of a URL/],
  ['gARLBy4%3D', /escapes of a URL/],
  ['(nil)\n', /missing value/],
  ['<memory at 0x7f3a5c0b8a00>', /bytes\(value\)/],
];
for (const [content, message] of NO_PICKLES) {
  test(`${JSON.stringify(content.slice(0, 20))} is called what it is`, async () => {
    await assert.rejects(loadAny(bytes(content)), { code: 'not-a-pickle', message });
    await assert.rejects(extractPickles(bytes(content)), { code: 'not-a-pickle', message });
  });
}

test('a database comes with a line of Python that gets the pickles out', async () => {
  const heads = {
    Berkeley: `${'\0'.repeat(12)}\x61\x15\x06\0`,
    gdbm: '\xcf\x9a\x57\x13\0',
    SQLite: 'SQLite format 3\0',
  };
  for (const [name, head] of Object.entries(heads))
    await assert.rejects(loadAny(bytes(head)), { code: 'unsupported', message: new RegExp(`${name}.*import dbm`) });
});

test('bytes that no pickle starts with get no talk of opcodes', async () => {
  const message = 'this is neither a pickle nor a format that picklekit knows: it starts with fb 01 00 c3 in hex';
  await assert.rejects(loadAny(bytes('\xfb\x01\0\xc3\x02')), { code: 'malformed', offset: 0, message });
  await assert.rejects(loadAny(bytes('\x80\x02K\x07.\0\0'), { all: true }), {
    code: 'malformed',
    offset: 5,
    message: 'a pickle ends at byte 5, and what follows it is no pickle: it starts with 00 00 in hex',
  });
});

test('loads calls text what it is', () => {
  assert.throws(() => loads(bytes('name,age\nAda,36\n')), { code: 'not-a-pickle', message: /this is text/ });
});

test('a damaged pickle still gets its offset and opcode, at every protocol', async () => {
  for (const protocol of [0, 1, 2, 5]) {
    const data = dumps(SAMPLE, { protocol });
    const damaged = Buffer.concat([data.subarray(0, -1), bytes('R.')]);
    await assert.rejects(loadAny(damaged), { code: 'malformed', offset: data.length - 1, opcode: 'REDUCE' });
  }
});

test('text that could import is recovered for the scanner', async () => {
  const { pickles } = await extractPickles(bytes('N0cmath\npi\n and so on')).catch((error) => error);
  assert.deepEqual(
    pickles.map(({ incidental }) => incidental),
    [true],
  );
});

describe('a pickle behind a prefix', () => {
  const PREFIXES = ['!', '\0\0\0\x7b', '\x80\x04\0\0', 'v1:', 'model version 3\n', '\x01'.repeat(200)];

  test('is found, and the offset option reads it', async () => {
    for (const prefix of PREFIXES) {
      for (const protocol of [0, 1, 2, 5]) {
        const input = Buffer.concat([bytes(prefix), dumps(SAMPLE, { protocol })]);
        await assert.rejects(loadAny(input), { message: new RegExp(`a pickle starts at byte ${prefix.length};`) });
        assert.deepEqual(await loadAny(input, { offset: prefix.length }), SAMPLE);
      }
    }
  });

  test('may be large, compressed, or inside a wrapper', async () => {
    const large = Array.from({ length: 30_000 }, (_, i) => i);
    const marked = (data) => Buffer.concat([bytes('!'), data]);
    for (const input of [marked(dumps(large)), marked(deflateSync(dumps(large))), gzipSync(marked(dumps(large)))]) {
      await assert.rejects(loadAny(input), /starts at byte 1;/);
      assert.deepEqual(await loadAny(input, { offset: 1 }), large);
    }
    await assert.rejects(loadAny(Buffer.concat([Buffer.alloc(20, 0xc2), deflateSync(dumps(1))])), /at byte 20;/);
    assert.equal(await loadAny(zip([['a', marked(dumps(1))]]), { member: 'a', offset: 1 }), 1);
  });

  test('of 32 bytes suggests a signature, whatever its bytes are', async () => {
    for (let key = 0; key < 200; key++) {
      const signed = await sign(key % 2 ? dumps(SAMPLE) : gzipSync(dumps(SAMPLE)), String(key));
      await assert.rejects(loadAny(signed), /starts at byte 32.*signature.*key/, `with the key ${key}`);
    }
  });

  test('is not seen in a pickle that holds another', async () => {
    const inner = new Uint8Array(dumps(1));
    assert.deepEqual(await loadAny(dumps(inner, { protocol: 3 }).subarray(2)), inner);
  });

  test('an offset that makes no sense is an error', async () => {
    await assert.rejects(loadAny(dumps(1), { offset: 99 }), /offset 99 is not within/);
    await assert.rejects(loadAny(dumps(1), { offset: -1 }), TypeError);
  });
});
