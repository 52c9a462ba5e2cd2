// Time zones stay inert PyObjects, so that they write back as they came. This file reads their offsets.
import type { Registry } from '../../registry/registry.js';
import { describe } from '../../values/fields.js';
import { normalForm, PyGlobal, PyObject } from '../../values/object.js';
import { quote } from '../../wire/errors.js';
import { numberOf, offsetFromRules, offsetFromTable, secondsOf, stateOf } from './dateutil.js';
import { PyTimeDelta } from './timedelta.js';

/** A zone's offset from UTC in seconds at a wall-clock time, which is given in seconds as if it were UTC. */
type OffsetReader = (zone: PyObject, wall: number, fold: number) => unknown;

const DAY = 86400;
const MAX_NAME_LENGTH = 100;
const MAX_CACHED_OFFSETS = 10_000;

const byZoneName: OffsetReader = ({ args }, wall, fold) =>
  typeof args[0] === 'string' && args[0].length < MAX_NAME_LENGTH ? offsetAtWall(args[0], wall, fold) : undefined;
const inSeconds: OffsetReader = ({ args }) => args[0];

/** The zones of Python, pytz and dateutil. */
const ZONES: Readonly<Record<string, OffsetReader>> = {
  'datetime.timezone': ({ args }) => secondsOf(args[0]),
  'zoneinfo.ZoneInfo': byZoneName,
  'zoneinfo:ZoneInfo._unpickle': byZoneName,
  'backports.zoneinfo:ZoneInfo._unpickle': byZoneName,
  'pytz._UTC': () => 0,
  'pytz.FixedOffset': ({ args }) => numberOf(args[0]) * 60,
  'pytz._p': (zone, wall, fold) => zone.args[1] ?? byZoneName(zone, wall, fold),
  'dateutil.tz.tz.tzutc': () => 0,
  'dateutil.tz.tz.tzoffset': fixedOffset,
  'dateutil.tz.tz.tzlocal': (zone) => (stateOf(zone)._hasdst ? undefined : secondsOf(stateOf(zone)._std_offset)),
  'dateutil.tz.tz.tzrange': offsetFromRules,
  'dateutil.tz.tz.tzstr': offsetFromRules,
  'dateutil.tz.tz.tzfile': offsetFromTable,
  'dateutil.zoneinfo.tzfile': offsetFromTable,
  'dateutil.tz.tz._ttinfo': () => undefined,
};

/** Other libraries' zones, by patterns for their names. Many have copied a `UTC` and a `FixedOffset` from Python's manual. */
const OTHER_ZONES: readonly (readonly [RegExp, OffsetReader])[] = [
  [/^pydantic_core\..*TzInfo$|^ciso8601\.|^pendulum\..*FixedTimezone$/, inSeconds],
  [/^pendulum\.|[.:]ZoneInfo\._unpickle$/, byZoneName],
  [/\._?utc$/i, () => 0],
  [/\._?Fixed\w*$/, fixedOffset],
];

/** The timedelta that a zone has as its first argument or as its offset attribute. */
function fixedOffset(zone: PyObject): number | undefined {
  const { _offset, _FixedOffset__offset } = stateOf(zone);
  return secondsOf(_offset ?? _FixedOffset__offset ?? zone.args[0]);
}

export function defineZones(registry: Registry): void {
  registry.define(Object.keys(ZONES), {});
}

/** The zone for `'UTC'`, an offset such as `'+05:30'`, or a name such as `'Europe/Oslo'`. */
export function zoneNamed(given: string): PyObject {
  const name = given === 'UTC' || parseOffset(given) !== undefined ? given : realZoneName(given);
  if (name === undefined) throw new RangeError(`${quote(given)} is not a time zone that this runtime knows`);
  const offset = name === 'UTC' ? 0 : parseOffset(name);
  if (offset === undefined) return PyObject.call('zoneinfo.ZoneInfo', [name]);
  return PyObject.call('datetime.timezone', [new PyTimeDelta(0, offset)]);
}

