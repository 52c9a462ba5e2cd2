import type { Registry } from '../../registry/registry.js';
import { asFloat } from '../../values/float.js';
import { PyObject } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { formatFloat } from '../../wire/literals.js';
import { atMost, real } from '../arguments.js';

/** Python's `complex`. */
export class PyComplex extends Printable {
  readonly real: number;
  readonly imag: number;

  constructor(realPart = 0, imaginaryPart = 0) {
    super();
    this.real = real('real', realPart);
    this.imag = real('imag', imaginaryPart);
  }

  override toString(): string {
    const [realText, imagText] = [this.real, this.imag].map((part) => formatFloat(part).replace(/\.0$/, ''));
    if (Object.is(this.real, 0)) return `${imagText}j`;
    return `(${realText}${imagText[0] === '-' ? '' : '+'}${imagText}j)`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return this.imag === 0 ? this.real : [this.real, this.imag];
  }
}

export function defineComplex(registry: Registry): void {
  const make = (args: readonly unknown[]): PyComplex => new PyComplex(...(atMost(2, args) as number[]));
  registry.define<PyComplex>(['builtins.complex'], {
    type: PyComplex,
    call: make,
    create: make,
    reduce: (value) => PyObject.call(PyComplex, [asFloat(value.real), asFloat(value.imag)]),
  });
}
