// Numbers in bulk, whether they come from an array, a tensor, a column or a list.
import { LimitError, type NDArray } from 'picklekit';
import type { Fact } from '../protocol.js';
import { formatCount, formatRounded } from '../words.js';

/** A row of numbers. NaN stands for what is missing. */
export type Numbers = ArrayLike<number | bigint>;

export interface Summary {
  /** Of the finite values; infinite the wrong way round where there is none. */
  low: number | bigint;
  high: number | bigint;
  mean: number;
  nans: number;
  infinities: number;
}

const summaries = new WeakMap<Numbers, Summary>();

/** The indexes of the element that comes at `position` when the last axis changes fastest. */
export function indexesOf(position: number, shape: readonly number[]): number[] {
  const indexes = shape.map(() => 0);
  for (let axis = shape.length - 1, rest = position; axis >= 0 && rest > 0; axis--) {
    indexes[axis] = rest % shape[axis];
    rest = Math.floor(rest / shape[axis]);
  }
  return indexes;
}

export function product(lengths: readonly number[]): number {
  return lengths.includes(0) ? 0 : lengths.reduce((total, length) => total * length, 1);
}

/** The elements of an array of real numbers or booleans, in the order of its `data`. */
export function numbersIn(array: NDArray): Numbers | undefined {
  if (!/^(bool|q?u?int|b?float)/.test(array.dtype)) return undefined;
  const { mask } = array as { mask?: Uint8Array };
  try {
    const data = array.data as Numbers;
    return mask ? Float64Array.from(data, (value, i) => (mask[i] ? Number.NaN : Number(value))) : data;
  } catch (error) {
    // A tensor can repeat a few stored numbers to fill any shape, and then gives them only one at a time.
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** Two axes of an array, or three with the colours, at one index of each axis before them. */
export class Slice {
  readonly shape: readonly number[];
  /** How many such slices the array has. */
  readonly count: number;
  readonly #array: NDArray;
  readonly #leading: number[];

  constructor(array: NDArray, axes: number, position: number) {
    const outer = array.shape.slice(0, Math.max(0, array.shape.length - axes));
    this.shape = array.shape.slice(outer.length);
    this.count = array.size === 0 ? 1 : product(outer);
    this.#array = array;
    this.#leading = indexesOf(position, outer);
  }

  get caption(): string {
    return `[${[...this.#leading, ...this.shape.map(() => ':')].join(', ')}]`;
  }

  get(...indexes: number[]): unknown {
    return this.#array.get(...this.#leading, ...indexes);
  }

  number(...indexes: number[]): number {
    return Number(this.get(...indexes) ?? Number.NaN);
  }
}

export function summarise(numbers: Numbers): Summary {
  const known = summaries.get(numbers);
  if (known) return known;
  const summary: Summary = { low: Infinity, high: -Infinity, mean: 0, nans: 0, infinities: 0 };
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    const number = Number(value);
    if (Number.isFinite(number)) {
      if (value < summary.low) summary.low = value;
      if (value > summary.high) summary.high = value;
      sum += number;
    } else if (Number.isNaN(number)) summary.nans++;
    else summary.infinities++;
  }
  summary.mean = sum / (numbers.length - summary.nans - summary.infinities);
  summaries.set(numbers, summary);
  return summary;
}

export function factsOf({ low, high, mean, nans, infinities }: Summary): Fact[] {
  const finite = (value: number | bigint): string => (low > high ? '–' : formatRounded(value));
  const facts: Fact[] = [
    ['Minimum', finite(low)],
    ['Maximum', finite(high)],
    ['Mean', finite(mean)],
    ['NaN', formatCount(nans)],
  ];
  return infinities > 0 ? [...facts, ['Infinite', formatCount(infinities)]] : facts;
}

/** A float32 in the fewest digits that tell it from its neighbours: 0.1, not 0.10000000149011612. */
export function shortestFloat32(value: number): number {
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return value === 0 ? value : short;
  }
  return value;
}
