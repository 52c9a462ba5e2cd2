// pandas keeps an instant and a zone, where Python's datetime keeps a wall-clock time.
import { pad } from '../../../types/stdlib/timedelta.js';
import { describeZone, offsetAtInstant, realZoneName, utcOffset, zoneNamed } from '../../../types/stdlib/timezone.js';
import { PyObject } from '../../../values/object.js';
import { PicklingError, quote } from '../../../wire/errors.js';

const DAY = 86400;
const LONGEST_NAME = 200;
/** pytz knows only the changes of the clock within this many seconds of 1970: from late 1901 to early 2038. */
const PYTZ_REACH = 2 ** 31;
const OFFSET = /^([+-])(\d\d):(\d\d)$/;
const TYPES_WITH_NAME = /^(pytz\._p|(backports\.)?zoneinfo\.ZoneInfo(\._unpickle)?)$/;
const TYPES_WITH_FIXED_OFFSET = /^(datetime\.timezone|pytz\.(_UTC|FixedOffset)|dateutil\.tz(\.tz)?\.tz(utc|offset))$/;
/** Names that pandas understands, though no table of zones has them. */
const PANDAS_OWN_NAMES = /^(dateutil\/|UTC|tzlocal\(\))/;

/** Looking a name up is slow, and a program makes many timestamps in one zone. */
let lastNamed: { readonly given: string; readonly zone: Zone } | undefined;

interface ZoneOrigin {
  /** pytz has an object for each offset of a zone. A timestamp holds the one that applies to it, and a column does not. */
  readonly isOfOneTimestamp?: boolean;
  /** Whether the name alone gives an equal zone, as in pandas 3. Before it, zoneinfo's and pytz's dtypes differ. */
  readonly isZoneinfoUsual?: boolean;
}

/** A time zone: a name, or the object of whichever Python library made it. */
export class Zone {
  /** `'UTC'`, an offset such as `'+05:30'` or a name such as `'Europe/Oslo'`; absent if the zone has none of them. */
  readonly name: string | undefined;
  readonly object: PyObject | undefined;
  readonly #objectType: string;
  /** The one offset, where a pickle says which applies. */
  readonly #knownOffset: number | undefined;
  readonly #isWrittenByName: boolean;

  constructor(zone: unknown, { isOfOneTimestamp = false, isZoneinfoUsual = isOfOneTimestamp }: ZoneOrigin = {}) {
    this.object = zone instanceof PyObject ? zone : undefined;
    this.#objectType = this.object ? describeZone(this.object) : '';
    const name = this.object ? nameOf(this.object, this.#objectType) : zone;
    this.name = typeof name === 'string' && name.length <= LONGEST_NAME ? name : undefined;
    if (this.name === undefined && !this.object) throw new TypeError('the time zone is neither a name nor an object');
    const hasOffset = isOfOneTimestamp && this.#objectType === 'pytz._p' && this.object?.args[1] !== undefined;
    this.#knownOffset = hasOffset ? utcOffset(zone, 0, 0) : undefined;
    // Not every pandas has pytz installed, and pandas 1.5 misprints zoneinfo's repeated hour.
    this.#isWrittenByName = (isZoneinfoUsual ? /^(pytz|backports|zoneinfo)\./ : /^(pytz|backports)\./).test(
      this.#objectType,
    );
  }

  /** The zone that a program asks for. JavaScript takes `'europe/oslo'`, where Python needs the real spelling. */
  static from(zone: unknown): Zone {
    if (zone instanceof Zone) return zone;
    if (typeof zone !== 'string' || OFFSET.test(zone)) return new Zone(zone);
    if (lastNamed?.given !== zone) lastNamed = { given: zone, zone: new Zone(realZoneName(zone) ?? zone) };
    return lastNamed.zone;
  }

  /** Whole seconds east of UTC at an instant. Where only Python can tell it is 0, so the time is still told truly. */
  offsetAt(instant: number): number {
    const { name, object } = this;
    if (this.#knownOffset !== undefined) return Math.trunc(this.#knownOffset);
    // dateutil pickles the zone's whole table.
    if (name === undefined || this.#objectType.endsWith('.tzfile'))
      return Math.trunc(offsetOfObject(object as PyObject, instant) ?? offsetOfName(name ?? 'UTC', instant));
    if (this.#objectType !== 'pytz._p') return offsetOfName(name, instant);
    if (instant < -PYTZ_REACH && object?.args[3] === 'LMT') return Math.trunc(utcOffset(object, 0, 0) ?? 0);
    // pytz rounds every offset to whole minutes.
    return Math.round(offsetOfName(name, Math.min(instant, PYTZ_REACH - 1)) / 60) * 60;
  }

  toString(): string {
    return this.name ?? this.#objectType;
  }

  /** The object that was read, or else a name, which pandas looks up in the library that it prefers. */
  toPython(): unknown {
    const { name, object } = this;
    if (name === undefined || (object && !this.#isWrittenByName)) return object;
    if (OFFSET.test(name)) return zoneNamed(name);
    if (object || PANDAS_OWN_NAMES.test(name) || realZoneName(name)) return name;
    const advice = "if Python knows it, give the zone as PyObject.call('zoneinfo.ZoneInfo', [name])";
    throw new PicklingError('dtype', `the time zone ${quote(name)} is not known; ${advice}`);
  }
}

function nameOf(zone: PyObject, type: string): unknown {
  if (TYPES_WITH_NAME.test(type)) return zone.args[0];
  if (type.endsWith('.tzfile') && typeof zone.args[1] === 'string')
    return /(?:^|\/zoneinfo\/)([A-Z][\w/+-]*)$/.exec(zone.args[1].slice(0, LONGEST_NAME))?.[1];
  const offset = TYPES_WITH_FIXED_OFFSET.test(type) ? utcOffset(zone, 0, 0) : undefined;
  if (offset === undefined || offset % 60 !== 0) return undefined;
  return offset === 0 ? 'UTC' : formatOffset(offset);
}

export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const [hours, minutes, seconds] = [size / 3600, (size / 60) % 60, size % 60].map((part) => pad(Math.floor(part), 2));
  return `${offset < 0 ? '-' : '+'}${hours}:${minutes}${seconds === '00' ? '' : `:${seconds}`}`;
}

function offsetOfName(name: string, instant: number): number {
  if (name === 'UTC') return 0;
  const fixed = OFFSET.exec(name);
  if (fixed) return (fixed[1] === '-' ? -60 : 60) * (Number(fixed[2]) * 60 + Number(fixed[3]));
  try {
    return offsetAtInstant(name, instant);
  } catch {
    // The runtime does not know the name, or the year is beyond a Date's.
    return 0;
  }
}

/** Python's zones answer for wall-clock times, so this tries the offsets of the day before and the day after. */
function offsetOfObject(zone: PyObject, instant: number): number | undefined {
  const [before, after] = [instant - DAY, instant + DAY].map((wall) => utcOffset(zone, wall, 0));
  if (before === undefined || after === undefined || before === after) return before;
  const isBeforeChange = utcOffset(zone, instant + before, 0) === before;
  return isBeforeChange ? before : after;
}
