// The layouts of Arrow's values. Each gives the value at a position of its buffers.

import { formatDatetime64 } from '../../../types/numpy/datetime64.js';
import { PyDate, PyTime } from '../../../types/stdlib/datetime.js';
import { PyDecimal } from '../../../types/stdlib/decimal.js';
import type { TypedArray } from '../../../types/typed-arrays.js';
import { defineField, type Fields, tuple } from '../../../values/fields.js';
import { malformed } from '../../../wire/errors.js';
import { decodeUtf8 } from '../../../wire/text.js';
import { type Column, OBJECT_BYTES } from '../columns/column.js';
import { checkFitsInMemory } from '../memory.js';
import { NANOSECONDS, type TimeUnit } from '../scalars/units.js';

export interface Values {
  get(position: number): unknown;
  /** The heap that all the values take besides one small object each, where that depends on the data. */
  readonly extraBytes?: number;
}

/** Where each value begins, and the last one ends: in a buffer, or at even steps. */
export type Offsets = TypedArray | number;

const DAY_IN_MILLISECONDS = 86_400_000;

function offsetAt(offsets: Offsets, position: number): number {
  return typeof offsets === 'number' ? position * offsets : Number(offsets[position]);
}

function sliceOf(bytes: Uint8Array, start: number, end: number, isText: boolean): string | Uint8Array {
  return isText ? decodeUtf8(bytes, start, end) : bytes.subarray(start, end);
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
    return sliceOf(this.bytes, offsetAt(this.offsets, position), offsetAt(this.offsets, position + 1), this.isText);
  }
}

/** Strings or bytes, each told by its length and then either its contents or, if those are longer, where they are. */
export class Views implements Values {
  static readonly BYTES_EACH = 16;
  readonly views: Uint8Array;
  readonly buffers: readonly Uint8Array[];
  readonly isText: boolean;
  /** Many views may show the same bytes, so this can be far more than the buffers hold. */
  readonly extraBytes: number = 0;
  readonly #fields: DataView;

  constructor(views: Uint8Array, buffers: readonly Uint8Array[], isText: boolean) {
    this.views = views;
    this.buffers = buffers;
    this.isText = isText;
    this.#fields = new DataView(views.buffer, views.byteOffset, views.length);
    for (let at = 0; at < views.length; at += Views.BYTES_EACH) this.extraBytes += this.#fields.getUint32(at, true);
  }

  get(position: number): string | Uint8Array {
    const at = position * Views.BYTES_EACH;
    const length = this.#fields.getUint32(at, true);
    const isInline = length <= Views.BYTES_EACH - 4;
    const buffer = isInline ? this.views : this.buffers[this.#fields.getUint32(at + 8, true)];
    const start = isInline ? at + 4 : this.#fields.getUint32(at + 12, true);
    if (!buffer || start + length > buffer.length) throw malformed('an Arrow view points outside its buffers');
    return sliceOf(buffer, start, start + length, this.isText);
  }
}

/** Days or milliseconds since 1970. */
export class Dates implements Values {
  readonly ticks: Pick<Column, 'dtype' | 'get'>;

  constructor(ticks: Dates['ticks']) {
    this.ticks = ticks;
  }

  dayAt(position: number): number {
    return Math.floor(Number(this.ticks.get(position)) / (this.ticks.dtype === 'int32' ? 1 : DAY_IN_MILLISECONDS));
  }

  get(position: number): PyDate {
    const date = new Date(this.dayAt(position) * DAY_IN_MILLISECONDS);
    const year = date.getUTCFullYear();
    if (!(year >= 1 && year <= 9999)) throw malformed("an Arrow date is outside Python's years");
    return new PyDate(year, date.getUTCMonth() + 1, date.getUTCDate());
  }
}

/** Ticks since midnight. Python's time has no nanoseconds, so a time with some is given as text. */
export class Times implements Values {
  readonly ticks: Values;
  readonly unit: TimeUnit;

  constructor(ticks: Values, unit: TimeUnit) {
    this.ticks = ticks;
    this.unit = unit;
  }

  get(position: number): PyTime | string {
    const nanoseconds = Number(this.ticks.get(position)) * Number(NANOSECONDS[this.unit]);
    const micros = nanoseconds / 1000;
    if (micros < 0 || micros >= DAY_IN_MILLISECONDS * 1000) throw malformed('an Arrow time is outside the day');
    if (!Number.isInteger(micros)) return formatDatetime64(BigInt(nanoseconds), 'ns').split('T')[1];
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
    const [start, end] = [offsetAt(this.offsets, position), offsetAt(this.offsets, position + 1)];
    checkFitsInMemory(end - start, this.items.bytesPerValue, 'values');
    return Array.from({ length: end - start }, (_, i) => this.items.get(start + i));
  }
}

/** An array for each field. With no names, a value is a tuple. */
export class Structs implements Values {
  readonly names: readonly string[] | undefined;
  readonly fields: readonly Column[];

  constructor(names: readonly string[] | undefined, fields: readonly Column[]) {
    this.names = names;
    this.fields = fields;
  }

  get extraBytes(): number {
    return this.fields.reduce((sum, { length, bytesPerValue }) => sum + length * (bytesPerValue + OBJECT_BYTES), 0);
  }

  get(position: number): Fields | readonly unknown[] {
    if (!this.names) return tuple(...this.fields.map((field) => field.get(position)));
    const record: Fields = {};
    for (const [i, name] of this.names.entries()) defineField(record, name, this.fields[i].get(position));
    return record;
  }
}
