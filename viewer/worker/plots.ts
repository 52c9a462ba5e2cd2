// Lines and histograms: numbers, reduced to about as many as a screen can show.
import type { Column } from '../../src/inspect/table.js';
import type { LineFigure, Point } from '../protocol.js';
import { partOf, type Range, shareOf } from '../scale.js';
import { type Numbers, numbersOfColumn, rangeOf, statisticsOf } from './numbers.js';
import { textOf } from './tables.js';
import type { View } from './view.js';

const MOST_POINTS = 1500;
const MOST_BINS = 50;
const MILLISECONDS = { day: 86_400_000, s: 1000, ms: 1, us: 1e-3, ns: 1e-6 };
/** `Date` goes no further from 1970 than this many milliseconds, less some room for the ticks. */
const FURTHEST_TIME = 8e15;

/** Where the rows lie along the horizontal axis. */
interface Axis {
  kind: LineFigure['axis'];
  range: Range;
  at(row: number): number;
  /** Turns a position into what the axis is marked in. */
  toMark?(position: number): number;
}

/** The values against the index, which has a column for each of its levels. */
export function lineView(numbers: Numbers, index: readonly Column[] = []): View {
  return () => {
    const { kind, range, at, toMark = (position) => position } = axisOf(index, numbers.length);
    const buckets: { first: number; last: number; low: number; high: number }[] = [];
    for (let row = 0; row < numbers.length; row++) {
      const position = at(row);
      if (!Number.isFinite(position)) continue;
      const part = partOf(shareOf(range, position), MOST_POINTS);
      buckets[part] ??= { first: row, last: row, low: Number.NaN, high: Number.NaN };
      const bucket = buckets[part];
      if (position < at(bucket.first)) bucket.first = row;
      if (position >= at(bucket.last)) bucket.last = row;
      const value = Number(numbers[row]);
      if (!Number.isFinite(value)) continue;
      if (!(value >= bucket.low)) bucket.low = value;
      if (!(value <= bucket.high)) bucket.high = value;
    }
    const labelAt = (row: number): string => index.map((level) => textOf(level.at(row))).join(', ') || String(row);
    const points = buckets.filter(Boolean).map(({ first, last, low, high }): Point => {
      return { x: toMark(at(first)), low, high, label: labelAt(first), lastLabel: labelAt(last) };
    });
    return { figure: { kind: 'line', axis: kind, points }, pagers: [] };
  };
}

/** An index of numbers or times is drawn to scale. Under any other, the rows are evenly spaced. */
function axisOf(index: readonly Column[], rowCount: number): Axis {
  const kind = index.length > 0 ? 'labels' : 'integers';
  return (index.length === 1 && scaledAxisOf(index[0])) || { kind, range: [0, rowCount - 1], at: (row) => row };
}

function scaledAxisOf(level: Column): Axis | undefined {
  const type = level.typed?.type;
  if (type?.kind !== 'number' && type?.kind !== 'date' && type?.kind !== 'datetime') return undefined;
  const numbers = numbersOfColumn(level);
  const range = numbers && rangeOf(numbers);
  // Rows that have no label would be left out of the line.
  if (!range || statisticsOf(numbers).nans > 0) return undefined;
  const at = (row: number): number => Number(numbers[row]);
  if (type.kind === 'number') return { kind: type.dtype.startsWith('float') ? 'numbers' : 'integers', range, at };
  const unit = MILLISECONDS[type.kind === 'date' ? 'day' : type.unit];
  if (range.some((end) => Math.abs(end * unit) > FURTHEST_TIME)) return undefined;
  const zone = type.kind === 'datetime' ? type.zone : undefined;
  const toMark = (time: number): number => time * unit + (zone?.offsetAt(Math.floor((time * unit) / 1000)) ?? 0) * 1000;
  return { kind: 'times', range, at, toMark };
}

export function histogramView(numbers: Numbers, range: Range): View {
  return () => {
    const binCount = range[0] === range[1] ? 1 : Math.min(MOST_BINS, Math.ceil(Math.sqrt(numbers.length)));
    const counts: number[] = new Array(binCount).fill(0);
    for (let i = 0; i < numbers.length; i++) {
      const value = Number(numbers[i]);
      if (Number.isFinite(value)) counts[partOf(shareOf(range, value), binCount)]++;
    }
    return { figure: { kind: 'histogram', range, counts }, pagers: [] };
  };
}
