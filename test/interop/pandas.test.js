// Frames in both directions, against each release of pandas, and from each release to the others.
import assert from 'node:assert/strict';
import { describe as suite, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads, NDArray, PyDate, PyRange } from 'picklekit';
import { extractPickles, loadAny } from 'picklekit/formats';
import { DataFrame, Index, Period, pandas, Series, Timedelta, Timestamp } from 'picklekit/pandas';
import { scan } from 'picklekit/tools';
import { describe, valuesOf } from '../libraries/pandas/describe.js';
import { PROTOCOLS } from '../support/bytes.js';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const RELEASES = {
  debian: 'pandas 1.5',
  pandas2: 'pandas 2.3 with pyarrow',
  pandas3: 'pandas 3.0',
  newest: 'pandas 3.0 with pyarrow',
};
/** Cases with a time that nanoseconds don't reach, which pandas 1.5 can't hold. */
const FAR = ['units', 'span units', 'seconds index', 'far timestamp', 'long timedelta'];

const cwd = fileURLToPath(new URL('../fixtures/pandas', import.meta.url));
const PRELUDE = `
import io, pickle, sys, warnings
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

def receive(): return pickle.load(sys.stdin.buffer)
def send(value): sys.stdout.buffer.write(pickle.dumps(value))
`;

function python(release, code, input) {
  return runPython(PRELUDE + code, { python: pythonOf(release), cwd, input: dumps(input ?? null) });
}

const ask = (...args) => loads(python(...args));
const load = (pickled, options) => loads(pickled, { registry: pandas, unknown: 'error', ...options });
const suspects = (data) => scan(data).findings.filter(({ status }) => status !== 'known');

/** By release and protocol, `[name, [pickle, description]]` for each case. */
const CASES = Object.fromEntries(
  Object.keys(RELEASES).map((release) => [
    release,
    ask(release, 'send([dump_cases(p) for p in range(6)])').map((pickled) => Object.entries(loads(pickled))),
  ]),
);

/** Has pandas read each `[expression, pickle]`, and returns how those differ that do. */
function differences(release, pairs) {
  const code = `
known = cases()
problems = []
for expression, data in receive():
    try: assert_same(read(data), eval(expression))
    except Exception as error: problems.append(f'{expression}: {error!r}')
send(problems)`;
  return [...new Set(ask(release, code, pairs))];
}

function madeInJavaScript() {
  const records = [
    { id: 1, name: 'Ada', score: 1.5, ok: true, seen: new Date(1000), visits: 3 },
    { id: 2, name: null, score: null, ok: false, seen: null },
  ];
  const made = {
    [`pd.DataFrame({'id': [1, 2], 'name': ['Ada', None], 'score': [1.5, np.nan], 'ok': [True, False],
      'seen': pd.DatetimeIndex(np.array([10**9, 'NaT'], 'M8[ns]'), tz='UTC'), 'visits': pd.array([3, None])})`]:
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
    "pd.DataFrame({'s': pd.Series(['a'], dtype=object)})": DataFrame.fromColumns(
      { s: ['a'] },
      { dtypes: { s: 'object' } },
    ),
    'pd.DataFrame(index=pd.RangeIndex(0), columns=pd.Index([], object))': DataFrame.fromRecords([]),
  };
  return Object.entries(made).map(([expression, value]) => [expression, dumps(value)]);
}

