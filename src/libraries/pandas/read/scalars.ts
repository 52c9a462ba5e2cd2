import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { readFrequency } from '../scalars/frequency.js';
import { type Bound, type Closed, Interval } from '../scalars/interval.js';
import { type Missing, NaT } from '../scalars/missing.js';
import { Period } from '../scalars/period.js';
import { Timedelta } from '../scalars/timedelta.js';
import { Timestamp } from '../scalars/timestamp.js';
import { check64Bits, checkUnit, NANOSECONDS, type TimeUnit } from '../scalars/units.js';
import { Zone } from '../scalars/zones.js';
import { classOf } from './layout.js';

/** numpy's numbers for the units. pandas before 1.5 gives none, and means nanoseconds. */
const UNITS = /* @__PURE__ */ new Map<unknown, TimeUnit>([
  [7, 's'],
  [8, 'ms'],
  [9, 'us'],
  [10, 'ns'],
  [undefined, 'ns'],
]);

/** Ticks and the number of their unit, or the `numpy.datetime64(ticks, unit)` that picklekit writes. */
function readTime(value: unknown, resolution: unknown): { nanoseconds: bigint; unit: TimeUnit } {
  const isScalar = value instanceof PyObject && /^numpy\.(datetime|timedelta)64$/.test(String(classOf(value)));
  const [ticks, name] = isScalar ? value.args : [value, UNITS.get(resolution)];
  const unit = checkUnit(name);
  return { nanoseconds: BigInt(check64Bits('the time', ticks)) * NANOSECONDS[unit], unit };
}

export function readTimestamp([value, freq, tz = null, resolution]: readonly unknown[]): Timestamp {
  // Numbers here would be a year, a month and a day, which pandas does not pickle.
  if (typeof freq === 'number') throw new TypeError('the frequency is a number');
  const { nanoseconds, unit } = readTime(value, resolution);
  return Timestamp.of(nanoseconds, unit, tz === null ? null : new Zone(tz, { isOfOneTimestamp: true }));
}

export function readTimedelta([value, resolution]: readonly unknown[]): Timedelta {
  const { nanoseconds, unit } = readTime(value, resolution);
  return new Timedelta(nanoseconds, { unit });
}

export function readPeriod([, freq, ordinal]: readonly unknown[]): Period | Missing {
  return ordinal === NOT_A_TIME ? NaT : new Period(ordinal as number, readFrequency(freq));
}

export function readInterval([left, right, closed]: readonly unknown[]): Interval {
  return new Interval(left as Bound, right as Bound, closed as Closed);
}
