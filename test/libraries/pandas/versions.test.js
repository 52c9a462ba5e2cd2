import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, NDArray, PyDate, PyGlobal, PyObject, PySlice } from 'picklekit';
import { Period, pandas, Series, Timedelta, Timestamp } from 'picklekit/pandas';
import { bytes } from '../../support/bytes.js';
import { arrow, arrowColumn, backed, frame, index, int64, objects, range, read, tuple } from './layouts.js';

const dtypeOf = (code) => PyObject.call('numpy.dtype', [code]);
const utf8 = (text) => new TextEncoder().encode(text);

/** The dtype and the values of a column, which must also come back from `dumps`. */
function column(values, length) {
  const loaded = read(frame({ v: values }, length));
  const list = Array.from({ length }, (_, row) => loaded.get(row, 0));
  const again = loads(dumps(loaded), { registry: pandas });
  assert.deepEqual(
    list.map((_, row) => String(again.get(row, 0))),
    list.map(String),
  );
  return [loaded.dtypes[0], list];
}

test('the strings of pandas 3, with and without pyarrow', () => {
  const dtype = (storage, missing) => PyObject.call('pandas.StringDtype', [storage, missing]);
  const data = arrow('large_string', 3, [BigInt64Array.of(0n, 1n, 6n, 6n, 6n), utf8('x\ufeffé')], {
    bitmap: 0b1011,
    offset: 1,
  });
  const strings = (missing) =>
    PyObject.instance('pandas.arrays.ArrowStringArray', {
      state: { _pa_array: data, _dtype: dtype('pyarrow', missing) },
    });
  assert.deepEqual(column(strings(Number.NaN), 3), ['str', ['\ufeffé', null, '']]);
  assert.deepEqual(column(strings(new PyGlobal('pandas', 'NA')), 3), ['string', ['\ufeffé', null, '']]);
  const python = backed('StringArray', dtype('python', Number.NaN), objects('a', Number.NaN));
  assert.deepEqual(column(python, 2), ['str', ['a', null]]);
  assert.deepEqual(read(index('Index', { data: strings(Number.NaN) })).toList(), ['\ufeffé', null, '']);
});

test('the chunked strings of pandas 1.3', () => {
  const chunk = (offsets, text) => arrow('string', offsets.length - 1, [Int32Array.from(offsets), utf8(text)]);
  const chunks = [chunk([0, 1, 3], 'abc'), chunk([0], ''), chunk([0, 1], 'd')];
  const state = { _data: PyObject.call('pyarrow.lib.chunked_array', [chunks]) };
  const strings = PyObject.instance('pandas.core.arrays.string_arrow.ArrowStringArray', { state });
  assert.deepEqual(column(strings, 3), ['string', ['a', 'bc', 'd']]);
});

test('Arrow columns of other types', () => {
  const check = (type, buffers, dtype, first) =>
    assert.deepEqual(column(arrowColumn(arrow(type, 2, buffers, { bitmap: 0b01 })), 2), [dtype, [first, null]]);
  check('int64', [BigInt64Array.of(2n ** 60n, 0n)], 'int64[pyarrow]', 2n ** 60n);
  check('uint8', [Uint8Array.of(200, 0, 0)], 'uint8[pyarrow]', 200);
  check('double', [Float64Array.of(1.5, 0)], 'double[pyarrow]', 1.5);
  check('halffloat', [Uint16Array.of(0x3c00, 0)], 'halffloat[pyarrow]', 1);
  check('bool', [Uint8Array.of(0b11)], 'bool[pyarrow]', true);
  check('binary', [Int32Array.of(0, 1, 1), Uint8Array.of(255)], 'binary[pyarrow]', Uint8Array.of(255));
  check('date32[day]', [Int32Array.of(-1, 0)], 'date32[day][pyarrow]', new PyDate(1969, 12, 31));
  check('duration[ms]', [BigInt64Array.of(1n, 0n)], 'duration[ms][pyarrow]', new Timedelta(10n ** 6n, { unit: 'ms' }));
  check(
    PyObject.call('pyarrow.lib.timestamp', ['us', 'Asia/Tokyo']),
    [BigInt64Array.of(1n, 0n)],
    'timestamp[us, tz=Asia/Tokyo][pyarrow]',
    new Timestamp(1000n, { tz: 'Asia/Tokyo', unit: 'us' }),
  );
  assert.deepEqual(column(arrowColumn(arrow('null', 1, [])), 1), ['null[pyarrow]', [null]]);
});

