import { defineHidden } from '../../values/fields.js';
import { equalityParts, Printable } from '../../values/printable.js';
import type { NDArray } from './ndarray.js';

/** A numpy scalar whose dtype has to be kept: any under `exact`, and a timedelta64, whose number needs its unit. */
export class NumpyScalar extends Printable {
  readonly dtype: string;
  readonly value: unknown;
  /** @internal */
  declare readonly array: NDArray;

  /** @internal */
  constructor(array: NDArray) {
    super();
    this.dtype = array.dtype;
    this.value = array.get();
    defineHidden(this, 'array', array);
  }

  override valueOf(): unknown {
    return this.value;
  }

  override toString(): string {
    const { kind, unit, fields } = this.array.elementType;
    if (fields) return this.dtype;
    return this.value === null ? 'NaT' : kind === 'm' && unit ? `${this.value} ${unit}` : String(this.value);
  }

  override toJSON(): unknown {
    return this.array.elementType.kind === 'm' ? this.toString() : this.value;
  }

  /** @internal */
  override [equalityParts](): unknown {
    const { kind, fields } = this.array.elementType;
    if (fields) return [this.array];
    return 'biuf'.includes(kind) ? this.value : [this.dtype, this.value ?? Number.NaN];
  }
}
