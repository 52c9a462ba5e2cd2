import { defineHidden, isPlainObject, itemToJSON } from '../../values/fields.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { type ElementType, nameOf } from './element-type.js';

/** A numpy scalar whose dtype has to be kept: any under `exact`, and a timedelta64, whose number needs its unit. */
export class NumpyScalar extends Printable {
  readonly dtype: string;
  readonly value: unknown;
  /** @internal */
  declare readonly elementType: ElementType;
  /** @internal What is written back. */
  declare readonly bytes: Uint8Array;

  /** @internal */
  constructor(type: ElementType, value: unknown, bytes: Uint8Array) {
    super();
    this.dtype = nameOf(type);
    this.value = value;
    defineHidden(this, 'elementType', type);
    defineHidden(this, 'bytes', bytes);
  }

  override valueOf(): unknown {
    return this.value;
  }

  override toString(): string {
    const { kind, unit, fields } = this.elementType;
    if (fields) return this.dtype;
    if (this.value === null) return 'NaT';
    return kind === 'm' && unit ? `${this.value} ${unit}` : String(this.value);
  }

  override toJSON(): unknown {
    return this.elementType.kind === 'm' ? this.toString() : elementToJSON(this.elementType, this.value);
  }

  /** @internal */
  override [equalityParts](): unknown {
    const { kind, fields } = this.elementType;
    if (fields) return [this.dtype, this.bytes];
    return 'biuf'.includes(kind) ? this.value : [this.dtype, this.value ?? Number.NaN];
  }
}

/** An element for `JSON.stringify`, which throws on a bigint. Objects may hold cycles, so only the dtype's own levels are entered. */
export function elementToJSON(type: ElementType, element: unknown): unknown {
  const convert = (value: unknown, levels: number): unknown => {
    if (levels > 0 && Array.isArray(value)) return value.map((item) => convert(item, levels - 1));
    if (levels === 0 || !isPlainObject(value)) return itemToJSON(value);
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, convert(item, levels - 1)]));
  };
  return convert(element, type.hasObjects ? type.depth : Infinity);
}

/** A datetime64 among an array's objects. It reads as its text, as it does elsewhere, and is written back as it was. */
export class DatetimeCell extends NumpyScalar {}

/** The value that an item of an array of objects reads as. */
export function unwrapCell(item: unknown): unknown {
  return item instanceof DatetimeCell ? item.value : item;
}
