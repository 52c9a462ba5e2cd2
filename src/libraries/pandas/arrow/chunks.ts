// From an Arrow array's buffers to a column, whichever way they were stored.
import type { ReadContext } from '../../../registry/definition.js';
import { integerIn } from '../../../types/arguments.js';
import { attempt } from '../../../types/libraries.js';
import { messageOf } from '../../../wire/errors.js';
import { type Column, UndecodedColumn } from '../columns/column.js';
import { ArrowColumn, type Chunk } from './column.js';
import { type ArrowType, firstBytes, type Storage } from './types.js';

export const BYTES_PER_CHUNK = 400;

/** An array as the file describes it. Nothing in it has been checked. */
export interface StoredArray extends Pick<Storage, 'buffers' | 'readChild'> {
  readonly length: number;
  /** How many values of the buffers come before the first row. */
  readonly offset: unknown;
  /** A bit for each value, which is clear if it is missing. Absent if none is. */
  readonly validity: Uint8Array | undefined;
}

export function checkCount(name: string, count: unknown): number {
  return integerIn(name, count, 0, Number.MAX_SAFE_INTEGER);
}

/** The arrays joined as one column. If they can't be read, it is a column that says so. */
export function readChunks(type: ArrowType, arrays: readonly StoredArray[], context: ReadContext): Column {
  return attempt(
    context,
    () => (type.read ? joinChunks(type, arrays, context) : new UndecodedColumn(type.name, totalLength(arrays))),
    (error) => new UndecodedColumn(type.name, totalLength(arrays), messageOf(error)),
  );
}

/** The items of lists, a field of structs, or a dictionary. */
export function readChildChunks(type: ArrowType, arrays: readonly StoredArray[], context: ReadContext): Column {
  // Nulls take no bytes, and one row can hold any number of them.
  context.chargeWork(totalLength(arrays));
  return joinChunks(type, arrays, context);
}

export function totalLength(arrays: readonly { readonly length: number }[]): number {
  const total = arrays.reduce((sum, { length }) => sum + checkCount('the length', length), 0);
  return checkCount('the length', total);
}

function joinChunks(
  { name, plainDtype, read }: ArrowType,
  arrays: readonly StoredArray[],
  context: ReadContext,
): Column {
  context.chargeBoth(arrays.length * BYTES_PER_CHUNK);
  const chunks = arrays.map((array): Chunk => {
    const { buffers, readChild } = array;
    const [length, offset] = [checkCount('the length', array.length), checkCount('the offset', array.offset)];
    const validity = array.validity ? firstBytes(array.validity, Math.ceil((offset + length) / 8)) : null;
    const values = (read as NonNullable<typeof read>)({
      count: length && offset + length,
      buffers,
      context,
      readChild,
    });
    return { length, offset, validity, values };
  });
  return new ArrowColumn(name, chunks, plainDtype);
}
