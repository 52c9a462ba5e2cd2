// polars 0.17 and 0.18 pickle a series in CBOR, as a map of its name, its data type and its values.
import type { ReadContext } from '../../registry/definition.js';
import { list } from '../../types/arguments.js';
import { parseElementType } from '../../types/numpy/element-type.js';
import { decodeElements, elementAt } from '../../types/numpy/elements.js';
import { narrow } from '../../wire/integers.js';
import { decodeLatin1, tryDecodeUtf8 } from '../../wire/text.js';
import { ArrowColumn } from '../pandas/arrow/column.js';
import { Dates, Structs, Times, type Values } from '../pandas/arrow/values.js';
import { checkLength, MAX_COLUMN_DEPTH } from '../pandas/columns/column.js';
import { Timedelta } from '../pandas/scalars/timedelta.js';
import { Timestamp } from '../pandas/scalars/timestamp.js';
import { checkUnit, NANOSECONDS, type TimeUnit } from '../pandas/scalars/units.js';
import { Zone } from '../pandas/scalars/zones.js';
import type { NamedColumn } from './classes.js';

const UNITS: Readonly<Record<string, TimeUnit>> = { Milliseconds: 'ms', Microseconds: 'us', Nanoseconds: 'ns' };
const TYPES_STORED_AS_THEY_ARE = /^(U?Int\d+|Float(32|64)|Boolean|Utf8|Categorical)$/;
const BYTES_PER_VALUE = 100;

export function isCborSeries(bytes: Uint8Array): boolean {
  return decodeLatin1(bytes.subarray(0, 6)) === '\xa3dname';
}

export function readCborSeries(bytes: Uint8Array, context: ReadContext): NamedColumn {
  return readSeries(parseCbor(bytes, context));
}

function readSeries(series: unknown): NamedColumn {
  if (!(series instanceof Map)) throw new TypeError('a series is not a map');
  const [name, type, items] = [series.get('name'), series.get('datatype'), list('the values', series.get('values'))];
  // A type with parameters is a map of its name to them.
  const [[typeName, parameters]] = type instanceof Map ? type : [[type]];
  if (typeof name !== 'string' || typeof typeName !== 'string') throw new TypeError('a series has no name or no type');
  const fields = typeName === 'Struct' ? items.map(readSeries) : undefined;
  const length = fields ? (fields[0]?.column.length ?? 0) : items.length;
  const values = fields ? readStructs(fields, length) : readValues(typeName, [parameters].flat(), items);
  return { name, column: new ArrowColumn(typeName, [{ length, offset: 0, validity: null, values }], undefined) };
}

function readStructs(fields: readonly NamedColumn[], length: number): Values {
  for (const { column } of fields) checkLength('a field', column, length);
  return new Structs(
    fields.map(({ name }) => name),
    fields.map(({ column }) => column),
  );
}

function readValues(typeName: string, parameters: readonly unknown[], items: readonly unknown[]): Values {
  const decode = decoderOf(typeName, parameters);
  const values = items.map((item) => (item === null ? null : decode(item)));
  return { get: (position) => values[position] };
}

function decoderOf(typeName: string, [unitName, zoneName]: readonly unknown[]): (item: unknown) => unknown {
  if (TYPES_STORED_AS_THEY_ARE.test(typeName)) return (item) => item;
  if (typeName === 'Binary') return (item) => Uint8Array.from(list('bytes', item) as number[]);
  if (typeName === 'List') return (item) => readSeries(item).column.toList();
  if (typeName === 'Date') return (item) => new Dates({ dtype: 'int32', get: () => item }).get(0);
  if (typeName === 'Time') return (item) => new Times({ get: () => item }, 'ns').get(0);
  if (typeName !== 'Datetime' && typeName !== 'Duration') throw new TypeError('its data type is not known');
  const unit = checkUnit(UNITS[unitName as string]);
  const zone = zoneName ? new Zone(zoneName) : null;
  return (item) => {
    const nanoseconds = BigInt(item as number) * NANOSECONDS[unit];
    return typeName === 'Datetime' ? Timestamp.of(nanoseconds, unit, zone) : new Timedelta(nanoseconds, { unit });
  };
}

/** Parses the part of CBOR that polars writes: no tags, and every length given ahead. */
function parseCbor(bytes: Uint8Array, context: ReadContext): unknown {
  let position = 0;

  function take(count: number): Uint8Array {
    if (position + count > bytes.length) throw new RangeError('its data is cut short');
    position += count;
    return bytes.subarray(position - count, position);
  }

  function parseItem(depth: number): unknown {
    if (depth > 2 * MAX_COLUMN_DEPTH) throw new RangeError('its values are nested too deep');
    context.chargeBoth(BYTES_PER_VALUE);
    const [head] = take(1);
    const [kind, small] = [head >> 5, head & 31];
    if (small > 27) throw new RangeError('a value has no length');
    // Up to 23 the number is in the first byte, and above that in the next 1, 2, 4 or 8.
    const following = take(small < 24 ? 0 : 2 ** (small - 24));
    const number = following.reduce((high, byte) => (high << 8n) | BigInt(byte), small < 24 ? BigInt(small) : 0n);
    if (kind === 0) return narrow(number);
    if (kind === 1) return narrow(-1n - number);
    if (kind === 7 && following.length > 1) return decodeFloat(following);
    if (kind === 7 && small >= 20 && small <= 22) return [false, true, null][small - 20];
    const text = kind === 3 ? tryDecodeUtf8(take(Number(number))) : undefined;
    if (text !== undefined) return text;
    if (kind !== 4 && kind !== 5) throw new TypeError('a value is of no kind that polars writes');
    const items: unknown[] = [];
    while (items.length < number)
      items.push(kind === 4 ? parseItem(depth + 1) : [parseItem(depth + 1), parseItem(depth + 1)]);
    return kind === 4 ? items : new Map(items as [unknown, unknown][]);
  }

  context.chargeBoth(bytes.length);
  return parseItem(0);
}

function decodeFloat(bytes: Uint8Array): unknown {
  const type = parseElementType(`>f${bytes.length}`);
  return elementAt(type, decodeElements(type, bytes, 1), 0);
}
