// A table's columns with their Arrow types, ready to be written a batch of rows at a time.
import * as arrow from '@uwdata/flechette';
import { labelText } from '../../inspect/labels.js';
import { pathOf, pathOfCell } from '../../inspect/path.js';
import type { Batch, CellType, Column, Table, TypedCells } from '../../inspect/table.js';
import { quote } from '../../wire/errors.js';
import type { EncodeOptions } from '../encoders.js';
import type { ExpansionGuard } from '../expansion-guard.js';
import { refusal } from '../refusal.js';
import { checkedTable } from '../table-input.js';
import { ARROW_UNITS, type Inferring, Misfit } from './cell-kind.js';
import { numberType, timeOf } from './dtypes.js';
import { TypeInference } from './inference.js';

export interface TypedColumn {
  readonly source: Column;
  readonly field: arrow.Field;
  /** The values of some rows in the form that `CellKind.convert` gives, with `null` for a gap. */
  cells(start: number, end: number): unknown[];
  /** The same as a typed array, where the table has one of the field's type. A boolean takes a byte. */
  readonly numbers?: (start: number, end: number) => Batch;
  /** For a dictionary, whose own values are positions among these. */
  readonly categories?: TypedColumn;
}

export interface TypedTable {
  readonly source: Table;
  readonly columns: readonly TypedColumn[];
  /** The levels of the index, which a file has after the columns. */
  readonly index: readonly TypedColumn[];
  /** The first row of each batch, and the row after its last. */
  readonly batches: readonly (readonly [start: number, end: number])[];
}

export interface ColumnarFormat extends Pick<Inferring, 'coarsestInstant'> {
  /** What messages call a file of the format. */
  readonly title: string;
  readonly hasOnlyTextCategories: boolean;
}

const ROWS_PER_BATCH = 2 ** 17;
const BYTES_PER_BATCH = 2 ** 25;
const BYTES_PER_NUMBER = 8;

/** The table that a value is. Cells that have no dtype are all gone through, so a misfit is refused before any output. */
export function typeTable(value: unknown, format: ColumnarFormat, options: EncodeOptions): TypedTable {
  const { table, guard } = checkedTable(value, options);
  const rowSizes = new Float64Array(table.rowCount);
  const fields = table.fields(({ label }) => label);
  const names = new Set(fields.map(({ name }) => name));
  const typed = fields.map(({ name, column }, position) => {
    const generated = `__index_level_${position}__`;
    const isUnnamedLevel = position < table.index.length && column.isUnnamed && !names.has(generated);
    const typing: Typing = {
      ...format,
      name: isUnnamedLevel ? generated : name,
      guard,
      addSize: (size, row) => {
        rowSizes[row] += size;
      },
      pathOfRow: (row) => pathOfCell(table, row, column),
      notice: (how) => options.onNotice?.(`wrote the column ${quote(name)} ${how}`),
    };
    if (!name.isWellFormed())
      throw refusal(`${format.title} can't hold a name with half a surrogate pair`, typing.pathOfRow(0));
    return typeColumn(column, typing);
  });
  const notes = table.details.noteNames?.map(quote).join(', ');
  if (notes) options.onNotice?.(`left out the attrs ${notes}`);
  const index = typed.splice(0, table.index.length);
  return { source: table, columns: typed, index, batches: batchesOf(rowSizes, fields.length) };
}

/** What is known while one column is given its type. */
interface Typing extends ColumnarFormat, Inferring {
  readonly name: string;
  readonly guard: ExpansionGuard;
  /** Told about how many bytes each cell takes. */
  addSize(size: number, row: number): void;
  pathOfRow(row: number): string;
}

function batchesOf(rowSizes: Float64Array, columnCount: number): [number, number][] {
  const batches: [number, number][] = [];
  let start = 0;
  let size = 0;
  for (let end = 1; end <= rowSizes.length; end++) {
    size += rowSizes[end - 1] + columnCount * BYTES_PER_NUMBER;
    if (end - start < ROWS_PER_BATCH && size < BYTES_PER_BATCH && end < rowSizes.length) continue;
    batches.push([start, end]);
    start = end;
    size = 0;
  }
  return batches;
}

function typeColumn(column: Column, typing: Typing): TypedColumn {
  if (column.problem)
    throw refusal(`the column ${quote(typing.name)} can't be decoded: ${column.problem}`, typing.pathOfRow(0));
  const { typed } = column;
  if (!typed) return inferColumn(column, typing);
  return typed.type.kind === 'category'
    ? typeCategorical(column, typed.type, typing)
    : typeNumbers(column, typed, typing);
}

