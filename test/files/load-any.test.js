import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, NDArray, Pickler, PyObject, Registry } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { DataFrame } from 'picklekit/pandas';
import { z } from 'zod';
import { bytes } from '../support/bytes.js';
import { fixture, zip } from './support.js';

const THREE = Buffer.concat([dumps('a', { protocol: 0 }), dumps([1], { protocol: 2 }), dumps({})]);

test('gives the first value, or under all every one', async () => {
  assert.equal(await loadAny(THREE), 'a');
  assert.deepEqual(await loadAny(THREE, { all: true }), ['a', [1], {}]);
  assert.deepEqual(await loadAny(Buffer.concat([THREE, bytes('\r\n')]), { all: true }), ['a', [1], {}]);
});

test('a cut last pickle is an error under all, at its offset in the file', async () => {
  const cut = Buffer.concat([THREE, bytes('\x80\x02K')]);
  assert.equal(await loadAny(cut), 'a');
  await assert.rejects(loadAny(cut, { all: true }), { code: 'truncated', offset: THREE.length + 2 });
});

test('no bytes are no pickles', async () => {
  await assert.rejects(loadAny(new Uint8Array(0)), { code: 'empty' });
  assert.deepEqual(await loadAny(new Blob([]), { all: true }), []);
});

test('values of every size pass through the moving window', async () => {
  const weights = new NDArray(Float64Array.from({ length: 600_000 }, (_, i) => i + 0.1));
  const value = {
    rows: Array.from({ length: 9000 }, (_, i) => ({ i, text: `é${i}` })),
    line: 'x'.repeat(5e6),
    weights,
  };
  for (const protocol of [0, 5]) {
    const data = dumps(value, { protocol });
    for (const input of [data, new Blob([data])]) assert.deepEqual(await loadAny(input), value);
  }
});

test('no value shares memory with the input, unless copy is false', async () => {
  const data = new Uint8Array(dumps(new Uint8Array(5e6)));
  assert.notEqual((await loadAny(data)).buffer, data.buffer);
  assert.equal((await loadAny(data, { copy: false })).buffer, data.buffer);
});

test('sharedMemo reads the pickles of one Pickler', async () => {
  const chunks = [];
  const pickler = new Pickler({ write: (chunk) => chunks.push(Buffer.from(chunk)) });
  const shared = [1];
  pickler.dump(shared);
  pickler.dump([shared]);
  const [first, second] = await loadAny(gzipSync(Buffer.concat(chunks)), { all: true, sharedMemo: true });
  assert.equal(second[0], first);
});

test("the caller's registry comes before the libraries'", async () => {
  const registry = new Registry();
  registry.registerGlobal(() => 'mine', 'torch._utils._rebuild_parameter');
  assert.equal((await loadAny(fixture('zip.pt'), { registry })).get('parameter'), 'mine');
});

test('pandas and SciPy are on, unless exact is', async () => {
  const frame = gzipSync(dumps(DataFrame.fromRecords([{ a: 1 }])));
  assert.deepEqual((await loadAny(frame)).toRecords(), [{ a: 1 }]);
  assert.ok((await loadAny(frame, { exact: true })) instanceof PyObject);

  const [row, col] = [0, 1].map((index) => new NDArray(Int32Array.of(index)));
  const state = { _shape: Object.freeze([1, 2]), data: new NDArray(Float64Array.of(7)), row, col };
  const matrix = dumps(PyObject.instance('scipy.sparse._coo.coo_matrix', { state }));
  assert.equal((await loadAny(matrix)).get(0, 1), 7);
});

test('the schema sees only the final value', async () => {
  const schema = z.object({ fortran: z.instanceof(NDArray) }).transform(({ fortran }) => fortran.size);
  assert.equal(await loadAny(fixture('arrays.npz'), { schema }), 6);
  assert.equal(await loadAny(fixture('protocol4.joblib'), { schema }), 6);
  await assert.rejects(loadAny(THREE, { schema: z.string(), all: true }), { code: 'schema' });
});

test('a value with a callable then is refused, and then is not called', async () => {
  const registry = new Registry();
  const trap = registry.registerGlobal(() => assert.fail('called'), 'app.trap');
  const data = dumps(Object.fromEntries([['then', trap]]), { registry });
  for (const input of [data, gzipSync(data), zip([['a', data]])]) {
    await assert.rejects(loadAny(input, { registry }), { code: 'thenable' });
  }
});

test('many small pickles share the limits', async () => {
  const greedy = dumps(PyObject.call('builtins.bytearray', [30e6]));
  assert.equal((await loadAny(greedy)).length, 30e6);
  await assert.rejects(loadAny(Buffer.concat(Array(100).fill(greedy)), { all: true }), { limit: 'maxExpansion' });
});

test('progress rises from nothing to the size of the input', async () => {
  const data = dumps(Array.from({ length: 200_000 }, (_, i) => `row ${i}`));
  for (const input of [data, gzipSync(data), zip([['a', data]])]) {
    const calls = [];
    await loadAny(input, { onProgress: (done, total) => calls.push([done, total]) });
    assert.deepEqual(
      [calls[0], calls.at(-1)],
      [
        [0, input.length],
        [input.length, input.length],
      ],
    );
    assert.ok(calls.length > 3 && calls.every(([done], i) => i === 0 || done > calls[i - 1][0]));
  }
});

test('a signal stops the reading with its reason', async () => {
  const reason = new Error('enough');
  await assert.rejects(loadAny(THREE, { signal: AbortSignal.abort(reason) }), reason);
  for (const name of ['bomb.xz', 'bomb.bz2', 'bomb.zst', 'zip.pt']) {
    const controller = new AbortController();
    const onProgress = (done) => done > 0 && controller.abort(reason);
    await assert.rejects(loadAny(fixture(name), { signal: controller.signal, onProgress }), reason);
  }
  assert.equal((await loadAny(fixture('bomb.xz'))).length, 2 ** 22);
});

const STRANGERS = [
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5\n', /Git LFS pointer/],
  ['<!DOCTYPE html><html>', /HTML page/],
  ['\x78\x01\0\0\0\0\0\0{"w":{}}', /safetensors/],
  ['PAR1\x15\x04\n\0', /Parquet/],
  ['\x89HDF\r\n\x1a\n', /HDF5/],
  ['{"a": 1}', /JSON/],
  ['somelongwordthatisnopickle', /neither a whole pickle nor the base64/],
];
for (const [content, message] of STRANGERS) {
  test(`says what it is: ${message.source}`, async () => {
    await assert.rejects(loadAny(bytes(content)), { code: 'not-a-pickle', message });
    await assert.rejects(loadAny(gzipSync(bytes(content))), { code: 'not-a-pickle', message });
  });
}

test('wrong arguments reject', async () => {
  await assert.rejects(loadAny('model.pkl'), { code: 'input' });
  await assert.rejects(loadAny(fixture('arrays.npz'), { dicts: 'Map' }), TypeError);
});
