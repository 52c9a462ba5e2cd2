// The Arrow types of Python's scalars. A kind sees all the values of a column, and then chooses a type that holds them.
import * as arrow from '@uwdata/flechette';
import type { Place } from '../../inspect/path.js';
import { bytesOf } from '../../inspect/shape-of.js';
import type { TimeUnit } from '../../inspect/table.js';
import { Period } from '../../libraries/pandas/scalars/period.js';
import { Timedelta } from '../../libraries/pandas/scalars/timedelta.js';
import { Timestamp } from '../../libraries/pandas/scalars/timestamp.js';
import { NANOSECONDS } from '../../libraries/pandas/scalars/units.js';
import { Zone } from '../../libraries/pandas/scalars/zones.js';
import { PyDate, PyDateTime, PyTime } from '../../types/stdlib/datetime.js';
import { PyDecimal } from '../../types/stdlib/decimal.js';
import { PyPath } from '../../types/stdlib/path.js';
import { PyTimeDelta } from '../../types/stdlib/timedelta.js';
import { PyUUID } from '../../types/stdlib/uuid.js';
import { PyFloat } from '../../values/float.js';
import { PyObject } from '../../values/object.js';
import { ARROW_UNITS, type CellKind, extensionField, type Inferring, Misfit } from './cell-kind.js';
import { hasNanosecondTimes, nanosecondsOfSpan } from './dtypes.js';
import { Numbers } from './numbers.js';

const MS_PER_DAY = 86_400_000;

/** The class of the kind that a scalar is of, or `undefined` if Arrow has no type for it. */
export function scalarKindOf(value: unknown, dtype?: string): (new (inferring: Inferring) => CellKind) | undefined {
  if (typeof value === 'string') return hasNanosecondTimes(dtype) ? TimesOfDay : Texts;
  if (typeof value === 'number' || typeof value === 'bigint') return Numbers;
  if (typeof value === 'boolean') return Booleans;
  if (value instanceof PyFloat || value instanceof PyDecimal) return Numbers;
  if (value instanceof PyDateTime || value instanceof Timestamp || value instanceof Date) return Instants;
  if (value instanceof PyDate) return Days;
  if (value instanceof PyTime) return TimesOfDay;
  if (value instanceof PyTimeDelta || value instanceof Timedelta) return Durations;
  if (value instanceof Period) return Periods;
  if (value instanceof PyUUID || value instanceof PyPath) return Texts;
  return bytesOf(value) && Bytes;
}

class Texts implements CellKind {
  add(value: unknown, place: Place): number {
    const text = String(value);
    if (!text.isWellFormed()) throw new Misfit('text with half a surrogate pair', place);
    return text.length;
  }

  field = (name: string): arrow.Field => arrow.field(name, arrow.utf8());
  convert = String;
}

class Bytes implements CellKind {
  add = (value: unknown): number => (bytesOf(value) as Uint8Array).length;
  field = (name: string): arrow.Field => arrow.field(name, arrow.binary());
  convert = bytesOf;
}

class Booleans implements CellKind {
  add = (): number => 0;
  field = (name: string): arrow.Field => arrow.field(name, arrow.bool());
  convert = Boolean;
}

class Days implements CellKind {
  add = (): number => 0;
  field = (name: string): arrow.Field => arrow.field(name, arrow.dateDay());
  convert = (day: PyDate): number => day.toDate().getTime() / MS_PER_DAY;
}

/** Python's time has no nanoseconds, so one of Arrow's that has some comes as its text. */
class TimesOfDay implements CellKind {
  #isFine = false;

  add(time: PyTime | string, place: Place, dtype?: string): number {
    if (time instanceof PyTime && time.tzinfo) throw new Misfit('a time of day with a zone', place);
    this.#isFine ||= hasNanosecondTimes(dtype);
    return 0;
  }

