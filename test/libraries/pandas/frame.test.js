import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, NDArray, PyDict, PyFloat } from 'picklekit';
import { DataFrame, Index, Interval, NA, Period, pandas, Series, Timedelta, Timestamp } from 'picklekit/pandas';

const DTYPES = [
  [[1, 2n ** 60n], 'int64'],
  [[1, null], 'Int64'],
  [[1, 2n ** 63n], 'uint64'],
  [[-1, 2n ** 63n], 'object'],
  [[1, 1.5, 1e30], 'float64'],
  [[-0], 'float64'],
  [[1, Number.NaN], 'float64'],
  [[true], 'bool'],
  [[true, null], 'boolean'],
  [['a', null], 'object'],
  [[1, 'a', true, [1], { a: 1 }], 'object'],
  [[null], 'object'],
  [[], 'object'],
  [[new Timestamp(1n), null], 'datetime64[ns]'],
  [[new Timestamp(1n, { tz: '-03:30' })], 'datetime64[ns, -03:30]'],
  [[new Timestamp(1n, { tz: 'UTC' }), new Timestamp(1n)], 'object'],
  [[new Timedelta(1n), null], 'timedelta64[ns]'],
  [[new Period(1, 'W'), null], 'period[W-SUN]'],
  [[new Interval(0, 1)], 'object'],
];

for (const [values, dtype] of DTYPES) {
  test(`[${values}] is of dtype ${dtype}, and comes back from dumps`, () => {
    const series = loads(dumps(new Series(values)), { registry: pandas });
    assert.deepEqual([series.dtype, series.toList()], [dtype, values]);
  });
}

test('Dates become times in UTC, in a coarser unit if nanoseconds do not reach them', () => {
  const dates = new Series([new Date(-1), new Date(Number.NaN), undefined, NA]);
  assert.equal(JSON.stringify(dates), '["1969-12-31T23:59:59.999000+00:00",null,null,null]');
  assert.equal(new Series([new Date('9999-12-31')]).dtype, 'datetime64[us, UTC]');
  assert.equal(new Series([new PyFloat(1), 2]).dtype, 'float64');
});

test('fromRecords takes the keys of every record', () => {
  const frame = DataFrame.fromRecords([{ a: 1 }, { toString: 'x', a: 2 }, JSON.parse('{"__proto__":true,"a":3}')]);
  assert.deepEqual(frame.columns, ['a', 'toString', '__proto__']);
  assert.deepEqual(
    [frame.column('toString'), frame.columnAt(-1)],
    [
      [null, 'x', null],
      [null, null, true],
    ],
  );
  assert.deepEqual(DataFrame.fromRecords([{}, {}]).shape, [2, 0]);
});

test('the options choose columns, dtypes and the index', () => {
  const records = [
    { id: 'x', size: 1, kind: 'b', other: 0 },
    { id: 'y', size: 2, kind: 'a', other: 0 },
  ];
  const options = { columns: ['kind', 'size', 'id'], dtypes: { size: 'float32', kind: 'category' }, index: 'id' };
  const frame = DataFrame.fromRecords(records, options);
  assert.deepEqual(frame.dtypes, ['category', 'float32']);
  assert.deepEqual(frame.toJSON(), [
    { id: 'x', kind: 'b', size: 1 },
    { id: 'y', kind: 'a', size: 2 },
  ]);
});

test('a typed array is not copied, and a series or an index keeps its dtype', () => {
  const data = Float64Array.of(1);
  const kind = new Series(['a'], { dtype: 'category' });
  const frame = DataFrame.fromColumns({ data, kind, id: new Index([1], { dtype: 'UInt8' }) });
  assert.equal(frame.column('data').buffer, data.buffer);
  assert.deepEqual(frame.dtypes, ['float64', 'category', 'UInt8']);
});

