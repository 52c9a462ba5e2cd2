import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { dumps, LimitError, loads, NDArray, PickleError, PyComplex, PyGlobal, PyObject, Registry } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { Tensor, torch } from 'picklekit/torch';
import { checkpoint, fixture, flipped, StorageId, tensor, tuple } from '../../files/support.js';

const EXPECTED = JSON.parse(fixture('tensors.json'));
const FOUR = { 0: Float32Array.of(1, 2, 3, 4) };
const four = new StorageId('0', 4);

const plain = (value) => (value instanceof PyComplex ? { real: value.real, imag: value.imag } : value);
const mapDeep = (value) => (Array.isArray(value) ? value.map(mapDeep) : plain(value));

function assertTensors(tensors) {
  assert.deepEqual([...tensors.keys()], Object.keys(EXPECTED));
  for (const [name, read] of tensors) {
    const { dtype, shape, values } = EXPECTED[name];
    assert.ok(read instanceof Tensor && read instanceof NDArray, name);
    assert.deepEqual(
      { dtype: read.dtype, shape: read.shape, values: mapDeep(read.toList()) },
      { dtype, shape, values },
    );
    const flat = [values]
      .flat(2)
      .flatMap((value) => (typeof value === 'object' ? Object.values(value) : Number(value)));
    assert.deepEqual(Array.from(read.data, Number), flat, name);
    assert.deepEqual(mapDeep(read.toList()), values, name);
    assert.equal(read.requiresGrad, name === 'parameter');
  }
}

for (const name of ['zip.pt', 'legacy.pt', 'tensors.pickle']) {
  test(`${name}: every dtype, offset and stride`, async () => {
    for (const options of [{}, { unknown: 'error' }, { dicts: 'map' }, { exact: true, registry: torch }]) {
      assertTensors(await loadAny(fixture(name), options));
    }
  });

  test(`${name}: exact leaves tensors inert, and they write back`, async () => {
    const inert = await loadAny(fixture(name), { exact: true });
    assert.ok(inert.get('grid') instanceof PyObject);
    assertTensors(loads(dumps(inert), { registry: torch }));
  });

  test(`${name}: a cut is an error, and no changed bit gives another kind of error`, async () => {
    const file = fixture(name);
    for (let at = 0; at < file.length; at += 11) {
      await assert.rejects(loadAny(file.subarray(0, at)), PickleError);
      const read = await loadAny(flipped(file, at)).catch((error) => assert.ok(error instanceof PickleError, error));
      if (read instanceof Map) for (const value of read.values()) if (value instanceof Tensor) value.toList();
    }
  });
}

test('tensors in a plain pickle need only the registry', () => {
  assertTensors(loads(fixture('tensors.pickle'), { registry: torch }));
});

test('tensors over one storage share memory', async () => {
  for (const name of ['zip.pt', 'legacy.pt']) {
    const tensors = await loadAny(fixture(name));
    tensors.get('row').data[0] = -1;
    assert.equal(tensors.get('grid').get(1, 0), -1);
  }
});

test("the caller's hooks see filled tensors", async () => {
  const registry = new Registry();
  registry.registerGlobal((values) => values.toList(), 'app.look');
  const file = checkpoint(PyObject.call('app.look', [tensor(four, 1, [2], [2])]), FOUR, { zip64: true });
  assert.deepEqual(await loadAny(file, { registry }), [2, 4]);
});

test("tensors may be keys, as in an optimizer's state", async () => {
  const key = tensor(four, 0, [1], [1]);
  const [first, state] = await loadAny(
    checkpoint(
      [
        key,
        new Map([
          [key, 'a'],
          [tensor(four, 0, [1], [1]), 'b'],
        ]),
      ],
      FOUR,
    ),
  );
  assert.deepEqual([state.size, state.get(first)], [2, 'a']);
});

