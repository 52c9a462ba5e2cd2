import type { Registry } from '../../registry/registry.js';
import { PyObject } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { quote } from '../../wire/errors.js';
import { atMost } from '../arguments.js';

const FINITE = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,19}))?$/i;
/** Most decimals are spelt like this, which is their normal form already. */
const NORMAL = /^-?(?:[1-9]\d*(?:\.\d+)?|0(?:\.(?!0{6})\d+)?)$/;
const SPECIAL = /^([+-]?)(?:(inf|infinity)|(s?)nan(\d*))$/i;

interface Finite {
  sign: string;
  digits: string;
  exponent: bigint;
}

function parseFinite(text: string): Finite | undefined {
  const match = FINITE.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = (whole + fraction).replace(/^0+(?=\d)/, '');
  return { sign: sign === '-' ? '-' : '', digits, exponent: BigInt(exponent) - BigInt(fraction.length) };
}

/** The scientific notation of the General Decimal Arithmetic specification, which Python's `str` gives. */
function formatFinite({ sign, digits, exponent }: Finite): string {
  const adjusted = exponent + BigInt(digits.length - 1);
  if (exponent > 0n || adjusted < -6n) {
    return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${adjusted < 0n ? '' : '+'}${adjusted}`;
  }
  const places = Number(-exponent);
  const padded = digits.padStart(places + 1, '0');
  return places === 0 ? sign + digits : `${sign}${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

function normalize(text: string): string {
  if (NORMAL.test(text)) return text;
  const finite = parseFinite(text);
  if (finite) return formatFinite(finite);
  const special = SPECIAL.exec(text);
  if (!special) throw new SyntaxError(`${quote(text)} is not a decimal number`);
  const [, sign, infinity, signalling, payload] = special;
  return (
    (sign === '-' ? '-' : '') + (infinity ? 'Infinity' : `${signalling.toLowerCase()}NaN${payload.replace(/^0+/, '')}`)
  );
}

/** Python's `Decimal`: its digits as text, for a decimal library to compute with. */
export class PyDecimal extends Printable {
  readonly value: string;

  constructor(value: string | number | bigint) {
    super();
    if (!['string', 'number', 'bigint'].includes(typeof value))
      throw new TypeError('PyDecimal takes a string or a number');
    this.value = normalize(String(value).trim());
  }

  /** The nearest `number`. */
  toNumber(): number {
    return Number(this.value);
  }

  override toString(): string {
    return this.value;
  }

  /** @internal */
  override [equalityParts](): unknown {
    const finite = parseFinite(this.value);
    if (!finite) return this.toNumber();
    let end = finite.digits.length;
    while (finite.digits[end - 1] === '0') end--;
    const exponent = finite.exponent + BigInt(finite.digits.length - end);
    const isSafeInteger = end === 0 || (exponent >= 0n && Number.isSafeInteger(this.toNumber()));
    return isSafeInteger ? this.toNumber() : `${finite.sign}${finite.digits.slice(0, end)}e${exponent}`;
  }
}

export function defineDecimal(registry: Registry): void {
  registry.define<PyDecimal>(['decimal.Decimal', '_pydecimal.Decimal', 'cdecimal.Decimal'], {
    type: PyDecimal,
    call(args, context) {
      const [value = 0] = atMost(1, args);
      const text = typeof value === 'number' && Number.isInteger(value) ? String(value) : context.textOf(value);
      context.chargeBoth(text.length);
      return new PyDecimal(text);
    },
    reduce: ({ value }) => PyObject.call(PyDecimal, [value]),
  });
}
