import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { PyObject } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { narrow } from '../../wire/integers.js';
import { atMost, integer } from '../arguments.js';

/** Python's `Fraction`, in lowest terms. */
export class PyFraction extends Printable {
  readonly numerator: number | bigint;
  /** Always positive. */
  readonly denominator: number | bigint;

  constructor(numerator: number | bigint = 0, denominator: number | bigint = 1) {
    super();
    const givenNumerator = BigInt(integer('the numerator', numerator));
    const givenDenominator = BigInt(integer('the denominator', denominator));
    if (givenDenominator === 0n) throw new RangeError("the denominator can't be 0");
    // Euclid's algorithm. The divisor then takes the denominator's sign, which makes that positive.
    let [divisor, rest] = [givenNumerator, givenDenominator];
    while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    if (divisor < 0n !== givenDenominator < 0n) divisor = -divisor;
    this.numerator = narrow(givenNumerator / divisor);
    this.denominator = narrow(givenDenominator / divisor);
  }

  override toString(): string {
    return this.denominator === 1 ? String(this.numerator) : `${this.numerator}/${this.denominator}`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return this.denominator === 1 ? this.numerator : [this.numerator, this.denominator];
  }
}

/** Python pickles the two integers, or before 3.11 the text `'1/3'`. */
function readFraction(args: readonly unknown[], context: ReadContext): PyFraction {
  const isText = args.length === 1 && typeof args[0] !== 'number' && typeof args[0] !== 'bigint';
  const parts = isText ? context.textOf(args[0]).split('/', 3) : args;
  // Finding the lowest terms takes time in proportion to the square of the length.
  const sizes = atMost(2, parts).map(
    (part) => (typeof part === 'bigint' ? part.toString(16) : isText ? String(part) : '').length,
  );
  context.chargeWork(Math.max(0, ...sizes) ** 2 / 8);
  if (isText && !parts.every((part) => /^-?\d+$/.test(part as string)))
    throw new SyntaxError('its text is not a fraction');
  return new PyFraction(...((isText ? (parts as string[]).map(BigInt) : parts) as bigint[]));
}

export function defineFraction(registry: Registry): void {
  registry.define<PyFraction>(['fractions.Fraction'], {
    type: PyFraction,
    call: readFraction,
    reduce: ({ numerator, denominator }) => PyObject.call(PyFraction, [numerator, denominator]),
  });
}
