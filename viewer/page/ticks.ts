// Where the marks along an axis go, and what they say.
import { shorten } from '../../src/inspect/text.js';
import type { Point } from '../protocol.js';
import type { Range } from '../scale.js';

export type Tick = [value: number, text: string];

/** Gives about `count` ticks in a range. */
export type Ticks = (range: Range, count: number) => Tick[];

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const MONTH = 30.44 * DAY;
const TIME_STEPS = [
  ...[1, 10, 100, 500],
  ...[1, 5, 15, 30].map((seconds) => seconds * SECOND),
  ...[1, 5, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14].map((days) => days * DAY),
];
const LONGEST_LABEL = 14;

export const numberTicks: Ticks = (range, count) => multiplesIn(range, roundStep(range, count), count).map(spelled);

export const integerTicks: Ticks = (range, count) =>
  multiplesIn(range, Math.max(1, roundStep(range, count)), count).map(spelled);

/** Milliseconds since 1970, marked at round times, or at the starts of days, months or years. */
export const timeTicks: Ticks = (range, count) => {
  const step = TIME_STEPS.find((length) => length >= (range[1] - range[0]) / Math.max(2, count));
  if (!step) return monthTicks(range, count);
  return multiplesIn(range, step, count).map((time) => {
    const [day, clock] = new Date(time).toISOString().split('T');
    return [time, time % DAY === 0 ? day : clock.slice(0, step < SECOND ? 12 : step < MINUTE ? 8 : 5)];
  });
};

/** The labels of evenly spaced points. */
export function labelTicks(points: readonly Point[]): Ticks {
  return (_, count) => {
    const step = Math.ceil(points.length / Math.max(2, count));
    return points.filter((_, i) => i % step === 0).map(({ x, label }) => [x, shorten(label, LONGEST_LABEL)]);
  };
}

function monthTicks([low, high]: Range, count: number): Tick[] {
  const months: Range = [low / MONTH + 1970 * 12 - 1, high / MONTH + 1970 * 12 + 1];
  const wanted = (high - low) / MONTH / Math.max(2, count);
  const step =
    [1, 2, 3, 6].find((length) => length >= wanted) ??
    12 * Math.max(1, roundStep([0, (high - low) / MONTH / 12], count));
  return multiplesIn(months, step, count)
    .map((month): Tick => {
      const time = Date.UTC(1970, month - 1970 * 12);
      return [time, new Date(time).toISOString().replace(step < 12 ? /-\d\dT.*/ : /-\d\d-\d\dT.*/, '')];
    })
    .filter(([time]) => time >= low && time <= high);
}

/** The power of ten, times 1, 2 or 5, that divides a range into about `count` parts. */
function roundStep([low, high]: Range, count: number): number {
  const rough = high / Math.max(2, count) - low / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => power * factor * 1.4 >= rough) ?? 10);
}

/** `count` bounds how many there are, since a step can be too small to move a large number. */
function multiplesIn([low, high]: Range, step: number, count: number): number[] {
  const first = Math.ceil(low / step);
  const multiples = Array.from({ length: Math.ceil(count) * 2 + 4 }, (_, i) => +((first + i) * step).toPrecision(15));
  return multiples.filter((value) => value <= high);
}

function spelled(value: number): Tick {
  return [value, String(value)];
}
