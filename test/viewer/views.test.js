// The facts and views of the selected value.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NDArray, PyFloat } from 'picklekit';
import { DataFrame, Series } from 'picklekit/pandas';
import { checkpoint, StorageId, tensor } from '../files/support.js';
import { choose, open, rowsOf, tableOf } from './open.js';

const { ownShape } = await import('../../src/inspect/shape.ts');
const { Table, undecodedColumn } = await import('../../src/inspect/table.ts');
const { timeTicks } = await import('../../viewer/page/ticks.ts');
const { Reading } = await import('../../viewer/worker/reading.ts');

async function lineOf(value) {
  const reading = await open(value);
  reading.detail();
  const { axis, points } = reading.draw('Line', []).figure;
  return { axis, points: points.map(({ x, label, low }) => [x, label, low]) };
}

test('a class that the viewer has never heard of is a table, if its shape says so', () => {
  const cells = ['a', null];
  const columns = [
    { label: 'letter', dtype: 'text', length: 2, at: (row) => cells[row] },
    undecodedColumn('odd', 'geometry', 2, 'it is new'),
  ];
  class Ledger {
    [ownShape] = () => ({ typeName: 'Ledger', kind: 'table', table: new Table(2, columns) });
  }
  const reading = new Reading({ root: new Ledger(), members: [''] });
  const { type, facts, problems, offers } = choose(reading, 'root');
  assert.equal(type, 'Ledger');
  assert.deepEqual(facts, { Shape: '2 × 2' });
  assert.deepEqual(problems, ['odd is not decoded: it is new']);
  assert.ok(offers.includes('Parquet'));
  assert.deepEqual(tableOf(reading), [
    ['', 'letter', 'odd'],
    ['0', 'a', '<not decoded>'],
    ['1', '<NA>', '<not decoded>'],
  ]);
  assert.equal(rowsOf(reading)[1].preview.text, "text ['a', None]");
});

test('a frame’s index names its rows, and a float32 has only the digits that it stores', async () => {
  const reading = await open(DataFrame.fromColumns({ id: ['p', 'q'], x: Float32Array.of(0.1, 2) }, { index: 'id' }));
  reading.detail();
  assert.deepEqual(tableOf(reading), [
    ['id', 'x'],
    ['p', '0.1'],
    ['q', '2.0'],
  ]);
});

test('a list of records is a table of all their keys', async () => {
  const reading = await open([{ id: 1 }, { id: new PyFloat(2), note: 'b' }]);
  assert.deepEqual(choose(reading, 'root').views, ['Table', 'Items']);
  assert.deepEqual(tableOf(reading), [
    ['', 'id', 'note'],
    ['0', '1', 'None'],
    ['1', '2.0', 'b'],
  ]);
});

test('statistics are of the finite values', async () => {
  const reading = await open(new NDArray(Float64Array.of(Number.NaN, -3, 11, Infinity)));
  const expected = { Shape: '4', dtype: 'float64', Minimum: '-3', Maximum: '11', Mean: '4', NaN: '1', Infinite: '1' };
  assert.deepEqual(choose(reading, 'root').facts, expected);
});

test('a series is plotted to the scale of an index of numbers, in the index’s order', async () => {
  assert.deepEqual(await lineOf(new Series([5, 6, 7], { index: [2020, 1990, 2000] })), {
    axis: 'integers',
    points: [
      [1990, '1990', 6],
      [2000, '2000', 7],
      [2020, '2020', 5],
    ],
  });
});

test('a series is plotted against its times', async () => {
  const days = [Date.UTC(2024, 0, 1), Date.UTC(2024, 2, 1)];
  const { axis, points } = await lineOf(new Series([1.5, 2.5], { index: days.map((day) => new Date(day)) }));
  assert.equal(axis, 'times');
  assert.deepEqual(
    points.map(([x]) => Math.round(x)),
    days,
  );
  assert.match(points[1][1], /^2024-03-01 00:00:00/);
});

test('other labels are evenly spaced', async () => {
  assert.deepEqual(await lineOf(new Series([1, 2], { index: ['b', 'a'] })), {
    axis: 'labels',
    points: [
      [0, 'b', 1],
      [1, 'a', 2],
    ],
  });
});

test('a long line keeps its peaks', async () => {
  const reading = await open(new NDArray(new Int8Array(30_000).with(12_345, 9).with(20_000, -4)));
  reading.detail();
  const { points } = reading.draw('Line', []).figure;
  assert.equal(points.length, 1500);
  assert.equal(Math.max(...points.map(({ high }) => high)), 9);
  assert.equal(Math.min(...points.map(({ low }) => low)), -4);
});

test('an axis of times is marked in the unit that suits its span', () => {
  const marks = (from, to) => timeTicks([Date.parse(from), Date.parse(to)], 4).map(([, text]) => text);
  assert.deepEqual(marks('1961-06-01', '2003-01-01'), ['1970', '1980', '1990', '2000']);
  assert.deepEqual(marks('2024-01-01', '2024-12-30'), ['2024-01', '2024-04', '2024-07', '2024-10']);
  assert.deepEqual(marks('2024-01-01', '2024-01-03'), ['2024-01-01', '12:00', '2024-01-02', '12:00', '2024-01-03']);
});

test('more axes come a slice at a time', async () => {
  const numbers = new Int32Array(24).map((_, i) => i);
  const reading = await open(new NDArray(numbers, [2, 3, 2, 2]));
  reading.detail();
  assert.deepEqual(reading.draw('Heat map', [4]).pagers, [{ name: 'Slice', count: 6, caption: '[1, 1, :, :]' }]);
  assert.equal(reading.readAt(1, 0), '[1, 0] = 18');
  assert.deepEqual(tableOf(reading, 'Table', [0, 4])[1], ['0', '16', '17']);
});

test('a checkpoint’s parameters are counted once each, and without its optimizer’s state', async () => {
  const weights = (key) => tensor(new StorageId(key, 6), 0, [2, 3], [3, 1]);
  const adam = { state: new Map([[0, { exp_avg: weights('1'), exp_avg_sq: weights('2') }]]), param_groups: [] };
  const numbers = new Uint8Array(24);
  const reading = await open(
    checkpoint({ adam, model: { w: weights('0'), tied: weights('0') } }, { 0: numbers, 1: numbers, 2: numbers }),
  );
  assert.deepEqual(choose(reading, 'root').facts, {
    Length: '2',
    Tensors: '4',
    Parameters: '6',
    'Optimizer state': '12',
  });
  assert.deepEqual(
    tableOf(reading, 'Tensors').map(([name]) => name),
    ['name', 'model.w', 'model.tied', 'adam.state.0.exp_avg', 'adam.state.0.exp_avg_sq'],
  );
  reading.activate(1);
  assert.deepEqual(choose(reading, 'state').facts, { Length: '1', Tensors: '2', 'Optimizer state': '12' });
});
