// pandas keeps an instant and a zone, where Python's datetime keeps a wall-clock time.
import { pad } from '../../../types/stdlib/timedelta.js';
import { offsetAtInstant, utcOffset, zoneNamed } from '../../../types/stdlib/timezone.js';
import { PyGlobal, PyObject } from '../../../values/object.js';

/** `'UTC'`, an offset such as `'+05:30'`, a name such as `'Europe/Oslo'`, or Python's object for a zone with no name. */
export type TimeZone = string | PyObject;

const DAY = 86400;
const LONGEST_NAME = 200;
const OFFSET = /^([+-])(\d\d):(\d\d)$/;
const NAMED = /^(pytz\._p|(backports\.)?zoneinfo\.ZoneInfo(\._unpickle)?)$/;
const FIXED = /^(datetime\.timezone|pytz\.(_UTC|FixedOffset)|dateutil\.tz(\.tz)?\.tz(utc|offset))$/;

const typeName = ({ type }: PyObject): string => (type instanceof PyGlobal ? String(type) : 'an unknown zone');

/** The name of a zone from a pickle, whichever of Python's libraries made it, or else the zone itself. */
export function readZone(zone: unknown): TimeZone {
  const name = zone instanceof PyObject ? nameOf(zone) : zone;
  if (typeof name === 'string' && name.length <= LONGEST_NAME) return name;
  if (zone instanceof PyObject) return zone;
  throw new TypeError('the time zone is neither a name nor an object');
}

function nameOf(zone: PyObject): unknown {
  const type = typeName(zone);
  if (NAMED.test(type)) return zone.args[0];
  if (type.endsWith('.tzfile') && typeof zone.args[1] === 'string')
    return /(?:^|\/zoneinfo\/)([A-Z][\w/+-]*)$/.exec(zone.args[1].slice(0, LONGEST_NAME))?.[1];
  const offset = FIXED.test(type) ? utcOffset(zone, 0, 0) : undefined;
  if (offset === undefined || offset % 60 !== 0) return undefined;
  return offset === 0 ? 'UTC' : formatOffset(offset);
}

export function describeZone(zone: TimeZone): string {
  return typeof zone === 'string' ? zone : typeName(zone);
}

/** pandas looks a name up in whichever library it uses for zones. */
export function zoneToPython(zone: TimeZone): unknown {
  return typeof zone === 'string' && OFFSET.test(zone) ? zoneNamed(zone) : zone;
}

export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const [hours, minutes, seconds] = [size / 3600, (size / 60) % 60, size % 60].map((part) => pad(Math.floor(part), 2));
  return `${offset < 0 ? '-' : '+'}${hours}:${minutes}${seconds === '00' ? '' : `:${seconds}`}`;
}

/** Whole seconds east of UTC at an instant. Where only Python can tell it is 0, so the time is still told truly. */
export function offsetAt(zone: TimeZone, instant: number): number {
  if (zone === 'UTC') return 0;
  if (typeof zone !== 'string') return Math.trunc(offsetOfObject(zone, instant) ?? 0);
  const fixed = OFFSET.exec(zone);
  if (fixed) return (fixed[1] === '-' ? -60 : 60) * (Number(fixed[2]) * 60 + Number(fixed[3]));
  try {
    return offsetAtInstant(zone, instant);
  } catch {
    // The runtime does not know the name, or the year is beyond a Date's.
    return 0;
  }
}

/** Such a zone answers for wall-clock times, so try the offsets of the day before and the day after. */
function offsetOfObject(zone: PyObject, instant: number): number | undefined {
  const [before, after] = [instant - DAY, instant + DAY].map((wall) => utcOffset(zone, wall, 0));
  if (before === undefined || after === undefined || before === after) return before;
  const holdsStill = utcOffset(zone, instant + before, 0) === before;
  return holdsStill ? before : after;
}