/** A word in lower case, a long one in capitals, or a short first one such as `Us`. */
const WRONG_CASE = /(^|[/_])[a-z]|[A-Z]{5}|\/[A-Z]{4}|^(?!Etc)[A-Z][a-z]{1,2}\b|^ETC|^ASIA|Utc|Gmt/;

/** A zone's name as Python needs it: `Intl` takes one in any case, and Python does not. `undefined` if it is not known. */
export function realZoneName(name: string): string | undefined {
  try {
    const known = formatterOf(name).resolvedOptions().timeZone;
    // `Intl` gives another name for an alias, such as Asia/Calcutta for Asia/Kolkata, so one that looks right is kept.
    return known.toLowerCase() === name.toLowerCase() || WRONG_CASE.test(name) ? known : name;
  } catch {
    return undefined;
  }
}

/** The zone's class, for a message. */
export function describeZone(zone: unknown): string {
  const type = zone instanceof PyObject && normalForm(zone).type;
  return type instanceof PyGlobal ? String(type) : describe(zone);
}

/** Seconds east of UTC, or `undefined` for a kind of zone that only Python can work out. */
export function utcOffset(zone: unknown, wall: number, fold: number): number | undefined {
  if (!(zone instanceof PyObject)) return undefined;
  const normal = normalForm(zone);
  if (!(normal.type instanceof PyGlobal)) return undefined;
  const { module, name } = normal.type;
  if (module.length + name.length > MAX_NAME_LENGTH) return undefined;
  const key = `${module === 'dateutil.tz' ? 'dateutil.tz.tz' : module}${name.includes('.') ? ':' : '.'}${name}`;
  const readOffset = ZONES[key] ?? OTHER_ZONES.find(([pattern]) => pattern.test(key))?.[1];
  try {
    const offset = numberOf(readOffset?.(normal, wall, fold));
    return Math.abs(offset) < DAY ? offset : undefined;
  } catch {
    // The runtime does not know the zone's name.
    return undefined;
  }
}

function parseOffset(text: string): number | undefined {
  const match = /^([+−-])([01]\d|2[0-3]):([0-5]\d)(?::(\d\d))?$/.exec(text);
  if (!match) return undefined;
  const size = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
  return match[1] === '+' ? size : 0 - size;
}

const formatters = /* @__PURE__ */ new Map<string, Intl.DateTimeFormat>();

function formatterOf(timeZone: string): Intl.DateTimeFormat {
  const key = timeZone.toLowerCase();
  const formatter = formatters.get(key) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formatters.set(key, formatter);
  return formatter;
}

/** A named zone's offset at an instant, which is in seconds. */
export function offsetAtInstant(timeZone: string, instant: number): number {
  const [, offset] = formatterOf(timeZone)
    .format(instant * 1000)
    .split('GMT');
  return parseOffset(offset) ?? 0;
}

const recentOffsets = /* @__PURE__ */ new Map<string, number>();

/** `Intl` is slow, and a datetime that is a key asks several times. A zone that it does not know throws once, and is then NaN. */
function cachedOffset(timeZone: string, instant: number): number {
  const key = `${instant} ${timeZone}`;
  if (!recentOffsets.has(key)) {
    if (recentOffsets.size >= MAX_CACHED_OFFSETS) recentOffsets.clear();
    recentOffsets.set(key, Number.NaN);
    recentOffsets.set(key, offsetAtInstant(timeZone, instant));
  }
  return recentOffsets.get(key) as number;
}

/** A named zone's offset at a wall-clock time. */
function offsetAtWall(timeZone: string, wall: number, fold: number): number {
  const midnight = Math.floor(wall / DAY) * DAY;
  const before = cachedOffset(timeZone, midnight - DAY);
  if (Number.isNaN(before)) return before;
  const after = cachedOffset(timeZone, midnight + 2 * DAY);
  if (before === after) return before;
  const [fitsBefore, fitsAfter] = [before, after].map((offset) => cachedOffset(timeZone, wall - offset) === offset);
  // In an hour that came twice or never, the fold chooses.
  if (fitsBefore === fitsAfter) return fold ? after : before;
  return fitsBefore ? before : after;
}