test('a tensor prints its first values, and is written as a numpy array', async () => {
  const w = (await loadAny(fixture('zip.pt'))).get('w');
  assert.match(inspect(w), /^Tensor \{.*float32.*\[ 1, 5, 9, 2, 6, 10, 3, 7, \.\.\. \]/s);
  assert.deepEqual(loads(dumps(w)), new NDArray(Float32Array.of(1, 5, 9, 2, 6, 10, 3, 7, 11), [3, 3]));
});

const UNTYPED = [
  ['uint16', Uint16Array.of(1, 65535), [1, 65535]],
  ['uint64', BigUint64Array.of(2n ** 64n - 1n), [2n ** 64n - 1n]],
  ['float8_e4m3fn', Uint8Array.of(0x01, 0x38, 0x7e, 0xff, 0x80), [2 ** -9, 1, 448, Number.NaN, -0]],
  ['float8_e4m3fnuz', Uint8Array.of(0x01, 0x40, 0xff, 0x80), [2 ** -10, 1, -240, Number.NaN]],
  ['float8_e5m2', Uint8Array.of(0x01, 0x3c, 0x7b, 0xfc), [2 ** -16, 1, 57344, -Infinity]],
  ['float8_e5m2fnuz', Uint8Array.of(0x01, 0x40, 0x7f, 0x80), [2 ** -17, 1, 57344, Number.NaN]],
  ['float8_e8m0fnu', Uint8Array.of(0, 127, 255), [2 ** -127, 1, Number.NaN]],
  ['complex32', Uint32Array.of(0xc0003c00), [new PyComplex(1, -2)]],
];
for (const [dtype, stored, values] of UNTYPED) {
  test(`${dtype} over an untyped storage`, async () => {
    const storage = new StorageId('0', stored.byteLength, 'UntypedStorage');
    const saved = tensor(storage, 0, [values.length], [1], { version: 3, rest: [new PyGlobal('torch', dtype)] });
    const read = await loadAny(checkpoint(saved, { 0: stored }));
    assert.deepEqual([read.dtype, read.toList()], [dtype, values]);
  });
}

test('a pending conjugation or negation is carried out', async () => {
  const pairs = new StorageId('0', 2, 'ComplexFloatStorage');
  const saved = [{ conj: true }, { neg: true }].map((flags) => tensor(pairs, 1, [], [], { rest: [flags] }));
  const [conjugated, negated] = await loadAny(checkpoint(saved, FOUR));
  assert.deepEqual([conjugated.get(), negated.get()], [new PyComplex(3, -4), new PyComplex(-3, -4)]);
});

test('a big-endian checkpoint', async () => {
  const storages = { 0: Uint8Array.of(0x3f, 0x80, 0, 0) };
  const file = checkpoint(tensor(new StorageId('0', 1), 0, [1], [1]), storages, { members: [['byteorder', 'big']] });
  assert.deepEqual((await loadAny(file)).data, Float32Array.of(1));
});

test('a tensor with attributes is a tensor; one of a subclass keeps its class', async () => {
  const { type, args } = tensor(four, 0, [1], [1]);
  const saved = [new PyGlobal('torch', 'Tensor'), new PyGlobal('app', 'Image')].map((kind) =>
    PyObject.call('torch._tensor._rebuild_from_type_v2', [type, kind, tuple(...args), { note: 1 }]),
  );
  const [bare, image] = await loadAny(checkpoint(saved, FOUR));
  assert.deepEqual(bare.toList(), [1]);
  assert.deepEqual([String(image.type), image.args[0].toList(), image.state], ['app.Image', [1], { note: 1 }]);
});

const MISFITS = [
  [Object.assign(tensor(four, 0, [1], [1]), { state: { shape: [10 ** 9] } }), /takes no state/],
  [tensor(four, 0, [5], [1]), /reaches element 5 of a storage that has 4/],
  [tensor(four, 3, [2], [1]), /reaches element 5/],
  [tensor(four, 0, [2, 2], [3, 1]), /reaches element 5/],
  [tensor(four, 3, [2], [-1]), /must be from 0/],
  [tensor(four, 0, [2], [1, 1]), /2 strides don't fit 1 axes/],
  [tensor(four, 0, [2 ** 40, 2 ** 40], [0, 0]), /number of elements/],
  [tensor(new StorageId('0', 2 ** 40), 0, [1], [1]), /has only 16 bytes/],
  [tensor(new StorageId('1', 4), 0, [1], [1]), /lacks the storage "1"/],
  [tensor(new StorageId('0', 4, 'OddStorage'), 0, [1], [1]), /"torch.OddStorage" is not a kind of storage/],
];
for (const [saved, message] of MISFITS) {
  test(`refuses: ${message.source}`, () => assert.rejects(loadAny(checkpoint(saved, FOUR)), message));
}

test('an expanded tensor does not cost by its stated size', async () => {
  const huge = await loadAny(checkpoint(tensor(four, 0, [10 ** 12, 4], [0, 1]), FOUR));
  assert.equal(huge.get(-1, 2), 3);
  assert.match(inspect(huge), /1000000000000/);
  for (const layOut of [() => huge.data, () => huge.toList(), () => dumps(huge)]) assert.throws(layOut, PickleError);

  const many = Array.from({ length: 100 }, () => tensor(four, 0, [10 ** 7], [0]));
  const tensors = await loadAny(checkpoint(many, FOUR));
  assert.equal(tensors[0].data.length, 10 ** 7);
  assert.throws(() => tensors[1].data, LimitError);
});

test('a damaged storage is an error, and a member that is not needed is not read', async () => {
  const file = checkpoint(tensor(four, 0, [4], [1]), { ...FOUR, 1: Float32Array.of(5, 6) });
  const positionOf = (numbers) => file.indexOf(Buffer.from(numbers.buffer));
  await assert.rejects(loadAny(flipped(file, positionOf(FOUR[0]))), /checksum of "archive\/data\/0"/);
  assert.deepEqual((await loadAny(flipped(file, positionOf(Float32Array.of(5, 6))))).toList(), [1, 2, 3, 4]);
});