const REFUSED = [
  [{ a: [1], b: [1, 2] }, {}, /the column 'b' has 2 values, not 1/],
  [{ a: [1] }, { index: [1, 2] }, /the column 'a' has 1 values, not 2/],
  [{ a: 'text' }, {}, /the column 'a': .* not a string/],
  [{ a: new NDArray(new Int8Array(1), [1, 1]) }, {}, /one axis, not 2/],
  [{ a: [1, 300] }, { dtypes: { a: 'int8' } }, /the column 'a': row 1 is 300, which does not fit the dtype int8/],
  [{ a: [1.5] }, { dtypes: { a: 'Int64' } }, /row 0 is 1.5/],
  [{ a: [Infinity, 1e40] }, { dtypes: { a: 'float32' } }, /row 1 is 1e\+40, which does not fit the dtype float32/],
  [{ a: [null] }, { dtypes: { a: 'int64' } }, /row 0 is None/],
  [{ a: ['1'] }, { dtypes: { a: 'float64' } }, /row 0 is a string/],
  [{ a: [1] }, { dtypes: { a: 'string' } }, /does not fit the dtype string/],
  [{ a: [1] }, { dtypes: { a: 'decimal' } }, /decimal is not a dtype/],
  [{ a: [1] }, { dtypes: { b: 'int8' } }, /dtypes names the column 'b'/],
  [{ a: [1] }, { index: 'b' }, /index names the column 'b'/],
  [[{ a: 1 }], {}, /fromRecords/],
];

for (const [columns, options, message] of REFUSED) {
  test(`fromColumns refuses with ${message}`, () =>
    assert.throws(() => DataFrame.fromColumns(columns, options), message));
}

test('fromRecords refuses rows that are not objects, and get a position that is not there', () => {
  assert.throws(() => DataFrame.fromRecords([[1, 2]]), /record 0 is a list/);
  assert.throws(() => DataFrame.fromRecords([{ a: 1 }]).get(1, 0), /the row must be from -1 to 0/);
  assert.throws(() => new Series([]).get(0), /there are none/);
});

test('toRecords gives each column a key of its own', () => {
  const labels = ['a', 'a', 'a.1', 1, '1', null, Object.freeze(['x', 2]), '__proto__', 'index'];
  const frame = DataFrame.fromColumns(labels.map((label, i) => [label, [i]]));
  const [record] = frame.toRecords({ index: true });
  assert.equal(Object.getPrototypeOf(record), Object.prototype);
  assert.deepEqual(
    new Map(Object.entries(record)),
    new Map([
      ['index.1', 0],
      ...['a', 'a.2', 'a.1', '1.1', '1', 'None', "('x', 2)", '__proto__', 'index'].map((key, i) => [key, i]),
    ]),
  );
  assert.deepEqual(frame.toRecords({ columns: [1, 'a'] }), [{ 1: 3, a: 0, 'a.1': 1 }]);
  assert.deepEqual(loads(dumps(frame), { registry: pandas }).columns, labels);
});

test('dumps needs no registry, and names nothing private', () => {
  const frame = DataFrame.fromRecords([{ n: 1, when: new Date(0), kind: 'a' }, {}], { dtypes: { kind: 'category' } });
  assert.deepEqual(dumps(frame), dumps(frame, { registry: pandas }));
  const names = [];
  loads(dumps(frame), { findClass: (module, name) => void names.push(`${module}.${name}`) });
  assert.ok(names.length > 5);
  assert.deepEqual(
    names.filter((name) => !/^(pandas|numpy)\./.test(name) || /\.(core\.|_)/.test(name)),
    [],
  );
});

test('times print as pandas prints them, and are keys by value', () => {
  const instant = new Timestamp(-1n, { tz: 'Asia/Kolkata' });
  assert.equal(String(instant), '1970-01-01 05:29:59.999999999+05:30');
  assert.equal(instant.toDate().getTime(), -1);
  assert.equal(String(new Timestamp(0n, { tz: 'Nowhere/Known' })), '1970-01-01 00:00:00+00:00');
  assert.equal(new PyDict([[instant, 'found']]).get(new Timestamp(-1n, { tz: 'UTC' })), 'found');
  assert.equal(new Timedelta(-1_500_000_000n).totalSeconds(), -1.5);
  assert.throws(() => new Timestamp(1n, { unit: 's' }), /too large or too fine/);
  assert.throws(() => new Timestamp(0), /must be a bigint/);
  assert.throws(() => new Period(0, 'fortnight'), /not the frequency of a period/);
});
