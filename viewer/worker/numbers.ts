// Numbers in bulk, whether they come from an array, a column or a list.
import type { ArrayView } from '../../src/inspect/array-view.js';
import type { Child, Sequence } from '../../src/inspect/shape.js';
import type { Column } from '../../src/inspect/table.js';
import { formatCount } from '../../src/inspect/text.js';
import { PyFloat } from '../../src/values/float.js';
import { LimitError } from '../../src/wire/errors.js';
import type { Fact } from '../protocol.js';
import { formatRounded } from '../words.js';

/** NaN stands for what is missing. */
export type Numbers = ArrayLike<number | bigint>;

export interface Statistics {
  /** Of the finite values. Where there is none, `low` is above `high`. */
  low: number | bigint;
  high: number | bigint;
  mean: number;
  nans: number;
  infinities: number;
}

/** A column that only computes its values, as a range does, can be longer than memory has room for. */
const LONGEST_COLUMN = 2 ** 27;
const knownStatistics = new WeakMap<Numbers, Statistics>();

/** The elements of an array of real numbers or booleans. The view's offset and strides lead into them. */
export function numbersOfArray({ array }: ArrayView): Numbers | undefined {
  if (!'biuf'.includes(array.elementType.kind)) return undefined;
  try {
    return withGaps(array.data as Numbers, (array as { mask?: Uint8Array }).mask);
  } catch (error) {
    // A tensor can repeat a few stored numbers to fill any shape, and then gives them only one at a time.
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** The numbers that a column stores, whatever they stand for. */
export function numbersOfColumn({ typed, length }: Column): Numbers | undefined {
  const batch = length <= LONGEST_COLUMN ? typed?.read(0, length) : undefined;
  return batch && withGaps(batch.values, batch.gaps);
}

/** The items of a list that holds only numbers. */
export function numbersOfList(items: Sequence<Child>): Numbers | undefined {
  const numbers: (number | bigint)[] = [];
  for (let i = 0; i < items.length; i++) {
    const number = numberOf(items.at(i).value);
    if (number === undefined) return undefined;
    numbers.push(typeof number === 'bigint' && BigInt.asIntN(65, number) !== number ? Number(number) : number);
  }
  return numbers;
}

export function numberOf(value: unknown): number | bigint | undefined {
  const plain = value instanceof PyFloat ? value.value : value;
  return typeof plain === 'number' || typeof plain === 'bigint' ? plain : undefined;
}

function withGaps(numbers: Numbers, gaps: Uint8Array | undefined): Numbers {
  if (!gaps?.some(Boolean)) return numbers;
  return new Float64Array(numbers.length).map((_, i) => (gaps[i] ? Number.NaN : Number(numbers[i])));
}

export function statisticsOf(numbers: Numbers): Statistics {
  const known = knownStatistics.get(numbers);
  if (known) return known;
  const statistics: Statistics = { low: Infinity, high: -Infinity, mean: 0, nans: 0, infinities: 0 };
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    const number = Number(value);
    if (Number.isFinite(number)) {
      if (value < statistics.low) statistics.low = value;
      if (value > statistics.high) statistics.high = value;
      sum += number;
    } else if (Number.isNaN(number)) statistics.nans++;
    else statistics.infinities++;
  }
  statistics.mean = sum / (numbers.length - statistics.nans - statistics.infinities);
  knownStatistics.set(numbers, statistics);
  return statistics;
}

/** The lowest and the highest finite value, if there is any. */
export function rangeOf(numbers: Numbers): [low: number, high: number] | undefined {
  const { low, high } = statisticsOf(numbers);
  return low <= high ? [Number(low), Number(high)] : undefined;
}

export function factsOf(numbers: Numbers): Fact[] {
  const { low, high, mean, nans, infinities } = statisticsOf(numbers);
  const finite = (value: number | bigint): string => (low > high ? '–' : formatRounded(value));
  const facts: Fact[] = [
    ['Minimum', finite(low)],
    ['Maximum', finite(high)],
    ['Mean', finite(mean)],
    ['NaN', formatCount(nans)],
  ];
  return infinities > 0 ? [...facts, ['Infinite', formatCount(infinities)]] : facts;
}
