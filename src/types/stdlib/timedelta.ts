import type { Registry } from '../../registry/registry.js';
import { PyObject } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { atMost, integerIn } from '../arguments.js';

const MAX_SAFE = Number.MAX_SAFE_INTEGER;

export function pad(value: number | bigint, width: number): string {
  return String(value).padStart(width, '0');
}

/** Python's `timedelta`. As there, only `days` can be negative. */
export class PyTimeDelta extends Printable {
  readonly days: number;
  readonly seconds: number;
  readonly microseconds: number;

  /** Takes integers, and carries what is over into the next unit. */
  constructor(days = 0, seconds = 0, microseconds = 0) {
    super();
    const carriedSeconds = Math.floor(integerIn('microseconds', microseconds, -MAX_SAFE, MAX_SAFE) / 1e6);
    const allSeconds = integerIn('seconds', seconds, -MAX_SAFE, MAX_SAFE) + carriedSeconds;
    const carriedDays = Math.floor(allSeconds / 86400);
    this.days =
      integerIn('days', integerIn('days', days, -MAX_SAFE, MAX_SAFE) + carriedDays, -999_999_999, 999_999_999) + 0;
    this.seconds = allSeconds - carriedDays * 86400;
    this.microseconds = microseconds - carriedSeconds * 1e6;
  }

  totalSeconds(): number {
    return this.days * 86400 + this.seconds + this.microseconds / 1e6;
  }

  override toString(): string {
    const { days, seconds, microseconds } = this;
    const clock = `${Math.floor(seconds / 3600)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`;
    const dayText = days === 0 ? '' : `${days} day${Math.abs(days) === 1 ? '' : 's'}, `;
    return `${dayText}${clock}${microseconds === 0 ? '' : `.${pad(microseconds, 6)}`}`;
  }
}

export function defineTimeDelta(registry: Registry): void {
  registry.define<PyTimeDelta>(['datetime.timedelta'], {
    type: PyTimeDelta,
    call: (args) => new PyTimeDelta(...(atMost(3, args) as number[])),
    reduce: ({ days, seconds, microseconds }) => PyObject.call(PyTimeDelta, [days, seconds, microseconds]),
  });
}
