// Columns in Apache Arrow's memory format: a bitmap of the rows that have a value, and buffers of the values.

import { Column, OBJECT_BYTES } from '../columns/column.js';
import { columnOf, type DtypeName } from '../columns/infer.js';
import { isSet, type Values } from './values.js';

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

  /** Whether NaN is a value apart from a missing one, as it is outside pandas. */
  get keepsNaN(): boolean {
    return !this.dtype.endsWith('[pyarrow]');
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES / 2 + this.extraBytes / (this.length || 1);
  }

  override get(row: number): unknown {
    const which = this.#chunkAt(row);
    const { offset, validity, values } = this.chunks[which];
    const position = offset + row - this.starts[which];
    return validity && !isSet(validity, position) ? null : values.get(position);
  }

  override slice(start: number, end: number): ArrowColumn {
    const chunks: Chunk[] = [];
    for (let which = this.#chunkAt(start); this.starts[which] < end; which++) {
      const chunk = this.chunks[which];
      const skipped = Math.max(0, start - this.starts[which]);
      const length = Math.min(chunk.length, end - this.starts[which]) - skipped;
      if (length > 0) chunks.push({ ...chunk, offset: chunk.offset + skipped, length });
    }
    return new ArrowColumn(this.dtype, chunks, this.plainDtype);
  }

  override toPython(): unknown {
    return columnOf(this.toList(), this.plainDtype).toPython();
  }

  #chunkAt(row: number): number {
    let [low, high] = [0, this.chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.starts[middle] <= row) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
