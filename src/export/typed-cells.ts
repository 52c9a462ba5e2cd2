// Writes a typed column's cells as text from its numbers. The text is the same as that of the column's values.
import { shortestFloat } from '../inspect/numbers.js';
import type { Batch, CellType, Column, TypedCells, Zone } from '../inspect/table.js';
import { HOST_IS_BIG_ENDIAN } from '../types/typed-arrays.js';
import type { TextBuffer } from './text-buffer.js';

/** Writes the cell in a row, or gives `false` and leaves it to be written as any value is. */
export type CellWriter = (row: number, out: TextBuffer) => boolean;

type DatetimeType = Extract<CellType, { kind: 'datetime' }>;

const BATCH_ROWS = 2048;
const DAY = 86400;
const TICKS_PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };
/** The years 2 to 9998, in seconds since 1970. In any zone, these have years of four digits. */
const [EARLIEST, LATEST] = [-62_104_060_800, 253_370_764_800];
const [LOW_WORD, HIGH_WORD] = HOST_IS_BIG_ENDIAN ? [1, 0] : [0, 1];
const [QUOTE, PLUS, MINUS, POINT, COLON, LETTER_T] = [0x22, 0x2b, 0x2d, 0x2e, 0x3a, 0x54];

/** `undefined` for a column that has no such short cut. */
export function cellWriterFor({ typed, length }: Column, format: 'json' | 'csv'): CellWriter | undefined {
  if (!typed) return undefined;
  const { type } = typed;
  if (type.kind === 'datetime') return datetimeWriter(typed, type, length, format);
  if (type.kind !== 'number' && type.kind !== 'bool') return undefined;
  const write = numberWriter(type.kind === 'bool' ? 'bool' : type.dtype, format);
  const batches = new Batches(typed, length, 1);
  return (row, out) => {
    const value = batches.wholeAt(row);
    if (!Number.isFinite(value)) return false;
    write(value, out);
    return true;
  };
}

function numberWriter(dtype: string, format: 'json' | 'csv'): (value: number, out: TextBuffer) => void {
  if (dtype === 'bool') {
    const [yes, no] = format === 'json' ? ['true', 'false'] : ['True', 'False'];
    return (value, out) => out.text(value ? yes : no);
  }
  if (format === 'csv' && (dtype === 'float32' || dtype === 'float16'))
    return (value, out) => out.float(shortestFloat(value, dtype));
  return dtype.startsWith('float') ? (value, out) => out.float(value) : (value, out) => out.integer(value);
}

function datetimeWriter(cells: TypedCells, type: DatetimeType, length: number, format: 'json' | 'csv'): CellWriter {
  const ticksPerSecond = TICKS_PER_SECOND[type.unit];
  const batches = new Batches(cells, length, ticksPerSecond);
  const nanosecondsAt = (row: number): number => (batches.remainderAt(row) * (1e9 / ticksPerSecond)) | 0;
  let { fractionDigits } = type;
  // A reader of CSV takes the format of a column from its first cell.
  if (format === 'csv' && fractionDigits === undefined) {
    fractionDigits = 0;
    for (let row = 0; row < length && fractionDigits < 9; row++)
      if (!Number.isNaN(batches.wholeAt(row))) fractionDigits = Math.max(fractionDigits, digitsFor(nanosecondsAt(row)));
  }
  const offsetAt = type.zone && rememberingOffsets(type.zone);
  let lastDay = 0;
  let date = dateOf(lastDay);
  return (row, out) => {
    const instant = batches.wholeAt(row);
    if (!(instant >= EARLIEST && instant < LATEST)) return false;
    const offset = offsetAt ? offsetAt(instant) : 0;
    const day = Math.floor((instant + offset) / DAY);
    if (day !== lastDay) date = dateOf(day);
    lastDay = day;
    if (format === 'json') out.byte(QUOTE);
    out.padded(date.year, 4);
    out.byte(MINUS);
    out.padded(date.month, 2);
    out.byte(MINUS);
    out.padded(date.day, 2);
    out.byte(LETTER_T);
    writeClock(instant + offset - day * DAY, true, out);
    const nanoseconds = nanosecondsAt(row);
    const digits = fractionDigits ?? digitsFor(nanoseconds);
    if (digits > 0) {
      out.byte(POINT);
      out.padded(nanoseconds / (digits === 9 ? 1 : digits === 6 ? 1e3 : 1e6), digits);
    }
    if (offsetAt) {
      out.byte(offset < 0 ? MINUS : PLUS);
      writeClock(Math.abs(offset), offset % 60 !== 0, out);
    }
    if (format === 'json') out.byte(QUOTE);
    return true;
  };
}

