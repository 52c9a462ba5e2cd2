import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, load, loads, PickleBuffer, PyFloat, PyGlobal, PyObject, Unpickler } from 'picklekit';
import * as valibot from 'valibot';
import { z } from 'zod';
import { bytes, PROTOCOLS } from '../support/bytes.js';

function sourceOf(data, most = Infinity) {
  return {
    position: 0,
    read(size) {
      const chunk = data.subarray(this.position, this.position + Math.min(size, most));
      this.position += chunk.length;
      return chunk;
    },
  };
}

test('load takes no byte past STOP, however little each read gives', () => {
  const value = { text: 'é'.repeat(40_000), list: [1.5, 2n ** 70n], set: new Set([1]) };
  for (const protocol of PROTOCOLS) {
    for (const most of [1, 7, Infinity]) {
      const first = dumps(value, { protocol });
      const source = sourceOf(Buffer.concat([first, dumps('next')]), most);
      assert.deepEqual(load(source), value);
      assert.equal(source.position, first.length);
      assert.equal(load(source), 'next');
      assert.throws(() => load(source), { code: 'empty' });
    }
  }
});

test('a source that ends early is an error', () => {
  assert.throws(() => load(sourceOf(dumps('some text').subarray(0, 15))), { code: 'truncated' });
});

test("an Unpickler's memo lasts across calls", () => {
  const unpickler = new Unpickler(bytes(']q\x00.h\x00.'));
  assert.equal(unpickler.load(), unpickler.load());
  assert.throws(() => unpickler.load(), { code: 'empty' });
});

test('any view or buffer is input', () => {
  const padded = bytes('xxK\x07.');
  for (const input of [padded.subarray(2), new DataView(padded.buffer, 2), padded.slice(2).buffer])
    assert.equal(loads(input), 7);
});

test('bytes are copies unless copy is false', () => {
  const data = new Uint8Array(dumps(bytes('abc')));
  assert.notEqual(loads(data).buffer, data.buffer);
  assert.equal(loads(data, { copy: false }).buffer, data.buffer);
});

test('out-of-band buffers pass by reference, and read-only ones stay so', () => {
  const memory = bytes('abc');
  const buffers = [];
  const value = [new PickleBuffer(memory), new PickleBuffer(memory, { readonly: true })];
  const data = dumps(value, { bufferCallback: (buffer) => buffers.push(buffer) });
  const [writable, readonly] = loads(data, { buffers: [buffers[0], buffers[0]] });
  assert.equal(writable.raw().buffer, memory.buffer);
  assert.deepEqual([writable.readonly, readonly.readonly], [false, true]);
  assert.equal(loads(data, { buffers: [memory, memory] })[0], memory);
  assert.throws(() => loads(data, { buffers: [memory] }), { code: 'buffers' });
  writable.release();
  assert.throws(() => writable.raw(), /released/);
});

test('findClass is asked first, and may pass', () => {
  class Point {
    constructor(x) {
      this.x = x;
    }
  }
  const data = dumps([
    PyObject.call('geo.Point', [1]),
    PyObject.instance('geo.Point', { state: { x: 2 } }),
    PyObject.call('m.twice', [2]),
    new PyGlobal('a', 'b'),
  ]);
  const found = { Point, twice: (n) => n * 2 };
  assert.deepEqual(loads(data, { findClass: (_, name) => found[name] }), [
    new Point(1),
    new Point(2),
    4,
    new PyGlobal('a', 'b'),
  ]);
});

test("unknown: 'error' refuses a name that is not registered, and passes the built-in ones", () => {
  assert.throws(() => loads(bytes('cos\ngetcwd\n)R.'), { unknown: 'error' }), {
    code: 'unknown-name',
    message: /os\.getcwd/,
  });
  const value = [new Date(0), new Set([1]), bytes('a'), new TypeError('x')];
  assert.deepEqual(loads(dumps(value, { protocol: 0 }), { unknown: 'error' }), value);
});

test('a pickle may change only what it made', () => {
  for (const [change, theirs] of [
    ['Na', []],
    ['\x8c\x01aNs', {}],
    ['(K\x01\x90', new Set()],
    ['}b', new (class {})()],
  ]) {
    assert.throws(() => loads(bytes(`ca\nb\n${change}.`), { findClass: () => theirs }), { code: 'foreign-object' });
    assert.throws(() => loads(bytes(`Pid\n${change}.`), { persistentLoad: () => theirs }), { code: 'foreign-object' });
  }
});

test('a function that came as data is not called', () => {
  const findClass = () => () => assert.fail;
  assert.throws(() => loads(bytes('ca\nb\n)R)R.'), { findClass }), { code: 'malformed' });
});

test('a schema validates the result', () => {
  for (const schema of [z.object({ id: z.number() }), valibot.object({ id: valibot.number() })]) {
    assert.deepEqual(loads(dumps({ id: 1, extra: 2 }), { schema }), { id: 1 });
    assert.throws(() => loads(dumps({ id: 'x' }), { schema }), { code: 'schema', message: /id: / });
  }
  assert.throws(() => loads(dumps(1), { schema: z.number().refine(async () => true) }), { message: /asynchronous/ });
});

test('forDisplay keeps whole floats and the order of keys, and decodes the rest', () => {
  const scalar = PyObject.call('numpy.core.multiarray.scalar', ['<f8', bytes('\0\0\0\0\0\0\xf0\x3f')]);
  const data = dumps(
    new Map([
      ['b', new PyFloat(1)],
      ['2', scalar],
    ]),
    { hints: false },
  );
  assert.deepEqual(
    [...loads(data, { forDisplay: true })],
    [
      ['b', new PyFloat(1)],
      ['2', new PyFloat(1)],
    ],
  );
});

test('an unknown hint is ignored', () => {
  assert.equal(loads(bytes('K\x01\x8c\x09js:Future0.')), 1);
});

test('a hook may read and write other pickles meanwhile', () => {
  const big = Array.from({ length: 9000 }, (_, i) => [`item ${i}`]);
  const inner = {};
  const data = dumps([big, inner, big], { persistentId: (value) => (value === inner ? dumps(big) : undefined) });
  assert.deepEqual(loads(data, { persistentLoad: (id) => loads(id) }), [big, big, big]);
});
