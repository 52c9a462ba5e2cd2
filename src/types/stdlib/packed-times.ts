// How Python pickles dates and times: their fields packed into bytes, with the zone after them.
import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { PyObject, Transient } from '../../values/object.js';
import { atMost } from '../arguments.js';
import { PyDate, PyDateTime, PyTime, type Zone } from './datetime.js';

/** The bit of the month, or of the hour, in which Python keeps the fold. */
const FOLD_BIT = 0x80;
/** How many bytes Python packs each into. */
const DATE_SIZE = 4;
const TIME_SIZE = 6;

function unpack(args: readonly unknown[], size: number, context: ReadContext): Uint8Array {
  const bytes = context.bytesOf(atMost(2, args)[0]);
  if (bytes.length !== size) throw new RangeError(`its fields take ${size} bytes, not ${bytes.length}`);
  if (typeof args[1] === 'string') throw new TypeError('its zone is a string');
  return bytes;
}

/** The packed fields come first, and are copied. */
const borrowsBytes = (leading: unknown): boolean => leading === undefined;

function pack(type: object, fields: number[], tzinfo: object | null): PyObject {
  // A loop is faster than the constructor's copying.
  const packed = new Uint8Array(fields.length);
  for (let i = 0; i < fields.length; i++) packed[i] = fields[i];
  const bytes = new Transient(packed);
  return new PyObject(type, true, tzinfo === null ? [bytes] : [bytes, tzinfo]);
}

/** The microseconds take three bytes. */
const microsecondAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];

function readDate(args: readonly unknown[], context: ReadContext): PyDate {
  if (typeof args[0] === 'number') return Reflect.construct(PyDate, atMost(3, args));
  const bytes = unpack(atMost(1, args), DATE_SIZE, context);
  return new PyDate(bytes[0] * 256 + bytes[1], bytes[2], bytes[3]);
}

function readTime(args: readonly unknown[], context: ReadContext): PyTime {
  if (typeof args[0] === 'number') return Reflect.construct(PyTime, atMost(5, args));
  const bytes = unpack(args, TIME_SIZE, context);
  const fold = bytes[0] >> 7;
  return new PyTime(bytes[0] & ~FOLD_BIT, bytes[1], bytes[2], microsecondAt(bytes, 3), args[1] as Zone, fold);
}

function readDateTime(args: readonly unknown[], context: ReadContext): PyDateTime {
  if (typeof args[0] === 'number') return Reflect.construct(PyDateTime, atMost(8, args));
  const bytes = unpack(args, DATE_SIZE + TIME_SIZE, context);
  const year = bytes[0] * 256 + bytes[1];
  const month = bytes[2] & ~FOLD_BIT;
  const fold = bytes[2] >> 7;
  const microsecond = microsecondAt(bytes, 7);
  return new PyDateTime(year, month, bytes[3], bytes[4], bytes[5], bytes[6], microsecond, args[1] as Zone, fold);
}

export function reduceDateTime(value: PyDateTime): PyObject {
  const { year, month, day, hour, minute, second, microsecond: us, tzinfo, fold } = value;
  const fields = [year >> 8, year, month + fold * FOLD_BIT, day, hour, minute, second, us >> 16, us >> 8, us];
  return pack(PyDateTime, fields, tzinfo);
}

export function defineDateTimes(registry: Registry): void {
  registry.define<PyDate>(['datetime.date'], {
    type: PyDate,
    borrowsBytes,
    call: readDate,
    reduce: ({ year, month, day }) => pack(PyDate, [year >> 8, year, month, day], null),
  });
  registry.define<PyTime>(['datetime.time'], {
    type: PyTime,
    borrowsBytes,
    call: readTime,
    reduce: ({ hour, minute, second, microsecond: us, tzinfo, fold }) =>
      pack(PyTime, [hour + fold * FOLD_BIT, minute, second, us >> 16, us >> 8, us], tzinfo),
  });
  registry.define<PyDateTime>(['datetime.datetime'], {
    type: PyDateTime,
    borrowsBytes,
    call: readDateTime,
    reduce: reduceDateTime,
  });
}
