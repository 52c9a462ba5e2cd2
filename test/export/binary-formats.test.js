// What the binary formats name, leave out and refuse. test/interop/export.test.js has their own libraries read them.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { tableFromIPC } from '@uwdata/flechette';
import { NDArray, PyByteArray, PyComplex, PyDateTime, PyDecimal, PyObject, PyTime } from 'picklekit';
import { exportAs } from 'picklekit/export';
import { loadAny } from 'picklekit/formats';
import { Series } from 'picklekit/pandas';

async function exported(value, format, options) {
  const notices = [];
  const stream = exportAs(value, format, { onNotice: (message) => notices.push(message), ...options });
  return { bytes: Buffer.from(await new Response(stream).arrayBuffer()), notices };
}

function safetensorsIn(bytes) {
  const start = 8 + Number(bytes.readBigUInt64LE());
  return { header: JSON.parse(bytes.subarray(8, start)), start };
}

const vector = (...numbers) => new NDArray(Float32Array.from(numbers));

function cycle() {
  const list = [];
  list.push(list, list);
  return list;
}

/** A list that holds the same list twice, forty deep. */
function doubled(leaf) {
  let value = leaf;
  for (let depth = 0; depth < 40; depth++) value = [value, value];
  return value;
}

describe('exportAs', () => {
  test('gives the text formats too, with their options', async () => {
    assert.equal(String((await exported({ a: [1] }, 'json')).bytes), '{"a":[1]}\n');
    assert.equal(String((await exported([{ a: '=1' }], 'csv', { formulaGuard: false })).bytes), 'a\n=1\n');
    const point = PyObject.instance('app.Point', { state: { x: 1 } });
    assert.equal(String((await exported(point, 'json', { plain: true })).bytes), '{"x":1}\n');
    assert.equal((await exported(1, 'pkl', { protocol: 2 })).bytes[1], 2);
  });

  test('refuses an unknown format at once', () => {
    assert.throws(() => exportAs(1, 'toString'), { name: 'TypeError', message: /'parquet'/ });
  });

  test('warns of what it leaves out, unless it is given onNotice', async (t) => {
    const warn = t.mock.method(console, 'warn', () => {});
    await exported({ a: vector(1), epoch: 3 }, 'npz', { onNotice: undefined });
    assert.deepEqual(warn.mock.calls[0].arguments, ['picklekit: left out $.epoch: int is no tensor']);
  });

  test('an abort fails the stream', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(exported([vector(1), vector(2)], 'safetensors', options), { name: 'AbortError' });
  });
});

describe('tables', () => {
  test('records become typed columns', async () => {
    const records = [{ n: 1, at: new Date(5), in: { tags: ['a'] } }, { n: 2.5 }];
    const table = tableFromIPC((await exported(records, 'arrow')).bytes, { useDate: true });
    assert.deepEqual(table.toArray(), [records[0], { n: 2.5, at: null, in: null }]);
  });

  test('times of several zones are written in UTC, with a notice', async () => {
    const at = ['+01:00', '+02:00'].map((zone) => new PyDateTime(1970, 1, 1, 2, 0, 0, 0, zone));
    const { bytes, notices } = await exported({ at }, 'arrow');
    assert.deepEqual([...tableFromIPC(bytes).getChild('at')], [3_600_000, 0]);
    assert.match(notices.join(), /"at" in UTC/);
  });

  const REFUSED = [
    [[{ a: 1 }, { a: 'x' }], '$[1].a', /int and str in one column/],
    [{ 'a b': [{ c: [1] }, { c: [true] }] }, "$['a b'][1].c[0]", /int and bool/],
    [{ a: [new PyComplex(1, 2)] }, '$.a[0]', /complex/],
    [{ a: [0.5, 2n ** 53n + 1n] }, '$.a[1]', /would round/],
    [{ a: [10n ** 76n] }, '$.a[0]', /76 digits/],
    [{ a: [new PyDecimal('1E-999999')] }, '$.a[0]', /76 digits/],
    [{ a: [new PyDecimal('Infinity')] }, '$.a[0]', /Infinity/],
    [{ a: ['\ud800'] }, '$.a[0]', /surrogate/],
    [{ a: [new Date(0), new PyDateTime(2024, 1, 1)] }, '$.a[1]', /naive and zoned/],
    [{ a: [new PyTime(1, 0, 0, 0, 'UTC')] }, '$.a[0]', /with a zone/],
    [{ a: [cycle()] }, '$.a[0][0]', /contains itself/],
  ];
  for (const format of ['parquet', 'arrow']) {
    test(`${format} refuses what it can't hold, by its path`, async () => {
      for (const [value, path, message] of REFUSED) {
        await assert.rejects(exported(value, format), { name: 'PicklingError', code: 'unsupported', path, message });
      }
      await assert.rejects(exported({ a: [doubled(1)] }, format), { limit: 'maxExpansion' });
    });
  }
});

