// One type for the ints, floats and decimals of a column, which holds each of them exactly.
import * as arrow from '@uwdata/flechette';
import type { Place } from '../../inspect/path.js';
import { PyDecimal } from '../../types/stdlib/decimal.js';
import { PyFloat } from '../../values/float.js';
import { isInt } from '../../wire/integers.js';
import { type CellKind, Misfit } from './cell-kind.js';
import { numberType } from './dtypes.js';

type Numeric = number | bigint | PyFloat | PyDecimal;

/** The digits of Arrow's decimals of 128 and 256 bits. */
const MOST_DIGITS = { 128: 38, 256: 76 };
const TOO_LARGE = 10n ** BigInt(MOST_DIGITS[256]);
const DECIMAL = /^(-?)(\d+)(?:\.(\d+))?(?:E([+-]\d+))?$/;

export class Numbers implements CellKind {
  /** Whether any value is a float. */
  hasFloat = false;
  #hasDecimal = false;
  /** Whether any value is one that no float is equal to. */
  #needsExactType = false;
  #least: number | bigint = 0;
  #greatest: number | bigint = 0;
  #wholeDigits = 1;
  #scale = 0;
  /** The dtypes of the arrays that the numbers came from, with `undefined` for Python's own numbers. */
  readonly #dtypes = new Set<string | undefined>();
  #type: arrow.DataType = arrow.float64();

  add(value: Numeric, place: Place, dtype?: string): number {
    this.#dtypes.add(dtype);
    if (value instanceof PyDecimal) this.#addDecimal(value, place);
    else if (value instanceof PyFloat || (typeof value === 'number' && !isInt(value))) this.hasFloat = true;
    else this.#addInteger(value, place);
    if (this.hasFloat && this.#needsExactType) {
      throw new Misfit('floats in one column with decimals or integers that a float would round', place);
    }
    if (this.#wholeDigits + this.#scale > MOST_DIGITS[256]) throw tooManyDigits(place);
    return 0;
  }

  field(name: string): arrow.Field {
    this.#type = this.#chooseType();
    return arrow.field(name, this.#type);
  }

  convert(value: Numeric): number | bigint {
    const type = this.#type;
    if (type.typeId === arrow.Type.Decimal) {
      const { digits, exponent } = parseDecimal(String(value)) as Decimal;
      return digits === 0n ? 0n : digits * 10n ** BigInt(exponent + type.scale);
    }
    return type.typeId === arrow.Type.Int && type.bitWidth === 64 ? BigInt(value as number) : Number(value);
  }

  #addInteger(value: number | bigint, place: Place): void {
    if (typeof value === 'bigint') {
      if (value >= TOO_LARGE || value <= -TOO_LARGE) throw tooManyDigits(place);
      if (BigInt(Number(value)) !== value) this.#needsExactType = true;
    }
    if (value >= this.#least && value <= this.#greatest) return;
    if (value < 0) this.#least = value;
    else this.#greatest = value;
    this.#wholeDigits = Math.max(this.#wholeDigits, String(value < 0 ? -value : value).length);
  }

  #addDecimal({ value }: PyDecimal, place: Place): void {
    if (value.length > 2 * MOST_DIGITS[256]) throw tooManyDigits(place);
    const decimal = parseDecimal(value);
    if (!decimal) throw new Misfit(`the decimal ${value}`, place);
    const { digits, exponent } = decimal;
    this.#hasDecimal = true;
    this.#needsExactType = true;
    this.#scale = Math.max(this.#scale, -exponent);
    if (digits !== 0n)
      this.#wholeDigits = Math.max(this.#wholeDigits, String(digits < 0n ? -digits : digits).length + exponent);
  }

  #chooseType(): arrow.DataType {
    const [dtype] = this.#dtypes;
    const shared = this.#dtypes.size === 1 && numberType(dtype);
    if (shared) return shared;
    if (this.hasFloat) return arrow.float64();
    if (!this.#hasDecimal && this.#least >= -(2n ** 63n) && this.#greatest < 2n ** 63n) return arrow.int64();
    if (!this.#hasDecimal && this.#least >= 0 && this.#greatest < 2n ** 64n) return arrow.uint64();
    const precision = this.#wholeDigits + this.#scale;
    return arrow.decimal(precision, this.#scale, precision > MOST_DIGITS[128] ? 256 : 128);
  }
}

/** The number `digits` × 10 ^ `exponent`. */
interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** `undefined` for an infinity or a NaN. */
function parseDecimal(text: string): Decimal | undefined {
  const [matched, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  return matched
    ? { digits: BigInt(sign + whole + fraction), exponent: Number(exponent) - fraction.length }
    : undefined;
}

function tooManyDigits(place: Place): Misfit {
  return new Misfit(`a column of numbers that needs more than ${MOST_DIGITS[256]} digits`, place);
}
