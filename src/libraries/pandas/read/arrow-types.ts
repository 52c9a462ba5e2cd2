// Arrow's types, from the calls by which pyarrow pickles them, and how each lays its values out.
import type { ReadContext } from '../../../registry/definition.js';
import { integerIn, list } from '../../../types/arguments.js';
import { parseElementType } from '../../../types/numpy/element-type.js';
import { decodeElements } from '../../../types/numpy/elements.js';
import { numbersOf } from '../../../types/typed-arrays.js';
import {
  Bits,
  Dates,
  Decimals,
  Lists,
  type Offsets,
  Slices,
  Structs,
  Times,
  type Values,
} from '../columns/arrow-values.js';
import { type Column, DEEPEST_COLUMN } from '../columns/column.js';
import { CategoricalColumn, ZonedColumn } from '../columns/extension.js';
import type { DtypeName } from '../columns/infer.js';
import { NumpyColumn } from '../columns/numpy.js';
import { checkUnit } from '../scalars/units.js';
import { readZone } from '../scalars/zones.js';
import { classNameOf, inert } from './layout.js';

/** What an array's values are made of. */
export interface Parts {
  /** How many values the buffers must hold. */
  readonly count: number;
  /** Those that follow the bitmap. */
  readonly buffers: readonly Uint8Array[];
  readonly context: ReadContext;
  /** Reads one of the arrays inside this one. */
  inner(which: number | 'dictionary', type: ArrowType): Column;
}

export interface ArrowType {
  /** As pyarrow prints it. */
  readonly name: string;
  /** The dtype that holds the same values without pyarrow; inferred from them if absent. */
  readonly plainDtype?: DtypeName;
  /** Absent if the type is not decoded. */
  readonly read?: (parts: Parts) => Values;
}

const FLOATS: Readonly<Record<string, string>> = { halffloat: 'float16', float: 'float32', double: 'float64' };
const LONGEST_NAME = 1000;
export const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

export function take(buffer: Uint8Array | undefined, size: number): Uint8Array {
  const bytes = buffer ?? NO_BYTES;
  if (bytes.length < size) throw new RangeError(`a buffer has ${bytes.length} bytes, and ${size} are needed`);
  return bytes.subarray(0, size);
}

/** Only the name of the function that makes the type. */
export function opaqueType(type: unknown): ArrowType {
  return { name: classNameOf(type).slice(0, 100).replace(/_$/, '') || 'extension' };
}

export function readType(type: unknown, context: ReadContext, depth = 1): ArrowType {
  if (depth >= DEEPEST_COLUMN) return opaqueType(type);
  context.chargeWork(LONGEST_NAME);
  const maker = classNameOf(type);
  const [first, second, third] = inert(type).args;
  const within = (inner: unknown): ArrowType => readType(inner, context, depth + 1);
  if (/^decimal(32|64|128|256)$/.test(maker)) return decimalType(maker, first, second);
  switch (maker) {
    case 'type_for_alias':
      return typeof first === 'string' ? typeNamed(first.slice(0, 100)) : opaqueType(type);
    case 'timestamp':
      return typeNamed(`timestamp[${checkUnit(first)}${second ? `, tz=${readZone(second)}` : ''}]`);
    case 'duration':
    case 'time32':
    case 'time64':
      return typeNamed(`${maker}[${checkUnit(first)}]`);
    case 'binary':
      return objects(`fixed_size_binary[${widthOf(first)}]`, (parts) => evenSlices(parts, widthOf(first)));
    case 'list_':
    case 'large_list':
      return listType(opaqueType(type).name, readField(first, within), second);
    case 'struct':
      return structType(list('the fields', first).map((field) => readField(field, within)));
    case 'dictionary':
      return dictionaryType(within(first), within(second), third === true);
    default:
      return opaqueType(type);
  }
}

const widthOf = (width: unknown): number => integerIn('the width', width, 0, 2 ** 31);

/** A type that numpy holds only as objects. It is decoded if the types inside it are. */
function objects(name: string, read: ArrowType['read'], inner: readonly ArrowType[] = []): ArrowType {
  const isDecoded = inner.every((type) => type.read);
  return { name: name.slice(0, LONGEST_NAME), plainDtype: 'object', read: isDecoded ? read : undefined };
}

