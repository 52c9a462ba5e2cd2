import { integerIn } from '../../types/arguments.js';
import { itemToJSON } from '../../values/fields.js';
import { inspect } from '../../values/printable.js';
import type { Column, ColumnData } from './columns/column.js';
import { toDates, toNumbers } from './convert.js';
import { escapeControls, preview } from './preview.js';

/** A position from the start, or from the end if it is negative. */
export function positionIn(what: string, position: number, length: number): number {
  if (length === 0) throw new RangeError(`${what} is out of range: there are none`);
  return integerIn(what, position, -length, length - 1) < 0 ? position + length : position + 0;
}

/** The rows that `Array.prototype.slice` would take. */
export function rowsToSlice(length: number, start = 0, end = length): [start: number, end: number] {
  const [first, last] = [start, end].map((bound) => {
    if (bound !== Math.trunc(bound)) throw new TypeError('the bounds of a slice must be integers');
    return bound < 0 ? Math.max(0, length + bound) : Math.min(bound, length);
  });
  return [first, Math.max(first, last)];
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

  /** @internal The one column that holds the values. A `MultiIndex` has none. */
  abstract asColumn(): Column | undefined;

  /**
   * The values as ordinary numbers, with `NaN` for a missing one.
   * @throws A `TypeError` if a value is no number, and a `RangeError` for an integer that a `number` can't hold exactly.
   */
  toNumbers(): number[] {
    return toNumbers(this.toList(), `the ${this[Symbol.toStringTag]}`);
  }

  /**
   * The values as `Date`s, with `null` for a missing one. A time with no zone is taken as UTC.
   * @throws A `TypeError` if a value is no date or timestamp.
   */
  toDates(): (Date | null)[] {
    return toDates(this.toList(), `the ${this[Symbol.toStringTag]}`);
  }

  *[Symbol.iterator](): Iterator<unknown> {
    for (let position = 0; position < this.length; position++) yield this.get(position);
  }

  /** The values, without labels. */
  toJSON(): unknown {
    return this.toList().map(itemToJSON);
  }

  toString(): string {
    return `${this[Symbol.toStringTag]}(${this.dtype}[${this.length}])`;
  }

  /** @internal */
  [inspect](): string {
    return `${escapeControls(this.toString())} ${preview(this)}`;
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

  /** @internal */
  override asColumn(): Column {
    return this.column;
  }

  /** The values as `DataFrame.column` gives them: numbers in a typed array. */
  toArray(): ColumnData {
    return this.column.toArray();
  }
}
