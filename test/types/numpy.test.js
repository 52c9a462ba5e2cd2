import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { dumps, loads, NDArray, PickleError, PyComplex, PyObject } from 'picklekit';
import { bytes, PROTOCOLS } from '../support/bytes.js';

const tuple = (...items) => Object.freeze(items);
const pickled = (...args) => dumps(PyObject.call('numpy.ndarray', args));

const ARRAYS = [
  [new NDArray(Int16Array.of(1, 2, 3, 4), [2, 2], { order: 'F' }), 'int16', JSON.parse('[[1, 3], [2, 4]]')],
  [new NDArray(BigUint64Array.of(1n, 2n ** 63n)), 'uint64', [1, 2n ** 63n]],
  [new NDArray(Float64Array.of(0.5), []), 'float64', 0.5],
  [new NDArray(new Float32Array(0), [2, 0]), 'float32', [[], []]],
  [new NDArray(Float32Array.of(65504, -0), [2], { dtype: 'float16' }), 'float16', [65504, -0]],
  [new NDArray(Float32Array.of(1, 2), [1], { dtype: 'complex64' }), 'complex64', [new PyComplex(1, 2)]],
  [new NDArray(Uint8Array.of(1, 0), [2], { dtype: 'bool' }), 'bool', [true, false]],
  [new NDArray(BigInt64Array.of(-1n, -(2n ** 63n)), [2], { dtype: 'M8[M]' }), 'datetime64[M]', ['1969-12', null]],
  [new NDArray(['é', '🥒b']), '<U2', ['é', '🥒b']],
  [new NDArray([bytes('a')], [1], { dtype: 'S3' }), '|S3', [bytes('a')]],
  [new NDArray([{ k: 1 }, null]), 'object', [{ k: 1 }, null]],
];
for (const [array, dtype, values] of ARRAYS) {
  test(`${array} comes back in every protocol`, () => {
    for (const protocol of PROTOCOLS) {
      const read = loads(dumps(array, { protocol }));
      assert.deepEqual([read.dtype, read.shape, read.toList()], [dtype, array.shape, values]);
    }
  });
}

test("Python 2's array reads under every encoding, also where its bytes are valid UTF-8", () => {
  const data = bytes(
    '\x80\x02cnumpy.core.multiarray\n_reconstruct\ncnumpy\nndarray\nK\0\x85U\x01b\x87R(K\x01K\x02\x85' +
      'cnumpy\ndtype\nU\x02u1K\0K\x01\x87R(K\x03U\x01|NNNJ\xff\xff\xff\xffJ\xff\xff\xff\xffK\0tb\x89U\x02\xc3\xa9tb.',
  );
  for (const encoding of [undefined, 'ascii', 'utf-8', 'latin1', 'bytes']) {
    assert.deepEqual(loads(data, { encoding }).toList(), [0xc3, 0xa9]);
  }
});

test('big-endian data becomes native', () => {
  assert.deepEqual(loads(pickled(tuple(2), '>u2', bytes('\x01\0\0\x02'))).data, Uint16Array.of(256, 2));
});

test('out-of-band nothing is copied, and in-band nothing is shared', () => {
  const numbers = Float64Array.of(1, 2);
  const buffers = [];
  const header = dumps(new NDArray(numbers), { bufferCallback: (buffer) => buffers.push(buffer) });
  assert.equal(loads(header, { buffers }).data.buffer, numbers.buffer);
  const whole = dumps(new NDArray(numbers));
  assert.notEqual(loads(whole).data.buffer, whole.buffer);
});

test('get and the constructor check what they are given', () => {
  const array = new NDArray(Int8Array.of(1, 2, 3, 4), [2, 2]);
  assert.equal(array.get(-1, 0), 3);
  for (const index of [[0], [2, 0], [0, -3]]) assert.throws(() => array.get(...index), RangeError);
  assert.throws(() => new NDArray(Int8Array.of(1), [2]), /don't fill the shape/);
  assert.throws(() => new NDArray(Int8Array.of(1), [1], { dtype: 'float32' }), /Float32Array/);
});

test('a shape costs nothing without its data', () => {
  assert.throws(() => loads(pickled(tuple(2 ** 40), 'f8', bytes(''))), PickleError);
  assert.throws(() => loads(pickled(tuple(2 ** 40), 'U0', bytes(''))), PickleError);
  assert.throws(() => loads(pickled(tuple(2 ** 40, 0), 'f8', bytes(''))).toList(), PickleError);
});

test('as gives the same array, or says which dtype it has', () => {
  const array = new NDArray(Float32Array.of(1, 2), [2], { dtype: 'float16' });
  assert.equal(array.as('float16'), array);
  assert.throws(() => array.as('float32'), { name: 'TypeError', message: /of float32, found float16\[2\]/ });
});

test('a number that float16 would make infinite is refused', () => {
  const halves = (...numbers) => new NDArray(Float32Array.from(numbers), undefined, { dtype: 'float16' });
  assert.throws(() => halves(1, -70_000), { name: 'RangeError', message: '-70000 is too large for a float16' });
  const array = halves(Infinity, 65_519);
  assert.deepEqual(loads(dumps(array)).toList(), [Infinity, 65_504]);
  array.data[0] = 1e6;
  assert.throws(() => dumps(array), /too large for a float16/);
});

test('many records read as few do, one by one or all at once', () => {
  const fields = { names: ['a', 'b'], formats: ['>i2', '|b1'], offsets: [0, 2], itemsize: 3 };
  const records = Array.from({ length: 100 }, (_, i) => ({ a: 256 + i, b: i % 2 === 1 }));
  const contents = Uint8Array.from(records.flatMap((_, i) => [1, i, i % 2]));
  const data = pickled(tuple(100), PyObject.call('numpy.dtype', [fields]), contents);
  assert.deepEqual(loads(data).toList(), records);
  assert.deepEqual(loads(dumps(loads(data))).data, records);
  assert.match(inspect(loads(data)), /\{ a: 257, b: true \}/);
  const array = loads(data);
  assert.equal(array.data[7], array.get(7));
});
