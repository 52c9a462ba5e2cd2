// The layouts of Arrow's values. Each gives the value at a position of its buffers.

import { PyDate, PyTime } from '../../../types/stdlib/datetime.js';
import { PyDecimal } from '../../../types/stdlib/decimal.js';
import type { TypedArray } from '../../../types/typed-arrays.js';
import { defineField, type Fields } from '../../../values/fields.js';
import { malformed, PickleError } from '../../../wire/errors.js';
import { tryDecodeUtf8 } from '../../../wire/text.js';
import { checkRoom } from '../room.js';
import { NANOSECONDS, type TimeUnit } from '../scalars/units.js';
import { type Column, OBJECT_BYTES } from './column.js';

export interface Values {
  get(position: number): unknown;
  /** The heap that all the values take besides one small object each, where that depends on the data. */
  readonly extraBytes?: number;
}

/** Where each value begins, and the last one ends: in a buffer, or at even steps. */
export type Offsets = TypedArray | number;

const DAY_IN_MILLISECONDS = 86_400_000;

function spanAt(offsets: Offsets, position: number): [start: number, end: number] {
  if (typeof offsets === 'number') return [position * offsets, (position + 1) * offsets];
  return [Number(offsets[position]), Number(offsets[position + 1])];
}

export function isSet(bits: Uint8Array, position: number): boolean {
  return ((bits[Math.floor(position / 8)] >> (position % 8)) & 1) === 1;
}

/** Booleans, eight to a byte. */
export class Bits implements Values {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get(position: number): boolean {
    return isSet(this.bytes, position);
  }
}

/** Strings or bytes laid end to end. */
export class Slices implements Values {
  readonly offsets: Offsets;
  readonly bytes: Uint8Array;
  readonly isText: boolean;

  constructor(offsets: Offsets, bytes: Uint8Array, isText: boolean) {
    this.offsets = offsets;
    this.bytes = bytes;
    this.isText = isText;
  }

  get extraBytes(): number {
    return this.bytes.length;
  }

  get(position: number): string | Uint8Array {
    const slice = this.bytes.subarray(...spanAt(this.offsets, position));
    const value = this.isText ? tryDecodeUtf8(slice) : slice;
    if (value === undefined) throw malformed('an Arrow string is not UTF-8');
    return value;
  }
}

/** Days or milliseconds since 1970. */
export class Dates implements Values {
  readonly ticks: Column;

  constructor(ticks: Column) {
    this.ticks = ticks;
  }

  get(position: number): PyDate {
    const date = new Date(Number(this.ticks.get(position)) * (this.ticks.dtype === 'int32' ? DAY_IN_MILLISECONDS : 1));
    const year = date.getUTCFullYear();
    if (!(year >= 1 && year <= 9999)) throw malformed("an Arrow date is outside Python's years");
    return new PyDate(year, date.getUTCMonth() + 1, date.getUTCDate());
  }
}

/** Ticks since midnight. */
export class Times implements Values {
  readonly ticks: Column;
  readonly unit: TimeUnit;

  constructor(ticks: Column, unit: TimeUnit) {
    this.ticks = ticks;
    this.unit = unit;
  }

  get(position: number): PyTime {
    const micros = (Number(this.ticks.get(position)) * Number(NANOSECONDS[this.unit])) / 1000;
    if (micros < 0 || micros >= DAY_IN_MILLISECONDS * 1000) throw malformed('an Arrow time is outside the day');
    if (!Number.isInteger(micros))
      throw new PickleError('dtype', "Python's time can't hold an Arrow time's nanoseconds");
    const seconds = Math.floor(micros / 1e6);
    return new PyTime(Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60, micros % 1e6);
  }
}

/** Little-endian integers in two's complement, with a fixed number of digits after the point. */
export class Decimals implements Values {
  readonly integers: Slices;
  readonly scale: number;

  constructor(integers: Slices, scale: number) {
    this.integers = integers;
    this.scale = scale;
  }

  get(position: number): PyDecimal {
    const bytes = this.integers.get(position) as Uint8Array;
    const unsigned = bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return new PyDecimal(`${BigInt.asIntN(bytes.length * 8, unsigned)}E${-this.scale}`);
  }
}

/** Runs of another array's values. */
export class Lists implements Values {
  readonly offsets: Offsets;
  readonly items: Column;

  constructor(offsets: Offsets, items: Column) {
    this.offsets = offsets;
    this.items = items;
  }

  get extraBytes(): number {
    return this.items.length * this.items.bytesPerValue;
  }

  get(position: number): unknown[] {
    const [start, end] = spanAt(this.offsets, position);
    checkRoom(end - start, this.items.bytesPerValue, 'values');
    return Array.from({ length: end - start }, (_, i) => this.items.get(start + i));
  }
}

/** An array for each field. */
export class Structs implements Values {
  readonly names: readonly string[];
  readonly fields: readonly Column[];

  constructor(names: readonly string[], fields: readonly Column[]) {
    this.names = names;
    this.fields = fields;
  }

  get extraBytes(): number {
    return this.fields.reduce((sum, { length, bytesPerValue }) => sum + length * (bytesPerValue + OBJECT_BYTES), 0);
  }

  get(position: number): Fields {
    const record: Fields = {};
    for (const [i, name] of this.names.entries()) defineField(record, name, this.fields[i].get(position));
    return record;
  }
}
