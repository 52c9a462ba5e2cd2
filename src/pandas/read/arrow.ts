// pyarrow pickles an array as (type, length, number missing, offset, buffers, children, dictionary).
import { messageOf } from '../../format/errors.js';
import type { ReadContext } from '../../registry/definition.js';
import { integerIn, list } from '../../types/arguments.js';
import { attempt } from '../../types/libraries.js';
import { parseElementType } from '../../types/numpy/element-type.js';
import { decodeElements } from '../../types/numpy/elements.js';
import { numbersOf } from '../../types/typed-arrays.js';
import { ArrowColumn, Bits, type Chunk, Dates, Slices } from '../columns/arrow.js';
import { type Column, UndecodedColumn } from '../columns/column.js';
import { ZonedColumn } from '../columns/extension.js';
import type { DtypeName } from '../columns/infer.js';
import { NumpyColumn } from '../columns/numpy.js';
import { checkUnit } from '../scalars/units.js';
import { readZone } from '../scalars/zones.js';
import { classNameOf, inert } from './layout.js';

/** How the values of an Arrow type are laid out. */
interface ArrowType {
  readonly plainDtype?: DtypeName;
  /** Reads the first `count` values from the buffers that follow the bitmap. */
  read(buffers: readonly Uint8Array[], count: number, context: ReadContext): Chunk['values'];
}

const FLOATS: Readonly<Record<string, string>> = { halffloat: 'float16', float: 'float32', double: 'float64' };
const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** An Arrow array, whole or in chunks. */
export function readArrow(array: unknown, context: ReadContext): Column {
  const isChunked = classNameOf(array) === 'chunked_array';
  const { args } = inert(array);
  const chunks = isChunked ? list('the chunks', args[0]) : [array];
  context.allocate(chunks.length * 400);
  const parts = chunks.map((chunk) => list('an Arrow array', inert(chunk).args[0]));
  const name = nameOfType(parts[0]?.[0] ?? args[1]);
  const dtype = `${name}[pyarrow]`;
  const lengths = parts.map(([, length]) => integerIn('the length', length, 0, Number.MAX_SAFE_INTEGER));
  const length = lengths.reduce((sum, each) => sum + each, 0);
  const type = typeNamed(name);
  if (!type) return new UndecodedColumn(dtype, length);
  const read = (part: readonly unknown[], i: number): Chunk => {
    if (nameOfType(part[0]) !== name) throw new TypeError('the chunks are of different types');
    return readChunk(type, lengths[i], part, context);
  };
  return attempt(
    context,
    () => new ArrowColumn(dtype, parts.map(read), type.plainDtype),
    (error) => new UndecodedColumn(dtype, length, messageOf(error)),
  );
}

/** Much as pyarrow prints the type, but without the types inside a nested one. */
function nameOfType(type: unknown): string {
  const maker = classNameOf(type);
  const [first, zone] = inert(type).args;
  if (maker === 'type_for_alias' && typeof first === 'string') return first.slice(0, 100);
  if (maker === 'timestamp') return `timestamp[${checkUnit(first)}${zone ? `, tz=${readZone(zone)}` : ''}]`;
  if (maker === 'duration') return `duration[${checkUnit(first)}]`;
  return maker.slice(0, 100).replace(/_$/, '') || 'extension';
}

function typeNamed(name: string): ArrowType | undefined {
  if (name === 'null') return { plainDtype: 'object', read: () => ({ get: () => null }) };
  if (name === 'bool')
    return { plainDtype: 'boolean', read: ([bits], count) => new Bits(take(bits, Math.ceil(count / 8))) };
  if (name === 'date32[day]')
    return {
      plainDtype: 'object',
      read: (buffers, count, context) => new Dates(fixed('int32', buffers, count, context)),
    };
  const [, large, kind] = /^(large_)?(string|binary)$/.exec(name) ?? [];
  if (kind) return slicesType(large ? BigInt64Array : Int32Array, kind === 'string');
  const [, time, unit, zone] = /^(timestamp|duration)\[([mun]?s)(?:, tz=(.+))?\]$/.exec(name) ?? [];
  if (time) {
    const dtype = `${time === 'timestamp' ? 'datetime64' : 'timedelta64'}[${unit}]`;
    return {
      read(buffers, count, context) {
        const ticks = fixed(dtype, buffers, count, context);
        return zone ? new ZonedColumn(ticks, zone) : ticks;
      },
    };
  }
  const dtype = /^u?int(8|16|32|64)$/.test(name) ? name : Object.hasOwn(FLOATS, name) ? FLOATS[name] : undefined;
  if (!dtype) return undefined;
  const plainDtype = dtype.replace('float16', 'float32').replace(/^ui|^./, (start) => start.toUpperCase()) as DtypeName;
  return { plainDtype, read: (buffers, count, context) => fixed(dtype, buffers, count, context) };
}

function slicesType(Offsets: typeof Int32Array | typeof BigInt64Array, isText: boolean): ArrowType {
  return {
    plainDtype: isText ? 'string' : 'object',
    read([offsetBytes, bytes = NO_BYTES], count, context) {
      const used = take(offsetBytes, count && (count + 1) * Offsets.BYTES_PER_ELEMENT);
      context.spend(used.length);
      const offsets = numbersOf(Offsets, used, false);
      for (let i = 0; i < offsets.length; i++) {
        if (offsets[i] < (i === 0 ? 0 : offsets[i - 1]) || offsets[i] > bytes.length)
          throw new RangeError('its offsets are out of order or out of range');
      }
      return new Slices(offsets, bytes, isText);
    },
  };
}

function fixed(dtype: string, [bytes]: readonly Uint8Array[], count: number, context: ReadContext): NumpyColumn {
  const type = { ...parseElementType(dtype), isBigEndian: false };
  const used = take(bytes, count * type.size);
  context.spend(used.length);
  return NumpyColumn.of(decodeElements(type, used, count), dtype);
}

function take(buffer: Uint8Array | undefined, size: number): Uint8Array {
  const bytes = buffer ?? NO_BYTES;
  if (bytes.length < size) throw new RangeError(`a buffer has ${bytes.length} bytes, and ${size} are needed`);
  return bytes.subarray(0, size);
}

function readChunk(type: ArrowType, length: number, parts: readonly unknown[], context: ReadContext): Chunk {
  const offset = integerIn('the offset', parts[3], 0, Number.MAX_SAFE_INTEGER);
  const buffers = list('the buffers', parts[4]).slice(0, 3);
  const [bitmap, ...rest] = buffers.map((buffer) =>
    buffer === null ? NO_BYTES : context.bytesOf(inert(buffer).args[0]),
  );
  const validity = parts[2] === 0 || !buffers[0] ? null : take(bitmap, Math.ceil((offset + length) / 8));
  return { length, offset, validity, values: type.read(rest, length && offset + length, context) };
}
