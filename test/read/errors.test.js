import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, load, loads, UnpicklingError } from 'picklekit';
import { bytes, PROTOCOLS } from '../support/bytes.js';

const INVALID = [
  ['nothing', '', 'empty'],
  ['no value', '.', 'malformed'],
  ['an open MARK', 'N(.', 'malformed'],
  ['POP of nothing', '0N.', 'malformed'],
  ['a tuple across a MARK', 'N(N\x86.', 'malformed'],
  ['APPENDS without MARK', ']e.', 'malformed'],
  ['APPEND to an int', 'K\x01Na.', 'malformed'],
  ['APPEND to a tuple', ')Na.', 'malformed'],
  ['APPENDS to a memoized empty tuple', '(t\x94(Ne.', 'malformed'],
  ['SETITEM on a list', ']K\x00Ns.', 'malformed'],
  ['a key without a value', '}(Nu.', 'malformed'],
  ['a list as a key', '}]Ns.', 'malformed'],
  ['a list inside a key', '}]\x85Ns.', 'malformed'],
  ['ADDITEMS to a frozenset', '(\x91(N\x90.', 'malformed'],
  ['BUILD on a dict', '}}b.', 'malformed'],
  ['BUILD on a name', 'ca\nb\n}b.', 'malformed'],
  ['a missing memo entry', 'h\x05.', 'malformed'],
  ['a negative memo index', 'Np-1\n.', 'malformed'],
  ['a bad integer', 'I1x\n.', 'malformed'],
  ['an empty integer', 'I\n.', 'malformed'],
  ['a bad float', 'F1.2.3\n.', 'malformed'],
  ['a string without quotes', 'Sabc\n.', 'malformed'],
  ['a short \\u escape', 'V\\u12\n.', 'malformed'],
  ['overlong UTF-8', '\x8c\x02\xc0\x80.', 'malformed'],
  ['a negative length', '\x8b\xff\xff\xff\xff.', 'malformed'],
  ['a call of an int', 'K\x01)R.', 'malformed'],
  ['a list as arguments', 'ca\nb\n]R.', 'malformed'],
  ['a name made of ints', 'K\x01K\x02\x93.', 'malformed'],
  ['an unknown opcode', '\xff', 'malformed'],
  ['a frame longer than the input', '\x80\x04\x95\xff\0\0\0\0\0\0\0N.', 'truncated'],
  ['an unregistered extension', '\x82\x07.', 'unknown-name'],
  ['a persistent id', 'Pid\n.', 'persistent-id'],
  ['a missing buffer', '\x80\x05\x97.', 'buffers'],
  ['protocol 6', '\x80\x06N.', 'protocol'],
  ['a thirteenth month', 'cdatetime\ndate\nC\x04\x07\xe4\x0d\x01\x85R.', 'hook'],
  ['a UUID without its number', 'cuuid\nUUID\n)\x81.', 'hook'],
];

for (const [what, pickle, code] of INVALID) {
  test(`${what} is an error`, () => assert.throws(() => loads(bytes(pickle)), { name: 'UnpicklingError', code }));
}

test('an error says where it happened', () => {
  assert.throws(() => loads(bytes('\x80\x02K\x01Na.')), { offset: 5, opcode: 'APPEND', message: /APPEND at byte 5/ });
});

test('every cut of a pickle is an error that says so', () => {
  const value = { a: [1, 300, 70000, 1.5, 2n ** 80n, 'é', new Set([1])], b: bytes('xy'), c: new Date(0) };
  for (const protocol of PROTOCOLS) {
    const data = dumps(value, { protocol });
    for (let size = 1; size < data.length; size++)
      assert.throws(() => loads(data.subarray(0, size)), { code: 'truncated' });
  }
});

test('messages name the usual mistakes', () => {
  const data = dumps({ ok: 1 }, { protocol: 2 });
  const mistakes = [
    [data.toString('latin1'), /bytes, not a string/],
    [Buffer.from(data.toString()), /decoded as text/],
    [Buffer.from('\ufeffI1\n.', 'utf16le'), /byte-order mark/],
    [gzipSync(data), /gzip.*loadAny/],
    [Buffer.from(data.toString('base64')), /base64.*loadAny/],
    [bytes('PK\x03\x04rest'), /zip.*loadAny/],
    [bytes('{"ok": 1}'), /JSON/],
    [bytes('<!DOCTYPE html>'), /HTML/],
    [bytes('version https://git-lfs.github.com/spec/v1\n'), /Git LFS/],
    [null, /bytes, not/],
    ['data/model.pkl', /loadFile/],
    [new URL('file:///model.pkl'), /loadFile/],
    ['gARLBy4=', /Buffer.from\(text, 'base64'\)/],
    ['80044b072e', /Buffer.from\(text, 'hex'\)/],
    ['https://example.com/model.pkl', /fetch it/],
    [Promise.resolve(data), /await it/],
    [new Response(data), /arrayBuffer\(\)/],
    [new Blob([data]), /arrayBuffer\(\)/],
    [new ReadableStream(), /loadStream/],
    [bytes('cjoblib.numpy_pickle\nNumpyArrayWrapper\n)\x81}b\x03\xff'), /joblib.*loadAny/],
    [bytes(']cjoblib.numpy_pickle\nNumpyArrayWrapper\n)\x81}bN.a.'), /joblib.*loadAny/],
  ];
  for (const [input, message] of mistakes) {
    assert.throws(
      () => loads(input),
      (error) => error instanceof UnpicklingError && message.test(error.message),
      String(message),
    );
  }
});

test('a misspelt option is refused', () => {
  for (const options of [
    { unknown: 'throw' },
    { encoding: 'utf16' },
    { limits: { maxbytes: 1 } },
    { limits: { maxBytes: -1 } },
  ]) {
    assert.throws(() => loads(bytes('N.'), options), TypeError);
  }
});

test('what a hook throws arrives as the cause', () => {
  const cause = new RangeError('no');
  const fail = () => {
    throw cause;
  };
  assert.throws(() => loads(bytes('ca\nb\n.'), { findClass: fail }), { name: 'UnpicklingError', cause });
  assert.throws(() => loads(bytes('Pid\n.'), { persistentLoad: fail }), { name: 'UnpicklingError', cause });
});

test('load of a Node stream that has yet to deliver names loadStream', () => {
  assert.throws(() => load(new Readable({ read() {} })), { code: 'empty', advice: /loadStream/ });
});

test('a module given as the registry is a TypeError', async () => {
  const registry = await import('picklekit/pandas');
  assert.throws(() => loads(bytes('capp\nA\n.'), { registry }), { name: 'TypeError', message: /not the module/ });
});

test('the advice of an error is also a field', () => {
  const advice = 'raise limits.maxBytes if you trust the data';
  assert.throws(() => loads(dumps('long'), { limits: { maxBytes: 2 } }), {
    advice,
    message: new RegExp(`; ${advice}`),
  });
});