describe('tensors', () => {
  test('keys, positions and attributes are joined with dots, and the rest is named', async () => {
    const model = PyObject.instance('app.Model', { state: { coef_: vector(1), name: 'm' } });
    const value = { epoch: 3, layers: [vector(1), new Map([[7, vector(2)]])], settings: { rates: [0.1] }, model };
    value.self = value;
    const { bytes, notices } = await exported(value, 'safetensors');
    assert.deepEqual(Object.keys(safetensorsIn(bytes).header), ['layers.0', 'layers.1.7', 'model.coef_']);
    assert.deepEqual(
      notices.map((notice) => /^left out (\S+):/.exec(notice)[1]),
      ['$.epoch', '$.settings', '$.model.name', '$.self'],
    );
  });

  test('safetensors aligns every tensor, and has them in C order', async () => {
    const fortran = new NDArray(Float64Array.of(1, 2, 3, 4), [2, 2], { order: 'F' });
    const { bytes } = await exported({ odd: Int8Array.of(9), fortran }, 'safetensors');
    const { header, start } = safetensorsIn(bytes);
    assert.equal(start % 8, 0);
    assert.deepEqual(header.fortran, { dtype: 'F64', shape: [2, 2], data_offsets: [0, 32] });
    assert.deepEqual(bytes.subarray(start), Buffer.from([...new Uint8Array(Float64Array.of(1, 3, 2, 4).buffer), 9]));
  });

  test('an .npz reads back', async () => {
    const value = { a: vector(1, 2), 'é/b': new NDArray(['text']) };
    assert.deepEqual(await loadAny((await exported(value, 'npz')).bytes), value);
  });

  const sparse = PyObject.call('torch._utils._rebuild_sparse_tensor', [null, [vector(1)]]);
  const REFUSED = [
    ['safetensors', { a: { b: new NDArray(['x']) } }, '$.a.b', /<U1/],
    ['safetensors', { __metadata__: vector(1) }, '$.__metadata__', /named __metadata__/],
    ['safetensors', { a: { b: vector(1) }, 'a.b': vector(2) }, "$['a.b']", /two arrays would be named "a.b"/],
    ['safetensors', { sparse }, '$.sparse', /only dense/],
    ['safetensors', { epoch: 3 }, '$', /there is none/],
    ['npz', { a: new NDArray([{}]) }, '$.a', /Python objects/],
    ['npz', { '../a': vector(1) }, "$['../a']", /file name/],
  ];
  test("what a format can't hold is refused by its path", async () => {
    for (const [format, value, path, message] of REFUSED)
      await assert.rejects(exported(value, format), { path, message });
  });

  test('a value that has changed since its last export is exported as it is now', async () => {
    const value = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`w${i}`, vector(i)]));
    await exported(value, 'safetensors');
    value.added = vector(1);
    assert.ok('added' in safetensorsIn((await exported(value, 'safetensors')).bytes).header);
  });

  test('sharing does not blow a small value up', async () => {
    await assert.rejects(exported(doubled(new NDArray(new Float32Array(999))), 'npz'), { limit: 'maxExpansion' });
  });
});

test('an .npy file holds a series of numbers or times, without its index', async () => {
  const array = async (series) => loadAny((await exported(series, 'npy')).bytes);
  assert.deepEqual(
    await array(new Series(Float32Array.of(1, Number.NaN), { index: ['a', 'b'] })),
    vector(1, Number.NaN),
  );
  const times = await array(new Series([new Date(0), null]));
  assert.match(times.get(0), /^1970-01-01T00:00:00/);
  assert.equal(times.get(1), null);
  await assert.rejects(array(new Series([true, null])), { path: '$[1]' });
  await assert.rejects(array(new Series(['text'])), /numbers or times/);
});

test('raw is the bytes or the text, and nothing else', async () => {
  const bytes = Uint8Array.of(0xc3, 0xa9);
  for (const value of ['é', bytes, new PyByteArray(bytes), new NDArray(bytes)]) {
    assert.deepEqual((await exported(value, 'raw')).bytes, Buffer.from(bytes));
  }
  await assert.rejects(exported({ a: bytes }, 'raw'), /not a dict/);
  await assert.rejects(exported('\ud800', 'raw'), /surrogate/);
});

test('Parquet and Arrow name the attrs that they leave out', async () => {
  const series = new Series([1.5]);
  assert.deepEqual((await exported(series, 'parquet')).notices, []);
  const noted = Object.assign(new Series([1.5]), { attrs: { unit: 'mm' } });
  for (const format of ['parquet', 'arrow'])
    assert.deepEqual((await exported(noted, format)).notices, ['left out the attrs "unit"']);
});
