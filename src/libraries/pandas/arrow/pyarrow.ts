// Reads pyarrow's arrays and types from the calls by which it pickles them.
import type { ReadContext } from '../../../registry/definition.js';
import { list } from '../../../types/arguments.js';
import { attempt } from '../../../types/libraries.js';
import { viewBytes } from '../../../wire/bytes.js';
import { type Column, MAX_COLUMN_DEPTH, UndecodedColumn } from '../columns/column.js';
import { classNameOf, expectObject } from '../read/layout.js';
import { checkUnit } from '../scalars/units.js';
import { ColumnSequence } from '../sequence.js';
import { BYTES_PER_CHUNK, readChildChunks, readChunks, type StoredArray, totalLength } from './chunks.js';
import { ArrowColumn } from './column.js';
import {
  type ArrowType,
  decimalType,
  dictionaryType,
  type Field,
  fixedBinaryType,
  LONGEST_TYPE_NAME,
  listType,
  mapType,
  NO_BYTES,
  structType,
  timestampType,
  typeNamed,
  uuidType,
} from './types.js';

/** An array, whole or in chunks. The `arrow` registry may have read it already. */
export function readPyarrowArray(array: unknown, context: ReadContext): Column {
  if (classNameOf(array) !== 'chunked_array') return readOneArray(array, context);
  const [chunks, type] = expectObject(array).args;
  context.chargeWork(list('the chunks', chunks).length * BYTES_PER_CHUNK);
  const parts = list('the chunks', chunks).map((chunk) => readOneArray(chunk, context));
  if (parts.length === 0) return readChunks(typeOrName(type, context), [], context);
  const [{ dtype }] = parts;
  const undecoded = parts.find((part) => part instanceof UndecodedColumn);
  if (undecoded) return new UndecodedColumn(dtype, totalLength(parts), undecoded.reason);
  if (parts.some((part) => part.dtype !== dtype))
    return new UndecodedColumn(dtype, totalLength(parts), 'the chunks are of different types');
  const columns = parts as ArrowColumn[];
  return new ArrowColumn(
    dtype,
    columns.flatMap((column) => column.chunks),
    columns[0].plainDtype,
  );
}

/** The same, under the name that pandas has for its dtype. */
export function readArrowDtypeArray(array: unknown, context: ReadContext): Column {
  const column = readPyarrowArray(array, context);
  const dtype = `${column.dtype}[pyarrow]`;
  if (column instanceof ArrowColumn) return new ArrowColumn(dtype, column.chunks, column.plainDtype);
  return new UndecodedColumn(dtype, column.length, (column as UndecodedColumn).reason);
}

function readOneArray(array: unknown, context: ReadContext): Column {
  const known = array instanceof ColumnSequence ? array.column : undefined;
  if (known instanceof UndecodedColumn) return known;
  if (known instanceof ArrowColumn) {
    context.chargeBoth((known.chunks.length + 1) * BYTES_PER_CHUNK);
    return known;
  }
  const state = list('an Arrow array', expectObject(array).args[0]);
  return readChunks(typeOrName(state[0], context), [storedArray(state, context)], context);
}

/** The state is (type, length, number missing, offset, buffers, children, dictionary). */
function storedArray(state: unknown, context: ReadContext): StoredArray {
  const [, length, missingCount, offset, stored, children, dictionary] = list('an Arrow array', state);
  context.chargeBoth(list('the buffers', stored).length * 100);
  const [bitmap = NO_BYTES, ...buffers] = list('the buffers', stored).map((buffer) =>
    buffer === null ? NO_BYTES : viewBytes(context.bytesOf(expectObject(buffer).args[0])),
  );
  return {
    length: length as number,
    offset,
    validity: missingCount === 0 || bitmap === NO_BYTES ? undefined : bitmap,
    buffers,
    readChild(which, type) {
      const child = which === 'dictionary' ? dictionary : list('the children', children)[which];
      return readChildChunks(type, [storedArray(child, context)], context);
    },
  };
}

function typeOrName(call: unknown, context: ReadContext): ArrowType {
  return attempt(context, () => readType(call, context, 1)) ?? undecodedType(call);
}

/** Only the name of the function that makes the type. */
function undecodedType(call: unknown): ArrowType {
  return { name: classNameOf(call).slice(0, 100).replace(/_$/, '') || 'extension' };
}

function readType(call: unknown, context: ReadContext, depth: number): ArrowType {
  if (depth >= MAX_COLUMN_DEPTH) return undecodedType(call);
  context.chargeWork(LONGEST_TYPE_NAME);
  const maker = classNameOf(call);
  const [first, second, third] = expectObject(call).args;
  const innerType = (inner: unknown): ArrowType => readType(inner, context, depth + 1);
  const innerField = (field: unknown): Field => {
    // A list of a fixed size has only the type of its items.
    const [name, type, isNullable] = classNameOf(field) === 'field' ? expectObject(field).args : ['item', field, true];
    if (typeof name !== 'string') throw new TypeError('a field has no name');
    return { name, type: innerType(type), isNullable: Boolean(isNullable) };
  };
  switch (maker) {
    case 'type_for_alias':
      return typeof first === 'string' ? typeNamed(first.slice(0, 100)) : undecodedType(call);
    case 'timestamp':
      return timestampType(first, second);
    case 'duration':
    case 'time32':
    case 'time64':
      return typeNamed(`${maker}[${checkUnit(first)}]`);
    case 'decimal32':
    case 'decimal64':
    case 'decimal128':
    case 'decimal256':
      return decimalType(Number(maker.slice('decimal'.length)), first, second);
    case 'binary':
      return fixedBinaryType(first);
    case 'uuid':
      return uuidType();
    case 'json_':
      return { ...innerType(first), name: 'extension<arrow.json>' };
    case 'list_':
      return listType('list', innerField(first), second);
    case 'large_list':
      return listType(maker, innerField(first));
    case 'struct':
      return structType(list('the fields', first).map(innerField));
    case 'map_':
      return mapType(innerField(first).type, innerField(second).type);
    case 'dictionary':
      return dictionaryType(innerType(first), innerType(second), third === true);
    default:
      return undecodedType(call);
  }
}
