// Arrow's types, and how each lays its values out. Every size is checked against the buffers before it is relied on.
import type { ReadContext } from '../../../registry/definition.js';
import { integerIn } from '../../../types/arguments.js';
import { parseElementType } from '../../../types/numpy/element-type.js';
import { decodeElements } from '../../../types/numpy/elements.js';
import { PyUUID } from '../../../types/stdlib/uuid.js';
import { numbersOf, type TypedArray } from '../../../types/typed-arrays.js';
import type { Column } from '../columns/column.js';
import { CategoricalColumn } from '../columns/extension.js';
import type { DtypeName } from '../columns/infer.js';
import { NumpyColumn } from '../columns/numpy.js';
import { ZonedColumn } from '../columns/times.js';
import { checkUnit } from '../scalars/units.js';
import { Zone } from '../scalars/zones.js';
import { Bits, Dates, Decimals, Lists, Slices, Structs, Times, type Values, Views } from './values.js';

/** What the values of one array are stored in. */
export interface Storage {
  /** How many values the buffers must hold. */
  readonly count: number;
  /** The buffers that follow the bitmap of missing values. */
  readonly buffers: readonly Uint8Array[];
  readonly context: ReadContext;
  /** Reads one of the arrays inside this one. */
  readChild(which: number | 'dictionary', type: ArrowType): Column;
}

export interface ArrowType {
  /** As pyarrow prints it. */
  readonly name: string;
  /** The dtype that holds the same values without pyarrow; inferred from them if absent. */
  readonly plainDtype?: DtypeName;
  /** Absent if the type is not decoded. */
  readonly read?: (storage: Storage) => Values;
}

/** A named part of a nested type. */
export interface Field {
  readonly name: string;
  readonly type: ArrowType;
  readonly isNullable: boolean;
}

const FLOATS: Readonly<Record<string, string>> = { halffloat: 'float16', float: 'float32', double: 'float64' };
export const LONGEST_TYPE_NAME = 1000;
export const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

export function firstBytes(buffer: Uint8Array | undefined, size: number): Uint8Array {
  const bytes = buffer ?? NO_BYTES;
  if (bytes.length < size) throw new RangeError(`a buffer has ${bytes.length} bytes, and ${size} are needed`);
  return bytes.subarray(0, size);
}

/** A type with no other type inside it, such as `int8` or `timestamp[ms, tz=UTC]`. */
export function typeNamed(name: string): ArrowType {
  if (name === 'null') return objectType(name, () => ({ get: () => null }));
  if (name === 'bool') {
    const read = ({ buffers, count }: Storage): Bits => new Bits(firstBytes(buffers[0], Math.ceil(count / 8)));
    return { name, plainDtype: 'boolean', read };
  }
  if (/^((large_)?(string|binary)|(string|binary)_view)$/.test(name)) return stringOrBinaryType(name);
  const [, dateBits] = /^date(32(?=\[day\]$)|64(?=\[ms\]$))/.exec(name) ?? [];
  if (dateBits) return objectType(name, (storage) => new Dates(readNumbers(`int${dateBits}`, storage)));
  const [, timeBits, timeUnit] = /^time(32|64)\[([mun]?s)\]$/.exec(name) ?? [];
  if (timeBits)
    return objectType(name, (storage) => new Times(readNumbers(`int${timeBits}`, storage), checkUnit(timeUnit)));
  const [, kind, unit, zone] = /^(timestamp|duration)\[([mun]?s)(?:, tz=(.+))?\]$/.exec(name) ?? [];
  if (kind) {
    const read = (storage: Storage): Column => {
      const ticks = readNumbers(`${kind === 'timestamp' ? 'datetime64' : 'timedelta64'}[${unit}]`, storage);
      return zone ? new ZonedColumn(ticks, new Zone(zone)) : ticks;
    };
    return { name, read };
  }
  const dtype = /^u?int(8|16|32|64)$/.test(name) ? name : Object.hasOwn(FLOATS, name) ? FLOATS[name] : undefined;
  if (!dtype) return { name };
  const plainDtype = dtype.replace('float16', 'float32').replace(/^ui|^./, (start) => start.toUpperCase()) as DtypeName;
  return { name, plainDtype, read: (storage) => readNumbers(dtype, storage) };
}

export function timestampType(unit: unknown, zone: unknown): ArrowType {
  return typeNamed(`timestamp[${checkUnit(unit)}${zone ? `, tz=${new Zone(zone)}` : ''}]`);
}

export function fixedBinaryType(size: unknown): ArrowType {
  const width = checkWidth(size);
  return objectType(`fixed_size_binary[${width}]`, (storage) => readEvenSlices(storage, width));
}

