import { integerIn } from '../../types/arguments.js';
import { inspect } from '../../values/printable.js';
import type { Column, ColumnData } from './columns/column.js';
import { harmless, preview } from './preview.js';

/** A position from the start, or from the end if it is negative. */
export function positionIn(what: string, position: number, length: number): number {
  if (length === 0) throw new RangeError(`${what} is out of range: there are none`);
  return integerIn(what, position, -length, length - 1) < 0 ? position + length : position + 0;
}

/** What a series, an index and an extension array share: values of one dtype, by position. */
export abstract class Sequence implements Iterable<unknown> {
  /** pandas' name for the kind of values, such as `'int64'` or `'category'`. */
  abstract get dtype(): string;
  abstract get length(): number;
  abstract get [Symbol.toStringTag](): string;

  /** The value at a position; a negative one counts from the end. */
  abstract get(position: number): unknown;

  /** The values as a plain array. */
  abstract toList(): unknown[];

  *[Symbol.iterator](): Iterator<unknown> {
    for (let position = 0; position < this.length; position++) yield this.get(position);
  }

  toJSON(): unknown {
    return this.toList();
  }

  toString(): string {
    return `${this[Symbol.toStringTag]}(${this.dtype}[${this.length}])`;
  }

  /** @internal */
  [inspect](): string {
    return `${harmless(this.toString())} ${preview(this)}`;
  }
}

/** A sequence that is one column. */
export abstract class ColumnSequence extends Sequence {
  /** @internal */
  readonly column: Column;

  /** @internal */
  constructor(column: Column) {
    super();
    this.column = column;
  }

  override get dtype(): string {
    return this.column.dtype;
  }

  override get length(): number {
    return this.column.length;
  }

  override get(position: number): unknown {
    return this.column.get(positionIn('the position', position, this.length));
  }

  override toList(): unknown[] {
    return this.column.toList();
  }

  /** The values as `DataFrame.column` gives them: numbers in a typed array. */
  toArray(): ColumnData {
    return this.column.toArray();
  }
}
