import { describe, isObject } from '../../values/fields.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { integerIn } from '../arguments.js';
import { pad } from './timedelta.js';
import { describeZone, utcOffset, zoneNamed } from './timezone.js';

/** A zone as a pickle has it, or `'UTC'`, an offset such as `'+05:30'`, or a name such as `'Europe/Oslo'`. */
export type Zone = string | object;

type Day = Pick<PyDate, 'year' | 'month' | 'day'>;
type Clock = Pick<PyTime, 'hour' | 'minute' | 'second' | 'microsecond'>;

const MIDNIGHT: Clock = { hour: 0, minute: 0, second: 0, microsecond: 0 };
/** In 2024, as seconds since 1970. */
const A_DAY_IN_JANUARY = 1.705e9;
const A_DAY_IN_JULY = 1.72e9;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Checks and sets what a date and a datetime have in common. */
function setDay(target: Mutable<Day>, year: number, month: number, day: number): void {
  target.year = integerIn('year', year, 1, 9999);
  target.month = integerIn('month', month, 1, 12);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  target.day = integerIn('day', day, 1, month === 2 && isLeap ? 29 : MONTH_LENGTHS[month - 1]);
}

function checkZone(zone: unknown): object | null {
  if (typeof zone === 'string') return zoneNamed(zone);
  if (zone === null || isObject(zone)) return zone;
  throw new TypeError(`tzinfo must be a zone or null, not ${describe(zone)}`);
}

/** Checks and sets what a time and a datetime have in common. */
function setClock(
  clock: Mutable<Clock & Pick<PyTime, 'tzinfo' | 'fold'>>,
  hour: number,
  minute: number,
  second: number,
  microsecond: number,
  tzinfo: Zone | null,
  fold: number,
): void {
  clock.hour = integerIn('hour', hour, 0, 23);
  clock.minute = integerIn('minute', minute, 0, 59);
  clock.second = integerIn('second', second, 0, 59);
  clock.microsecond = integerIn('microsecond', microsecond, 0, 999_999);
  clock.tzinfo = checkZone(tzinfo);
  clock.fold = integerIn('fold', fold, 0, 1);
}

/** The wall-clock time in whole seconds, as if it were UTC. */
function wallSeconds({ year, month, day }: Day, { hour, minute, second }: Clock): number {
  // Date.UTC takes the years below 100 for the 1900s; the calendar repeats every 400 years.
  return Date.UTC(year + 400, month - 1, day, hour, minute, second) / 1000 - 146097 * 86400;
}

function offsetOf(value: PyDateTime): number | undefined {
  return value.tzinfo ? utcOffset(value.tzinfo, wallSeconds(value, value), value.fold) : undefined;
}

function toInstant(day: Day, clock: Clock, zone: object | null, fold: number): Date {
  const wall = wallSeconds(day, clock);
  const offset = zone === null ? 0 : utcOffset(zone, wall, fold);
  if (offset === undefined) throw new RangeError(`can't tell the offset from UTC of ${describeZone(zone)}`);
  return new Date(wall * 1000 + Math.floor((clock.microsecond - Math.round(offset * 1e6)) / 1000));
}

function formatDay({ year, month, day }: Day): string {
  return `${pad(year, 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

function formatClock({ hour, minute, second, microsecond }: Clock): string {
  return `${pad(hour, 2)}:${pad(minute, 2)}:${pad(second, 2)}${microsecond ? `.${pad(microsecond, 6)}` : ''}`;
}

function formatOffset(offset: number | undefined): string {
  if (offset === undefined) return '';
  const size = Math.abs(offset);
  const [hour, minute, second] = [size / 3600, (size / 60) % 60, size % 60].map(Math.floor);
  const clock = formatClock({ hour, minute, second, microsecond: Math.round((size % 1) * 1e6) });
  return `${offset < 0 ? '-' : '+'}${size % 60 === 0 ? clock.slice(0, 5) : clock}`;
}

/** A zone whose offset is not known is named, so that the time is not taken for a naive one. */
function formatZone(zone: object | null, offset: number | undefined): string {
  return zone && offset === undefined ? `[${describeZone(zone)}]` : formatOffset(offset);
}

/** Python compares aware values as instants, except in an hour that came twice or never. */
function equalityPartsOf(wall: number, microsecond: number, zone: object | null): unknown[] {
  if (zone === null) return [wall, microsecond];
  const offset = utcOffset(zone, wall, 0);
  const isInstant = offset !== undefined && offset === utcOffset(zone, wall, 1);
  return isInstant ? [wall - offset, microsecond, 0] : [wall, microsecond, zone];
}

/** Python's `date`. */
export class PyDate extends Printable {
  declare readonly year: number;
  /** From 1 to 12. */
  declare readonly month: number;
  declare readonly day: number;

  constructor(year: number, month: number, day: number) {
    super();
    setDay(this, year, month, day);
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
  declare readonly hour: number;
  declare readonly minute: number;
  declare readonly second: number;
  declare readonly microsecond: number;
  declare readonly tzinfo: object | null;
  declare readonly fold: number;

  constructor(hour = 0, minute = 0, second = 0, microsecond = 0, tzinfo: Zone | null = null, fold = 0) {
    super();
    setClock(this, hour, minute, second, microsecond, tzinfo, fold);
  }

  /** Without a date, only a zone whose offset is the same in winter and summer has one. */
  #offset(): number | undefined {
    const [winter, summer] = [A_DAY_IN_JANUARY, A_DAY_IN_JULY].map((wall) => utcOffset(this.tzinfo, wall, 0));
    return winter === summer ? winter : undefined;
  }

  override toString(): string {
    return formatClock(this) + formatZone(this.tzinfo, this.#offset());
  }

  /** ISO 8601. */
  override toJSON(): string {
    return formatClock(this) + formatOffset(this.#offset());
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
  declare readonly year: number;
  /** From 1 to 12. */
  declare readonly month: number;
  declare readonly day: number;
  declare readonly hour: number;
  declare readonly minute: number;
  declare readonly second: number;
  declare readonly microsecond: number;
  /** The zone as inert data, or `null` for a naive value. */
  declare readonly tzinfo: object | null;
  /** 1 for the second time round, in an hour that came twice. */
  declare readonly fold: number;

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
    setDay(this, year, month, day);
    setClock(this, hour, minute, second, microsecond, tzinfo, fold);
  }

  /** The instant, to the millisecond. A naive value is taken as UTC, or as in the zone if one is given. */
  toDate(zone?: Zone): Date {
    return toInstant(this, this, this.tzinfo ?? checkZone(zone ?? null), this.fold);
  }

  override toString(): string {
    return `${formatDay(this)} ${formatClock(this)}${formatZone(this.tzinfo, offsetOf(this))}`;
  }

  /** ISO 8601. Where the pickle does not tell the zone's offset, it is the wall-clock time alone. */
  override toJSON(): string {
    return `${formatDay(this)}T${formatClock(this)}${formatOffset(offsetOf(this))}`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return equalityPartsOf(wallSeconds(this, this), this.microsecond, this.tzinfo);
  }
}
