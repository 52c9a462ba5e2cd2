// A column's values as numbers, a batch at a time, for the encoders.
import type { Batch, TimeUnit, TypedCells } from '../../inspect/table.js';
import { NOT_A_TIME } from '../../types/numpy/datetime64.js';
import type { TypedArray } from '../../types/typed-arrays.js';
import { ArrowColumn } from './arrow/column.js';
import { Bits, Dates, isSet, type Values } from './arrow/values.js';
import type { Column } from './columns/column.js';
import { MaskedColumn, RangeColumn } from './columns/extension.js';
import { NumpyColumn } from './columns/numpy.js';
import { ZonedColumn } from './columns/times.js';

export function typedCellsOf(column: Column | Values, keepsNaN = false): TypedCells | undefined {
  if (column instanceof NumpyColumn) return cellsOfNumpy(column, keepsNaN);
  if (column instanceof MaskedColumn) return cellsOfMasked(column);
  if (column instanceof ArrowColumn) return cellsOfArrow(column, (values) => typedCellsOf(values, column.keepsNaN));
  if (column instanceof ZonedColumn) {
    const { instants, zone } = column;
    const type = { kind: 'datetime', unit: instants.type.unit as TimeUnit, zone } as const;
    return { ...(cellsOfNumpy(instants) as TypedCells), type };
  }
  if (column instanceof RangeColumn) {
    const read = (start: number, end: number): Batch => ({ values: column.slice(start, end).toArray() as TypedArray });
    return { type: { kind: 'number', dtype: 'int64' }, read };
  }
  if (column instanceof Bits) {
    const read = (start: number, end: number): Batch => ({
      values: new Uint8Array(end - start).map((_, i) => Number(column.get(start + i))),
    });
    return { type: { kind: 'bool' }, read };
  }
  if (column instanceof Dates) {
    const read = (start: number, end: number): Batch => ({
      values: new BigInt64Array(end - start).map((_, i) => BigInt(column.dayAt(start + i))),
    });
    return { type: { kind: 'date' }, read };
  }
  return undefined;
}

/** Some rows of a numpy column, with a gap for each value that stands for a missing one. */
export function batchOf(
  column: NumpyColumn,
  start: number,
  end: number,
  isGap?: (value: number | bigint) => boolean,
): Batch {
  const values = column.stored(start, end) as TypedArray;
  let gaps: Uint8Array | undefined;
  for (let i = 0; isGap && i < values.length; i++) {
    if (!isGap(values[i])) continue;
    gaps ??= new Uint8Array(values.length);
    gaps[i] = 1;
  }
  return { values, gaps };
}

export function emptyLike(numbers: TypedArray, length: number): TypedArray {
  return new (numbers.constructor as new (length: number) => TypedArray)(length);
}

function cellsOfNumpy(column: NumpyColumn, keepsNaN = false): TypedCells | undefined {
  const { kind, size } = column.type;
  if (kind === 'c' || !column.type.Storage) return undefined;
  if (kind === 'M' || kind === 'm') {
    const type = { kind: kind === 'M' ? 'datetime' : 'duration', unit: column.type.unit as TimeUnit } as const;
    return { type, read: (start, end) => batchOf(column, start, end, (time) => time === NOT_A_TIME) };
  }
  const dtype = `${kind === 'f' ? 'float' : kind === 'u' ? 'uint' : 'int'}${size * 8}`;
  return {
    type: kind === 'b' ? { kind: 'bool' } : { kind: 'number', dtype },
    read: (start, end) => batchOf(column, start, end, kind === 'f' && !keepsNaN ? Number.isNaN : undefined),
  };
}

function cellsOfMasked(column: MaskedColumn): TypedCells | undefined {
  const cells = cellsOfNumpy(column.values);
  if (!cells) return undefined;
  const read = (start: number, end: number): Batch => {
    const { values, gaps } = cells.read(start, end);
    const mask = column.mask.stored(start, end) as Uint8Array;
    return { values, gaps: gaps ? gaps.map((gap, i) => gap | mask[i]) : mask };
  };
  return { type: cells.type, read };
}

/** The cells of the chunks joined, with a gap for each value that is missing. */
export function cellsOfArrow(
  column: ArrowColumn,
  cellsOf: (values: Values) => TypedCells | undefined,
): TypedCells | undefined {
  const first = column.chunks[0] && cellsOf(column.chunks[0].values);
  if (!first) return undefined;
  const read = (start: number, end: number): Batch => {
    const values = emptyLike(first.read(0, 0).values, end - start);
    const gaps = new Uint8Array(end - start);
    let row = 0;
    for (const { offset, length, validity, values: stored } of column.slice(start, end).chunks) {
      const batch = (cellsOf(stored) as TypedCells).read(offset, offset + length);
      values.set(batch.values as never, row);
      if (batch.gaps) gaps.set(batch.gaps, row);
      for (let i = 0; validity && i < length; i++) if (!isSet(validity, offset + i)) gaps[row + i] = 1;
      row += length;
    }
    return { values, gaps: gaps.includes(1) ? gaps : undefined };
  };
  return { type: first.type, read };
}
