// Parquet, with a row group for each batch of rows. The Arrow schema in it tells readers what Parquet's own types can't.
import * as arrow from '@uwdata/flechette';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { decodeLatin1 } from '../wire/text.js';
import { type ColumnarFormat, typeTable } from './columnar/columns.js';
import { type ColumnChunk, writeChunks } from './columnar/parquet-chunks.js';
import { parquetSchemaOf } from './columnar/parquet-schema.js';
import { schemaOf } from './columnar/schema.js';
import type { EncodeOptions } from './encoders.js';
import { gatherValues } from './table-input.js';

const FORMAT: ColumnarFormat = { title: 'a Parquet file', coarsestInstant: 'ms', hasOnlyTextCategories: true };

export async function* encodeParquet(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const table = typeTable(await gatherValues(values), FORMAT, options);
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
      chunks.push(...writeChunks(output, column, start, end));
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
