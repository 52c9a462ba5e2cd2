// Values that hold no others, spelled much as Python does.
import { PyComplex } from '../types/stdlib/complex.js';
import { PyByteArray } from '../values/bytes.js';
import { PyFloat } from '../values/float.js';
import { foldCode, PyGlobal } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { spellNumber } from './numbers.js';
import { reprBytes, reprText } from './repr-text.js';
import { bytesOf, shapeOf } from './shape-of.js';
import { Undecoded } from './table.js';
import { counted, headOf, spellName } from './text.js';

/** What a piece of text is, so that it can be given a colour. */
export type Tone = 'name' | 'attribute' | 'string' | 'number' | 'constant' | 'value' | 'muted' | 'cycle';

/** Marks a piece of text as having a tone, or gives it back unchanged. */
export type Paint = (tone: Tone, text: string) => string;

const LARGEST_SPELLED = 10n ** 1000n;
const SMALLEST_SPELLED = -LARGEST_SPELLED;

/** The text of a scalar, with strings and bytes cut at about `length` columns. */
export function reprScalar(value: unknown, length: number, paint: Paint): string {
  if (value === null) return paint('constant', 'None');
  if (value === undefined) return paint('constant', 'undefined');
  if (typeof value === 'boolean') return paint('constant', value ? 'True' : 'False');
  if (typeof value === 'number') return paint('number', spellNumber(value));
  if (typeof value === 'bigint') return paint('number', spellInteger(value));
  if (typeof value === 'string') return spellQuoted(value, length, paint);
  if (value instanceof PyFloat || value instanceof PyComplex) return paint('number', String(value));
  if (value instanceof PyByteArray) return `bytearray(${spellQuoted(value, length, paint)})`;
  const bytes = bytesOf(value);
  if (bytes) return spellQuoted(bytes, length, paint);
  const global = foldCode(value);
  if (global instanceof PyGlobal) return paint('name', `<${spellName(global.module)}.${spellName(global.name)}>`);
  if (typeof value === 'function') return paint('name', `<${spellName(value.name)}>`);
  if (value instanceof Undecoded) return paint('muted', '<not decoded>');
  if (value instanceof Date) return `${paint('name', 'Date')}(${paint('value', String(value.toJSON()))})`;
  // A Fraction's parts may be huge too.
  if (Object.values(value).some(isHuge)) return `${paint('name', shapeOf(value).typeName)}(<over 1,000 digits>)`;
  const text = spellName(String(value));
  if (!(value instanceof Printable)) return paint('value', text);
  if (value.toJSON() === null) return paint('constant', text);
  return `${paint('name', spellName(shapeOf(value).typeName))}(${paint('value', text)})`;
}

function isHuge(value: unknown): boolean {
  return typeof value === 'bigint' && (value >= LARGEST_SPELLED || value <= SMALLEST_SPELLED);
}

/** Finding the digits of a huge integer takes seconds, so only their number is told. */
function spellInteger(value: bigint): string {
  if (!isHuge(value)) return String(value);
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
function spellQuoted(value: string | Uint8Array, length: number, paint: Paint): string {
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
  if (count === value.length) return paint('string', quoted);
  const size = isText ? counted(value.length, 'character') : counted(value.length, 'byte');
  return paint('string', quoted) + paint('muted', `… (${size})`);
}
