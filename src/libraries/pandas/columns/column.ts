import type { TypedArray } from '../../../types/typed-arrays.js';
import { PickleError, PicklingError } from '../../../wire/errors.js';
import { checkFitsInMemory } from '../memory.js';

/** The values of a column: a typed array for numpy's numbers, else a plain array with `null` for what is missing. */
export type ColumnData = TypedArray | unknown[];

/** Columns hold columns, as categories hold intervals of times. `get` recurses through them, and no real one nests far. */
export const MAX_COLUMN_DEPTH = 8;
/** The heap that a value takes in a list, roughly: a number, and an object such as a `Timestamp`. */
export const NUMBER_BYTES = 24;
export const OBJECT_BYTES = 96;

/** The values of a column, a series or a level of an index, in the form that the pickle had. */
export abstract class Column {
  /** pandas' name for the kind of values. */
  readonly dtype: string;
  readonly length: number;
  readonly depth: number;

  constructor(dtype: string, length: number, parts: readonly Column[] = []) {
    this.dtype = dtype;
    this.length = length;
    this.depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
    if (this.depth > MAX_COLUMN_DEPTH) throw new RangeError(`arrays are nested more than ${MAX_COLUMN_DEPTH} deep`);
  }

  /** The value in a row that exists. */
  abstract get(row: number): unknown;

  /** The rows from `start` up to `end`, which exist, with the same dtype. */
  abstract slice(start: number, end: number): Column;

  /** The values as something that pandas' public constructors take. */
  abstract toPython(): unknown;

  get bytesPerValue(): number {
    return NUMBER_BYTES;
  }

  toList(): unknown[] {
    checkFitsInMemory(this.length, this.bytesPerValue, 'values');
    const values: unknown[] = [];
    for (let row = 0; row < this.length; row++) values.push(this.get(row));
    return values;
  }

  toArray(): ColumnData {
    return this.toList();
  }
}

export function unwritable(dtype: string): PicklingError {
  const advice = 'load the pickle with exact: true to write it back as it was';
  return new PicklingError('dtype', `values of dtype ${dtype} can't be written; ${advice}`);
}

/** Values of a kind, or in a layout, that is not known here. They fail only when they are asked for. */
export class UndecodedColumn extends Column {
  readonly reason: string | undefined;

  constructor(dtype: string, length: number, reason?: string) {
    super(dtype, length);
    this.reason = reason;
  }

  error(owner = 'the array'): PickleError {
    const reason = this.reason ? `: ${this.reason}` : '';
    return new PickleError('dtype', `${owner} has the dtype ${this.dtype}, which is not decoded${reason}`);
  }

  override get(): never {
    throw this.error();
  }

  override toList(): never {
    throw this.error();
  }

  override slice(start: number, end: number): Column {
    return new UndecodedColumn(this.dtype, end - start, this.reason);
  }

  override toPython(): never {
    throw unwritable(this.dtype);
  }
}

export function checkLength(what: string, { length }: { readonly length: number }, expected: number): void {
  if (length !== expected) throw new RangeError(`${what} has ${length} values, not ${expected}`);
}
