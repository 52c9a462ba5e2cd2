import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, loadAll, loads, Pickler } from 'picklekit';
import { optimize } from 'picklekit/tools';
import { dtype, joblibArray, pickle, torchFile } from '../support/assemble.js';
import { bytes, latin1, PROTOCOLS } from '../support/bytes.js';

const optimized = (text, options) => latin1(optimize(bytes(text), options));

test('hints keep their meaning', () => {
  const map = new Map([['a', undefined]]);
  map.set('self', map);
  const error = new RangeError('no', { cause: 1 });
  const date = new Date(5);
  const value = [map, map, 1n, date, date, /a/g, new Set([1, true]), error, new ArrayBuffer(2), 'js:Map', new Map()];
  for (const protocol of PROTOCOLS) {
    const loaded = loads(optimize(dumps(value, { protocol })));
    assert.deepEqual(loaded, value);
    assert.ok(loaded[0] === loaded[1] && loaded[0].get('self') === loaded[0] && loaded[3] === loaded[4]);
  }
});

test('an index that is used again is followed', () => {
  assert.equal(optimized('(]q\x07}q\x07h\x07]q\x07h\x07l.'), '(]}q\0h\0]q\x01h\x01l.');
});

test('a text pickle stays text', () => {
  assert.equal(optimized('(lp5\n(lp9\nag9\na.'), '(l(lp0\nag0\na.');
});

test('each of several pickles is optimized, and what follows them is kept', () => {
  assert.equal(optimized(']q\0.}q\0.\x80\x04]\x94.tail'), '].}.\x80\x04].tail');
  assert.equal(optimized(torchFile(']q\0')), torchFile(']'));
});

test('a shared memo is kept across pickles', () => {
  for (const protocol of PROTOCOLS) {
    const chunks = [];
    const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) }, { protocol });
    const [first, second] = [['a'], ['b']];
    for (const value of [[[], first], [second, first], second]) pickler.dump(value);
    const data = Buffer.concat(chunks);
    const [a, b, c] = loadAll(optimize(data, { sharedMemo: true }), { sharedMemo: true });
    assert.deepEqual([a, b, c], [[[], first], [second, first], second]);
    assert.ok(a[1] === b[1] && b[0] === c);
    assert.throws(() => optimize(data), /sharedMemo/);
  }
});

test("a file with joblib's arrays is left as it is", () => {
  const data = pickle(`]q\0${joblibArray(3, dtype('u1'), 'q\0.')}a`);
  assert.deepEqual(latin1(optimize(data)), latin1(data));
  assert.equal(optimized('VNumpyArrayWrapper\np0\n.'), 'VNumpyArrayWrapper\n.');
});

test('bad input is refused', () => {
  assert.throws(() => optimized(']q\0'), { code: 'truncated' });
  assert.throws(() => optimized(''), { code: 'empty' });
  assert.throws(() => optimized('h\0.'), { code: 'malformed', offset: 0 });
  assert.throws(() => optimized('\x80\x06N.'), { code: 'protocol' });
  assert.throws(() => optimize(gzipSync(dumps(1))), { code: 'container' });
});
