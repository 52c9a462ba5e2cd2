// Arrow's IPC file format, which is also Feather's second version.
import * as arrow from '@uwdata/flechette';
import type { Batch } from '../inspect/table.js';
import { packBits } from './columnar/bits.js';
import { type ColumnarFormat, type TypedColumn, typeTable } from './columnar/columns.js';
import { schemaOf } from './columnar/schema.js';
import type { EncodeOptions } from './encoders.js';
import { gatherValues } from './table-input.js';

const FORMAT: ColumnarFormat = { title: 'an Arrow file', coarsestInstant: 's', hasOnlyTextCategories: false };

export async function* encodeArrow(values: AsyncIterable<unknown>, options: EncodeOptions): AsyncGenerator<Uint8Array> {
  const table = typeTable(await gatherValues(values), FORMAT, options);
  // A dictionary is written with the first batch, so even a table with no rows has one.
  const batches = table.batches.length > 0 ? table.batches : [[0, 0] as const];
  const columns = [...table.columns, ...table.index].map((column, i, all) => {
    options.onProgress?.(i / all.length);
    return arrowColumnOf(column, batches);
  });
  // The pieces are mostly views of the table's own memory, which flechette's default sink would copy into one.
  const pieces: Uint8Array[] = [];
  const write = (bytes: Uint8Array): void => void pieces.push(bytes);
  const sink = { write, pad: (size: number) => write(new Uint8Array(size)), finish: () => null };
  arrow.tableToIPC(new arrow.Table(schemaOf(table), columns), { format: 'file', sink });
  yield* pieces;
}

function arrowColumnOf(column: TypedColumn, batches: readonly (readonly [number, number])[]): arrow.Column<unknown> {
  const { field, numbers, categories } = column;
  const dictionary = categories && arrowColumnOf(categories, [[0, categories.source.length]]);
  const data = batches.map(([start, end]) => {
    const batch = numbers
      ? batchOfNumbers(numbers(start, end), field.type)
      : batchOfCells(column.cells(start, end), field.type);
    return Object.assign(batch, { dictionary });
  });
  return new arrow.Column(data, field.type);
}

function batchOfNumbers({ values, gaps }: Batch, type: arrow.DataType): arrow.Batch<unknown> {
  const nullCount = gaps?.reduce((count, gap) => (gap ? count + 1 : count), 0) ?? 0;
  const validity = gaps && nullCount > 0 ? packBits(gaps, false) : new Uint8Array(0);
  const stored = type.typeId === arrow.Type.Bool ? packBits(values as Uint8Array) : values;
  return new arrow.Batch({ length: values.length, nullCount, type, validity, values: stored });
}

function batchOfCells(cells: unknown[], type: arrow.DataType): arrow.Batch<unknown> {
  // flechette makes no batch of no values, so that one is of a single gap, with its length put right.
  const [batch] = arrow.columnFromValues(cells.length > 0 ? cells : [null], storageOf(type)).data;
  return cells.length > 0 ? batch : Object.assign(batch, { length: 0, nullCount: 0 });
}

/** The type with the same layout whose values flechette takes as they are. Its own times are milliseconds in a float. */
function storageOf(type: arrow.DataType): arrow.DataType {
  if (type.typeId === arrow.Type.Timestamp) return arrow.int64();
  if (type.typeId === arrow.Type.Date) return arrow.int32();
  if (type.typeId === arrow.Type.Null) return arrow.int8();
  if (!('children' in type)) return type;
  return {
    ...type,
    children: type.children.map((child) => ({ ...child, type: storageOf(child.type) })),
  } as arrow.DataType;
}