function dateOf(daysSince1970: number): { year: number; month: number; day: number } {
  const date = new Date(daysSince1970 * DAY * 1000);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

function digitsFor(nanoseconds: number): number {
  return nanoseconds === 0 ? 0 : nanoseconds % 1000 === 0 ? 6 : 9;
}

function writeClock(seconds: number, hasSeconds: boolean, out: TextBuffer): void {
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  out.padded(hours, 2);
  out.byte(COLON);
  out.padded(minutes - hours * 60, 2);
  if (!hasSeconds) return;
  out.byte(COLON);
  out.padded(seconds - minutes * 60, 2);
}

/** Asking a zone is slow, and no zone changes twice in a day, so a day that ends as it starts is asked only there. */
function rememberingOffsets(zone: Zone): (instant: number) => number {
  const known = new Map<number, number>();
  function offsetOn(day: number): number {
    if (!known.has(day)) known.set(day, zone.offsetAt(day * DAY));
    return known.get(day) as number;
  }
  return (instant) => {
    const day = Math.floor(instant / DAY);
    const offset = offsetOn(day);
    return offset === offsetOn(day + 1) ? offset : zone.offsetAt(instant);
  };
}

/** A column's values as doubles, whatever they are stored as. 64-bit integers are divided by `divisor` on the way. */
class Batches {
  readonly #cells: TypedCells;
  readonly #length: number;
  readonly #divisor: number;
  #start = 0;
  #wholes = new Float64Array(0);
  #remainders = new Int32Array(0);

  constructor(cells: TypedCells, length: number, divisor: number) {
    this.#cells = cells;
    this.#length = length;
    this.#divisor = divisor;
  }

  /** NaN for a gap, and for an integer that a double can't hold. */
  wholeAt(row: number): number {
    if (row < this.#start || row >= this.#start + this.#wholes.length) {
      this.#start = row;
      this.#load(this.#cells.read(row, Math.min(this.#length, row + BATCH_ROWS)));
    }
    return this.#wholes[row - this.#start];
  }

  /** What the division left over in the row that `wholeAt` was last asked for. */
  remainderAt(row: number): number {
    return this.#remainders[row - this.#start];
  }

  #load({ values, gaps }: Batch): void {
    if (values.length !== this.#wholes.length) {
      this.#wholes = new Float64Array(values.length);
      this.#remainders = new Int32Array(values.length);
    }
    if (values instanceof BigInt64Array || values instanceof BigUint64Array) this.#divide(values);
    else this.#wholes.set(values);
    if (gaps) for (let i = 0; i < gaps.length; i++) if (gaps[i]) this.#wholes[i] = Number.NaN;
  }

  /** Works on the two words of each integer, since making a bigint for each would take most of the time. */
  #divide(integers: BigInt64Array | BigUint64Array): void {
    const words = new Int32Array(integers.buffer, integers.byteOffset, integers.length * 2);
    const isUnsigned = integers instanceof BigUint64Array;
    const divisor = this.#divisor;
    for (let i = 0; i < integers.length; i++) {
      const high = words[2 * i + HIGH_WORD];
      const low = words[2 * i + LOW_WORD];
      const estimate = Math.floor(((isUnsigned ? high >>> 0 : high) * 2 ** 32 + (low >>> 0)) / divisor);
      // The estimate is off by very little, so the low word alone tells what is left over.
      const leftOver = (low - Math.imul(estimate, divisor)) | 0;
      const correction = Math.floor(leftOver / divisor);
      this.#wholes[i] = Math.abs(estimate) < 2 ** 52 ? estimate + correction : Number.NaN;
      this.#remainders[i] = leftOver - correction * divisor;
    }
  }
}
