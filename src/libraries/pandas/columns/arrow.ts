// Columns in Apache Arrow's memory format: a bitmap of the rows that have a value, and buffers of the values.
import { isSet, type Values } from './arrow-values.js';
import { Column, OBJECT_BYTES } from './column.js';
import { columnOf, type DtypeName } from './infer.js';

/** One piece of an Arrow array. */
export interface Chunk {
  readonly length: number;
  /** How many values of the buffers come before the first row. */
  readonly offset: number;
  /** Absent if no value is missing. */
  readonly validity: Uint8Array | null;
  readonly values: Values;
}

export class ArrowColumn extends Column {
  readonly chunks: readonly Chunk[];
  /** The row at which each chunk begins. */
  readonly starts: readonly number[];
  /** The dtype that holds the same values without pyarrow; inferred from them if absent. */
  readonly plainDtype: DtypeName | undefined;
  readonly extraBytes: number;

  constructor(dtype: string, chunks: readonly Chunk[], plainDtype: DtypeName | undefined) {
    const starts = [0];
    for (const [i, { length }] of chunks.entries()) starts.push(starts[i] + length);
    super(dtype, starts.pop() as number);
    this.chunks = chunks;
    this.starts = starts;
    this.plainDtype = plainDtype;
    this.extraBytes = chunks.reduce((sum, { values }) => sum + (values.extraBytes ?? 0), 0);
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES / 2 + this.extraBytes / (this.length || 1);
  }

  override get(row: number): unknown {
    let [low, high] = [0, this.chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.starts[middle] <= row) low = middle;
      else high = middle - 1;
    }
    const { offset, validity, values } = this.chunks[low];
    const position = offset + row - this.starts[low];
    return validity && !isSet(validity, position) ? null : values.get(position);
  }

  override toPython(): unknown {
    return columnOf(this.toList(), this.plainDtype).toPython();
  }
}
