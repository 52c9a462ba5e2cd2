import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { describe, isObject } from '../../values/fields.js';
import { PyObject, Transient } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { atMost, integerIn } from '../arguments.js';
import { pad } from './timedelta.js';
import { utcOffset, zoneNamed } from './timezone.js';

/** A zone as a pickle has it, or `'UTC'`, an offset such as `'+05:30'`, or a name such as `'Europe/Oslo'`. */
export type Zone = string | object;

type Day = Pick<PyDate, 'year' | 'month' | 'day'>;
type Clock = Pick<PyTime, 'hour' | 'minute' | 'second' | 'microsecond'>;

const MIDNIGHT: Clock = { hour: 0, minute: 0, second: 0, microsecond: 0 };
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** The bit of the month, or of the hour, in which Python keeps the fold. */
const FOLD_BIT = 0x80;
/** How many bytes Python packs each into. */
const DATE_SIZE = 4;
const TIME_SIZE = 6;

function checkDay(year: number, month: number, day: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return integerIn('day', day, 1, month === 2 && isLeap ? 29 : MONTH_LENGTHS[month - 1]);
}

function checkZone(zone: unknown): object | null {
  if (typeof zone === 'string') return zoneNamed(zone);
  if (zone === null || isObject(zone)) return zone;
  throw new TypeError(`tzinfo must be a zone or null, not ${describe(zone)}`);
}

/** The wall-clock time in whole seconds, as if it were UTC. */
function wallSeconds({ year, month, day }: Day, { hour, minute, second }: Clock): number {
  // Date.UTC takes the years below 100 for the 1900s; the calendar repeats every 400 years.
  return Date.UTC(year + 400, month - 1, day, hour, minute, second) / 1000 - 146097 * 86400;
}

function toInstant(day: Day, clock: Clock, zone: object | null, fold: number): Date {
  const wall = wallSeconds(day, clock);
  const offset = zone === null ? 0 : utcOffset(zone, wall, fold);
  if (offset === undefined) {
    throw new RangeError(`can't tell the offset from UTC of ${zone instanceof PyObject ? zone.type : describe(zone)}`);
  }
  return new Date(wall * 1000 + Math.floor((clock.microsecond - Math.round(offset * 1e6)) / 1000));
}

