// Numbers, reduced to about as many as a screen can show.
import type { NDArray } from 'picklekit';
import { formatRounded } from '../words.js';
import { type Numbers, Slice, type Summary } from './arrays.js';
import { pagerOf, type View } from './view.js';

const MOST_POINTS = 1500;
const MOST_BINS = 50;
const LONGEST_SIDE = 1024;
/** From dark to light in even steps, so that it reads without colour vision too. */
const RAMP = [
  [38, 20, 84],
  [50, 78, 140],
  [30, 138, 142],
  [88, 194, 108],
  [248, 232, 72],
];

export function lineView(numbers: Numbers): View {
  return () => {
    const { length } = numbers;
    const step = Math.ceil(length / MOST_POINTS);
    const lows: number[] = new Array(Math.ceil(length / step)).fill(Number.NaN);
    const highs = [...lows];
    for (let i = 0; i < length; i++) {
      const value = Number(numbers[i]);
      if (!Number.isFinite(value)) continue;
      const point = Math.floor(i / step);
      if (!(value >= lows[point])) lows[point] = value;
      if (!(value <= highs[point])) highs[point] = value;
    }
    return { figure: { kind: 'line', length, step, lows, highs }, pagers: [] };
  };
}

export function histogramView(numbers: Numbers, summary: Summary): View {
  return () => {
    const [low, high] = [Number(summary.low), Number(summary.high)];
    const bins = low === high ? 1 : Math.min(MOST_BINS, Math.ceil(Math.sqrt(numbers.length)));
    const counts: number[] = new Array(bins).fill(0);
    for (let i = 0; i < numbers.length; i++) {
      const value = Number(numbers[i]);
      if (Number.isFinite(value)) counts[Math.min(bins - 1, Math.floor(shareOf(value, low, high) * bins))]++;
    }
    return { figure: { kind: 'histogram', low, high, counts }, pagers: [] };
  };
}

export function heatMapView(array: NDArray, summary: Summary): View {
  return ([page = 0]) => {
    const slice = new Slice(array, 2, page);
    const [rows, columns] = slice.shape;
    const [low, high] = [Number(summary.low), Number(summary.high)];
    const pixels = paint(rows, columns, (row, column) => {
      const value = slice.number(row, column);
      return Number.isFinite(value) ? colourAt(shareOf(value, low, high)) : [0, 0, 0, 0];
    });
    const colours = RAMP.map((colour) => `rgb(${colour.join(' ')})`);
    return {
      figure: { kind: 'raster', pixels, rows, columns, scale: { low, high, colours } },
      pagers: [pagerOf(slice)],
      readAt: (row, column) => `[${row}, ${column}] = ${formatRounded(slice.number(row, column))}`,
    };
  };
}

/** Where the colours of an image are: on the last axis or, as PyTorch has them, before the rows. */
export function channelsOf(shape: readonly number[]): 'last' | 'first' | undefined {
  const [first, middle, last] = shape.slice(-3);
  // Anything smaller is more likely the kernel of a convolution.
  if (shape.length > 3 && middle < 8) return undefined;
  if (last === 3 || last === 4) return 'last';
  return first === 3 && middle >= 8 && last >= 8 ? 'first' : undefined;
}

export function imageView(array: NDArray, summary: Summary): View {
  return ([page = 0]) => {
    const slice = new Slice(array, 3, page);
    const isLast = channelsOf(array.shape) === 'last';
    const [rows, columns, channels] = isLast ? slice.shape : [...slice.shape.slice(1), 3];
    const valuesAt = (row: number, column: number): number[] =>
      [0, 1, 2, 3]
        .slice(0, channels)
        .map((i) => (isLast ? slice.number(row, column, i) : slice.number(i, row, column)));
    const [black, white] = brightnessRange(array, summary);
    const pixels = paint(rows, columns, (row, column) =>
      valuesAt(row, column).map((value) => shareOf(value, black, white) * 255),
    );
    return {
      figure: { kind: 'raster', pixels, rows, columns },
      pagers: [pagerOf(slice)],
      readAt: (row, column) => `[${row}, ${column}] = (${valuesAt(row, column).map(formatRounded).join(', ')})`,
    };
  };
}

function brightnessRange({ dtype }: NDArray, { low, high }: Summary): [black: number, white: number] {
  if (low < 0 || high > 255) return [Number(low), Number(high)];
  return [0, high <= 1 && dtype !== 'uint8' ? 1 : 255];
}

function paint(rows: number, columns: number, colour: (row: number, column: number) => number[]): ImageData {
  const image = new ImageData(Math.min(columns, LONGEST_SIDE), Math.min(rows, LONGEST_SIDE));
  const { width, height, data } = image;
  data.fill(255);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      data.set(colour(Math.floor((y * rows) / height), Math.floor((x * columns) / width)), (y * width + x) * 4);
    }
  }
  return image;
}

function colourAt(share: number): number[] {
  const position = share * (RAMP.length - 1);
  const stop = Math.min(Math.floor(position), RAMP.length - 2);
  return RAMP[stop].map((level, i) => level + (RAMP[stop + 1][i] - level) * (position - stop));
}

/** Halving keeps the widest range finite. */
function shareOf(value: number, low: number, high: number): number {
  return (value / 2 - low / 2) / (high / 2 - low / 2) || 0;
}