function typeNamed(name: string): ArrowType {
  if (name === 'null') return objects(name, () => ({ get: () => null }));
  if (name === 'bool')
    return {
      name,
      plainDtype: 'boolean',
      read: ({ buffers, count }) => new Bits(take(buffers[0], Math.ceil(count / 8))),
    };
  if (/^(date32\[day\]|date64\[ms\])$/.test(name))
    return objects(name, (parts) => new Dates(fixed(`int${name.slice(4, 6)}`, parts)));
  const [, bits, clockUnit] = /^time(32|64)\[([mun]?s)\]$/.exec(name) ?? [];
  if (bits) return objects(name, (parts) => new Times(fixed(`int${bits}`, parts), checkUnit(clockUnit)));
  if (/^(large_)?(string|binary)$/.test(name)) return slicesType(name);
  const [, time, unit, zone] = /^(timestamp|duration)\[([mun]?s)(?:, tz=(.+))?\]$/.exec(name) ?? [];
  if (time) {
    const dtype = `${time === 'timestamp' ? 'datetime64' : 'timedelta64'}[${unit}]`;
    return { name, read: (parts) => (zone ? new ZonedColumn(fixed(dtype, parts), zone) : fixed(dtype, parts)) };
  }
  const dtype = /^u?int(8|16|32|64)$/.test(name) ? name : Object.hasOwn(FLOATS, name) ? FLOATS[name] : undefined;
  if (!dtype) return { name };
  const plainDtype = dtype.replace('float16', 'float32').replace(/^ui|^./, (start) => start.toUpperCase()) as DtypeName;
  return { name, plainDtype, read: (parts) => fixed(dtype, parts) };
}

function slicesType(name: string): ArrowType {
  const isText = name.endsWith('string');
  const read = (parts: Parts): Slices => {
    const bytes = parts.buffers[1] ?? NO_BYTES;
    return new Slices(offsetsOf(name, parts, bytes.length), bytes, isText);
  };
  return { name, plainDtype: isText ? 'string' : 'object', read };
}

function decimalType(maker: string, digits: unknown, places: unknown): ArrowType {
  const scale = integerIn('the scale', places, -1000, 1000);
  const width = Number(maker.slice('decimal'.length)) / 8;
  return objects(`${maker}(${widthOf(digits)}, ${scale})`, (parts) => new Decimals(evenSlices(parts, width), scale));
}

interface Field {
  readonly name: string;
  readonly type: ArrowType;
  readonly text: string;
}

function readField(field: unknown, within: (type: unknown) => ArrowType): Field {
  // A list of a fixed size has only the type of its items.
  const [name, typeCall, isNullable] = classNameOf(field) === 'field' ? inert(field).args : ['item', field, true];
  if (typeof name !== 'string') throw new TypeError('a field has no name');
  const type = within(typeCall);
  return { name, type, text: `${name.slice(0, LONGEST_NAME)}: ${type.name}${isNullable ? '' : ' not null'}` };
}

function listType(kind: string, { type, text }: Field, size: unknown): ArrowType {
  const step = size === undefined ? undefined : widthOf(size);
  const read = (parts: Parts): Lists => {
    const items = parts.inner(0, type);
    if (step !== undefined && parts.count * step > items.length) throw new RangeError('its lists have too few items');
    return new Lists(step ?? offsetsOf(kind, parts, items.length), items);
  };
  return objects(step === undefined ? `${kind}<${text}>` : `fixed_size_list<${text}>[${step}]`, read, [type]);
}

function structType(fields: readonly Field[]): ArrowType {
  const read = ({ inner, count }: Parts): Structs => {
    const names = fields.map(({ name }) => name);
    if (new Set(names).size < names.length) throw new RangeError('two fields have one name');
    const columns = fields.map(({ type }, i) => inner(i, type));
    if (columns.some(({ length }) => length < count)) throw new RangeError('a field has too few values');
    return new Structs(names, columns);
  };
  const types = fields.map(({ type }) => type);
  return objects(`struct<${fields.map(({ text }) => text).join(', ')}>`, read, types);
}

function dictionaryType(codes: ArrowType, values: ArrowType, isOrdered: boolean): ArrowType {
  const name = `dictionary<values=${values.name}, indices=${codes.name}, ordered=${Number(isOrdered)}>`;
  const read = (parts: Parts): Values => {
    const labels = parts.inner('dictionary', values);
    return new CategoricalColumn(fixed(codes.name, parts), labels, isOrdered);
  };
  return /^u?int\d+$/.test(codes.name)
    ? { ...objects(name, read, [codes, values]), plainDtype: values.plainDtype }
    : { name };
}

/** The offsets of a type whose name begins with `large` have 64 bits. */
function offsetsOf(name: string, { buffers, count, context }: Parts, limit: number): Offsets {
  const Storage = name.startsWith('large') ? BigInt64Array : Int32Array;
  const used = take(buffers[0], count && (count + 1) * Storage.BYTES_PER_ELEMENT);
  context.chargeWork(used.length);
  const offsets = numbersOf(Storage, used, false);
  for (let i = 0; i < offsets.length; i++) {
    if (offsets[i] < (i === 0 ? 0 : offsets[i - 1]) || offsets[i] > limit)
      throw new RangeError('its offsets are out of order or out of range');
  }
  return offsets;
}

function evenSlices({ buffers, count }: Parts, width: number): Slices {
  return new Slices(width, take(buffers[0], count * width), false);
}

function fixed(dtype: string, { buffers, count, context }: Parts): NumpyColumn {
  const type = { ...parseElementType(dtype), isBigEndian: false };
  const used = take(buffers[0], count * type.size);
  context.chargeWork(used.length);
  return NumpyColumn.of(decodeElements(type, used, count), dtype);
}
