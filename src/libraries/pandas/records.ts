// The rows of a frame as objects.
import { defineField, type Fields } from '../../values/fields.js';
import { type Column, OBJECT_BYTES } from './columns/column.js';
import { checkFitsInMemory } from './memory.js';

export interface RecordField {
  readonly key: string;
  readonly column: Column;
}

type Conversion = (value: unknown) => unknown;

const BYTES_PER_FIELD = 16;

export function listRecords(fields: readonly RecordField[], length: number, convert?: Conversion): Fields[] {
  const bytesPerRow = fields.reduce((sum, { column }) => sum + column.bytesPerValue + BYTES_PER_FIELD, OBJECT_BYTES);
  checkFitsInMemory(length, bytesPerRow, 'rows');
  const records: Fields[] = [];
  for (let row = 0; row < length; row++) records.push(recordAt(fields, row, convert));
  return records;
}

export function* iterateRecords(fields: readonly RecordField[], length: number): IterableIterator<Fields> {
  for (let row = 0; row < length; row++) yield recordAt(fields, row);
}

function recordAt(fields: readonly RecordField[], row: number, convert?: Conversion): Fields {
  const record: Fields = {};
  for (const { key, column } of fields) defineField(record, key, convert ? convert(column.get(row)) : column.get(row));
  return record;
}
