// A column as the ordinary values that charts and tables take.
import { PyDate, PyDateTime } from '../../types/stdlib/datetime.js';
import { PyDecimal } from '../../types/stdlib/decimal.js';
import { unwrapFloat } from '../../values/float.js';
import { showValue } from './preview.js';
import { Timestamp } from './scalars/timestamp.js';

/** `owner` names the column in an error. */
export function toNumbers(values: readonly unknown[], owner: string): number[] {
  return values.map((cell, row) => {
    const value = unwrapFloat(cell) ?? Number.NaN;
    if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
    if (value instanceof PyDecimal) return Number(String(value));
    if (typeof value !== 'bigint') throw new TypeError(`${describeCell(owner, row, value)}, which is not a number`);
    if (Number.isSafeInteger(Number(value))) return Number(value);
    throw new RangeError(`${describeCell(owner, row, value)}, which a number can't hold exactly`);
  });
}

export function toDates(values: readonly unknown[], owner: string): (Date | null)[] {
  return values.map((value, row) => {
    if (value === null || value instanceof Date) return value;
    if (!(value instanceof Timestamp || value instanceof PyDateTime || value instanceof PyDate))
      throw new TypeError(`${describeCell(owner, row, value)}, which is not a date`);
    const date = value.toDate();
    if (Number.isNaN(date.getTime()))
      throw new RangeError(`${describeCell(owner, row, value)}, which a Date can't hold`);
    return date;
  });
}

function describeCell(owner: string, row: number, value: unknown): string {
  return `row ${row} of ${owner} is ${showValue(value)}`;
}
