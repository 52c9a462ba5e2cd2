// The codecs of dates, decimals and the like. They read to the `Py…` classes, and also write text or a `Date`.

import { PyDate, PyDateTime, PyTime } from '../types/stdlib/datetime.js';
import { PyDecimal } from '../types/stdlib/decimal.js';
import { PyPath } from '../types/stdlib/path.js';
import { PyTimeDelta } from '../types/stdlib/timedelta.js';
import { PyUUID } from '../types/stdlib/uuid.js';
import { isObject } from '../values/fields.js';
import { messageOf, quote } from '../wire/errors.js';
import type { Codec } from './codec.js';
import { leaf, tagOf } from './leaves.js';
import { Mismatch } from './mismatch.js';

const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const CLOCK = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)?(Z|[+-]\d\d:\d\d)?$/;
const DURATION = /^(?:(-?\d+) days?, )?(\d+):([0-5]\d):([0-5]\d)(?:\.(\d{1,6}))?$/;

function match(pattern: RegExp, text: string, example: string): (string | undefined)[] {
  const groups = pattern.exec(text)?.slice(1);
  if (!groups) throw new RangeError(`write it like "${example}"`);
  return groups;
}

const microsecondsOf = (digits = ''): number => Number(digits.padEnd(6, '0'));

function parseDay(text: string, example: string): [number, number, number] {
  const [year, month, day] = match(DAY, text, example).map(Number);
  return [year, month, day];
}

function parseClock(text: string, example: string): [number, number, number, number, string | null] {
  const [hour, minute, second = 0, fraction, zone = null] = match(CLOCK, text, example);
  return [Number(hour), Number(minute), Number(second), microsecondsOf(fraction), zone === 'Z' ? 'UTC' : zone];
}

function parseDateTime(text: string): PyDateTime {
  const example = '2024-07-01T12:30:00+02:00';
  const [day = '', clock = '00:00'] = match(/^(.{10})(?:[T ](.+))?$/, text, example);
  return new PyDateTime(...parseDay(day, example), ...parseClock(clock, example));
}

function parseDuration(text: string): PyTimeDelta {
  const [days = 0, hours, minutes, seconds, fraction] = match(DURATION, text, '2 days, 1:30:00');
  const allSeconds = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return new PyTimeDelta(Number(days), allSeconds, microsecondsOf(fraction));
}

/** Any other instant falls on different days in different zones. */
function dayOf(isoText: string): string {
  if (!isoText.endsWith('T00:00:00.000Z')) throw new RangeError('a Date stands for a day only at midnight UTC');
  return isoText.slice(0, 10);
}

/** `ofInstant` turns the ISO text of a `Date` into text for `parse`; without it, no `Date` is taken. */
function valueClass(
  Type: new (...args: never[]) => object,
  [pythonName, className]: [string, string],
  parse: (text: string) => object,
  ofInstant?: (isoText: string) => string,
): Codec {
  const fits = (value: unknown): boolean =>
    value instanceof Type || (ofInstant !== undefined && isObject(value) && tagOf(value) === 'Date');

  function convert(value: unknown): unknown {
    if (value instanceof Type) return value;
    const text = typeof value === 'string' ? value : ((value as Date).toJSON() ?? 'Invalid Date');
    try {
      return parse(typeof value !== 'string' && ofInstant ? ofInstant(text) : text);
    } catch (error) {
      throw new Mismatch(() => `expected a ${pythonName}, found ${quote(text)}: ${messageOf(error)}`);
    }
  }
  const expected = `a ${className}${ofInstant ? ', a Date' : ''} or its text`;
  return {
    // A Date that `dumps` wrote with no schema is read as a Date.
    read: leaf(`a ${pythonName}`, fits, convert),
    write: leaf(expected, (value) => typeof value === 'string' || fits(value), convert),
  };
}

export const datetime = valueClass(PyDateTime, ['datetime', 'PyDateTime'], parseDateTime, (text) => text);
export const date = valueClass(
  PyDate,
  ['date', 'PyDate'],
  (text) => new PyDate(...parseDay(text, '2024-07-01')),
  dayOf,
);
export const time = valueClass(PyTime, ['time', 'PyTime'], (text) => new PyTime(...parseClock(text, '12:30:00')));
export const timedelta = valueClass(PyTimeDelta, ['timedelta', 'PyTimeDelta'], parseDuration);
export const decimal = valueClass(PyDecimal, ['Decimal', 'PyDecimal'], (text) => new PyDecimal(text));
export const uuid = valueClass(PyUUID, ['UUID', 'PyUUID'], (text) => new PyUUID(text));
export const path = valueClass(PyPath, ['path', 'PyPath'], (text) => new PyPath(text));