export function uuidType(): ArrowType {
  return objectType('extension<arrow.uuid>', (storage) => {
    const slices = readEvenSlices(storage, 16);
    const toInteger = (bytes: Uint8Array): bigint => bytes.reduce((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return { get: (position) => new PyUUID(toInteger(slices.get(position) as Uint8Array)) };
  });
}

export function decimalType(bits: number, digits: unknown, places: unknown): ArrowType {
  const scale = integerIn('the scale', places, -1000, 1000);
  const name = `decimal${bits}(${checkWidth(digits)}, ${scale})`;
  return objectType(name, (storage) => new Decimals(readEvenSlices(storage, bits / 8), scale));
}

/** With a size, every list has that many items. */
export function listType(kind: 'list' | 'large_list', item: Field, size?: unknown): ArrowType {
  const width = size === undefined ? undefined : checkWidth(size);
  const read = (storage: Storage): Lists => {
    const items = storage.readChild(0, item.type);
    if (width !== undefined && storage.count * width > items.length)
      throw new RangeError('its lists have too few items');
    return new Lists(width ?? readOffsets(kind, storage, items.length), items);
  };
  const name = width === undefined ? `${kind}<${fieldText(item)}>` : `fixed_size_list<${fieldText(item)}>[${width}]`;
  return objectType(name, read, [item.type]);
}

export function structType(fields: readonly Field[]): ArrowType {
  const names = fields.map(({ name }) => name);
  const types = fields.map(({ type }) => type);
  const read = (storage: Storage): Structs => {
    if (new Set(names).size < names.length) throw new RangeError('two fields have one name');
    return new Structs(names, readFields(types, storage));
  };
  return objectType(`struct<${fields.map(fieldText).join(', ')}>`, read, types);
}

/** As in pyarrow, a map is a list of pairs, since its keys may repeat. */
export function mapType(key: ArrowType, value: ArrowType): ArrowType {
  const name = `map<${key.name}, ${value.name}>`;
  const readPairs = (storage: Storage): Structs => new Structs(undefined, readFields([key, value], storage));
  const pair = { name: 'entries', type: objectType(name, readPairs, [key, value]), isNullable: false };
  return { ...listType('list', pair), name: pair.type.name };
}

export function dictionaryType(codes: ArrowType, values: ArrowType, isOrdered: boolean): ArrowType {
  const name = `dictionary<values=${values.name}, indices=${codes.name}, ordered=${Number(isOrdered)}>`;
  const read = (storage: Storage): Values =>
    new CategoricalColumn(readNumbers(codes.name, storage), storage.readChild('dictionary', values), isOrdered);
  return /^u?int\d+$/.test(codes.name)
    ? { ...objectType(name, read, [codes, values]), plainDtype: values.plainDtype }
    : { name };
}

function stringOrBinaryType(name: string): ArrowType {
  const isText = name.includes('string');
  const read = (storage: Storage): Values => {
    const [first, ...rest] = storage.buffers;
    if (name.endsWith('view')) {
      storage.context.chargeWork(storage.count * Views.BYTES_EACH);
      return new Views(firstBytes(first, storage.count * Views.BYTES_EACH), rest, isText);
    }
    const bytes = rest[0] ?? NO_BYTES;
    return new Slices(readOffsets(name, storage, bytes.length), bytes, isText);
  };
  return { name, plainDtype: isText ? 'string' : 'object', read };
}

/** A type that numpy holds only as objects. It is decoded if the types inside it are. */
function objectType(name: string, read: ArrowType['read'], inner: readonly ArrowType[] = []): ArrowType {
  const isDecoded = inner.every((type) => type.read);
  return { name: name.slice(0, LONGEST_TYPE_NAME), plainDtype: 'object', read: isDecoded ? read : undefined };
}

function fieldText({ name, type, isNullable }: Field): string {
  return `${name.slice(0, LONGEST_TYPE_NAME)}: ${type.name}${isNullable ? '' : ' not null'}`;
}

function checkWidth(width: unknown): number {
  return integerIn('the width', width, 0, 2 ** 31);
}

function readFields(types: readonly ArrowType[], { readChild, count }: Storage): Column[] {
  const columns = types.map((type, i) => readChild(i, type));
  if (columns.some(({ length }) => length < count)) throw new RangeError('a field has too few values');
  return columns;
}

/** The offsets of a type whose name begins with `large` have 64 bits. */
function readOffsets(typeName: string, { buffers, count, context }: Storage, limit: number): TypedArray {
  const Integers = typeName.startsWith('large') ? BigInt64Array : Int32Array;
  const used = firstBytes(buffers[0], count && (count + 1) * Integers.BYTES_PER_ELEMENT);
  context.chargeWork(used.length);
  const offsets = numbersOf(Integers, used, false);
  for (let i = 0; i < offsets.length; i++) {
    if (offsets[i] < (i === 0 ? 0 : offsets[i - 1]) || offsets[i] > limit)
      throw new RangeError('its offsets are out of order or out of range');
  }
  return offsets;
}

function readEvenSlices({ buffers, count }: Storage, width: number): Slices {
  return new Slices(width, firstBytes(buffers[0], count * width), false);
}

function readNumbers(dtype: string, { buffers, count, context }: Storage): NumpyColumn {
  const type = { ...parseElementType(dtype), isBigEndian: false };
  const used = firstBytes(buffers[0], count * type.size);
  context.chargeWork(used.length);
  return NumpyColumn.of(decodeElements(type, used, count), dtype);
}