function inferColumn(source: Column, typing: Typing): TypedColumn {
  const inference = new TypeInference(typing);
  const { dtype } = source;
  const holdsTimes = /^(datetime|timedelta)64/.test(dtype);
  const at = (row: number): unknown => (holdsTimes ? timeOf(source.at(row), dtype) : source.at(row));
  // Text is kept for the writing, since decoding it again would take as long as all the rest.
  const texts: string[] = [];
  try {
    for (let row = 0; row < source.length; row++) {
      const value = at(row);
      if (typeof value === 'string') texts[row] = value;
      typing.addSize(inference.add({ value, position: row }, dtype), row);
    }
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    let cell = error.place;
    while (cell.parent) cell = cell.parent;
    const path = typing.pathOfRow(cell.position as number) + pathOf(error.place).slice(1);
    throw refusal(`${typing.title} can't hold ${error.message}`, path, 'JSON and CSV can');
  }
  const field = inference.field(typing.name, dtype);
  if (/^(category|dictionary)/.test(dtype)) typing.notice('as its values, without its categories');
  const isText = field.type.typeId === arrow.Type.Utf8;
  if (isText && dtype.startsWith('datetime64')) typing.notice(`as text, since there is no type for ${dtype}`);
  function cells(start: number, end: number): unknown[] {
    const converted: unknown[] = [];
    for (let i = start; i < end; i++) converted.push((isText ? texts[i] : undefined) ?? inference.convert(at(i)));
    return converted;
  }
  return { source, cells, field };
}

function typeNumbers(source: Column, { type, read }: TypedCells, typing: Typing): TypedColumn {
  const column = (dataType: arrow.DataType, convert?: (value: never, row: number) => unknown): TypedColumn => ({
    source,
    field: arrow.field(typing.name, dataType),
    cells: (start, end) => cellsOf(read(start, end), start, convert),
    numbers: convert ? undefined : read,
  });
  const checked = (value: bigint, bits: number, row: number): bigint => {
    if (BigInt.asIntN(bits, value) === value) return value;
    throw refusal(`${typing.title} can't hold a date so far from 1970`, typing.pathOfRow(row));
  };
  switch (type.kind) {
    case 'number':
      return column(numberType(type.dtype) as arrow.DataType, type.dtype === 'float16' ? Number : undefined);
    case 'date':
      return column(arrow.dateDay(), (days: bigint, row) => Number(checked(days, 32, row)));
    case 'duration':
      return column(arrow.duration(ARROW_UNITS[type.unit]));
    case 'datetime': {
      if (type.zone && !type.zone.name) typing.notice('in UTC, since its zone has no name');
      const zone = type.zone ? (type.zone.name ?? 'UTC') : null;
      if (type.unit !== 's' || typing.coarsestInstant === 's')
        return column(arrow.timestamp(ARROW_UNITS[type.unit], zone));
      return column(arrow.timestamp(ARROW_UNITS.ms, zone), (seconds: bigint, row) => checked(seconds * 1000n, 64, row));
    }
    default:
      return { ...column(arrow.bool(), Boolean), numbers: read };
  }
}

function cellsOf({ values, gaps }: Batch, start: number, convert?: (value: never, row: number) => unknown): unknown[] {
  const cells: unknown[] = new Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (gaps?.[i]) cells[i] = null;
    else cells[i] = convert ? convert(values[i] as never, start + i) : values[i];
  }
  return cells;
}

function typeCategorical(source: Column, type: CellType & { kind: 'category' }, typing: Typing): TypedColumn {
  const count = type.categories.length;
  // The guard has weighed only the categories that are used, and all of them are written.
  typing.guard.charge(count * BYTES_PER_NUMBER);
  const categories = typeCategories(type.categories, {
    ...typing,
    addSize: (size) => typing.guard.charge(size),
    pathOfRow: () => typing.pathOfRow(0),
  });
  const Codes = count <= 2 ** 7 ? Int8Array : count <= 2 ** 15 ? Int16Array : Int32Array;
  function numbers(start: number, end: number): Batch {
    const { values, gaps } = (source.typed as TypedCells).read(start, end);
    const codes = new Codes(values.length);
    for (let i = 0; i < codes.length; i++) {
      if (gaps?.[i]) continue;
      const code = Number(values[i]);
      // The column has the error for a code that is out of range.
      if (!(code >= 0 && code < count)) source.at(start + i);
      codes[i] = code;
    }
    return { values: codes, gaps };
  }
  const valueType = categories.field.type;
  const isText = valueType.typeId === arrow.Type.Utf8 || valueType.typeId === arrow.Type.Binary;
  if (typing.hasOnlyTextCategories && !isText) {
    typing.notice('as its values, since only categories of text come back as such');
    const values = categories.cells(0, count);
    const cells = (start: number, end: number) => cellsOf(numbers(start, end), start, (code: number) => values[code]);
    return { source, field: categories.field, cells };
  }
  const codeType = arrow.int((Codes.BYTES_PER_ELEMENT * 8) as arrow.IntBitWidth);
  const field = arrow.field(typing.name, arrow.dictionary(valueType, codeType, type.isOrdered));
  return { source, field, categories, numbers, cells: (start, end) => cellsOf(numbers(start, end), start) };
}

/** pyarrow reads no categories of intervals, periods or tuples. Their text still serves as labels, in the same order. */
function typeCategories(categories: Column, typing: Typing): TypedColumn {
  const isCompound =
    categories.length > 0 && (/^(interval|period)/.test(categories.dtype) || Array.isArray(categories.at(0)));
  if (!isCompound) return typeColumn(categories, typing);
  typing.notice('with its categories as text, since readers take none of their type');
  const at = (position: number): string => labelText(categories.at(position));
  return inferColumn({ label: null, dtype: 'str', length: categories.length, at }, typing);
}
