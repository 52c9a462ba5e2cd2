// Columns in Apache Arrow's memory format: a bitmap of the rows that have a value, and buffers of the values.
import { malformed } from '../../format/errors.js';
import { tryDecodeUtf8 } from '../../format/text.js';
import { PyDate } from '../../types/stdlib/datetime.js';
import type { TypedArray } from '../../types/typed-arrays.js';
import { Column, OBJECT_BYTES } from './column.js';
import { columnOf, type DtypeName } from './infer.js';

/** One piece of an Arrow array. */
export interface Chunk {
  readonly length: number;
  /** How many values of the buffers come before the first row. */
  readonly offset: number;
  /** Absent if no value is missing. */
  readonly validity: Uint8Array | null;
  readonly values: { get(position: number): unknown };
}

/** Booleans, eight to a byte. */
export class Bits {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get(position: number): boolean {
    return isSet(this.bytes, position);
  }
}

/** Strings or bytes laid end to end, and where each begins. */
export class Slices {
  readonly offsets: TypedArray;
  readonly bytes: Uint8Array;
  readonly isText: boolean;

  constructor(offsets: TypedArray, bytes: Uint8Array, isText: boolean) {
    this.offsets = offsets;
    this.bytes = bytes;
    this.isText = isText;
  }

  get(position: number): string | Uint8Array {
    const slice = this.bytes.subarray(Number(this.offsets[position]), Number(this.offsets[position + 1]));
    const value = this.isText ? tryDecodeUtf8(slice) : slice;
    if (value === undefined) throw malformed('an Arrow string is not UTF-8');
    return value;
  }
}

/** Days since 1970. */
export class Dates {
  readonly days: Column;

  constructor(days: Column) {
    this.days = days;
  }

  get(position: number): PyDate {
    const date = new Date((this.days.get(position) as number) * 86_400_000);
    const year = date.getUTCFullYear();
    if (!(year >= 1 && year <= 9999)) throw malformed("an Arrow date is outside Python's years");
    return new PyDate(year, date.getUTCMonth() + 1, date.getUTCDate());
  }
}

function isSet(bits: Uint8Array, position: number): boolean {
  return ((bits[Math.floor(position / 8)] >> (position % 8)) & 1) === 1;
}

export class ArrowColumn extends Column {
  readonly chunks: readonly Chunk[];
  /** The row at which each chunk begins. */
  readonly starts: readonly number[];
  /** The dtype that holds the same values without pyarrow; inferred from them if absent. */
  readonly plainDtype: DtypeName | undefined;

  constructor(dtype: string, chunks: readonly Chunk[], plainDtype: DtypeName | undefined) {
    const starts = [0];
    for (const [i, { length }] of chunks.entries()) starts.push(starts[i] + length);
    super(dtype, starts.pop() as number);
    this.chunks = chunks;
    this.starts = starts;
    this.plainDtype = plainDtype;
  }

  override get bytesPerValue(): number {
    const bytes = this.chunks.reduce(
      (sum, { values }) => sum + (values instanceof Slices ? values.bytes.length : 0),
      0,
    );
    return OBJECT_BYTES / 2 + bytes / (this.length || 1);
  }

  override get(row: number): unknown {
    let [low, high] = [0, this.chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.starts[middle] <= row) low = middle;
      else high = middle - 1;
    }
    const { offset, validity, values } = this.chunks[low];
    const position = offset + row - this.starts[low];
    return validity && !isSet(validity, position) ? null : values.get(position);
  }

  override toPython(): unknown {
    return columnOf(this.toList(), this.plainDtype).toPython();
  }
}
