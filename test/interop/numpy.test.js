// Arrays in both directions, against each installed numpy.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dumps, loads, NDArray, PyComplex } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { bytes, PROTOCOLS } from '../support/bytes.js';
import { picklekit } from '../support/cli.js';
import { installedPythons, runPython } from '../support/python.js';

const GRID = [
  [0, 1, 2],
  [3, 4, 5],
];
const NUMBERS = ['i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f2', 'f4', 'f8'];
const grid = (dtype) => `np.arange(6).reshape(2, 3).astype('${dtype}')`;

/** A Python expression, and what `toList` gives for it. */
const ARRAYS = [
  ...NUMBERS.flatMap((code) => [`<${code}`, `>${code}`]).map((dtype) => [grid(dtype), GRID]),
  ...['c8', '>c8', 'c16', '>c16'].map((dtype) => [`np.array([1.5 - 2j], '${dtype}')`, [new PyComplex(1.5, -2)]]),
  ["np.array([-2**63, 2**53 - 1], 'i8')", [-(2n ** 63n), 2 ** 53 - 1]],
  ["np.array([2**64 - 1], 'u8')", [2n ** 64n - 1n]],
  ["np.array([np.nan, -np.inf, -0.0, 65504, 2.0**-24], 'f2')", [Number.NaN, -Infinity, -0, 65504, 2 ** -24]],
  ['np.array([True, False])', [true, false]],
  [`np.asfortranarray(${grid('f8')})`, GRID],
  [`np.asfortranarray(${grid('O')})`, GRID],
  [`${grid('i4')}[:, ::2]`, GRID.map(([a, , c]) => [a, c])],
  ['np.arange(8).reshape(2, 2, 2).transpose(1, 0, 2)', JSON.parse('[[[0, 1], [4, 5]], [[2, 3], [6, 7]]]')],
  ['np.array(2.5)', 2.5],
  ['np.zeros(0)', []],
  ["np.zeros((2, 0), 'U3')", [[], []]],
  ["np.array(['caf\\xe9', '\\U0001f952', ''])", ['café', '🥒', '']],
  ["np.array(['ab'], '>U3')", ['ab']],
  ["np.array([b'a\\0b', b''])", [bytes('a\0b'), bytes('')]],
  ["np.array([b'a\\0'], 'V2')", [bytes('a\0')]],
  ["np.array([{'k': 1}, None, 'a'], object)", [{ k: 1 }, null, 'a']],
  ["np.array(['2024-02-29', 'NaT'], 'M8[D]')", ['2024-02-29', null]],
  ["np.array(['1969-12-31T23:59:59.000000001'], '>M8[ns]')", ['1969-12-31T23:59:59.000000001']],
  ["np.array([-90, 'NaT'], 'm8[15m]')", [-90, null]],
  ["np.array([(1, 'x')], [('a', '>i2'), ('b', 'U1')])", [{ a: 1, b: 'x' }]],
  ["np.array([(1, [2, 3])], np.dtype([('a', 'u1'), ('b', 'f8', 2)], align=True))", [{ a: 1, b: [2, 3] }]],
  ["np.array([((True,), [1])], [('a', [('b', '?')]), ('c', 'O')])", [{ a: { b: true }, c: [1] }]],
  ["np.rec.array([(1, 2.5)], [('a', 'i4'), ('b', 'f4')])", [{ a: 1, b: 2.5 }]],
  ['np.matrix([[1, 2]])', [[1, 2]]],
];
const MASKED = [
  ['np.ma.array([1, 2, 3], mask=[0, 1, 0])', [1, null, 3]],
  [`np.ma.masked_equal(np.asfortranarray(${grid('f8')}), 1)`, [[0, null, 2], GRID[1]]],
  ['np.ma.array([1.5])', [1.5]],
];
const SCALARS = [
  ['np.float16(0.5)', 0.5],
  ['np.float64(2)', 2],
  ['np.int8(-3)', -3],
  ['np.uint64(2**63)', 2n ** 63n],
  ['np.bool_(True)', true],
  ['np.complex64(1j)', new PyComplex(0, 1)],
  ["np.str_('\\xe9')", 'é'],
  ["np.bytes_(b'a')", bytes('a')],
  ["np.datetime64('2020-01-02T03')", '2020-01-02T03'],
  ["np.datetime64('NaT', 's')", null],
];
const PRELUDE = `
import io, pickle, sys, warnings
import numpy as np
warnings.simplefilter('error')
warnings.simplefilter('ignore', PendingDeprecationWarning)
give = lambda value: sys.stdout.buffer.write(pickle.dumps(value, 4))
`;
const listOf = (cases) => `[${cases.map(([expression]) => expression).join(', ')}]`;

function numpyVersion(python) {
  try {
    return String(runPython('import numpy; print(numpy.__version__)', { python })).trim();
  } catch {
    return undefined;
  }
}

const pythons = installedPythons()
  .filter(({ version: [major, minor] }) => major === 3 && minor >= 8)
  .map(({ path }) => [path, numpyVersion(path)])
  .filter(([, version]) => version);

test('some Python has numpy', () => assert.ok(pythons.length > 0));

