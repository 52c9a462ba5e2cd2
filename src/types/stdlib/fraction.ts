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
    const top = BigInt(integer('the numerator', numerator));
    const bottom = BigInt(integer('the denominator', denominator));
    if (bottom === 0n) throw new RangeError("the denominator can't be 0");
    let [divisor, rest] = [top, bottom];
    while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    if (divisor < 0n !== bottom < 0n) divisor = -divisor;
    this.numerator = narrow(top / divisor);
    this.denominator = narrow(bottom / divisor);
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
function read(args: readonly unknown[], context: ReadContext): PyFraction {
  const isText = args.length === 1 && typeof args[0] !== 'number' && typeof args[0] !== 'bigint';
  const parts = isText ? context.textOf(args[0]).split('/', 3) : args;
  // Finding the lowest terms takes time by the square of the length.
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
    call: read,
    reduce: ({ numerator, denominator }) => PyObject.call(PyFraction, [numerator, denominator]),
  });
}
