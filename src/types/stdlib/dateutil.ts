// The zones of dateutil that change with the season. Each pickles all that its offset follows from.
import { flattenState } from '../../values/attributes.js';
import type { Fields } from '../../values/fields.js';
import { unwrapFloat } from '../../values/float.js';
import { PyObject } from '../../values/object.js';
import { PyTimeDelta } from './timedelta.js';

const DAY = 86400;

export function secondsOf(delta: unknown): number | undefined {
  return delta instanceof PyTimeDelta ? delta.totalSeconds() : undefined;
}

/** NaN for anything else. `Number` would take its time to make text of a long list. */
export function numberOf(value: unknown): number {
  const number = unwrapFloat(value);
  return typeof number === 'number' ? number : Number.NaN;
}

export function stateOf(object: unknown): Fields {
  return (object instanceof PyObject && flattenState(object.state)) || {};
}

/** A `tzfile` has a table: the wall times of its changes, and the rule that starts at each. */
export function offsetFromTable(zone: PyObject, wall: number, fold: number): unknown {
  const { _trans_list: changes, _trans_idx: rules, _ttinfo_before: first, _ttinfo_std: standard } = stateOf(zone);
  if (!Array.isArray(changes) || !Array.isArray(rules)) return undefined;
  const offsetFrom = (index: number): number => {
    const rule = index + 1 >= changes.length ? standard : index < 0 ? first : rules[index];
    return numberOf(stateOf(rule).offset);
  };
  let [low, high] = [0, changes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numberOf(changes[middle]) <= wall) low = middle + 1;
    else high = middle;
  }
  const last = low - 1;
  const isRepeated = last > 0 && wall < numberOf(changes[last]) + offsetFrom(last - 1) - offsetFrom(last);
  return offsetFrom(isRepeated && !fold ? last - 1 : last);
}

/** A `tzstr` or `tzrange` has two offsets, and a rule each for when in the year summer time starts and ends. */
export function offsetFromRules(zone: PyObject, wall: number, fold: number): number | undefined {
  const { _std_offset, _dst_offset, _start_delta: startRule, _end_delta: endRule } = stateOf(zone);
  const [standard, summer] = [_std_offset, _dst_offset].map((offset) => Number(secondsOf(offset)));
  if (!startRule) return standard;
  const year = new Date(wall * 1000).getUTCFullYear();
  const [start, end] = [startRule, endRule].map((rule) => applyRule(stateOf(rule), year));
  if (Number.isNaN(start + end)) return undefined;
  // The end is in standard time, so the hour after it comes twice.
  if (wall >= end && wall < end + summer - standard) return fold ? standard : summer;
  const isSummer = start < end ? wall >= start && wall < end : wall >= start || wall < end;
  return isSummer ? summer : standard;
}

/** The wall time that a `relativedelta` leads to from the start of the year. */
function applyRule(rule: Fields, year: number): number {
  const lengthOf = (month: number): number => new Date(Date.UTC(year, month, 0)).getUTCDate();
  // A field in the singular is set, and one in the plural is added.
  const part = (name: string, initial = 0): number => numberOf(rule[name] ?? initial) + numberOf(rule[`${name}s`]);
  const month = part('month', 1);
  const leapDays = month > 2 && lengthOf(2) === 29 ? numberOf(rule.leapdays) : 0;
  const day = Math.min(numberOf(rule.day ?? 1), lengthOf(month)) + numberOf(rule.days) + leapDays;
  const time = Date.UTC(year, month - 1, day, part('hour'), part('minute'), part('second')) / 1000;
  if (!rule.weekday) return time;
  // On to the nth such weekday, or back if n is negative. Python counts weekdays from Monday.
  const [weekday, n] = ['weekday', 'n'].map((name) => numberOf(stateOf(rule.weekday)[name]));
  const direction = n < 0 ? -1 : 1;
  const daysToFirst = (direction * (weekday + 1 - new Date(time * 1000).getUTCDay()) + 7) % 7;
  return time + direction * (daysToFirst + (Math.abs(n || 1) - 1) * 7) * DAY;
}
