import { integer } from '../../../types/arguments.js';
import { PyObject } from '../../../values/object.js';

/** The resolutions that pandas has for times. */
export type TimeUnit = 's' | 'ms' | 'us' | 'ns';

export const NANOSECONDS: Readonly<Record<TimeUnit, bigint>> = { s: 1_000_000_000n, ms: 1_000_000n, us: 1000n, ns: 1n };

export function checkUnit(unit: unknown): TimeUnit {
  if (typeof unit === 'string' && Object.hasOwn(NANOSECONDS, unit)) return unit as TimeUnit;
  throw new TypeError("the unit is 's', 'ms', 'us' or 'ns'");
}

/** Checked before any arithmetic, since an integer in a pickle can be a megabyte long. */
export function check64Bits(name: string, value: unknown): number | bigint {
  const word = integer(name, value);
  if (word < -(2 ** 63) || word >= 2 ** 64) throw new RangeError(`${name} must fit in 64 bits`);
  return word;
}

/** Whether numpy's 64 bits hold the time in this unit; their lowest value stands for NaT. */
export function fitsUnit(nanoseconds: bigint, unit: TimeUnit): boolean {
  const ticks = nanoseconds / NANOSECONDS[unit];
  return ticks * NANOSECONDS[unit] === nanoseconds && ticks > -(2n ** 63n) && ticks < 2n ** 63n;
}

export function checkNanoseconds(value: unknown, unit: TimeUnit): bigint {
  if (typeof value !== 'bigint') throw new TypeError('the nanoseconds must be a bigint');
  if (!fitsUnit(value, unit)) throw new RangeError(`the time is too large or too fine for the unit '${unit}'`);
  return value;
}

/** A numpy scalar, which tells pandas the unit too. */
export function numpyTime(type: 'datetime64' | 'timedelta64', nanoseconds: bigint, unit: TimeUnit): PyObject {
  return PyObject.call(`numpy.${type}`, [nanoseconds / NANOSECONDS[unit], unit]);
}

/** As pandas prints a time of day: with no fraction, or six digits of it, or nine. */
export function trimFraction(text: string): string {
  return text.replace(/\.0{9}$|000$/, '');
}

/** Division that rounds down, as times before 1970 need. */
export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}
