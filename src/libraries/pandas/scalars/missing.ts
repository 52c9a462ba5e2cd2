import { makeWritable } from '../../../types/libraries.js';
import { unwrapCell } from '../../../types/numpy/scalar.js';
import { unwrapFloat } from '../../../values/float.js';
import { inspect, Printable } from '../../../values/printable.js';

/** One of pandas' markers for a missing value. */
export class Missing extends Printable {
  static {
    makeWritable(Missing);
  }

  readonly name: 'NA' | 'NaT';

  /** @internal */
  constructor(name: 'NA' | 'NaT') {
    super();
    this.name = name;
    Object.freeze(this);
  }

  override toString(): string {
    return this.name === 'NA' ? '<NA>' : 'NaT';
  }

  override toJSON(): null {
    return null;
  }

  /** @internal */
  override [inspect](): string {
    return this.toString();
  }

  /** @internal */
  toPython(): string {
    return `pandas.${this.name}`;
  }
}

/** `pandas.NA`, where it stands alone. In a column, a missing value is `null`. */
export const NA: Missing = new Missing('NA');
/** `pandas.NaT`, where it stands alone. In a column, a missing value is `null`. */
export const NaT: Missing = new Missing('NaT');

/** pandas' `isna`. */
export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || value instanceof Missing || Number.isNaN(unwrapFloat(value));
}

/** What a Python object in a column reads as. */
export function cellOf(object: unknown): unknown {
  const value = unwrapCell(object);
  return isMissing(value) ? null : value;
}
