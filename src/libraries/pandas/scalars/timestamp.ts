import { makeWritable } from '../../../types/libraries.js';
import { formatDatetime64 } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { equalityParts, Printable } from '../../../values/printable.js';
import {
  checkNanoseconds,
  checkUnit,
  fitsUnit,
  floorOf,
  NANOSECONDS,
  numpyTime,
  type TimeUnit,
  trimFraction,
} from './units.js';
import { formatOffset, offsetAt, readZone, type TimeZone, zoneToPython } from './zones.js';

/** `pandas.Timestamp`: a time to the nanosecond, and perhaps a zone. */
export class Timestamp extends Printable {
  static {
    makeWritable(Timestamp);
  }

  /** Nanoseconds since 1970, whatever the unit: in UTC if there is a zone, else on the wall clock. */
  readonly value: bigint;
  /** `'UTC'`, an offset such as `'+05:30'` or a name such as `'Europe/Oslo'`; inert data if the zone has no name. */
  readonly tz: string | PyObject | null;
  /** The resolution in which pandas stores it. */
  readonly unit: TimeUnit;

  /** Takes nanoseconds since 1970, which are naive unless `tz` is given, or a `Date`, which is in UTC unless it is. */
  constructor(time: bigint | Date, options: { tz?: string | PyObject | null; unit?: TimeUnit } = {}) {
    super();
    const isDate = time instanceof Date;
    if (isDate && Number.isNaN(time.getTime())) throw new RangeError('the Date is invalid');
    const value = isDate ? BigInt(time.getTime()) * NANOSECONDS.ms : time;
    const { tz = isDate ? 'UTC' : null, unit = isDate && !fitsUnit(value, 'ns') ? 'ms' : 'ns' } = options;
    this.unit = checkUnit(unit);
    this.value = checkNanoseconds(value, unit);
    this.tz = tz === null ? null : readZone(tz);
  }

  /** The instant, to the millisecond. A naive value is taken as UTC. */
  toDate(): Date {
    return new Date(Number(floorOf(this.value, NANOSECONDS.ms)));
  }

  override toString(): string {
    return this.toJSON().replace('T', ' ');
  }

  /** ISO 8601, with the wall-clock time and the offset of the zone. */
  override toJSON(): string {
    const offset = this.tz === null ? 0 : offsetAt(this.tz, Number(floorOf(this.value, NANOSECONDS.s)));
    const wall = trimFraction(formatDatetime64(this.value + BigInt(offset) * NANOSECONDS.s, 'ns'));
    return this.tz === null ? wall : wall + formatOffset(offset);
  }

  /** @internal */
  override [equalityParts](): unknown {
    return [this.value, this.tz === null];
  }

  /** @internal */
  toPython(): PyObject {
    const naive = PyObject.call('pandas.Timestamp', [numpyTime('datetime64', this.value, this.unit)]);
    return this.tz === null ? naive : inZone('Timestamp', naive, this.tz);
  }
}

/** Goes by way of UTC, since a wall-clock time can be ambiguous. */
export function inZone(type: 'Timestamp' | 'DatetimeIndex', naive: PyObject, zone: TimeZone): PyObject {
  const utc = PyObject.call(`pandas:${type}.tz_localize`, [naive, 'UTC']);
  return zone === 'UTC' ? utc : PyObject.call(`pandas:${type}.tz_convert`, [utc, zoneToPython(zone)]);
}
