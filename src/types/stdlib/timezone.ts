// Time zones stay inert PyObjects, so that they write back as they came. This file reads their offsets.
import type { Registry } from '../../registry/registry.js';
import { asFields, type Fields } from '../../values/fields.js';
import { unwrapFloat } from '../../values/float.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { PyTimeDelta } from './timedelta.js';

/** A zone's offset from UTC in seconds at a wall-clock time, which is given in seconds as if it were UTC. */
type Offsets = (zone: PyObject, wall: number, fold: number) => unknown;

const DAY = 86400;
const LONGEST_NAME = 100;
const MOST_CACHED = 10_000;
const seconds = (delta: unknown): number | undefined =>
  delta instanceof PyTimeDelta ? delta.totalSeconds() : undefined;
const stateOf = (object: unknown): Fields => (object instanceof PyObject && asFields(object.state)) || {};
const byKey: Offsets = ({ args }, wall, fold) =>
  typeof args[0] === 'string' && args[0].length < LONGEST_NAME ? offsetAtWall(args[0], wall, fold) : undefined;

const ZONES: Readonly<Record<string, Offsets>> = {
  'datetime.timezone': ({ args }) => seconds(args[0]),
  'zoneinfo.ZoneInfo': byKey,
  'zoneinfo:ZoneInfo._unpickle': byKey,
  'backports.zoneinfo:ZoneInfo._unpickle': byKey,
  'pytz._UTC': () => 0,
  'pytz.FixedOffset': ({ args }) => Number(unwrapFloat(args[0])) * 60,
  'pytz._p': (zone, wall, fold) => zone.args[1] ?? byKey(zone, wall, fold),
  'dateutil.tz.tz.tzutc': () => 0,
  'dateutil.tz.tz.tzoffset': (zone) => seconds(stateOf(zone)._offset),
  'dateutil.tz.tz.tzlocal': (zone) => (stateOf(zone)._hasdst ? undefined : seconds(stateOf(zone)._std_offset)),
  'dateutil.tz.tz.tzfile': offsetFromTable,
  'dateutil.zoneinfo.tzfile': offsetFromTable,
  'dateutil.tz.tz._ttinfo': () => undefined,
};

export function defineZones(registry: Registry): void {
  registry.define(Object.keys(ZONES), {});
}

/** The zone for `'UTC'`, an offset such as `'+05:30'`, or a name such as `'Europe/Oslo'`. */
export function zoneNamed(name: string): PyObject {
  const offset = name === 'UTC' ? 0 : parseOffset(name);
  if (offset !== undefined) return PyObject.call('datetime.timezone', [new PyTimeDelta(0, offset)]);
  formatterOf(name);
  return PyObject.call('zoneinfo.ZoneInfo', [name]);
}

/** Seconds east of UTC, or `undefined` for a kind of zone that only Python can work out. */
export function utcOffset(zone: unknown, wall: number, fold: number): number | undefined {
  if (!(zone instanceof PyObject && zone.type instanceof PyGlobal)) return undefined;
  const { module, name } = zone.type;
  if (module.length + name.length > LONGEST_NAME) return undefined;
  const key = `${module === 'dateutil.tz' ? 'dateutil.tz.tz' : module}${name.includes('.') ? ':' : '.'}${name}`;
  try {
    const offset = unwrapFloat(ZONES[key]?.(zone, wall, fold));
    return typeof offset === 'number' && Math.abs(offset) < DAY ? offset : undefined;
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
    if (recentOffsets.size >= MOST_CACHED) recentOffsets.clear();
    recentOffsets.set(key, Number.NaN);
    recentOffsets.set(key, offsetAtInstant(timeZone, instant));
  }
  return recentOffsets.get(key) as number;
}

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

/** dateutil pickles the zone's whole table: the wall times of its changes, and the rule that starts at each. */
function offsetFromTable(zone: PyObject, wall: number, fold: number): unknown {
  const { _trans_list: changes, _trans_idx: rules, _ttinfo_before: first, _ttinfo_std: standard } = stateOf(zone);
  if (!Array.isArray(changes) || !Array.isArray(rules)) return undefined;
  const offsetFrom = (index: number): number => {
    const rule = index + 1 >= changes.length ? standard : index < 0 ? first : rules[index];
    return Number(unwrapFloat(stateOf(rule).offset));
  };
  let [low, high] = [0, changes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (changes[middle] <= wall) low = middle + 1;
    else high = middle;
  }
  const last = low - 1;
  const isRepeated = last > 0 && wall < changes[last] + offsetFrom(last - 1) - offsetFrom(last);
  return offsetFrom(isRepeated && !fold ? last - 1 : last);
}
