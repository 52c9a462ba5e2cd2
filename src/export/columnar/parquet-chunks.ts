// A batch of one column as Parquet's pages. hyparquet writes any column from a list of its values. Typed arrays and
// dictionaries are laid out here, from its parts, which is several times faster and keeps the order of categories.
import * as arrow from '@uwdata/flechette';
import { ByteWriter, ParquetWriter, type SchemaElement, type Writer } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { deltaBinaryPack } from 'hyparquet-writer/src/delta.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Batch } from '../../inspect/table.js';
import { bytesOfNumbers, type TypedArray, type TypedArrayClass } from '../../types/typed-arrays.js';
import { encodeUtf8 } from '../../wire/text.js';
import { packBits } from './bits.js';
import type { TypedColumn } from './columns.js';
import { parquetSchemaOf } from './parquet-schema.js';

export type ColumnChunk = ParquetWriter['row_groups'][number]['columns'][number];
type ChunkDetails = NonNullable<ColumnChunk['meta_data']>;
type Encoding = ChunkDetails['encodings'][number];

/** How much of a page is compressed on trial. Measurements often don't shrink, and trying takes most of the time. */
const SAMPLE_SIZE = 2 ** 14;

/** Writes some rows of a column, and describes them: a chunk for each leaf of its type. */
export function writeChunks(output: Writer, column: TypedColumn, start: number, end: number): ColumnChunk[] {
  const { field, numbers, categories } = column;
  const schema = parquetSchemaOf([field]);
  const [, element] = schema;
  if (numbers && categories) {
    return [writeDictionary(output, element, categories.cells(0, categories.source.length), numbers(start, end))];
  }
  if (numbers) return [writeNumbers(output, element, numbers(start, end))];
  const data = column.cells(start, end);
  const repeated = field.type.typeId === arrow.Type.Utf8 && dictionaryOf(data);
  if (repeated) return [writeDictionary(output, element, repeated.entries, repeated.codes)];

  // A new writer starts a file, so it is given the real output only afterwards.
  const general = Object.assign(new ParquetWriter({ writer: new ByteWriter(), schema }), { writer: output });
  // hyparquet's dictionary would make 0 of -0.
  const encoding = hasFloats(field.type) ? 'PLAIN' : undefined;
  general.write({ columnData: [{ name: field.name, data, encoding, offsetIndex: false }], rowGroupSize: data.length });
  return general.row_groups[0].columns;
}

function hasFloats(type: arrow.DataType): boolean {
  if (type.typeId === arrow.Type.Float) return true;
  return 'children' in type && type.children.some((child) => hasFloats(child.type));
}

/** The different texts and each row's position among them, or `undefined` if too few of them repeat. */
function dictionaryOf(texts: readonly unknown[]): { entries: unknown[]; codes: Batch } | undefined {
  const positions = new Map<unknown, number>();
  const codes = { values: new Int32Array(texts.length), gaps: new Uint8Array(texts.length) };
  for (let row = 0; row < texts.length; row++) {
    const text = texts[row];
    let position = positions.get(text);
    if (text === null) codes.gaps[row] = 1;
    else if (position === undefined) {
      position = positions.size;
      if (positions.set(text, position).size > texts.length / 2) return undefined;
    }
    codes.values[row] = position ?? 0;
  }
  return { entries: [...positions.keys()], codes };
}

function writeNumbers(output: Writer, element: SchemaElement, batch: Batch): ColumnChunk {
  const start = output.offset;
  const values = presentValues(batch);
  const { encoding, bytes } = encodeNumbers(values, element);
  const size = writeDataPage(output, batch, values.length, encoding, bytes);
  return describeChunk(output, element, start, {
    encodings: [encoding, 'RLE'],
    num_values: BigInt(batch.values.length),
    total_uncompressed_size: BigInt(size),
    data_page_offset: BigInt(start),
    statistics: { ...rangeOf(values), null_count: BigInt(batch.values.length - values.length) },
  });
}

function encodeNumbers(values: TypedArray, { type }: SchemaElement): { encoding: Encoding; bytes: Uint8Array } {
  if (type === 'BOOLEAN') return { encoding: 'PLAIN', bytes: packBits(values as Uint8Array) };
  // The steps between ids or times in order take a few bits each, and less time than compressing the values would.
  if (values instanceof BigInt64Array && isAscending(values)) {
    const steps = new ByteWriter();
    deltaBinaryPack(steps, values, 'INT64');
    return { encoding: 'DELTA_BINARY_PACKED', bytes: steps.getBytes() };
  }
  const stored = values.BYTES_PER_ELEMENT < 4 ? new Int32Array(values as Int16Array) : values;
  return { encoding: 'PLAIN', bytes: bytesOfNumbers(stored, false) };
}

