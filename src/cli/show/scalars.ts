// Values that hold no others, spelled much as Python does.

import { Undecoded } from '../../export/json-tables.js';
import { spellNumber } from '../../export/json-text.js';
import { reprBytes, reprText } from '../../inspect/repr-text.js';
import { PyComplex } from '../../types/stdlib/complex.js';
import { PyByteArray } from '../../values/bytes.js';
import { PyFloat } from '../../values/float.js';
import { PyGlobal } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { isBytesLike, viewBytes } from '../../wire/bytes.js';
import { formatFloat } from '../../wire/literals.js';
import { counted, escapeText, formatCount, type Palette } from '../support/terminal.js';
import { headOf, shorten } from './width.js';

const LONGEST_NAME = 120;
const PYTHON_NAMES: Readonly<Record<string, string>> = {
  PyDate: 'date',
  PyTime: 'time',
  PyDateTime: 'datetime',
  PyTimeDelta: 'timedelta',
  DType: 'dtype',
};
const LARGEST_SPELLED = 10n ** 1000n;
const SMALLEST_SPELLED = -LARGEST_SPELLED;

/** A name from the file, made short and safe. */
export function spellName(name: string): string {
  return escapeText(shorten(name, LONGEST_NAME));
}

/** A float to six digits, which is as many as the eye takes in from an array. */
export function spellRounded(value: number): string {
  const isRoundable = Number.isFinite(value) && value !== 0;
  const digits = Math.abs(value) < 1e16 ? Math.max(6, Math.floor(Math.log10(Math.abs(value))) + 3) : 6;
  return formatFloat(isRoundable ? Number(value.toPrecision(Math.min(digits, 17))) : value);
}

/** Finding the digits of a huge integer takes seconds, so only their number is told. */
function spellInteger(value: bigint): string {
  if (value < LARGEST_SPELLED && value > SMALLEST_SPELLED) return String(value);
  let bits = 0;
  let top = value < 0n ? -value : value;
  for (let step = 2 ** 30; step >= 32; step /= 2) {
    const rest = top >> BigInt(step);
    if (rest >= 2n ** 64n) [top, bits] = [rest, bits + step];
  }
  const exponent = Math.log10(Number(top)) + bits * Math.log10(2);
  return `<int of about ${value < 0n ? '-' : ''}${(10 ** (exponent % 1)).toFixed(4)}e+${Math.floor(exponent)}>`;
}

/** Text or bytes in quotes, cut to about `length` columns with the full size after it. */
function spellQuoted(value: string | Uint8Array, length: number, colours: Palette): string {
  const isText = typeof value === 'string';
  const quoteHead = (count: number): string =>
    [...(isText ? reprText([headOf(value, count)]) : reprBytes(value.subarray(0, count)))].join('');
  let count = Math.min(value.length, length);
  let quoted = quoteHead(count);
  // Escapes take up to ten columns each.
  while (quoted.length > length + 8) {
    count = Math.floor((count * length) / quoted.length);
    quoted = quoteHead(count);
  }
  if (count === value.length) return colours.green(quoted);
  const size = isText ? `${formatCount(value.length)} characters` : counted(value.length, 'byte');
  return colours.green(quoted) + colours.dim(`… (${size})`);
}

/** The text of a value that has no members, with strings cut at `length`. */
export function spellScalar(value: unknown, length: number, colours: Palette): string {
  if (value === null) return colours.magenta('None');
  if (value === undefined) return colours.magenta('undefined');
  if (typeof value === 'boolean') return colours.magenta(value ? 'True' : 'False');
  if (typeof value === 'number') return colours.yellow(spellNumber(value));
  if (typeof value === 'bigint') return colours.yellow(spellInteger(value));
  if (typeof value === 'string') return spellQuoted(value, length, colours);
  if (value instanceof PyFloat || value instanceof PyComplex) return colours.yellow(String(value));
  if (value instanceof PyByteArray) return `bytearray(${spellQuoted(value, length, colours)})`;
  if (isBytesLike(value)) return spellQuoted(viewBytes(value), length, colours);
  if (value instanceof PyGlobal) return colours.cyan(`<${spellGlobal(value)}>`);
  if (typeof value === 'function') return colours.cyan(`<${spellName(value.name)}>`);
  if (value instanceof Undecoded) return colours.dim('<not decoded>');
  if (value instanceof Date) return `${colours.cyan('Date')}(${colours.blue(String(value.toJSON()))})`;
  const text = spellName(String(value));
  if (!(value instanceof Printable)) return colours.blue(text);
  if (value.toJSON() === null) return colours.magenta(text);
  const { name } = value.constructor;
  const kind = 'dtype' in value ? String(value.dtype) : (PYTHON_NAMES[name] ?? name.replace(/^Py/, ''));
  return `${colours.cyan(spellName(kind))}(${colours.blue(text)})`;
}

export function spellGlobal({ module, name }: PyGlobal): string {
  return `${spellName(module)}.${spellName(name)}`;
}
