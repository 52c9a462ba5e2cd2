import { isInt } from '../wire/integers.js';
import { formatFloat } from '../wire/literals.js';
import { Printable } from './printable.js';

/** A number that is written as Python's `float` even when it is whole. */
export class PyFloat extends Printable {
  readonly value: number;

  constructor(value: number) {
    super();
    if (typeof value !== 'number') throw new TypeError('PyFloat takes a number');
    this.value = value;
  }

  override valueOf(): number {
    return this.value;
  }

  override toString(): string {
    return formatFloat(this.value);
  }

  override toJSON(): number {
    return this.value;
  }
}

/** The number in a form that is written as a float. */
export function asFloat(value: number): number | PyFloat {
  return isInt(value) ? new PyFloat(value) : value;
}

/** The plain number of a `PyFloat`; any other value as it is. */
export function unwrapFloat(value: unknown): unknown {
  return value instanceof PyFloat ? value.value : value;
}
