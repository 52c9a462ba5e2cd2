// .npy, .npz and joblib.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dumps, loads, NDArray, PickleError, Registry } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { fixture, flipped, joblibList, npy, zip } from './support.js';

const ARRAYS = {
  fortran: [
    [0, 1, 2],
    [3, 4, 5],
  ],
  records: [{ id: 1, "l'été": [0.5, 1.5], tag: 'ab' }],
  days: ['2024-02-29', null],
  objects: [{ k: 1 }, null],
};
const asLists = (value) => JSON.parse(JSON.stringify(value));
const header = (descr, shape) => `{'descr': ${descr}, 'fortran_order': False, 'shape': ${shape}, }`;

describe('.npy and .npz', () => {
  test('an .npz is a dict of its arrays', async () => {
    for (const name of ['arrays.npz', 'deflated.npz']) assert.deepEqual(asLists(await loadAny(fixture(name))), ARRAYS);
    assert.deepEqual([...(await loadAny(fixture('arrays.npz'), { dicts: 'map' })).keys()], Object.keys(ARRAYS));
    assert.deepEqual(await loadAny(zip([])), {});
  });

  test('a name such as __proto__ is a key like any other', async () => {
    const arrays = await loadAny(zip([['__proto__.npy', npy(header("'|u1'", '()'), [7])]]));
    assert.deepEqual(Object.keys(arrays), ['__proto__']);
  });

  test('a saved dict is an object array with no axes', async () => {
    const array = await loadAny(fixture('dict.npy'));
    assert.deepEqual([array.dtype, array.shape, array.get().k.toList()], ['object', [], [1, 1]]);
  });

  test('arrays and pickles may follow each other in one file', async () => {
    const bytes = npy(header("'|u1'", '(2L,)'), [7, 8]);
    const file = Buffer.concat([dumps('meta'), bytes, fixture('dict.npy'), bytes, dumps('end')]);
    assert.deepEqual(asLists(await loadAny(file, { all: true })), ['meta', [7, 8], { k: [1, 1] }, [7, 8], 'end']);
  });

  test('fields may have titles, escapes and any letters', async () => {
    const descr = String.raw`[(('Title', 'a\n\x41'), '|u1'), ('', '|V1'), (u'名', [('b', '|b1')])]`;
    const array = await loadAny(npy(header(descr, '()'), [1, 9, 1]));
    assert.deepEqual(array.get(), { 'a\nA': 1, 名: { b: true } });
  });

  const BROKEN = [
    [header("'<f8'", '(1000000000000,)'), /cut short/],
    [header("'|V0'", '(1000000000000,)'), /far more work/],
    [header("'<f8'", '(-1,)'), /header is damaged/],
    [header("'<q9'", '()'), /"<q9" is not a dtype/],
    [header('['.repeat(100_000), '()'), /header is damaged/],
    [header(`'${'a'.repeat(900_000)}`, '()'), /header is damaged/],
    ["__import__('os')", /header is damaged/],
  ];
  for (const [text, message] of BROKEN) {
    test(`refuses ${text.slice(0, 70)}`, () => assert.rejects(loadAny(npy(text)), message));
  }
});

describe('joblib', () => {
  test('arrays stand between the opcodes, compressed or not', async () => {
    for (const name of ['protocol2', 'protocol4', 'zlib']) {
      for (const options of [{}, { unknown: 'error' }, { exact: true }]) {
        const value = await loadAny(fixture(`${name}.joblib`), options);
        assert.deepEqual(asLists(value), { ...ARRAYS, matrix: [[1.5, 2]], after: 'the end' });
      }
    }
    assert.deepEqual((await loadAny(fixture('range.joblib'), { dicts: 'map' })).toList(), [0, 1, 2, 3]);
  });

  test('what was read writes back as a plain pickle', async () => {
    const value = await loadAny(fixture('protocol4.joblib'), { exact: true });
    assert.deepEqual(asLists(loads(dumps(value))), asLists(value));
  });

  test('arrays of any size and number, unpadded as before 1.2, and under the name in old scikit-learn', async () => {
    const sizes = [0, 3, 5000, 1, 700_000, ...Array(20_000).fill(2)];
    const arrays = sizes.map((size, i) => new Float64Array(size).fill(i));
    const inline = arrays.map((array) => ({ shape: [array.length], dtype: 'f8', contents: Buffer.from(array.buffer) }));
    const file = joblibList(inline, 'sklearn.externals.joblib.numpy_pickle');
    const read = await loadAny(new Blob([file]), { limits: { maxMemory: 2 ** 27 } });
    assert.deepEqual(
      read.map(({ data }) => data),
      arrays,
    );
  });

  test('objects in a long array are made once', async (t) => {
    const registry = new Registry();
    const create = t.mock.fn(() => new Item());
    const Item = registry.register(class {}, 'app.Item', { create });
    const contents = dumps(new NDArray(Array.from({ length: 5000 }, () => new Item())), { registry, protocol: 2 });
    const [array] = await loadAny(joblibList([{ shape: [5000], dtype: 'O', contents }]), { registry });
    assert.deepEqual([array.size, create.mock.callCount()], [5000, 5000]);
  });

  test('a shape that the file does not fill is an error', async () => {
    const file = joblibList([{ shape: [2 ** 40], dtype: 'f8', contents: new Uint8Array(8) }]);
    await assert.rejects(loadAny(file), { code: 'truncated' });
  });
});

test('a cut is an error, and no changed bit gives another kind of error', async () => {
  for (const file of ['protocol4.joblib', 'dict.npy', 'deflated.npz'].map(fixture)) {
    for (let at = 0; at < file.length; at += 5) {
      await assert.rejects(loadAny(file.subarray(0, at)), PickleError);
      await loadAny(flipped(file, at)).catch((error) => assert.ok(error instanceof PickleError, error));
    }
  }
});