test('times in the units of pandas 2, beyond the years that nanoseconds reach', () => {
  const zone = PyObject.call(new PyGlobal('zoneinfo', 'ZoneInfo._unpickle'), ['Europe/Oslo', 1]);
  const dtype = PyObject.instance('pandas.DatetimeTZDtype', { state: { unit: 's', tz: zone } });
  const [name, [time]] = column(backed('DatetimeArray', dtype, int64([32503680000], 'datetime64[s]', [1, 1])), 1);
  assert.deepEqual([name, String(time)], ['datetime64[s, Europe/Oslo]', '3000-01-01 01:00:00+01:00']);
  const scalar = (maker, ...args) => read(PyObject.call(`pandas._libs.tslibs.${maker}`, args));
  assert.deepEqual(scalar('timestamps._unpickle_timestamp', 5, null, null, 9), new Timestamp(5000n, { unit: 'us' }));
  assert.deepEqual(scalar('timedeltas._timedelta_unpickle', 5, 7), new Timedelta(5n * 10n ** 9n, { unit: 's' }));
});

test('periods whose frequency is text, in the old spelling and the new', () => {
  for (const freq of ['period[2H]', 'period[2h]']) {
    const periods = backed('PeriodArray', PyObject.call('pandas.PeriodDtype', [freq]), int64([1]));
    assert.deepEqual(column(periods, 1), ['period[2h]', [new Period(1, '2h')]]);
  }
});

test('the arrays of pandas 0.25, which keep everything in attributes', () => {
  const old = (name, state) => PyObject.instance(`pandas.core.${name}`, { state });
  const zoned = old('dtypes.dtypes.DatetimeTZDtype', { _unit: 'ns', _tz: PyObject.call('pytz._UTC') });
  const times = old('arrays.datetimes.DatetimeArray', { _data: int64([1], 'datetime64[ns]'), _dtype: zoned });
  assert.deepEqual(column(times, 1), ['datetime64[ns, UTC]', [new Timestamp(1n, { tz: 'UTC' })]]);
  const kinds = old('dtypes.dtypes.CategoricalDtype', { categories: index('Index', { data: objects('a') }) });
  const categorical = old('arrays.categorical.Categorical', { _codes: int64([0, -1]), _dtype: kinds });
  assert.deepEqual(column(categorical, 2), ['category', ['a', null]]);
  const freq = PyObject.instance('pandas.tseries.offsets.QuarterEnd', { state: { n: 1, startingMonth: 3 } });
  const quarters = old('dtypes.dtypes.PeriodDtype', { freq });
  const periods = old('arrays.period.PeriodArray', { _data: int64([0]), _dtype: quarters });
  assert.deepEqual(column(periods, 1), ['period[Q-MAR]', [new Period(0, 'Q-MAR')]]);
});

test('a sparse series of pandas 0.20, whose values and codes are subclasses of ndarray', () => {
  const subclass = (module, name, state) =>
    PyObject.call('numpy.core.multiarray._reconstruct', [new PyGlobal(module, name), tuple(0), 'b'], { state });
  const int8 = (text) => tuple(1, tuple(text.length), dtypeOf('i1'), false, bytes(text));
  const rows = PyObject.call('pandas._libs.sparse.IntIndex', [2, new NDArray(Int32Array.of(1))]);
  const values = subclass('pandas.core.sparse.array', 'SparseArray', tuple(int8('\x07'), tuple(0, rows)));
  const labels = [subclass('pandas.core.indexes.frozen', 'FrozenNDArray', int8('\x01\x00'))];
  const axes = [index('MultiIndex', { levels: [range(2)], labels, names: ['k'] })];
  const state = tuple(axes, [], [], { '0.14.1': { axes, blocks: [{ values, mgr_locs: new PySlice(0, 2, 1) }] } });
  const manager = PyObject.instance('pandas.core.internals.SingleBlockManager', { state });
  const series = read(
    PyObject.instance('pandas.core.sparse.series.SparseSeries', { state: { _data: manager, name: 'n' } }),
  );
  assert.ok(series instanceof Series);
  assert.deepEqual([series.name, series.toArray(), series.index.toList()], ['n', Int8Array.of(0, 7), [[1], [0]]]);
});

test('a GeoDataFrame has its shapes as bytes, and its own attributes', () => {
  const point = bytes('\x01\x01\0\0\0');
  const shapely = PyObject.instance('shapely.geometry.point.Point', { state: point });
  for (const state of [tuple(objects(point, null), null), { data: objects(shapely, null) }]) {
    const geometry = PyObject.instance('geopandas.array.GeometryArray', { state });
    const extras = { _metadata: ['crs'], crs: 'EPSG:4326', attrs: { by: 'me' } };
    const loaded = read(frame({ geometry }, 2, extras, 'geopandas.geodataframe.GeoDataFrame'));
    assert.deepEqual([loaded.dtypes, loaded.column('geometry')], [['geometry'], [point, null]]);
    assert.deepEqual(loaded.attrs, { by: 'me', crs: 'EPSG:4326' });
    assert.throws(() => dumps(loaded), { name: 'PicklingError', message: /'geometry'.*dtype geometry.*exact: true/ });
  }
});
