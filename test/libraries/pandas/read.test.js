import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { dumps, loads, PickleError, PyComplex, PyObject } from 'picklekit';
import { DataFrame, NA, NaT, pandas, Timestamp } from 'picklekit/pandas';
import { PROTOCOLS } from '../../support/bytes.js';
import { describe, valuesOf } from './describe.js';

const cases = loads(readFileSync(new URL('../../fixtures/pandas/cases.pkl', import.meta.url)));
const load = (name, options) => loads(cases[name][0], { registry: pandas, ...options });

for (const [name, [, expected]] of Object.entries(cases)) {
  test(`${name}: has what pandas 1.5 says it has, and comes back from dumps`, () => {
    const value = load(name, { unknown: 'error' });
    assert.deepEqual(describe(value), expected);
    assert.deepEqual(describe(load(name, { dicts: 'map' })), expected);
    for (const protocol of PROTOCOLS) {
      assert.deepEqual(describe(loads(dumps(value, { protocol }), { registry: pandas, unknown: 'error' })), expected);
    }
  });
}

const newer = loads(readFileSync(new URL('../../fixtures/pandas/pandas-3.pkl', import.meta.url)));

for (const [name, [pickled, expected]] of Object.entries(newer)) {
  test(`${name}: has what pandas 3 says it has, and its values come back from dumps`, () => {
    const value = loads(pickled, { registry: pandas, unknown: 'error' });
    assert.deepEqual(describe(value), expected);
    assert.deepEqual(valuesOf(describe(loads(dumps(value), { registry: pandas }))), valuesOf(expected));
  });
}

test('strings that were given no dtype are written with none, and a column of objects says that it is one', () => {
  const columnOf = (frame) => loads(dumps(loads(dumps(frame), { registry: pandas }))).args[0].s;
  assert.deepEqual(columnOf(DataFrame.fromColumns({ s: ['a'] })).toList(), ['a']);
  const { type, args } = columnOf(DataFrame.fromColumns({ s: ['a'] }, { dtypes: { s: 'object' } }));
  assert.deepEqual([String(type), args[2]], ['pandas.Series', 'object']);
});

test("a frame whose index is of a class that pandas 2 removed has its rows' labels", () => {
  assert.deepEqual(load('integer index').toJSON(), [
    { index: 10, v: 1 },
    { index: 30, v: 2 },
  ]);
});

test('numbers stay in typed arrays, which share the memory of their block', () => {
  const numbers = load('numbers');
  assert.deepEqual(numbers.column('int8'), Int8Array.of(0, 1, 100));
  assert.deepEqual(numbers.column('uint64'), BigUint64Array.of(0n, 1n, 100n));
  assert.deepEqual(numbers.column('float16'), Float32Array.of(0, 1, 100));
  const scattered = load('scattered block');
  assert.equal(scattered.column('a').buffer, scattered.column('e').buffer);
  assert.deepEqual(load('one block').column(1), BigInt64Array.of(1n, 5n, 9n));
  assert.deepEqual(load('sparse').column('int'), BigInt64Array.of(7n, 0n, 7n, 7n, 1n));
  assert.deepEqual(load('series').toArray(), Float64Array.of(1.5, Number.NaN));
});

test('other columns are plain arrays, with null for what is missing', () => {
  assert.deepEqual(load('nullable').column('Int64'), [1, null, 3]);
  assert.deepEqual(load('others').column('b'), [true, false]);
  assert.deepEqual(load('others').column('c'), [new PyComplex(0, 1), new PyComplex(2, -3)]);
  assert.deepEqual(load('objects').column('o').slice(0, 5), ['é', null, null, null, null]);
  assert.deepEqual(load('zones').column('pytz'), [
    new Timestamp(1635640200_000000001n, { tz: 'Europe/Oslo' }),
    new Timestamp(1635643800_250000000n, { tz: 'Europe/Oslo' }),
    null,
  ]);
});

test('a column is found by a label of any kind', () => {
  const odd = load('odd labels');
  const found = [1, '1', null, [1, 2], '__proto__'].map((label) => odd.column(label)[0]);
  assert.deepEqual(found, [1n, 2n, 3n, 4n, 5n]);
  assert.deepEqual(load('pivot').column(['y', 1]), BigInt64Array.of(2n, 6n, 10n));
  assert.deepEqual(load('float labels').column(Number.NaN), BigInt64Array.of(1n));
  const timed = load('time labels');
  assert.deepEqual(timed.column(timed.columns[1]), BigInt64Array.of(2n));
  assert.throws(() => load('repeated labels').column('a'), /2 columns have the label "a"; columnAt/);
  assert.throws(() => load('repeated labels').column('z'), /'z' is not among \['a', 'a', 'b'\]/);
});

test('NA and NaT are singletons where they stand alone', () => {
  assert.equal(load('NA'), NA);
  assert.equal(load('NaT'), NaT);
  assert.equal(JSON.stringify([NA, NaT]), '[null,null]');
});

test('without the registry, or with exact, a frame stays inert', () => {
  assert.ok(loads(cases.levels[0]) instanceof PyObject);
  const exact = load('levels', { exact: true });
  assert.ok(exact instanceof PyObject);
  assert.deepEqual(describe(loads(dumps(exact), { registry: pandas })), cases.levels[1]);
});

test('a frame prints its first values', () => {
  assert.equal(inspect(load('integer index')), "DataFrame(2 × 1) {\n  index: int64 [10, 30]\n  'v': int64 [1, 2]\n}");
  assert.equal(inspect(load('categorical')), "ExtensionArray(category[2]) ['b', null]");
  assert.doesNotMatch(inspect(DataFrame.fromColumns({ '\x1b[2J': ['\x9b2J'] })).replaceAll('\n', ''), /\p{Cc}/u);
});

test('a damaged pickle gives values or a PickleError, on loading and afterwards', () => {
  const pickles = Object.values(cases).map(([pickled]) => pickled);
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 2 });
  const property = fc.property(fc.constantFrom(...pickles), damage, (pickled, changes) => {
    const damaged = pickled.slice();
    for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
    try {
      const value = loads(damaged, { registry: pandas });
      inspect(value);
      if (!(value?.index?.length > 1000 || value?.length > 1000)) describe(value);
    } catch (error) {
      if (!(error instanceof PickleError)) throw error;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1500 });
});
