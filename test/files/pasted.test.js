import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deflateSync } from 'node:zlib';
import { dumps, loads } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { bytes } from '../support/bytes.js';

const VALUE = { text: `it's "a" \\ \n\t é`, data: Uint8Array.of(0, 7, 8, 127, 255) };
const open = (text, options) => loadAny(Buffer.from(text), options);

const pairs = (data) => data.toString('hex').match(/../g);
const escaped = (data, named, other = (byte) => `\\x${byte.toString(16).padStart(2, '0')}`) =>
  Array.from(data, (byte) => {
    const character = String.fromCharCode(byte);
    return named[character] ?? (byte >= 0x20 && byte < 0x7f ? character : other(byte));
  }).join('');
const USUAL = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const repr = (data) => `b'${escaped(data, { ...USUAL, "'": "\\'" })}'`;
const redis = (data) => `"${escaped(data, { ...USUAL, '"': '\\"', '\x07': '\\a', '\b': '\\b' })}"`;
const dumpLines = (data, format) =>
  Array.from({ length: Math.ceil(data.length / 16) }, (_, i) =>
    format((i * 16).toString(16).padStart(8, '0'), pairs(data.subarray(i * 16, i * 16 + 16))),
  ).join('\n');

const SPELLINGS = {
  hex: (data) => data.toString('hex'),
  MySQL: (data) => `0x${data.toString('hex').toUpperCase()}`,
  Postgres: (data) => ` \\x${data.toString('hex')}`,
  "Postgres's COPY": (data) => `\\\\x${data.toString('hex')}`,
  'a literal in SQL': (data) => `'\\x${data.toString('hex')}'::bytea`,
  SQLite: (data) => `X'${data.toString('hex').toUpperCase()}'`,
  'xxd -p': (data) => data.toString('hex').replace(/.{60}/g, '$&\n'),
  xxd: (data) => dumpLines(data, (at, row) => `${at}: ${row.join('').replace(/.{4}/g, '$& ').padEnd(41)}abc.`),
  'hexdump -C': (data) => `${dumpLines(data, (at, row) => `${at}  ${row.join(' ').padEnd(50)}|abc.|`)}\n000000ff`,
  'pairs with colons': (data) => pairs(data).join(':'),
  "Node's Buffer": (data) => `<Buffer ${pairs(data).join(' ')}>`,
  'an array in source code': (data) => `[${Array.from(data, (byte) => `0x${byte.toString(16)}`).join(', ')}]`,
  repr,
  bytearray: (data) => `bytearray(${repr(data)})`,
  "a row of a database's cursor": (data) => `(${repr(data)},)`,
  'a list of rows': (data) => `[(${repr(data)},)]`,
  'an assignment': (data) => `data = ${repr(data)}`,
  IPython: (data) => `Out[3]: ${repr(data)}`,
  pprint: (data) => `(${repr(data.subarray(0, 9))}\n ${repr(data.subarray(9))})`,
  'the repr of base64': (data) => `b'${data.toString('base64')}'`,
  'redis-cli': redis,
  "redis-cli's list": (data) => `1) ${redis(data)}`,
  'escapes with no quotes': (data) => escaped(data, USUAL),
  'an escape for each byte': (data) => `\\x${pairs(data).join('\\x')}`,
  "Postgres's escape format": (data) =>
    escaped(data, { '\\': '\\\\' }, (byte) => `\\${byte.toString(8).padStart(3, '0')}`),
};

for (const [name, spell] of Object.entries(SPELLINGS)) {
  test(`a pickle opens as ${name}`, async () => {
    for (const data of [dumps(VALUE), dumps(VALUE, { protocol: 1 }), deflateSync(dumps(VALUE))]) {
      for (const end of ['', '\r\n']) assert.deepEqual(await open(spell(data) + end, { all: true }), [VALUE]);
    }
  });
}

test('with a byte-order mark, and in UTF-16', async () => {
  const data = dumps(VALUE);
  for (const text of [data.toString('hex'), repr(data), data.toString('base64')]) {
    const wide = Buffer.from(`\ufeff${text}\r\n`, 'utf16le');
    for (const input of [`\ufeff${text}`, wide, Buffer.from(wide).swap16()]) assert.deepEqual(await open(input), VALUE);
  }
});

test('a value on each line', async () => {
  for (const spell of [SPELLINGS.Postgres, repr, redis])
    assert.deepEqual(await open([1, 2].map((value) => spell(dumps(value))).join('\n'), { all: true }), [1, 2]);
});

test('a pickle of protocol 0 opens as text, and its own escapes are left alone', async () => {
  assert.deepEqual(await open(repr(dumps(VALUE, { protocol: 0 }))), VALUE);
  assert.equal(await open("S'I1\\n.'\np0\n."), 'I1\n.');
});

test('valid JSON stays JSON', async () => {
  for (const text of [dumps(1).toString('hex'), dumps(1).toString('base64'), 'I1\n.'])
    await assert.rejects(open(JSON.stringify(text)), { code: 'not-a-pickle', message: /JSON/ });
});

test('text that is cut is an error, wherever that is', async () => {
  for (const text of [dumps(VALUE).toString('hex'), repr(dumps(VALUE))]) {
    for (let size = 12; size < text.length; size++)
      await assert.rejects(open(text.slice(0, size)), { code: 'truncated' }, text.slice(0, size));
  }
});

test('a prefix is counted in the bytes that are spelt', async () => {
  const text = redis(Buffer.concat([bytes('!'), dumps(VALUE)]));
  await assert.rejects(open(text), /starts at byte 1/);
  assert.deepEqual(await open(text, { offset: 1 }), VALUE);
});

test('loads says what opens such text', () => {
  for (const spell of [SPELLINGS.hex, repr, redis]) assert.throws(() => loads(bytes(spell(dumps(1)))), /loadAny/);
});

test('what the text spells is extracted', async () => {
  const [{ bytes: found }] = await extractPickles(bytes(repr(dumps(VALUE))));
  assert.deepEqual(loads(found), VALUE);
});