/** Whether there are several values, none negative and none less than the one before. */
function isAscending(values: BigInt64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] < values[i - 1]) return false;
  return values.length > 1 && values[0] >= 0n;
}

/** Readers take a column's categories from the dictionary, so it has all the entries, in their order. */
function writeDictionary(output: Writer, element: SchemaElement, entries: unknown[], codes: Batch): ColumnChunk {
  const start = output.offset;
  const page = new ByteWriter();
  for (const entry of entries) {
    const bytes = typeof entry === 'string' ? encodeUtf8(entry) : (entry as Uint8Array);
    page.appendUint32(bytes.length);
    page.appendBytes(bytes);
  }
  const compressed = snappyCompress(page.getBytes());
  writePageHeader(output, {
    type: 'DICTIONARY_PAGE',
    uncompressed_page_size: page.offset,
    compressed_page_size: compressed.length,
    dictionary_page_header: { num_values: entries.length, encoding: 'PLAIN' },
  });
  const dictionarySize = output.offset - start + page.offset;
  output.appendBytes(compressed);

  const dataStart = output.offset;
  const present = presentValues(codes);
  const bitWidth = 32 - Math.clz32(Math.max(1, entries.length - 1));
  const packed = new ByteWriter();
  packed.appendUint8(bitWidth);
  writeRleBitPackedHybrid(packed, present as Int32Array, bitWidth);
  const dataSize = writeDataPage(output, codes, present.length, 'RLE_DICTIONARY', packed.getBytes());
  return describeChunk(output, element, start, {
    encodings: ['PLAIN', 'RLE', 'RLE_DICTIONARY'],
    num_values: BigInt(codes.values.length),
    total_uncompressed_size: BigInt(dictionarySize + dataSize),
    dictionary_page_offset: BigInt(start),
    data_page_offset: BigInt(dataStart),
  });
}

/** Writes which rows have a value, and then the values. Gives the size that the page has uncompressed. */
function writeDataPage(
  output: Writer,
  batch: Batch,
  valueCount: number,
  encoding: Encoding,
  values: Uint8Array,
): number {
  const rowCount = batch.values.length;
  const levels = new ByteWriter();
  if (batch.gaps && valueCount < rowCount)
    writeRleBitPackedHybrid(
      levels,
      batch.gaps.map((gap) => (gap ? 0 : 1)),
      1,
    );
  else {
    // One run of ones, which saves looking for runs.
    levels.appendVarInt(rowCount << 1);
    levels.appendUint8(1);
  }
  const sample = values.subarray(0, SAMPLE_SIZE);
  const shrinks = snappyCompress(sample).length < sample.length * 0.9;
  const stored = shrinks ? snappyCompress(values) : values;
  const start = output.offset;
  writePageHeader(output, {
    type: 'DATA_PAGE_V2',
    uncompressed_page_size: levels.offset + values.length,
    compressed_page_size: levels.offset + stored.length,
    data_page_header_v2: {
      num_values: rowCount,
      num_nulls: rowCount - valueCount,
      num_rows: rowCount,
      encoding,
      definition_levels_byte_length: levels.offset,
      repetition_levels_byte_length: 0,
      is_compressed: shrinks,
    },
  });
  output.appendBytes(levels.getBytes());
  const size = output.offset - start + values.length;
  output.appendBytes(stored);
  return size;
}

function describeChunk(
  output: Writer,
  { name, type }: SchemaElement,
  start: number,
  details: Omit<ChunkDetails, 'type' | 'path_in_schema' | 'codec' | 'total_compressed_size'>,
): ColumnChunk {
  const meta_data: ChunkDetails = {
    type: type as ChunkDetails['type'],
    path_in_schema: [name],
    codec: 'SNAPPY',
    total_compressed_size: BigInt(output.offset - start),
    ...details,
  };
  return { file_offset: BigInt(start), meta_data };
}

function presentValues({ values, gaps }: Batch): TypedArray {
  if (!gaps) return values;
  const present = new (values.constructor as TypedArrayClass)(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!gaps[row]) present[count++] = values[row];
  return present.subarray(0, count);
}

/** The least and the greatest value, by which a query can skip the batch. */
function rangeOf(values: TypedArray): { min_value?: number | bigint; max_value?: number | bigint } {
  let [least, greatest] = [values[0], values[0]];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < least) least = value;
    else if (value > greatest) greatest = value;
    // Readers disagree on where NaN sorts, so no range is right for all of them.
    else if (Number.isNaN(value)) return {};
  }
  return { min_value: least === 0 ? -0 : least, max_value: greatest === 0 ? 0 : greatest };
}
