// The frequency of a period. pandas has renamed most of them, and pickles some as text and some as objects.

import { integerIn } from '../../../types/arguments.js';
import { isPlainObject } from '../../../values/fields.js';
import { PyGlobal, PyObject } from '../../../values/object.js';
import { quote } from '../../../wire/errors.js';

const MONTHS = [undefined, 'JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const WEEKDAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'];

interface Span {
  /** Today's code, and then the older one. */
  readonly codes: readonly string[];
  /** The class in `pandas.tseries.offsets`. */
  readonly offset: string;
  /** The months or days on which it can end, the last being the usual one, and the attribute that says which. */
  readonly ends?: readonly (string | undefined)[];
  readonly attribute?: string;
}

const SPANS: readonly Span[] = [
  { codes: ['Y', 'A'], offset: 'YearEnd', ends: MONTHS, attribute: 'month' },
  { codes: ['Q'], offset: 'QuarterEnd', ends: MONTHS, attribute: 'startingMonth' },
  { codes: ['M'], offset: 'MonthEnd' },
  { codes: ['W'], offset: 'Week', ends: WEEKDAYS, attribute: 'weekday' },
  { codes: ['B'], offset: 'BusinessDay' },
  { codes: ['D'], offset: 'Day' },
  { codes: ['h', 'H'], offset: 'Hour' },
  { codes: ['min', 'T'], offset: 'Minute' },
  { codes: ['s', 'S'], offset: 'Second' },
  { codes: ['ms', 'L'], offset: 'Milli' },
  { codes: ['us', 'U'], offset: 'Micro' },
  { codes: ['ns', 'N'], offset: 'Nano' },
];

export interface Frequency {
  readonly count: number;
  readonly span: Span;
  /** Python's number for the month or the weekday on which the span ends. */
  readonly end: number | undefined;
}

function checked(count: unknown, span: Span, end: unknown): Frequency {
  if (span.ends && !(typeof end === 'number' && span.ends[end])) throw new RangeError('the frequency has no such end');
  return { count: integerIn('the multiple', count, 1, 1e15), span, end: span.ends && (end as number) };
}

/** Reads text such as `'2Q-DEC'`. */
export function parseFrequency(text: string): Frequency {
  const [, count, code, end] = /^(\d{0,15})([A-Za-z]{1,3})(?:-([A-Z]{3}))?$/.exec(text) ?? [];
  const span = SPANS.find(({ codes }) => codes.includes(code));
  if (!span || (end && !span.ends)) throw new TypeError(`${quote(String(text))} is not the frequency of a period`);
  return checked(Number(count || 1), span, span.ends && (end ? span.ends.indexOf(end) : span.ends.length - 1));
}

/** Today's text for a frequency from a pickle. */
export function readFrequency(value: unknown): string {
  if (typeof value === 'string') return formatFrequency(parseFrequency(value.replace(/^period\[(.*)\]$/, '$1')));
  const { type, args = [], state } = value instanceof PyObject ? value : ({} as Partial<PyObject>);
  const span = SPANS.find(({ offset }) => type instanceof PyGlobal && type.name === offset);
  if (!span) throw new TypeError('the frequency is not that of a period');
  const read = (name: string): unknown =>
    state instanceof Map ? state.get(name) : isPlainObject(state) ? state[name] : undefined;
  return formatFrequency(checked(args[0] ?? read('n'), span, args[2] ?? read(span.attribute ?? '')));
}

export function formatFrequency({ count, span, end }: Frequency): string {
  return `${count === 1 ? '' : count}${span.codes[0]}${end === undefined ? '' : `-${span.ends?.[end]}`}`;
}

/** As an object, since no text suits every version of pandas. */
export function frequencyToPython(text: string): PyObject {
  const { count, span, end } = parseFrequency(text);
  return PyObject.call(`pandas.tseries.offsets.${span.offset}`, end === undefined ? [count] : [count, false, end]);
}