  field = (name: string): arrow.Field =>
    arrow.field(name, this.#isFine ? arrow.timeNanosecond() : arrow.timeMicrosecond());

  convert(time: PyTime | string): bigint {
    const [hour, minute, second, nanosecond] =
      time instanceof PyTime
        ? [time.hour, time.minute, time.second, time.microsecond * 1000]
        : time.split(/[:.]/).map(Number);
    const nanoseconds = ((hour * 60 + minute) * 60 + second) * 1e9 + nanosecond;
    return BigInt(this.#isFine ? nanoseconds : nanoseconds / 1000);
  }
}

class Periods implements CellKind {
  #freq: string | undefined;

  add({ freq }: Period, place: Place): number {
    this.#freq ??= freq;
    if (freq !== this.#freq) throw new Misfit('periods of different frequencies in one column', place);
    return 0;
  }

  field = (name: string): arrow.Field => extensionField(name, arrow.int64(), 'pandas.period', { freq: this.#freq });
  convert = ({ ordinal }: Period): bigint => BigInt(ordinal);
}

/** Times as 64-bit counts of the finest unit that any of them has. */
abstract class Ticks<Time> {
  protected unit: TimeUnit = 's';
  #farthest: { size: bigint; place: Place } | undefined;

  abstract nanosecondsOf(time: Time, place?: Place): bigint;

  protected count(time: Time, unit: TimeUnit, place: Place): number {
    if (NANOSECONDS[unit] < NANOSECONDS[this.unit]) this.unit = unit;
    const nanoseconds = this.nanosecondsOf(time, place);
    const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
    if (!this.#farthest || size > this.#farthest.size) this.#farthest = { size, place };
    if (this.#farthest.size / NANOSECONDS[this.unit] < 2n ** 63n) return 0;
    throw new Misfit(`a time that is beyond 64 bits in the unit '${this.unit}'`, this.#farthest.place);
  }

  convert(time: Time): bigint {
    return this.nanosecondsOf(time) / NANOSECONDS[this.unit];
  }
}

class Durations extends Ticks<PyTimeDelta | Timedelta> implements CellKind {
  add(span: PyTimeDelta | Timedelta, place: Place): number {
    return this.count(span, span instanceof Timedelta ? span.unit : 'us', place);
  }

  nanosecondsOf(span: PyTimeDelta | Timedelta): bigint {
    return span instanceof Timedelta ? span.value : nanosecondsOfSpan(span);
  }

  field = (name: string): arrow.Field => arrow.field(name, arrow.duration(ARROW_UNITS[this.unit]));
}

type Instant = PyDateTime | Timestamp | Date;

class Instants extends Ticks<Instant> implements CellKind {
  readonly #inferring: Inferring;
  /** The names of the zones: `null` for a naive time, and `undefined` for a zone with no name. */
  readonly #zones = new Set<string | null | undefined>();

  constructor(inferring: Inferring) {
    super();
    this.#inferring = inferring;
    this.unit = inferring.coarsestInstant;
  }

  add(time: Instant, place: Place): number {
    this.#zones.add(zoneNameOf(time));
    if (this.#zones.has(null) && this.#zones.size > 1) throw new Misfit('naive and zoned times in one column', place);
    return this.count(time, time instanceof Timestamp ? time.unit : time instanceof Date ? 'ms' : 'us', place);
  }

  nanosecondsOf(time: Instant, place: Place = { value: time }): bigint {
    if (time instanceof Timestamp) return time.value;
    const microsecond = time instanceof Date ? 0 : time.microsecond % 1000;
    try {
      const date = time instanceof Date ? time : time.toDate();
      return BigInt(date.getTime()) * NANOSECONDS.ms + BigInt(microsecond) * NANOSECONDS.us;
    } catch {
      throw new Misfit('a time whose instant is not known', place);
    }
  }

  field(name: string): arrow.Field {
    const [first] = this.#zones;
    const zone = this.#zones.size === 1 ? first : undefined;
    if (zone === undefined) this.#inferring.notice('in UTC, since its times share no zone with a name');
    return arrow.field(name, arrow.timestamp(ARROW_UNITS[this.unit], zone === undefined ? 'UTC' : zone));
  }
}

function zoneNameOf(time: Instant): string | null | undefined {
  if (time instanceof Date) return 'UTC';
  const zone = time instanceof Timestamp ? time.tz : time.tzinfo;
  if (zone === null) return null;
  return zone instanceof PyObject || typeof zone === 'string' ? new Zone(zone).name : undefined;
}
