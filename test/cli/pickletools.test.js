import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps } from 'picklekit';
import { dis } from 'picklekit/tools';
import { bytes, latin1 } from '../support/bytes.js';
import { picklekit, temporaryFolder } from '../support/cli.js';

test('dis lists every pickle inside the wrapper', () => {
  const data = Buffer.concat([dumps(['\x1b\u202e']), dumps(2, { protocol: 0 })]);
  const { status, stdout } = picklekit(['dis', '--annotate', '-'], { input: gzipSync(data) });
  assert.deepEqual([status, stdout], [0, dis(data, { all: true, annotate: true })]);
  assert.ok(stdout.includes("'\\x1b\\u202e'"));
});

test('dis and genops print up to the damage, and fail', () => {
  for (const command of ['dis', 'genops']) {
    const { status, stdout, stderr } = picklekit([command, '-'], { input: bytes('\x80\x02]K') });
    assert.deepEqual([status, stderr], [1, 'picklekit: the pickle is cut short (at byte 3)\n']);
    assert.match(stdout, /PROTO.*\n.*EMPTY_LIST.*\n$/);
  }
});

test('genops prints a line of JSON for each opcode', () => {
  const { stdout } = picklekit(['genops', '-'], { input: bytes('C\x01\xffFnan\nV\x9b\nL99999999999999999999L\n.') });
  assert.deepEqual(stdout.split('\n'), [
    '{"offset":0,"name":"SHORT_BINBYTES","argument":"ff"}',
    '{"offset":3,"name":"FLOAT","argument":"nan"}',
    '{"offset":8,"name":"UNICODE","argument":"\\u009b"}',
    '{"offset":11,"name":"LONG","argument":99999999999999999999}',
    '{"offset":34,"name":"STOP"}',
    '',
  ]);
});

test('optimize writes to standard output or in place, and leaves a damaged file alone', () => {
  assert.equal(picklekit(['optimize', '-'], { input: bytes(']q\0.') }).stdout, '].');
  const file = join(temporaryFolder(), 'a.pkl');
  for (const [before, status, after] of [
    [']q\0.', 0, '].'],
    [']q\0', 1, ']q\0'],
  ]) {
    writeFileSync(file, bytes(before));
    assert.equal(picklekit(['optimize', file, file]).status, status);
    assert.equal(latin1(readFileSync(file)), after);
  }
});

test('dis and scan go as far as a damaged wrapper does', () => {
  const input = gzipSync(bytes(`cos\nsystem\n${'N'.repeat(200_000)}.`), { level: 0 }).subarray(0, 150_000);
  for (const command of ['dis', 'scan']) {
    const { status, stdout } = picklekit([command, '-'], { input });
    assert.equal(status, 1);
    assert.match(stdout.slice(0, 100), /os.system/);
  }
});
