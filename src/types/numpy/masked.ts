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
    return hide(this.elementType, super.valueAt(index), flags.values());
  }
}

function hide({ fields, subarray }: ElementType, value: unknown, flags: Iterator<number>): unknown {
  if (subarray) {
    const hideAxis = (part: unknown, axis: number): unknown =>
      axis < subarray.shape.length && Array.isArray(part)
        ? part.map((item) => hideAxis(item, axis + 1))
        : hide(subarray.type, part, flags);
    return hideAxis(value, 0);
  }
  if (!fields) return flags.next().value ? null : value;
  const record: Fields = {};
  for (const { name, type } of fields) defineField(record, name, hide(type, (value as Fields)[name], flags));
  return record;
}
