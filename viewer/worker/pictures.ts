// Arrays as heat maps and images.
import type { ArrayView } from '../../src/inspect/array-view.js';
import type { Pixels } from '../protocol.js';
import { between, type Range, shareOf } from '../scale.js';
import { formatRounded } from '../words.js';
import type { Numbers } from './numbers.js';
import { sliceOf, type View } from './view.js';

const LONGEST_SIDE = 1024;
/** Anything narrower is more likely the kernel of a convolution than an image. */
const SHORTEST_SIDE = 8;
/** From dark to light in even steps, so that it reads without colour vision too. */
const RAMP = [
  [38, 20, 84],
  [50, 78, 140],
  [30, 138, 142],
  [88, 194, 108],
  [248, 232, 72],
];
const TRANSPARENT = [0, 0, 0, 0];

/** An array with its elements, and the range of those that are finite. */
export interface NumericArray {
  view: ArrayView;
  numbers: Numbers;
  range: Range;
}

/** One slice of an array, as colours. */
export interface Picture {
  rows: number;
  columns: number;
  /** Red, green, blue and perhaps opacity, each from 0 to 255. */
  colourAt(row: number, column: number): number[];
}

export function heatMapView({ view, numbers, range }: NumericArray): View {
  return ([page]) => {
    const { slice, pager } = sliceOf(view, 2, page);
    const { offset, strides, shape } = slice;
    const [rows, columns] = shape;
    const valueAt = (row: number, column: number): number =>
      Number(numbers[offset + row * strides[0] + column * strides[1]]);
    const pixels = paint({ rows, columns, colourAt: (row, column) => heatOf(valueAt(row, column), range) });
    const colours = RAMP.map((colour) => `rgb(${colour.join(' ')})`);
    return {
      figure: { kind: 'raster', pixels, rows, columns, scale: { range, colours } },
      pagers: [pager],
      readAt: (row, column) => `[${row}, ${column}] = ${formatRounded(valueAt(row, column))}`,
    };
  };
}

function heatOf(value: number, range: Range): number[] {
  if (!Number.isFinite(value)) return TRANSPARENT;
  const position = shareOf(range, value) * (RAMP.length - 1);
  const stop = Math.min(Math.floor(position), RAMP.length - 2);
  return RAMP[stop].map((level, i) => between([level, RAMP[stop + 1][i]], position - stop));
}

/** Which axis of an image has its colours: the last, the one before the rows as in PyTorch, or none in a grey one. */
export function colourAxisOf({ shape, array }: ArrayView): 'last' | 'first' | 'none' | undefined {
  const areSides = (lengths: readonly number[]): boolean => lengths.every((length) => length >= SHORTEST_SIDE);
  if (shape.length >= 3) {
    const [first, middle, last] = shape.slice(-3);
    if ((last === 3 || last === 4) && (shape.length === 3 || areSides([middle]))) return 'last';
    if (last === 1 && areSides([first, middle])) return 'last';
    if ((first === 1 || first === 3) && areSides([middle, last])) return 'first';
  }
  return array.dtype === 'uint8' && areSides(shape.slice(-2)) ? 'none' : undefined;
}

/** The image on one page of an array that has a `colourAxisOf`. */
export function imageIn({ view, numbers, range }: NumericArray, page?: number) {
  const colourAxis = colourAxisOf(view);
  const { slice, pager } = sliceOf(view, colourAxis === 'none' ? 2 : 3, page);
  const axes = colourAxis === 'first' ? [1, 2, 0] : [0, 1, 2];
  const [rows, columns, channelCount = 1] = axes.map((axis) => slice.shape[axis]);
  const [down, across, nextChannel = 0] = axes.map((axis) => slice.strides[axis]);
  const channels = [0, 1, 2, 3].slice(0, channelCount);
  const brightness = brightnessRange(view, range);
  const valuesAt = (row: number, column: number): number[] =>
    channels.map((channel) => Number(numbers[slice.offset + row * down + column * across + channel * nextChannel]));
  function colourAt(row: number, column: number): number[] {
    const levels = valuesAt(row, column).map((value) => shareOf(brightness, value) * 255);
    return channelCount === 1 ? [levels[0], levels[0], levels[0]] : levels;
  }
  return { rows, columns, colourAt, valuesAt, pager };
}

export function imageView(array: NumericArray): View {
  return ([page]) => {
    const image = imageIn(array, page);
    const { rows, columns, pager, valuesAt } = image;
    return {
      figure: { kind: 'raster', pixels: paint(image), rows, columns },
      pagers: [pager],
      readAt: (row, column) => `[${row}, ${column}] = (${valuesAt(row, column).map(formatRounded).join(', ')})`,
    };
  };
}

/** The values that stand for black and for white. */
function brightnessRange({ array }: ArrayView, [low, high]: Range): Range {
  if (low < 0 || high > 255) return [low, high];
  return [0, high <= 1 && array.dtype !== 'uint8' ? 1 : 255];
}

/** A picture with a side longer than `longestSide` is sampled down. */
export function paint({ rows, columns, colourAt }: Picture, longestSide = LONGEST_SIDE): Pixels {
  const [width, height] = [Math.min(columns, longestSide), Math.min(rows, longestSide)];
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      data.set(colourAt(Math.floor((y * rows) / height), Math.floor((x * columns) / width)), (y * width + x) * 4);
    }
  }
  return { width, height, data };
}
