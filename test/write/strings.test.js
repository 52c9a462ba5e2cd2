// The writer keeps the bytes of keys between pickles, and finds repeated strings by a hash.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loadAll, loads, Pickler, Registry } from 'picklekit';
import { latin1, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython();
const manyKeys = (prefix, count) => Array.from({ length: count }, (_, i) => ({ [`${prefix}${i}`]: i, id: i }));

test('the bytes of a pickle do not depend on the pickles before it', () => {
  const values = [[{ a: 1, b: 2 }, { b: 3, a: 4 }, 'a'], manyKeys('k', 5000)];
  for (const options of [{ protocol: 0 }, { protocol: 2 }, {}, { fast: true }]) {
    const expected = values.map((value) => dumps(value, options));
    for (const count of [1, 2000, 2047, 5000]) {
      for (const [index, value] of values.entries()) {
        dumps(manyKeys(`other${count}`, count), { protocol: 3 });
        assert.deepEqual(dumps(value, options), expected[index]);
      }
    }
    assert.deepEqual(loads(expected[1]), values[1]);
  }
});

test('any key is right at each protocol, whichever was used last', () => {
  const keys = ['', 'é', '\ud800', '\n\\', '東'.repeat(64), '\0'.repeat(64), 'k'.repeat(65), 'js:Map'];
  const record = () => Object.fromEntries(keys.map((key, i) => [key, i]));
  const value = [record(), record(), new Map([['a', 1]])];
  const expected = python.repr(dumps(value));
  for (const protocol of [...PROTOCOLS, ...PROTOCOLS.toReversed()]) {
    assert.deepEqual(loads(dumps(value, { protocol })), value);
    assert.equal(python.repr(dumps(value, { protocol })), expected);
  }
});

test('a key is spelt once in a pickle', () => {
  assert.equal(latin1(dumps([{ name: 1 }, { id: 2, name: 3 }, { name: 4 }])).match(/name/g).length, 1);
});

test("a hook that pickles leaves the outer pickle's keys alone", () => {
  class Sealed {}
  const registry = new Registry();
  registry.register(Sealed, 'm.Sealed', {
    getState: () => dumps({ b: 1, a: 2 }),
    setState: (object, state) => Object.assign(object, loads(state)),
  });
  const value = [{ a: 1, b: 2 }, Object.assign(new Sealed(), { a: 2, b: 1 }), { a: 3, b: 4 }];
  assert.deepEqual(loads(dumps(value, { registry }), { registry }), value);
});

test('after clearMemo, a pickle stands alone', () => {
  const chunks = [];
  const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) });
  const value = () => [{ a: 'x' }, { a: 'x' }, { a: 'x' }];
  pickler.dump(value());
  pickler.clearMemo();
  pickler.dump(value());
  assert.deepEqual([...loadAll(Buffer.concat(chunks))], [value(), value()]);
});

test('strings of each length and kind are whole, once and repeated', () => {
  const texts = [];
  for (let length = 0; length <= 90; length++) {
    for (const last of ['a', 'é', '東', '😀', '\ud800', '\udc00', '\ufffd', '\0']) {
      texts.push('x'.repeat(length) + last, last.repeat(length));
    }
  }
  const value = [...texts, ...texts.flatMap((text) => [text, text, text])];
  for (const protocol of PROTOCOLS) {
    const data = dumps(value, { protocol });
    assert.deepEqual(loads(data), value);
    assert.deepEqual(loads(python.bytesOf('pickle.dumps(pickle.loads(data))', data)), value);
  }
});

test('a string of more than 48 characters is spelt once, however many there are', () => {
  const texts = Array.from({ length: 20_000 }, (_, i) => String(i).padStart(49, 'x'));
  assert.equal(latin1(dumps([...texts, ...texts])).match(/x{40,}/g).length, texts.length);
});

test("a Pickler's later records number no keys, and stand alone", () => {
  const chunks = [];
  const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) });
  for (let i = 0; i < 3; i++) pickler.dump({ a: 1, b: 2 });
  assert.equal(latin1(chunks[2].subarray(11)), '}q\x04(\x8c\x01aK\x01\x8c\x01bK\x02u.');
  assert.deepEqual(loads(chunks[2]), { a: 1, b: 2 });
});
