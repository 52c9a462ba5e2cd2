import { makeWritable } from '../../../types/libraries.js';
import { formatDatetime64 } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { equalityParts, Printable } from '../../../values/printable.js';
import { checkOptionNames } from '../../../wire/option-names.js';
import {
  checkNanoseconds,
  checkUnit,
  fitsUnit,
  floorDivide,
  NANOSECONDS,
  numpyTime,
  type TimeUnit,
  trimFraction,
} from './units.js';
import { formatOffset, Zone } from './zones.js';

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
  readonly #zone: Zone | null;

  /** Takes nanoseconds since 1970, which are naive unless `tz` is given, or a `Date`, which is in UTC unless it is. */
  constructor(time: bigint | Date, options: { tz?: string | PyObject | null; unit?: TimeUnit } = {}) {
    super();
    checkOptionNames(options, 'Timestamp');
    const isDate = time instanceof Date;
    if (isDate && Number.isNaN(time.getTime())) throw new RangeError('the Date is invalid');
    const value = isDate ? BigInt(time.getTime()) * NANOSECONDS.ms : time;
    const { tz = isDate ? 'UTC' : null, unit = isDate && !fitsUnit(value, 'ns') ? 'ms' : 'ns' } = options;
    this.unit = checkUnit(unit);
    this.value = checkNanoseconds(value, unit);
    this.#zone = tz === null ? null : Zone.from(tz);
    this.tz = this.#zone?.name ?? this.#zone?.object ?? null;
  }

  /** @internal */
  static of(nanoseconds: bigint, unit: TimeUnit, zone: Zone | null): Timestamp {
    return new Timestamp(nanoseconds, { tz: zone as never, unit });
  }

  /** @internal */
  get zone(): Zone | null {
    return this.#zone;
  }

  /** The instant, to the millisecond. A naive value is taken as UTC. */
  toDate(): Date {
    return new Date(Number(floorDivide(this.value, NANOSECONDS.ms)));
  }

  override toString(): string {
    return this.toJSON().replace('T', ' ');
  }

  /** ISO 8601, with the wall-clock time and the offset of the zone. */
  override toJSON(): string {
    const offset = this.#zone?.offsetAt(Number(floorDivide(this.value, NANOSECONDS.s))) ?? 0;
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
    return this.#zone ? inZone('Timestamp', naive, this.#zone) : naive;
  }
}

/** Times are put in their zone by way of UTC, since a wall-clock time can be ambiguous. */
export function inZone(type: 'Timestamp' | 'DatetimeIndex', naive: PyObject, zone: Zone): PyObject {
  const utc = PyObject.call(`pandas:${type}.tz_localize`, [naive, 'UTC']);
  const target = zone.toPython();
  return target === 'UTC' ? utc : PyObject.call(`pandas:${type}.tz_convert`, [utc, target]);
}
