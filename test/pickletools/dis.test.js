import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, UnpicklingError } from 'picklekit';
import { dis, genops } from 'picklekit/tools';
import { dtype, int, joblibArray, list, pickle } from '../support/assemble.js';
import { bytes } from '../support/bytes.js';

const lines = (text, options) => dis(bytes(text), options).trimEnd().split('\n');
const names = (data, options) => Array.from(genops(data, options), ({ name }) => name);

test('genops gives each opcode with its argument and offset', () => {
  assert.deepEqual(
    [...genops(bytes("\x80\x03(cm\nf\nI01\nS'\\xe9'\nC\x01a\x8a\x08\0\0\0\0\0\0\0\x40t."))].map(Object.values),
    [
      ['PROTO', 3, 0],
      ['MARK', undefined, 2],
      ['GLOBAL', 'm f', 3],
      ['INT', true, 8],
      ['STRING', 'é', 12],
      ['SHORT_BINBYTES', bytes('a'), 20],
      ['LONG1', 2n ** 62n, 23],
      ['TUPLE', undefined, 33],
      ['STOP', undefined, 34],
    ],
  );
});

test('genops is lazy, and says where the damage is', () => {
  const ops = genops(bytes('N\xff'));
  assert.equal(ops.next().value.name, 'NONE');
  assert.throws(() => ops.next(), { name: 'UnpicklingError', code: 'malformed', offset: 1 });
  assert.throws(() => names(bytes('\x8e\xff\xff\xff\xff\xff\xff\xff\x7f')), { code: 'truncated', opcode: 'BINBYTES8' });
  assert.throws(() => genops('N.'), UnpicklingError);
});

test('only the first pickle is listed, unless all are asked for', () => {
  assert.deepEqual(names(bytes('N.].\n')), ['NONE', 'STOP']);
  assert.deepEqual(names(bytes('N.].\n'), { all: true }), ['NONE', 'STOP', 'EMPTY_LIST', 'STOP']);
  assert.equal(lines('N\x94.N\x94.', { all: true })[5], '    4: \\x94 MEMOIZE    (as 0)');
  assert.equal(lines('N\x94.N\x94.', { all: true, sharedMemo: true })[5], '    4: \\x94 MEMOIZE    (as 1)');
  assert.equal(lines('N\x94.h\0.', { all: true }).at(-1), 'highest protocol among opcodes = 1');
});

test('dis copes with what Python 2 and Windows leave', () => {
  assert.equal(lines("S'caf\\xe9\\x80'\n.")[0], "    0: S    STRING     'café\\x80'");
  assert.deepEqual(lines("S'a'\r\nL5L\r\n.").slice(0, 2), ["    0: S    STRING     'a'", '    6: L    LONG       5']);
});

test('dis lists a damaged pickle up to the damage', () => {
  assert.deepEqual(lines('(K\x01X\x09\0\0\0ab'), [
    '    0: (    MARK',
    '    1: K        BININT1    1',
    'error: the pickle is cut short (at byte 3)',
  ]);
  assert.deepEqual(lines('t.'), [
    '    0: t    TUPLE      no MARK exists on stack',
    'error: TUPLE has no MARK before it (at byte 0)',
  ]);
  assert.match(lines('h\x05.')[1], /^error: memo entry 5 is missing/);
  assert.match(lines('NR.')[2], /^error: REDUCE finds too few values/);
  assert.match(dis(gzipSync(dumps(1))), /^error: this is gzip data.*extractPickles/);
});

test("joblib's arrays are stepped over", () => {
  const padded = joblibArray(2, dtype('u2'), '\x02\xff\xffN.N.', { numpy_array_alignment_bytes: int(16) });
  const data = pickle(list(padded, joblibArray(0, dtype('O8', { flags: 63 }), '\x80\x02].'), int(7)));
  assert.deepEqual([...genops(data)].find(({ name }) => name === 'ARRAY_DATA').argument, bytes('\x02\xff\xffN.N.'));
  assert.deepEqual(names(data).slice(-7), ['BUILD', 'PROTO', 'EMPTY_LIST', 'STOP', 'INT', 'APPENDS', 'STOP']);
  assert.match(dis(data), /ARRAY_DATA \(7 bytes\)\n.*APPENDS {4}\(MARK at 3\)\n.*STOP\nhighest protocol/s);
});

test('annotate explains each line', () => {
  assert.match(lines('N.', { annotate: true })[0], /^ {4}0: N {4}NONE +None\.$/);
});

test('the listing of endless marks grows in step with them', () => {
  assert.ok(dis(bytes('('.repeat(100_000))).length < 60e6);
});

test('a character is never split where a long string is cut into pieces', () => {
  const text = `a${'🥒'.repeat(40_000)}`;
  assert.ok(dis(dumps(text)).includes(`'${text}'`));
});
