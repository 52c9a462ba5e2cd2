import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  dumps,
  loads,
  PyByteArray,
  PyDateTime,
  PyDecimal,
  PyDeque,
  PyException,
  PyObject,
  PyOrderedDict,
  PyRange,
  PyUUID,
} from 'picklekit';
import { bytes, latin1, PROTOCOLS } from '../support/bytes.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/python2/${name}.pkl`, import.meta.url));
const ENCODINGS = ['auto', 'ascii', 'utf-8', 'latin1', 'bytes'];

test('one instance twice in a list is one PyObject', () => {
  const [first, second] = loads(fixture('shared-instance-1'));
  assert.deepEqual(first, PyObject.instance('__main__.New', { state: { name: 'x' } }));
  assert.equal(first, second);
});

test('INST and OBJ give the instance of an old-style class', () => {
  for (const name of ['old-style-0', 'old-style-2']) {
    assert.deepEqual(loads(fixture(name)), PyObject.instance('__main__.Old', { state: { name: 'x' } }));
  }
});

test('escapes are decoded', () => {
  assert.deepEqual(loads(fixture('escapes-0')), bytes('a\'b"c\n\xfe'));
  assert.equal(loads(bytes("S'\\101\\t\\q\\\\'\n.")), 'A\t\\q\\');
});

test('each encoding gives its own reading of a str', () => {
  const data = fixture('text-and-bytes-2');
  assert.deepEqual(loads(data), { data: bytes('\x8b\xff'), name: 'café' });
  assert.deepEqual(loads(data, { encoding: 'latin1' }), { data: '\x8b\xff', name: 'cafÃ©' });
  assert.deepEqual(loads(data, { encoding: 'utf-8', errors: 'replace' }), { data: '\ufffd\ufffd', name: 'café' });
  assert.equal(loads(data, { encoding: 'ascii', errors: 'replace' }).name, 'caf\ufffd\ufffd');
  assert.deepEqual(loads(data, { encoding: 'bytes' }).get(bytes('name')), bytes('caf\xc3\xa9'));
  for (const encoding of ['ascii', 'utf-8']) assert.throws(() => loads(data, { encoding }), { code: 'encoding' });
});

test('exact writes a non-ASCII str back as a str', () => {
  const value = loads(fixture('text-and-bytes-2'), { exact: true });
  assert.equal(String(value.name), 'café');
  for (const protocol of PROTOCOLS) {
    assert.deepEqual(loads(dumps(value, { protocol }), { encoding: 'latin1' }), { data: '\x8b\xff', name: 'cafÃ©' });
  }
});

test('keys that decoding would merge are an error', () => {
  assert.throws(() => loads(fixture('merging-keys-2')), { code: 'merged-keys' });
  assert.equal(loads(fixture('merging-keys-2'), { exact: true }).size, 2);
});

test('a datetime comes out right under every encoding', () => {
  const expected = [new PyDateTime(2019, 3, 4, 5, 6, 7), new PyDateTime(1800, 1, 2, 3, 4, 5, 0xc3a9)];
  for (const name of ['datetimes-0', 'datetimes-2']) {
    for (const encoding of ENCODINGS) {
      for (const options of [{}, { errors: 'replace' }, { exact: true }]) {
        assert.deepEqual(loads(fixture(name), { encoding, ...options }), expected);
      }
    }
  }
});

test("Windows line breaks change nothing, and a string's own carriage return stays", () => {
  const original = fixture('set-0');
  assert.deepEqual(loads(original), ['w', new Set([1]), 'line\r']);
  assert.deepEqual(loads(bytes(latin1(original).replaceAll('\n', '\r\n'))), loads(original));
  assert.equal(loads(bytes('Vtext\r\np0\r\n.')), 'text');
});

test('the standard library under its old names', () => {
  for (const name of ['stdlib-0', 'stdlib-2']) {
    assert.deepEqual(loads(fixture(name), { unknown: 'error' }), [
      new PyOrderedDict(Object.entries({ b: 1, a: 2 })),
      new PyDeque([1, 2], 5),
      new PyDecimal('1.50'),
      new PyUUID(5n),
      Int16Array.of(1, -2),
      PyByteArray.of(255),
      new PyRange(3),
      new PyException('ValueError', ['bad']),
      2,
    ]);
  }
});

test('fixImports: false keeps the old names', () => {
  assert.equal(String(loads(bytes('cQueue\nQueue\n.'))), 'queue.Queue');
  assert.equal(String(loads(bytes('cQueue\nQueue\n.'), { fixImports: false })), 'Queue.Queue');
  assert.equal(String(loads(bytes('\x80\x03cQueue\nQueue\n.'))), 'Queue.Queue');
});