for (const [python, version] of pythons) {
  const ask = (code, input) => loads(runPython(PRELUDE + code, { python, input }));
  const pickled = (cases) => ask(`give([[pickle.dumps(x, p) for p in range(6)] for x in ${listOf(cases)}])`);

  describe(`numpy ${version}`, () => {
    test('arrays are read, in every protocol', () => {
      const cases = [...ARRAYS, ...MASKED];
      for (const [i, pickles] of pickled(cases).entries()) {
        for (const data of pickles) assert.deepEqual(loads(data).toList(), cases[i][1], cases[i][0]);
      }
    });

    test('scalars are read as plain values', () => {
      for (const [i, pickles] of pickled(SCALARS).entries()) {
        for (const data of pickles) assert.deepEqual(loads(data), SCALARS[i][1], SCALARS[i][0]);
      }
    });

    test('what exact read is written back as the same, writable, with no warning', () => {
      const cases = [...ARRAYS, ...MASKED, ...SCALARS, ["np.timedelta64(5, 'ms')"], ["np.dtype('>M8[s]')"]];
      const written = pickled(cases).map((pickles) =>
        PROTOCOLS.map((protocol) => [
          pickles[protocol],
          dumps(loads(pickles[protocol], { exact: true }), { protocol }),
        ]),
      );
      const code = `
def facts(x):
    return type(x), repr(x), isinstance(x, np.ndarray) and (x.shape, x.flags.writeable, x.dtype.newbyteorder('='))
pairs = [pair for case in pickle.load(sys.stdin.buffer) for pair in case]
both = [[facts(pickle.loads(data)) for data in pair] for pair in pairs]
give([repr(pair) for pair in both if pair[0] != pair[1]])`;
      assert.deepEqual(ask(code, dumps(written)), []);
    });

    test('a datetime64 among objects reads as text, and is written back as it was', () => {
      const expression = "np.array([np.datetime64('2020-01-02'), '2020-01-02', np.datetime64('NaT', 's')], object)";
      for (const data of pickled([[expression]])[0]) {
        const array = loads(dumps(loads(data)));
        assert.deepEqual(array.toList(), ['2020-01-02', '2020-01-02', null]);
        const [ours, theirs] = ask(`give([repr(pickle.load(sys.stdin.buffer)), repr(${expression})])`, dumps(array));
        assert.equal(ours, theirs);
      }
      const after = ask("give([np.array([1], object), np.datetime64('2020-01-02')])");
      assert.equal(after[1], '2020-01-02');
    });

    test('the times in a record keep their units, also beside objects', () => {
      const cases = ['O', 'U1'].map((text) => [
        `np.array([(1577872800 * 10**9, 5, 'x'), ('NaT', 'NaT', '')], [('at', 'M8[ns]'), ('for', 'm8[ns]'), ('s', '${text}')])`,
      ]);
      for (const data of pickled(cases).flat()) {
        assert.deepEqual(JSON.parse(JSON.stringify(loads(data))), [
          { at: '2020-01-01T10:00:00.000000000', for: '5 ns', s: 'x' },
          { at: null, for: null, s: '' },
        ]);
      }
    });

    test('arrays made in JavaScript load', () => {
      const arrays = [
        new NDArray(Float32Array.of(1, 2, 3, 4), [2, 2], { order: 'F' }),
        new NDArray(BigInt64Array.of(7n), []),
        new NDArray(Uint8Array.of(1, 0), [2], { dtype: 'bool' }),
        new NDArray(Float32Array.of(0.1), [1], { dtype: 'float16' }),
        new NDArray(['a', 'bc']),
        new NDArray([1, 'a']),
      ];
      const expected = [
        ['float32', JSON.parse('[[1, 3], [2, 4]]')],
        ['int64', 7],
        ['bool', [true, false]],
        ['float16', [0.0999755859375]],
        ['<U2', ['a', 'bc']],
        ['object', [1, 'a']],
      ];
      const code =
        'give([[[str(x.dtype), x.tolist()] for x in pickle.loads(p)] for p in pickle.load(sys.stdin.buffer)])';
      const pickles = PROTOCOLS.map((protocol) => dumps(arrays, { protocol }));
      assert.deepEqual(ask(code, dumps(pickles)), Array(PROTOCOLS.length).fill(expected));
    });

    test('out-of-band buffers are not copied, in either direction', () => {
      const numbers = Float64Array.of(1, 2, 3);
      const ours = [];
      const data = dumps(new NDArray(numbers), { bufferCallback: (buffer) => ours.push(buffer.raw()) });
      assert.equal(ours[0].buffer, numbers.buffer);
      const code = `
data, buffers = pickle.load(sys.stdin.buffer)
theirs = []
doubled = pickle.dumps(pickle.loads(data, buffers=buffers) * 2, 5, buffer_callback=theirs.append)
give([doubled, [bytes(buffer) for buffer in theirs]])`;
      const [doubled, buffers] = ask(code, dumps([data, ours]));
      const array = loads(doubled, { buffers });
      assert.deepEqual(array.toList(), [2, 4, 6]);
      assert.equal(array.data.buffer, buffers[0].buffer);
    });

    test('.npy files that convert writes load as the same arrays', () => {
      const cases = ARRAYS.filter(([expression]) => /asfortran|'>[fU]|\[\(|NaT|zeros|object|2\.5/.test(expression));
      const files = pickled(cases).map(
        (pickles) => picklekit(['convert', '-', '--to', 'npy'], { input: pickles[4] }).output,
      );
      const code = `
ours = [np.load(io.BytesIO(file), allow_pickle=True) for file in pickle.load(sys.stdin.buffer)]
facts = lambda x: repr((x.shape, x.dtype.newbyteorder('=').descr, x.tolist()))
give([list(map(facts, arrays)) for arrays in (ours, ${listOf(cases)})])`;
      const [ours, theirs] = ask(code, dumps(files));
      assert.deepEqual(ours, theirs);
    });

    test('.npy files are read', async () => {
      const code = `
def saved(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()
give([saved(x) for x in ${listOf(ARRAYS)}])`;
      for (const [i, file] of ask(code).entries()) {
        assert.deepEqual((await loadAny(file)).toList(), ARRAYS[i][1], ARRAYS[i][0]);
      }
    });
  });
}
