// Reads an Arrow IPC stream. flechette finds the types and the buffers. The values are decoded as pyarrow's are,
// since flechette's own getters check no offset and replace bytes that are not UTF-8.
import { type Batch, type DataType, type Field as IpcField, Type, tableFromIPC } from '@uwdata/flechette';
import type { ReadContext } from '../../registry/definition.js';
import type { TypedArray } from '../../types/typed-arrays.js';
import { viewBytes } from '../../wire/bytes.js';
import { readChildChunks, readChunks, type StoredArray } from '../pandas/arrow/chunks.js';
import {
  type ArrowType,
  decimalType,
  dictionaryType,
  type Field,
  fixedBinaryType,
  listType,
  mapType,
  structType,
  timestampType,
  typeNamed,
} from '../pandas/arrow/types.js';
import type { Column } from '../pandas/columns/column.js';
import type { NamedColumn } from './classes.js';
import { checkedCopyOf, MESSAGE_MARK } from './stream-limits.js';

/** What flechette keeps of one array. Which parts there are depends on its type. */
interface IpcArray extends Pick<Batch<unknown>, 'length' | 'nullCount'> {
  readonly validity?: Uint8Array;
  readonly offsets?: TypedArray;
  readonly values?: TypedArray;
  /** The buffers that views point into. */
  readonly data?: readonly Uint8Array[];
  readonly children?: readonly IpcArray[];
  readonly dictionary?: { readonly data: readonly IpcArray[] };
}

const UNITS = ['s', 'ms', 'us', 'ns'];
const NAMES_OF_SIMPLE_TYPES: Readonly<Record<number, string>> = {
  [Type.Null]: 'null',
  [Type.Bool]: 'bool',
  [Type.Utf8]: 'string',
  [Type.LargeUtf8]: 'large_string',
  [Type.Utf8View]: 'string_view',
  [Type.Binary]: 'binary',
  [Type.LargeBinary]: 'large_binary',
  [Type.BinaryView]: 'binary_view',
};

export function isArrowStream(bytes: Uint8Array): boolean {
  return MESSAGE_MARK.every((byte, i) => bytes[i] === byte);
}

export function readArrowStream(bytes: Uint8Array, context: ReadContext): NamedColumn[] {
  const table = tableFromIPC(checkedCopyOf(bytes, context));
  // The batches of a column may share one dictionary.
  const dictionaries = new Map<unknown, Column>();

  function readDictionary({ dictionary }: IpcArray, type: ArrowType): Column {
    // `checkedCopyOf` has moved the length to `nullCount`.
    const restore = (array: IpcArray): StoredArray => storedArray({ ...array, length: array.nullCount });
    const column = dictionaries.get(dictionary) ?? readChildChunks(type, dictionary?.data.map(restore) ?? [], context);
    dictionaries.set(dictionary, column);
    return column;
  }

  function storedArray(array: IpcArray): StoredArray {
    const { length, nullCount, validity, offsets, values, data = [], children = [] } = array;
    return {
      length,
      offset: 0,
      validity: nullCount !== 0 && validity?.length ? validity : undefined,
      buffers: [offsets, values, ...data].filter((buffer) => buffer !== undefined).map(viewBytes),
      readChild: (which, type) =>
        which === 'dictionary'
          ? readDictionary(array, type)
          : readChildChunks(type, [storedArray(children[which])], context),
    };
  }

  return table.schema.fields.map((field, i) => {
    const { name, type } = readField(field);
    const arrays = table.getChildAt(i).data as readonly IpcArray[];
    return { name, column: readChunks(type, arrays.map(storedArray), context) };
  });
}

function readField({ name, type, nullable }: IpcField): Field {
  return { name: name ?? '', type: readType(type), isNullable: nullable };
}

function readType(type: DataType): ArrowType {
  switch (type.typeId) {
    case Type.Int:
      return typeNamed(`${type.signed ? 'int' : 'uint'}${type.bitWidth}`);
    case Type.Float:
      return typeNamed(['halffloat', 'float', 'double'][type.precision]);
    case Type.Decimal:
      return decimalType(type.bitWidth, type.precision, type.scale);
    case Type.Date:
      return typeNamed(['date32[day]', 'date64[ms]'][type.unit]);
    case Type.Time:
      return typeNamed(`time${type.bitWidth}[${UNITS[type.unit]}]`);
    case Type.Timestamp:
      return timestampType(UNITS[type.unit], type.timezone);
    case Type.Duration:
      return typeNamed(`duration[${UNITS[type.unit]}]`);
    case Type.FixedSizeBinary:
      return fixedBinaryType(type.stride);
    case Type.List:
      return listType('list', readField(type.children[0]));
    case Type.LargeList:
      return listType('large_list', readField(type.children[0]));
    case Type.FixedSizeList:
      return listType('list', readField(type.children[0]), type.stride);
    case Type.Struct:
      return structType(type.children.map(readField));
    case Type.Map: {
      const [key, value] = (type.children[0].type as { children: IpcField[] }).children;
      return mapType(readType(key.type), readType(value.type));
    }
    case Type.Dictionary:
      return dictionaryType(readType(type.indices), readType(type.dictionary), type.ordered);
    default:
      return typeNamed(NAMES_OF_SIMPLE_TYPES[type.typeId] ?? `Arrow type ${type.typeId}`);
  }
}
