// pyarrow pickles an array as (type, length, number missing, offset, buffers, children, dictionary).

import type { ReadContext } from '../../../registry/definition.js';
import { integerIn, list } from '../../../types/arguments.js';
import { attempt } from '../../../types/libraries.js';
import { viewBytes } from '../../../wire/bytes.js';
import { messageOf } from '../../../wire/errors.js';
import { ArrowColumn, type Chunk } from '../columns/arrow.js';
import { type Column, UndecodedColumn } from '../columns/column.js';
import { type ArrowType, NO_BYTES, opaqueType, type Parts, readType, take } from './arrow-types.js';
import { classNameOf, inert } from './layout.js';

const BYTES_PER_CHUNK = 400;

const lengthOf = (state: readonly unknown[]): number => integerIn('the length', state[1], 0, Number.MAX_SAFE_INTEGER);

/** An Arrow array, whole or in chunks. */
export function readArrow(array: unknown, context: ReadContext): Column {
  const { args } = inert(array);
  const chunks = classNameOf(array) === 'chunked_array' ? list('the chunks', args[0]) : [array];
  context.chargeWork(chunks.length * BYTES_PER_CHUNK);
  const states = chunks.map((chunk) => list('an Arrow array', inert(chunk).args[0]));
  const typeOf = (call: unknown): ArrowType => attempt(context, () => readType(call, context)) ?? opaqueType(call);
  const typeCall = states[0]?.[0] ?? args[1];
  const type = typeOf(typeCall);
  const dtype = `${type.name}[pyarrow]`;
  const length = states.reduce((sum, state) => sum + lengthOf(state), 0);
  if (!type.read) return new UndecodedColumn(dtype, length);
  const read = (state: readonly unknown[]): Chunk => {
    if (state[0] !== typeCall && typeOf(state[0]).name !== type.name)
      throw new TypeError('the chunks are of different types');
    return readChunk(type, state, context);
  };
  return attempt(
    context,
    () => new ArrowColumn(dtype, states.map(read), type.plainDtype),
    (error) => new UndecodedColumn(dtype, length, messageOf(error)),
  );
}

function readChunk({ read }: ArrowType, state: readonly unknown[], context: ReadContext): Chunk {
  context.chargeBoth(BYTES_PER_CHUNK);
  const [, , missing, start, stored, children, dictionary] = state;
  const length = lengthOf(state);
  const offset = integerIn('the offset', start, 0, Number.MAX_SAFE_INTEGER);
  const [bitmap, ...buffers] = list('the buffers', stored)
    .slice(0, 3)
    .map((buffer) => (buffer === null ? NO_BYTES : viewBytes(context.bytesOf(inert(buffer).args[0]))));
  const hasBitmap = missing !== 0 && bitmap !== undefined && bitmap !== NO_BYTES;
  const validity = hasBitmap ? take(bitmap, Math.ceil((offset + length) / 8)) : null;
  const inner: Parts['inner'] = (which, type) => {
    const child = list('an Arrow array', which === 'dictionary' ? dictionary : list('the children', children)[which]);
    // Nulls take no bytes, and one row can hold any number of them.
    context.chargeWork(lengthOf(child));
    return new ArrowColumn(type.name, [readChunk(type, child, context)], type.plainDtype);
  };
  const values = (read as NonNullable<typeof read>)({ count: length && offset + length, buffers, context, inner });
  return { length, offset, validity, values };
}