function formatDay({ year, month, day }: Day): string {
  return `${pad(year, 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

function formatClock({ hour, minute, second, microsecond }: Clock): string {
  return `${pad(hour, 2)}:${pad(minute, 2)}:${pad(second, 2)}${microsecond ? `.${pad(microsecond, 6)}` : ''}`;
}

function formatZone(zone: object | null, offset: number | undefined): string {
  if (zone === null) return '';
  if (offset === undefined) return `[${zone instanceof PyObject ? zone.type : 'unknown zone'}]`;
  const size = Math.abs(offset);
  const [hour, minute, second] = [size / 3600, (size / 60) % 60, size % 60].map(Math.floor);
  const clock = formatClock({ hour, minute, second, microsecond: Math.round((size % 1) * 1e6) });
  return `${offset < 0 ? '-' : '+'}${size % 60 === 0 ? clock.slice(0, 5) : clock}`;
}

/** Python compares aware values as instants, except in an hour that came twice or never. */
function comparable(wall: number, microsecond: number, zone: object | null): unknown[] {
  if (zone === null) return [wall, microsecond];
  const offset = utcOffset(zone, wall, 0);
  const isInstant = offset !== undefined && offset === utcOffset(zone, wall, 1);
  return isInstant ? [wall - offset, microsecond, 0] : [wall, microsecond, zone];
}

/** Python's `date`. */
export class PyDate extends Printable {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;

  constructor(year: number, month: number, day: number) {
    super();
    this.year = integerIn('year', year, 1, 9999);
    this.month = integerIn('month', month, 1, 12);
    this.day = checkDay(year, month, day);
  }

  /** The start of the day in UTC, or in the zone. */
  toDate(zone?: Zone): Date {
    return toInstant(this, MIDNIGHT, checkZone(zone ?? null), 0);
  }

  override toString(): string {
    return formatDay(this);
  }
}

/** Python's `time`. */
export class PyTime extends Printable {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
  readonly tzinfo: object | null;
  readonly fold: number;

  constructor(hour = 0, minute = 0, second = 0, microsecond = 0, tzinfo: Zone | null = null, fold = 0) {
    super();
    this.hour = integerIn('hour', hour, 0, 23);
    this.minute = integerIn('minute', minute, 0, 59);
    this.second = integerIn('second', second, 0, 59);
    this.microsecond = integerIn('microsecond', microsecond, 0, 999_999);
    this.tzinfo = checkZone(tzinfo);
    this.fold = integerIn('fold', fold, 0, 1);
  }

  /** Without a date, only a zone whose offset is the same in winter and summer has one. */
  #offset(): number | undefined {
    const winter = utcOffset(this.tzinfo, 1.7e9, 0);
    return winter === utcOffset(this.tzinfo, 1.715e9, 0) ? winter : undefined;
  }

  override toString(): string {
    return formatClock(this) + formatZone(this.tzinfo, this.#offset());
  }

  /** @internal */
  override [equalityParts](): unknown {
    const offset = this.#offset();
    const wall = this.hour * 3600 + this.minute * 60 + this.second;
    return offset === undefined ? [wall, this.microsecond] : [wall - offset, this.microsecond, 0];
  }
}

/** Python's `datetime`: a wall-clock time to the microsecond, and perhaps a zone. */
export class PyDateTime extends Printable {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
  /** The zone as inert data, or `null` for a naive value. */
  readonly tzinfo: object | null;
  /** 1 for the second time round, in an hour that came twice. */
  readonly fold: number;

  constructor(
    year: number,
    month: number,
    day: number,
    hour = 0,
    minute = 0,
    second = 0,
    microsecond = 0,
    tzinfo: Zone | null = null,
    fold = 0,
  ) {
    super();
    this.year = integerIn('year', year, 1, 9999);
    this.month = integerIn('month', month, 1, 12);
    this.day = checkDay(year, month, day);
    this.hour = integerIn('hour', hour, 0, 23);
    this.minute = integerIn('minute', minute, 0, 59);
    this.second = integerIn('second', second, 0, 59);
    this.microsecond = integerIn('microsecond', microsecond, 0, 999_999);
    this.tzinfo = checkZone(tzinfo);
    this.fold = integerIn('fold', fold, 0, 1);
  }

  /** The instant, to the millisecond. A naive value is taken as UTC, or as in the zone if one is given. */
  toDate(zone?: Zone): Date {
    return toInstant(this, this, this.tzinfo ?? checkZone(zone ?? null), this.fold);
  }

  override toString(): string {
    const offset = utcOffset(this.tzinfo, wallSeconds(this, this), this.fold);
    return `${formatDay(this)} ${formatClock(this)}${formatZone(this.tzinfo, offset)}`;
  }

  /** ISO 8601. */
  override toJSON(): string {
    return this.toString().replace(' ', 'T');
  }

  /** @internal */
  override [equalityParts](): unknown {
    return comparable(wallSeconds(this, this), this.microsecond, this.tzinfo);
  }
}

/** Python pickles the fields packed into bytes, with the zone after them. */
function unpack(args: readonly unknown[], size: number, context: ReadContext): Uint8Array {
  const bytes = context.bytesOf(atMost(2, args)[0]);
  if (bytes.length !== size) throw new RangeError(`its fields take ${size} bytes, not ${bytes.length}`);
  if (typeof args[1] === 'string') throw new TypeError('its zone is a string');
  return bytes;
}

function pack(type: object, fields: number[], tzinfo: object | null): PyObject {
  // A loop is faster than the constructor's copying.
  const packed = new Uint8Array(fields.length);
  for (let i = 0; i < fields.length; i++) packed[i] = fields[i];
  const bytes = new Transient(packed);
  return new PyObject(type, true, tzinfo === null ? [bytes] : [bytes, tzinfo]);
}

function readDate(args: readonly unknown[], context: ReadContext): PyDate {
  if (typeof args[0] === 'number') return Reflect.construct(PyDate, atMost(3, args));
  const b = unpack(atMost(1, args), DATE_SIZE, context);
  return new PyDate(b[0] * 256 + b[1], b[2], b[3]);
}

function readTime(args: readonly unknown[], context: ReadContext): PyTime {
  if (typeof args[0] === 'number') return Reflect.construct(PyTime, atMost(5, args));
  const b = unpack(args, TIME_SIZE, context);
  return new PyTime(b[0] & ~FOLD_BIT, b[1], b[2], (b[3] << 16) | (b[4] << 8) | b[5], args[1] as Zone, b[0] >> 7);
}

function readDateTime(args: readonly unknown[], context: ReadContext): PyDateTime {
  if (typeof args[0] === 'number') return Reflect.construct(PyDateTime, atMost(8, args));
  const b = unpack(args, DATE_SIZE + TIME_SIZE, context);
  const microsecond = (b[7] << 16) | (b[8] << 8) | b[9];
  return new PyDateTime(
    b[0] * 256 + b[1],
    b[2] & ~FOLD_BIT,
    b[3],
    b[4],
    b[5],
    b[6],
    microsecond,
    args[1] as Zone,
    b[2] >> 7,
  );
}

export function reduceDateTime({
  year,
  month,
  day,
  hour,
  minute,
  second,
  microsecond: us,
  tzinfo,
  fold,
}: PyDateTime): PyObject {
  return pack(
    PyDateTime,
    [year >> 8, year, month + fold * FOLD_BIT, day, hour, minute, second, us >> 16, us >> 8, us],
    tzinfo,
  );
}

export function defineDateTimes(registry: Registry): void {
  registry.define<PyDate>(['datetime.date'], {
    type: PyDate,
    packedSize: DATE_SIZE,
    call: readDate,
    reduce: ({ year, month, day }) => pack(PyDate, [year >> 8, year, month, day], null),
  });
  registry.define<PyTime>(['datetime.time'], {
    type: PyTime,
    packedSize: TIME_SIZE,
    call: readTime,
    reduce: ({ hour, minute, second, microsecond: us, tzinfo, fold }) =>
      pack(PyTime, [hour + fold * FOLD_BIT, minute, second, us >> 16, us >> 8, us], tzinfo),
  });
  registry.define<PyDateTime>(['datetime.datetime'], {
    type: PyDateTime,
    packedSize: DATE_SIZE + TIME_SIZE,
    call: readDateTime,
    reduce: reduceDateTime,
  });
}
