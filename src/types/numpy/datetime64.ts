import { pad } from '../stdlib/timedelta.js';

export const NOT_A_TIME = -(2n ** 63n);

const DAYS_IN_400_YEARS = 146097n;
const MS_PER_DAY = 86_400_000;
/** Each is a thousandth of the one before. */
const SECOND_UNITS = ['s', 'ms', 'us', 'ns', 'ps', 'fs', 'as'];
const COARSE_UNITS: Readonly<Record<string, { secondsPerTick: bigint; clockLength: number }>> = {
  h: { secondsPerTick: 3600n, clockLength: 2 },
  m: { secondsPerTick: 60n, clockLength: 5 },
};

function floorDivide(value: bigint, divisor: bigint): [quotient: bigint, remainder: bigint] {
  const remainder = ((value % divisor) + divisor) % divisor;
  return [(value - remainder) / divisor, remainder];
}

function formatYear(year: bigint): string {
  return year < 0n ? `-${pad(-year, 3)}` : pad(year, 4);
}

/** `Date` does the calendar within one 400-year cycle, so that any year can be told. */
function formatDay(days: bigint): string {
  const [cycles, day] = floorDivide(days, DAYS_IN_400_YEARS);
  const text = new Date(Number(day) * MS_PER_DAY).toISOString();
  return formatYear(BigInt(text.slice(0, 4)) + cycles * 400n) + text.slice(4, 10);
}

/** A datetime64 in ISO 8601, with as many digits as its unit has, as numpy prints it. */
export function formatDatetime64(ticks: bigint, fullUnit = 's'): string {
  const unit = fullUnit.replace(/^\d+/, '');
  const count = ticks * BigInt(Number.parseInt(fullUnit, 10) || 1);
  if (unit === 'Y') return formatYear(1970n + count);
  if (unit === 'M') {
    const [years, month] = floorDivide(count, 12n);
    return `${formatYear(1970n + years)}-${pad(month + 1n, 2)}`;
  }
  if (unit === 'W' || unit === 'D') return formatDay(unit === 'W' ? count * 7n : count);
  const places = Math.max(0, SECOND_UNITS.indexOf(unit) * 3);
  const { secondsPerTick, clockLength } = COARSE_UNITS[unit] ?? { secondsPerTick: 1n, clockLength: 8 };
  const [seconds, fraction] = floorDivide(count * secondsPerTick, 10n ** BigInt(places));
  const [days, second] = floorDivide(seconds, 86400n);
  const clock = new Date(Number(second) * 1000).toISOString().split('T')[1].slice(0, clockLength);
  return `${formatDay(days)}T${clock}${places > 0 ? `.${pad(fraction, places)}` : ''}`;
}
