import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loads, PyDate, PyDecimal, PyRange } from 'picklekit';
import { DataFrame, Index, pandas, Series, Timestamp } from 'picklekit/pandas';
import { describe } from './describe.js';

const letters = DataFrame.fromColumns({ n: [0, 1, 2, 3, 4, 5, 6] }, { index: [...'abcdefg'] });

test('a frame iterates its rows', () => {
  assert.deepEqual([...letters], letters.toRecords());
  assert.deepEqual(letters.rows({ index: true }).next().value, { index: 'a', n: 0 });
});

test('rows are made one at a time, so a frame of billions gives its first', () => {
  const frame = DataFrame.fromColumns({ n: new PyRange(1e12) });
  const [first, second] = frame;
  assert.deepEqual([first, second], [{ n: 0 }, { n: 1 }]);
  assert.deepEqual(frame.slice(-1).toJSON(), [{ index: 1e12 - 1, n: 1e12 - 1 }]);
});

test("slice takes what an array's slice takes, and head the first five", () => {
  const records = letters.toJSON();
  for (const bounds of [[], [2], [-2], [1, 3], [3, 1], [0, -1], [-99, 99], [99], [0, Infinity]])
    assert.deepEqual(letters.slice(...bounds).toRecords({ index: true }), records.slice(...bounds), String(bounds));
  assert.deepEqual(letters.head().toJSON(), records.slice(0, 5));
  assert.deepEqual(letters.head(2).shape, [2, 1]);
  assert.throws(() => letters.slice(0.5), /must be integers/);
});

test('a slice of a series keeps its name and labels', () => {
  const series = new Series([1, 2, 3], { name: 'n', index: ['a', 'b', 'c'] }).slice(1).head(1);
  assert.equal(series.name, 'n');
  assert.deepEqual(series.index.toList(), ['b']);
  assert.deepEqual(series.toList(), [2]);
});

test('a slice of a column of any dtype has that dtype and those values', () => {
  for (const file of ['cases', 'pandas-3']) {
    const cases = loads(readFileSync(new URL(`../../fixtures/pandas/${file}.pkl`, import.meta.url)));
    for (const [name, [pickled, expected]] of Object.entries(cases)) {
      if (!expected?.columns) continue;
      const { columns, index } = describe(loads(pickled, { registry: pandas }).slice(1, 3));
      const sliced = (part) => ({ ...part, values: part.values.slice(1, 3) });
      assert.deepEqual(columns, expected.columns.map(sliced), name);
      assert.deepEqual(index, sliced(expected.index), name);
    }
  }
});

test('numbers gives ordinary numbers, with NaN for what is missing', () => {
  const frame = DataFrame.fromColumns({ int: [3, 5], gaps: [1, null], price: [new PyDecimal('1.50'), true] });
  assert.equal(Math.max(...frame.numbers('int')), 5);
  assert.deepEqual(frame.numbers('gaps'), [1, Number.NaN]);
  assert.deepEqual(frame.numbers('price'), [1.5, 1]);
  assert.deepEqual(new Index(new PyRange(2)).toNumbers(), [0, 1]);
});

test('numbers refuses what it would change', () => {
  const frame = DataFrame.fromColumns({ id: [1, 2n ** 53n + 1n], text: ['1', '2'] });
  assert.throws(() => frame.numbers('id'), /row 1 of the column 'id' is 9007199254740993, which a number can't hold/);
  assert.throws(() => frame.numbers('text'), /row 0 of the column 'text' is '1', which is not a number/);
});

test('dates gives Dates, with null for what is missing', () => {
  const frame = DataFrame.fromColumns({
    zoned: [new Timestamp(1_999_999n, { tz: 'Asia/Tokyo' }), null],
    day: [new PyDate(2020, 1, 2), null],
    far: [new Timestamp(10n ** 27n, { unit: 's' }), null],
    n: [1, 2],
  });
  assert.deepEqual(frame.dates('zoned'), [new Date(1), null]);
  assert.deepEqual(frame.dates('day'), [new Date('2020-01-02'), null]);
  assert.deepEqual(new Index([new Date(5)]).toDates(), [new Date(5)]);
  assert.throws(() => frame.dates('far'), /which a Date can't hold/);
  assert.throws(() => frame.dates('n'), /row 0 of the column 'n' is 1, which is not a date/);
});

test('JSON keeps sets, maps and large integers in cells', () => {
  const values = [new Set([1]), new Map([['a', 2]]), 2n ** 70n];
  assert.equal(JSON.stringify(new Series(values)), '[[1],{"a":2},"1180591620717411303424"]');
  assert.equal(JSON.stringify(DataFrame.fromColumns({ v: values }).head(2)), '[{"v":[1]},{"v":{"a":2}}]');
});
