import { defineField, type Fields } from '../../values/fields.js';
import type { ElementType } from './element-type.js';
import { NDArray } from './ndarray.js';

/** A `numpy.ma.MaskedArray`. `get` and `toList` give `null` for what is masked; `data` has the values beneath. */
export class MaskedArray extends NDArray {
  /** 1 where a value is masked, laid out like `data`. A record has a byte for each of its values. */
  mask: Uint8Array = new Uint8Array(0);
  fillValue: unknown = null;

  /** @internal */
  override valueAt(index: number): unknown {
    const width = this.mask.length / this.size;
    const flags = this.mask.subarray(index * width, (index + 1) * width);
    return applyMask(this.elementType, super.valueAt(index), flags.values());
  }
}

/** The element with `null` for each value whose flag is set. It takes a flag for each value, in order. */
function applyMask({ fields, subarray }: ElementType, value: unknown, flags: Iterator<number>): unknown {
  if (subarray) {
    const maskAxis = (part: unknown, axis: number): unknown =>
      axis < subarray.shape.length && Array.isArray(part)
        ? part.map((item) => maskAxis(item, axis + 1))
        : applyMask(subarray.type, part, flags);
    return maskAxis(value, 0);
  }
  if (!fields) return flags.next().value ? null : value;
  const record: Fields = {};
  for (const { name, type } of fields) defineField(record, name, applyMask(type, (value as Fields)[name], flags));
  return record;
}
