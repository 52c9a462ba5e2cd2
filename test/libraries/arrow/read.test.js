import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dumps, loads, PyObject } from 'picklekit';
import { arrow } from 'picklekit/arrow';
import { DataFrame, pandas, Series } from 'picklekit/pandas';
import { toCSV } from 'picklekit/tools';
import { describe as describePandas } from '../pandas/describe.js';
import { describe } from './describe.js';

const fixture = (path) => loads(readFileSync(new URL(`../../fixtures/${path}.pkl`, import.meta.url)));
const cases = fixture('arrow/cases');
const load = (name, options) => loads(cases[name][0], { registry: arrow, ...options });

for (const file of ['cases', 'polars-0.18', 'polars-0.19', 'polars-1.17']) {
  for (const [name, [pickled, expected]] of Object.entries(fixture(`arrow/${file}`))) {
    test(`${name} in ${file}.pkl has what its library says it has, and is written back as it was`, () => {
      const value = loads(pickled, { registry: arrow, unknown: 'error' });
      assert.deepEqual(describe(value), expected);
      assert.deepEqual(loads(dumps(value)), loads(pickled));
    });
  }
}

test('a table is a DataFrame, and an array a Series', () => {
  const table = load('table');
  assert.ok(table instanceof DataFrame);
  assert.deepEqual(table.dtypes.slice(0, 2), ['int8', 'int64']);
  assert.deepEqual(table.slice(1, 4).numbers('int8'), [Number.NaN, -128, 1]);
  assert.deepEqual(table.head(1).toRecords({ columns: ['text', 'map'] }), [
    {
      text: 'é',
      map: [
        ['a', 1],
        ['b', null],
      ],
    },
  ]);
  assert.ok(load('array') instanceof Series);
  assert.equal(JSON.stringify(load('array')), '[null,3]');
});

test('CSV has the rows of each chunk, from its offset on', () => {
  const rows = toCSV(load('table')).trimEnd().split('\n');
  assert.equal(toCSV(load('chunked table')), `${[0, 10, 11, 2, 3, 4].map((row) => rows[row]).join('\n')}\n`);
  assert.match(
    rows[1],
    /^1,-9223372036854775808,18446744073709551615,1\.0,0\.1,True,é,.*,2024-02-29,12:30:00\.500000,/,
  );
});

test('without the registry, or with exact, they stay inert', () => {
  for (const name of ['table', 'array', 'polars frame', 'polars series']) {
    assert.ok(load(name, { registry: pandas }) instanceof PyObject);
    assert.ok(load(name, { exact: true }) instanceof PyObject);
  }
});

test("the registry goes with pandas' in either order", () => {
  for (const registry of [
    [pandas, arrow],
    [arrow, pandas],
  ]) {
    assert.deepEqual(load('chunked array', { registry }).toList(), cases['chunked array'][1][0][1]);
    for (const [pickled, expected] of Object.values(fixture('pandas/pandas-3')))
      assert.deepEqual(describePandas(loads(pickled, { registry })), expected);
  }
});
