import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, NDArray, PyObject } from 'picklekit';
import { DataFrame, Interval, pandas, Series, Timestamp } from 'picklekit/pandas';
import { backed, frame, int64, read } from './layouts.js';

const nanoseconds = (time) => BigInt(Date.parse(time)) * 1_000_000n;
const pytz = (...args) => PyObject.call('pytz._p', args);

/** The text of an instant in a column whose dtype has this zone. */
function clockInColumn(time, tz) {
  const dtype = PyObject.instance('pandas.DatetimeTZDtype', { state: { unit: 'ns', tz } });
  const times = backed('DatetimeArray', dtype, int64([nanoseconds(time)], 'datetime64[ns]'));
  return String(read(frame({ times }, 1)).get(0, 0));
}

test("a column in one of pytz's zones has pytz's clock, which does not change after 2037 or before 1902", () => {
  const newYork = pytz('America/New_York', -17760, 0, 'LMT');
  assert.equal(clockInColumn('2030-07-01T16:00Z', newYork), '2030-07-01 12:00:00-04:00');
  assert.equal(clockInColumn('2040-07-01T17:00Z', newYork), '2040-07-01 12:00:00-05:00');
  assert.equal(clockInColumn('1890-07-01T16:56Z', newYork), '1890-07-01 12:00:00-04:56');
  const zoneinfo = PyObject.call('zoneinfo.ZoneInfo', ['America/New_York']);
  assert.equal(clockInColumn('2040-07-01T16:00Z', zoneinfo), '2040-07-01 12:00:00-04:00');
});

test("a timestamp in one of pytz's zones has the offset that the pickle gives it", () => {
  const args = [nanoseconds('1960-07-01T10:00Z'), null, pytz('Europe/Oslo', 7200, 3600, 'CEST')];
  const time = read(PyObject.call('pandas.Timestamp', args));
  assert.equal(String(time), '1960-07-01 12:00:00+02:00');
  assert.equal(time.tz, 'Europe/Oslo');
});

test('a zone gets its real name, and one that does not exist is not written', () => {
  const series = new Series([new Timestamp(0n, { tz: 'europe/oslo' })]);
  assert.equal(loads(dumps(series), { registry: pandas }).dtype, 'datetime64[ns, Europe/Oslo]');
  assert.equal(new Timestamp(0n, { tz: 'Asia/Kolkata' }).tz, 'Asia/Kolkata');
  assert.throws(() => dumps(new Timestamp(0n, { tz: 'Europe/Olso' })), {
    name: 'PicklingError',
    message: /"Europe\/Olso" is not known/,
  });
});

test('an interval prints its floats as Python does, and is the same label as one of equal integers', () => {
  assert.equal(String(new Interval(-Infinity, 1e-7)), '(-inf, 1e-07]');
  const ends = [Float64Array.of(0), Float64Array.of(1)].map((end) => new NDArray(end));
  const bins = read(PyObject.call('pandas.arrays:IntervalArray.from_arrays', [...ends, 'left']));
  assert.equal(String(bins.get(0)), '[0.0, 1.0)');
  assert.deepEqual(DataFrame.fromColumns([[bins.get(0), [7]]]).numbers(new Interval(0, 1, 'left')), [7]);
});
