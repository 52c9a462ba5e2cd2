// `JSON.stringify` keeps the contents of every class that an entry exports.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { checkpoint, StorageId, tensor } from './files/support.js';

const entries = readdirSync('src/entries').map((file) => `../dist/${file.replace(/ts$/, 'js')}`);
const kit = Object.assign({}, ...(await Promise.all(entries.map((path) => import(path)))));
const { dumps, loads, NDArray, PyGlobal, PyObject } = kit;

const BIG = 2n ** 60n + 1n;
const DIGITS = String(BIG);
const tuple = (...items) => Object.freeze(items);
const read = (value) => loads(dumps(value), { registry: [kit.pandas, kit.scipy] });

/** These do work, and hold no data. */
const TOOLS = ['Pickler', 'Unpickler', 'Registry', 'Store'];

/** For each class, instances and the texts that their JSON has to hold. */
const SAMPLES = {
  NDArray: [
    [new NDArray(BigInt64Array.of(1n, BIG)), `[1,"${DIGITS}"]`],
    [new NDArray([new Set([7]), new Map([[1, 2]])]), '[[7],[[1,2]]]'],
    [new NDArray([new kit.PyDict([['k', 7]])], []), '{"k":7}'],
    [
      read(
        PyObject.call('numpy.ndarray', [
          tuple(1),
          PyObject.call('numpy.dtype', [{ names: ['id'], formats: ['<i8'], offsets: [0], itemsize: 8 }]),
          Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 16),
        ]),
      ),
      `[{"id":"${DIGITS}"}]`,
    ],
  ],
  PickleBuffer: [[new kit.PickleBuffer(Uint8Array.of(77)), '77']],
  PyByteArray: [[kit.PyByteArray.of(77), '77']],
  PyComplex: [[new kit.PyComplex(1, 2), '"(1+2j)"']],
  PyCounter: [[new kit.PyCounter([['a', 2]]), '{"a":2}']],
  PyDate: [[new kit.PyDate(2024, 2, 29), '"2024-02-29"']],
  PyDateTime: [[new kit.PyDateTime(2024, 2, 29, 1, 2, 3, 4, '+02:00'), '"2024-02-29T01:02:03.000004+02:00"']],
  PyDecimal: [[new kit.PyDecimal('1.50'), '"1.50"']],
  PyDefaultDict: [[new kit.PyDefaultDict('builtins.set', [['a', new Set([7])]]), '{"a":[7]}']],
  PyDeque: [[new kit.PyDeque([1, BIG], 5), `[1,"${DIGITS}"]`]],
  PyDict: [[new kit.PyDict([[[1, 2], BIG]]), `[[[1,2],"${DIGITS}"]]`]],
  PyException: [
    [
      read(PyObject.call('builtins.ImportError', ['gone', BIG], { state: { name: 'pkg', code: 7 } })),
      `{"type":"builtins.ImportError","args":["gone","${DIGITS}"],"name":"pkg","code":7}`,
    ],
  ],
  PyFloat: [[new kit.PyFloat(7), '7']],
  PyFraction: [[new kit.PyFraction(BIG, 2), `"${DIGITS}/2"`]],
  PyFrozenSet: [[new kit.PyFrozenSet([7]), '[7]']],
  PyGlobal: [[new PyGlobal('app', 'User'), '"app.User"']],
  PyObject: [[PyObject.call('app.User', [7], { state: { name: 'Ada' }, items: [8] }), 'app.User', '[7]', 'Ada', '[8]']],
  PyOrderedDict: [[Object.assign(new kit.PyOrderedDict([['w', 7]]), { _metadata: {} }), '"w":7']],
  PyPath: [[new kit.PyPath('a/b'), '"a/b"']],
  PyRange: [[new kit.PyRange(BIG), `"range(0, ${DIGITS})"`]],
  PySet: [[new kit.PySet([[1, 2]]), '[[1,2]]']],
  PySlice: [
    [new kit.PySlice(1, 2), '"slice(1, 2, None)"'],
    [new kit.PySlice(['a', 1], null), '{"start":["a",1],"stop":null,"step":null}'],
  ],
  PyTime: [[new kit.PyTime(1, 2), '"01:02:00"']],
  PyTimeDelta: [[new kit.PyTimeDelta(1, 2), '"1 day, 0:00:02"']],
  PyUUID: [[new kit.PyUUID(1n), '"00000000-0000-0000-0000-000000000001"']],
  DataFrame: [[kit.DataFrame.fromRecords([{ id: BIG, name: 'Ada' }]), DIGITS, '"name":"Ada"']],
  Series: [[new kit.Series([7, BIG]), '7', DIGITS]],
  Index: [[new kit.Index([7, BIG]), '7', DIGITS]],
  ExtensionArray: [
    [
      read(
        PyObject.instance('pandas.arrays.IntegerArray', {
          state: {
            _data: new NDArray(BigInt64Array.of(7n, BIG)),
            _mask: new NDArray(new Uint8Array(2), [2], { dtype: 'bool' }),
          },
        }),
      ),
      '7',
      DIGITS,
    ],
  ],
  Interval: [[new kit.Interval(7, 8), '7', '8']],
  Period: [[new kit.Period(1, 'M'), '"1970-02"']],
  Timedelta: [[new kit.Timedelta(7n), '000000007']],
  Timestamp: [[new kit.Timestamp(7n), '1970-01-01T00:00:00.000000007']],
  SparseMatrix: [
    [
      read(
        PyObject.instance('scipy.sparse._csr.csr_matrix', {
          state: {
            _shape: tuple(1, 9),
            data: new NDArray(BigInt64Array.of(BIG)),
            indices: new NDArray(Int32Array.of(7)),
            indptr: new NDArray(Int32Array.of(0, 1)),
          },
        }),
      ),
      `[[0,7,"${DIGITS}"]]`,
    ],
  ],
  Tensor: [
    [await kit.loadAny(checkpoint(tensor(new StorageId('0', 2), 0, [2], [1]), { 0: Float32Array.of(7, 8) })), '[7,8]'],
  ],
  PickleError: [[new kit.PickleError('malformed', 'went wrong'), 'malformed', 'went wrong']],
  UnpicklingError: [[new kit.UnpicklingError('malformed', 'went wrong'), 'malformed', 'went wrong']],
  PicklingError: [[new kit.PicklingError('unpicklable', 'went wrong'), 'unpicklable', 'went wrong']],
  VersionError: [[new kit.VersionError('went wrong', 'app.User', 7, 8), 'app.User', 'went wrong']],
  LimitError: [[new kit.LimitError('maxBytes', 'went wrong'), 'maxBytes', 'went wrong']],
  SignatureError: [[new kit.SignatureError('went wrong'), 'signature', 'went wrong']],
};

const classes = Object.keys(kit).filter((name) => /^[A-Z]/.test(name) && typeof kit[name] === 'function');
for (const name of classes.filter((name) => !TOOLS.includes(name))) {
  test(`the JSON of ${name} has its contents`, () => {
    assert.ok(SAMPLES[name], 'a new class needs a sample here');
    for (const [value, ...texts] of SAMPLES[name]) {
      assert.ok(value instanceof kit[name]);
      const json = JSON.stringify(value);
      for (const text of texts) assert.ok(json.includes(text), `${json} lacks ${text}`);
    }
  });
}
