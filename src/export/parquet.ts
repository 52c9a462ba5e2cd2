// Parquet, with a row group for each batch of rows. The Arrow schema in it tells readers what Parquet's own types can't.
import * as arrow from '@uwdata/flechette';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { writeDataPageV2 } from 'hyparquet-writer/src/datapage.js';
import { writeDictionaryPage } from 'hyparquet-writer/src/dictionary.js';
import { decodeLatin1 } from '../wire/text.js';
import { type ColumnarFormat, type TypedColumn, typeTable } from './columnar/columns.js';
import { parquetSchemaOf } from './columnar/parquet-schema.js';
import { schemaOf } from './columnar/schema.js';
import type { EncodeOptions } from './encoders.js';
import { checkedTable, gatherValues } from './table-input.js';

type ColumnChunk = ParquetWriter['row_groups'][number]['columns'][number];

const FORMAT: ColumnarFormat = { title: 'a Parquet file', coarsestInstant: 'ms', hasOnlyTextCategories: true };

export async function* encodeParquet(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const table = typeTable(checkedTable(await gatherValues(values), options).table, FORMAT, options);
  const columns = [...table.columns, ...table.index];
  const schema = schemaOf(table);
  const output = new ByteWriter();
  const file = new ParquetWriter({
    writer: output,
    schema: parquetSchemaOf(schema.fields),
    kvMetadata: metadataOf(schema),
    createdBy: 'picklekit',
  });
  for (const [start, end] of table.batches) {
    const chunks: ColumnChunk[] = [];
    for (const column of columns) {
      chunks.push(...writeColumn(file, column, column.cells(start, end)));
      yield drain(output);
    }
    const size = chunks.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n);
    file.row_groups.push({ columns: chunks, num_rows: BigInt(end - start), total_byte_size: size });
    options.onProgress?.(end / table.source.rowCount);
  }
  file.num_rows = BigInt(table.source.rowCount);
  file.finish();
  yield drain(output);
}

function metadataOf(schema: arrow.Schema): { key: string; value: string }[] {
  const message = arrow.tableToIPC(new arrow.Table(schema, []), { format: 'stream' }) as Uint8Array;
  const own = Array.from(schema.metadata ?? [], ([key, value]) => ({ key, value }));
  return [...own, { key: 'ARROW:schema', value: btoa(decodeLatin1(message)) }];
}

/** Takes the bytes that have been written. The writer goes on counting offsets from the start of the file. */
function drain(output: ByteWriter): Uint8Array {
  const bytes = output.getBytes().slice();
  output.index = 0;
  return bytes;
}

/** Writes a batch of one column, and describes it: a chunk for each leaf of its type. */
function writeColumn(file: ParquetWriter, { field, categories }: TypedColumn, data: unknown[]): ColumnChunk[] {
  // A writer of its own for each column finds it at once among thousands, and its row group holds only these chunks.
  const part = new ParquetWriter({ writer: new ByteWriter(), schema: parquetSchemaOf([field]) });
  part.writer = file.writer;
  if (categories) return [writeCategorical(part, data, categories)];
  // A dictionary would make 0 of -0.
  const encoding = hasFloats(field.type) ? 'PLAIN' : undefined;
  part.write({ columnData: [{ name: field.name, data, encoding, offsetIndex: false }], rowGroupSize: data.length });
  return part.row_groups[0].columns;
}

function hasFloats(type: arrow.DataType): boolean {
  return (
    type.typeId === arrow.Type.Float || ('children' in type && type.children.some((child) => hasFloats(child.type)))
  );
}

/** Readers take the categories from the dictionary page, and hyparquet's own has only the used ones, in order of use. */
function writeCategorical(
  { writer, schema, codec, compressors }: ParquetWriter,
  codes: unknown[],
  categories: TypedColumn,
): ColumnChunk {
  const [, element] = schema;
  const settings = { codec, compressors, stats: false, pageSize: 0, columnIndex: false, offsetIndex: false };
  const column = { columnName: element.name, element, schemaPath: schema, ...settings };
  const start = BigInt(writer.offset);
  const dictionarySize = writeDictionaryPage(writer, column, categories.cells(0, categories.source.length));
  const dataStart = BigInt(writer.offset);
  const definitionLevels = codes.map((code) => (code === null ? 0 : 1));
  const pageData = { values: codes, definitionLevels, repetitionLevels: [], maxDefinitionLevel: 1 };
  const dataSize = writeDataPageV2({ writer, column, encoding: 'RLE_DICTIONARY', pageData });
  return {
    file_offset: start,
    meta_data: {
      type: 'BYTE_ARRAY',
      encodings: ['PLAIN', 'RLE', 'RLE_DICTIONARY'],
      path_in_schema: [element.name],
      codec,
      num_values: BigInt(codes.length),
      total_uncompressed_size: BigInt(dictionarySize + dataSize),
      total_compressed_size: BigInt(writer.offset) - start,
      dictionary_page_offset: start,
      data_page_offset: dataStart,
    },
  };
}
