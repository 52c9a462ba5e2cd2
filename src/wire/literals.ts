// Numbers as Python spells them in text.
import { malformed, quote } from './errors.js';
import { narrow } from './integers.js';

/** The argument of INT, LONG, GET or PUT. */
export function parseInteger(text: string): number | bigint {
  const match = /^([+-]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(text.trim());
  if (!match) throw malformed(`${quote(text)} is not an integer`);
  const [, sign, digits] = match;
  if (digits.length < 15) return sign === '-' ? 0 - Number(digits) : Number(digits);
  return narrow(sign === '-' ? -BigInt(digits) : BigInt(digits));
}

/** The argument of FLOAT. */
export function parseFloatLiteral(text: string): number {
  const trimmed = text.trim();
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed[0] === '-' ? -Infinity : Infinity;
  if (/^[+-]?nan$/i.test(trimmed)) return Number.NaN;
  throw malformed(`${quote(text)} is not a float`);
}

/** Python's `repr` of a float. */
export function formatFloat(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e16) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}
