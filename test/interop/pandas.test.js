import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads, NDArray, PyDate, PyRange } from 'picklekit';
import { DataFrame, Index, Period, pandas, Series, Timedelta, Timestamp } from 'picklekit/pandas';
import { describe } from '../pandas/describe.js';
import { PROTOCOLS } from '../support/bytes.js';
import { runPython } from '../support/python.js';

const cwd = fileURLToPath(new URL('../fixtures/pandas', import.meta.url));
const PRELUDE = `
import sys; sys.dont_write_bytecode = True
import io, pickle, warnings
import numpy as np, pandas as pd
from cases import *

def assert_same(found, expected):
    assert type(found) is type(expected), type(found)
    if isinstance(expected, pd.DataFrame): pd.testing.assert_frame_equal(found, expected, check_exact=True)
    elif isinstance(expected, pd.Series): pd.testing.assert_series_equal(found, expected, check_exact=True)
    elif isinstance(expected, pd.Index):
        pd.testing.assert_index_equal(found, expected, exact=True)
        assert getattr(found, 'freq', None) == getattr(expected, 'freq', None)
    assert describe(found) == describe(expected), describe(found)

def read(data):
    with warnings.catch_warnings():
        warnings.simplefilter('error')
        return pd.read_pickle(io.BytesIO(data))
`;

const python = (code, input) => runPython(PRELUDE + code, { cwd, input });
const byProtocol = loads(python('sys.stdout.buffer.write(pickle.dumps([dump_cases(p) for p in range(6)]))')).map(
  (pickled) => Object.entries(loads(pickled)),
);

/** Has pandas read each `[expression, pickle]`, and returns how those differ that do. */
function differences(pairs) {
  const code = `
known = cases()
# A zone with a name is written by that name.
known['zones']['dateutil'] = known['zones']['pytz'].dt.tz_convert('America/New_York')
problems = []
for expression, data in pickle.load(sys.stdin.buffer):
    try: assert_same(read(data), eval(expression))
    except Exception as error: problems.append(f'{expression}: {error!r}')
sys.stdout.buffer.write(pickle.dumps(problems))`;
  return loads(python(code, dumps(pairs)));
}

for (const protocol of PROTOCOLS) {
  test(`reads what pandas says is in its objects, at protocol ${protocol}`, () => {
    for (const [name, [pickled, expected]] of byProtocol[protocol]) {
      assert.deepEqual({ [name]: describe(loads(pickled, { registry: pandas })) }, { [name]: expected });
    }
  });
}

test('pandas finds each object that was loaded and written again equal to its own, at every protocol', () => {
  const pairs = byProtocol[5].flatMap(([name, [pickled]]) =>
    PROTOCOLS.map((protocol) => [`known['${name}']`, dumps(loads(pickled, { registry: pandas }), { protocol })]),
  );
  assert.deepEqual([...new Set(differences(pairs))], []);
});

test('pandas reads objects that were loaded with exact and written again', () => {
  const pairs = byProtocol[5].map(([name, [pickled]]) => [
    `cases()['${name}']`,
    dumps(loads(pickled, { registry: pandas, exact: true })),
  ]);
  assert.deepEqual(differences(pairs), []);
});

test('pandas reads frames made in JavaScript', () => {
  const records = [
    { id: 1, name: 'Ada', score: 1.5, ok: true, seen: new Date(1000), visits: 3 },
    { id: 2, name: null, score: null, ok: false, seen: null },
  ];
  const made = {
    [`pd.DataFrame({'id': [1, 2], 'name': ['Ada', None], 'score': [1.5, np.nan], 'ok': [True, False],
      'seen': pd.to_datetime([1, None], unit='s', utc=True), 'visits': pd.array([3, None])})`]:
      DataFrame.fromRecords(records),
    [`pd.DataFrame({'ok': pd.array([True, False]), 'name': pd.Categorical(['Ada', None])},
      pd.Index([1.0, 2.0], name='id'))`]: DataFrame.fromRecords(records, {
      columns: ['ok', 'id', 'name'],
      index: 'id',
      dtypes: { id: 'float64', ok: 'boolean', name: 'category' },
    }),
    [`pd.DataFrame({'a': np.array([1, 2], 'f4'), 'b': [True, False], 'c': [0, 1],
      'd': pd.period_range('1970', periods=2, freq='M'), 'e': pd.to_timedelta([5, None]),
      'f': [datetime.date(2020, 1, 2), None]}, ['x', 'y'])`]: DataFrame.fromColumns(
      {
        a: Float32Array.of(1, 2),
        b: new NDArray(Uint8Array.of(1, 0), [2], { dtype: 'bool' }),
        c: new PyRange(2),
        d: [new Period(0, 'M'), new Period(1, 'M')],
        e: [new Timedelta(5n), null],
        f: [new PyDate(2020, 1, 2), null],
      },
      { index: ['x', 'y'] },
    ),
    "pd.Series(pd.to_datetime([1], utc=True).tz_convert('Asia/Tokyo'), pd.Index(['a'], name='k'), name='t')":
      new Series([new Timestamp(1n, { tz: 'Asia/Tokyo' })], { name: 't', index: new Index(['a'], { name: 'k' }) }),
    'pd.DataFrame(index=pd.RangeIndex(0))': DataFrame.fromRecords([]),
  };
  assert.deepEqual(differences(Object.entries(made).map(([expression, value]) => [expression, dumps(value)])), []);
});

test('a subclass of DataFrame stays inert and writes back, with the arrays and indexes that were decoded in it', () => {
  const setup = `
class Table(pd.DataFrame): pass
tables = [Table(cases()[name]) for name in ('times', 'zones', 'categories', 'nullable', 'levels')]
`;
  const tables = loads(python(`${setup}sys.stdout.buffer.write(pickle.dumps(tables))`), { registry: pandas });
  assert.equal(String(tables[0].type), '__main__.Table');
  const check = `${setup}for pair in zip(pickle.load(sys.stdin.buffer), tables): assert_same(*pair)\nprint('same')`;
  assert.equal(String(python(check, dumps(tables))).trim(), 'same');
});

test('a zone with no name keeps its offsets on either side of a change', () => {
  const code = `
import dateutil.tz, zoneinfo
path = next(p for p in map(pathlib.Path, zoneinfo.TZPATH) if (p / 'Europe/Oslo').exists()) / 'Europe/Oslo'
zone = dateutil.tz.tzfile(io.BytesIO(path.read_bytes()), '/etc/localtime')
hours = [t.to_pydatetime() for day in ('2021-03-27', '2021-10-30') for t in pd.date_range(day, periods=96, freq='30T', tz='UTC')]
series = pd.Series(pd.DatetimeIndex(hours).tz_convert(zone))
sys.stdout.buffer.write(pickle.dumps([series, [t.astimezone(zone).isoformat() for t in hours]]))`;
  const [series, expected] = loads(python(code), { registry: pandas });
  assert.deepEqual(JSON.parse(JSON.stringify(series)), expected);
});