for (const [release, title] of Object.entries(RELEASES)) {
  suite(title, () => {
    const cases = CASES[release][5];

    for (const protocol of PROTOCOLS) {
      test(`reads what pandas says is in its objects, which scan passes, at protocol ${protocol}`, () => {
        for (const [name, [pickled, expected]] of CASES[release][protocol]) {
          assert.deepEqual({ [name]: describe(load(pickled)) }, { [name]: expected });
          assert.deepEqual({ [name]: suspects(pickled) }, { [name]: [] });
        }
      });
    }

    test('buffers out of band, in both directions', () => {
      const code = `
buffers = []
data = pickle.dumps(list(cases().values()), 5, buffer_callback=buffers.append)
send([data, [bytes(buffer.raw()) for buffer in buffers]])`;
      const [data, buffers] = ask(release, code);
      const values = load(data, { buffers });
      assert.ok(buffers.length > 50);
      assert.deepEqual(
        values.map(describe),
        cases.map(([, [, expected]]) => expected),
      );

      const ours = [];
      const written = dumps(values[0], { protocol: 5, bufferCallback: (buffer) => void ours.push(buffer) });
      const check = `
data, buffers = receive()
assert_same(pickle.loads(data, buffers=buffers), cases()['numbers'])
send(len(buffers))`;
      assert.equal(ask(release, check, [written, ours]), values[0].shape[1]);
    });

    test('pandas finds each object that was loaded and written again equal to its own, at every protocol', () => {
      const pairs = cases
        .filter(([name]) => !name.startsWith('arrow'))
        .flatMap(([name, [pickled]]) =>
          PROTOCOLS.map((protocol) => [`as_written('${name}', known['${name}'])`, dumps(load(pickled), { protocol })]),
        );
      assert.deepEqual(differences(release, pairs), []);
      assert.deepEqual(
        pairs.flatMap(([, written]) => suspects(written)),
        [],
      );
    });

    test('pandas reads, with no warning, the values that were loaded from every release and written again', () => {
      const all = Object.entries(CASES)
        // A zone that was zoneinfo's by choice stays so, and pandas 1.5 misprints its repeated hour.
        .flatMap(([writer, byProtocol]) =>
          byProtocol[5].filter(([name]) => !(name === 'zoneinfo' && writer === 'pandas2' && release === 'debian')),
        )
        .filter(([name]) => release !== 'debian' || !FAR.includes(name))
        // pandas 2 itself warns of periods of business days.
        .filter(([, [, expected]]) => release === 'debian' || !expected?.labels?.values.includes('B'));
      const found = ask(
        release,
        'send([describe(read(data)) for data in receive()])',
        all.map(([, [pickled]]) => dumps(load(pickled))),
      );
      for (const [i, [name, [, expected]]] of all.entries())
        assert.deepEqual({ [name]: valuesOf(found[i]) }, { [name]: valuesOf(expected) });
    });

    test('pandas reads objects that were loaded with exact and written again', () => {
      const pairs = cases.map(([name, [pickled]]) => [`known['${name}']`, dumps(load(pickled, { exact: true }))]);
      assert.deepEqual(differences(release, pairs), []);
    });

    test('pandas reads frames made in JavaScript', () => {
      assert.deepEqual(differences(release, madeInJavaScript()), []);
    });

    test('the commands take every object', () => {
      const input = python(release, 'send(cases())');
      for (const args of [
        ['show', '-'],
        ['scan', '-'],
      ])
        assert.equal(picklekit(args, { input }).status, 0);
      const converted = JSON.parse(picklekit(['convert', '-', '--to', 'json'], { input }).stdout);
      assert.deepEqual(converted['flags and strings'], [
        { b: true, s: '🥒' },
        { b: null, s: null },
      ]);
    });

    test('a subclass of DataFrame stays inert and writes back, with the arrays and indexes that were decoded in it', () => {
      const setup = `
class Table(pd.DataFrame): pass
tables = [Table(cases()[name]) for name in ('times', 'zones', 'categories', 'nullable', 'levels')]
`;
      const tables = loads(python(release, `${setup}sys.stdout.buffer.write(pickle.dumps(tables))`), {
        registry: pandas,
      });
      assert.equal(String(tables[0].type), '__main__.Table');
      const check = `${setup}for pair in zip(pickle.load(sys.stdin.buffer), tables): assert_same(*pair)\nprint('same')`;
      assert.equal(String(python(release, check, tables)).trim(), 'same');
    });

    test('a zone with no name keeps its offsets on either side of a change', () => {
      const code = `
import dateutil.tz, zoneinfo
path = next(p for p in map(pathlib.Path, zoneinfo.TZPATH) if (p / 'Europe/Oslo').exists()) / 'Europe/Oslo'
zone = dateutil.tz.tzfile(io.BytesIO(path.read_bytes()), '/etc/localtime')
hours = [t.to_pydatetime() for day in ('2021-03-27', '2021-10-30') for t in pd.date_range(day, periods=96, freq='30min', tz='UTC')]
series = pd.Series(pd.DatetimeIndex(hours).tz_convert(zone))
sys.stdout.buffer.write(pickle.dumps([series, [t.astimezone(zone).isoformat() for t in hours]]))`;
      const [series, expected] = loads(python(release, code), { registry: pandas });
      assert.deepEqual(JSON.parse(JSON.stringify(series)), expected);
    });
  });
}

test("each of to_pickle's compressions, and frames in joblib files", async () => {
  const code = `
import joblib
folder, frame = pathlib.Path(receive()), cases()['grouped']
for suffix in 'gz bz2 zip xz zst tar tar.gz tar.bz2 tar.xz'.split(): frame.to_pickle(folder / f'frame.pkl.{suffix}')
for level in (0, 3): joblib.dump(frame, folder / f'{level}.joblib', compress=level)
send([describe(frame), {path.name: path.read_bytes() for path in folder.iterdir()}])`;
  const [expected, files] = ask('newest', code, temporaryFolder());
  assert.equal(Object.keys(files).length, 11);
  for (const [name, bytes] of Object.entries(files)) {
    assert.deepEqual(describe(await loadAny(bytes)), expected, name);
    assert.ok(scan(await extractPickles(bytes)).passed, name);
  }
});

test('every object, from a file of joblib 1.6', async () => {
  const values = await loadAny(
    python(
      'newest',
      'import joblib; file = io.BytesIO(); joblib.dump(list(cases().values()), file); sys.stdout.buffer.write(file.getvalue())',
    ),
  );
  assert.deepEqual(
    values.map(describe),
    CASES.newest[5].map(([, [, expected]]) => expected),
  );
});

test('GeoPandas with Shapely 2', () => {
  const code = `
import geopandas, shapely
frame = geopandas.GeoDataFrame({'name': ['a', 'b']}, geometry=[shapely.Point(1, 2), None], crs=4326)
send([pickle.dumps([frame, frame.geometry]), frame.geometry[0].wkb])`;
  const [pickled, point] = ask('newest', code);
  const [frame, series] = load(pickled);
  assert.deepEqual(frame.toRecords(), [
    { name: 'a', geometry: point },
    { name: 'b', geometry: null },
  ]);
  assert.deepEqual([series.toList(), suspects(pickled)], [[point, null], []]);
});
