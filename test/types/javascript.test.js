import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads } from 'picklekit';
import { PROTOCOLS } from '../support/bytes.js';

const key = Object.freeze([1]);
const VALUES = {
  'undefined and small bigints': [undefined, 0n, { a: undefined }, new Map([[1n, undefined]])],
  'maps that would be something else': [
    new Map(),
    new Map([
      ['2', 1],
      ['1', 2],
      [3, 3],
    ]),
    new Map([[key, 1]]),
    new Map([
      [null, 1],
      [undefined, 2],
    ]),
  ],
  'sets that would be something else': [
    new Set(),
    new Set([key]),
    new Set([{}, []]),
    new Set([0, false]),
    new Set([Uint8Array.of(1), Uint8Array.of(1)]),
  ],
  dates: [new Date(0), new Date('0001-01-01T00:00:00Z'), new Date(-8e15), new Set([new Date(1)])],
  'binary data': [
    new ArrayBuffer(2),
    new DataView(new ArrayBuffer(3)),
    Uint8ClampedArray.of(1),
    new SharedArrayBuffer(1),
  ],
  'typed arrays': [Int8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array].map((Type) =>
    Type.of(1, 2),
  ),
  'boxed primitives': [1, 0.5, 'text', true, 1n].map(Object),
  'regular expressions': [/(?<a>\/)\n/gu],
  errors: [
    new Error(),
    new SyntaxError('bad', { cause: new Error('deeper') }),
    Object.assign(new Error('gone'), { code: 'ENOENT', cause: 1, errors: [2] }),
    new AggregateError([new URIError('one')], 'all'),
  ],
};

for (const [name, value] of Object.entries(VALUES)) {
  test(`${name} come back as they went, and stay shared`, () => {
    for (const protocol of PROTOCOLS) {
      const [first, second] = loads(dumps([value, [...value]], { protocol }));
      assert.deepEqual(first, value);
      for (const [i, item] of first.entries()) assert.equal(second[i], item);
    }
  });
}

test('an invalid date stays one', () => {
  assert.ok(Number.isNaN(loads(dumps(new Date(Number.NaN))).getTime()));
});

test('an error and a Set may hold themselves', () => {
  const error = new Error('loop');
  error.all = new Set([error]);
  error.all.add(error.all);
  for (const protocol of PROTOCOLS) {
    const copy = loads(dumps(error, { protocol }));
    assert.ok(copy.all.has(copy) && copy.all.has(copy.all));
  }
});

test('a subclass of Error that is not registered keeps its name', () => {
  class HttpError extends RangeError {
    get name() {
      return 'HttpError';
    }
  }
  const copy = loads(dumps(new HttpError('teapot')));
  assert.ok(copy instanceof RangeError);
  assert.equal(String(copy), 'HttpError: teapot');
});

test('hints: false gives the nearest Python values', () => {
  assert.deepEqual(loads(dumps([undefined, 1n, new Map([['a', 1]])], { hints: false })), [null, 1, { a: 1 }]);
});
