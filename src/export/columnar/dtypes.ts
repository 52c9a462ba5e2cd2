// What the name of a dtype says about values that come one by one, such as those of `list<item: float>[pyarrow]`.
import * as arrow from '@uwdata/flechette';
import { Timedelta } from '../../libraries/pandas/scalars/timedelta.js';
import { Timestamp } from '../../libraries/pandas/scalars/timestamp.js';
import { fitsUnit, NANOSECONDS, type TimeUnit } from '../../libraries/pandas/scalars/units.js';
import { PyDate } from '../../types/stdlib/datetime.js';
import { PyTimeDelta } from '../../types/stdlib/timedelta.js';

const ARROW_FLOATS = ['halffloat', 'float', 'double'];
const NUMPY_FLOATS = ['float16', 'float32', 'float64'];
const SECONDS_IN: Readonly<Record<string, bigint>> = { W: 604_800n, D: 86_400n, h: 3600n, m: 60n };
const ISO_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?)?)?$/;

/** The Arrow type of the numbers of a dtype, such as `'int8'`, `'Sparse[float32, nan]'` or `'double[pyarrow]'`. */
export function numberType(dtype = ''): arrow.IntType | arrow.FloatType | arrow.DecimalType | undefined {
  const name = dtype.toLowerCase().replace(/^(sparse|interval)\[/, '');
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)\b/.exec(name) ?? [];
  if (bits) return arrow.int(Number(bits) as arrow.IntBitWidth, !unsigned);
  const [, width, digits, scale] = /^decimal(128|256)\((\d+), (\d+)\)/.exec(name) ?? [];
  if (width) return arrow.decimal(Number(digits), Number(scale), Number(width) as 128 | 256);
  const [word = ''] = /^\w+/.exec(name) ?? [];
  const precision = Math.max(ARROW_FLOATS.indexOf(word), NUMPY_FLOATS.indexOf(word));
  return precision < 0 ? undefined : arrow.float(precision as arrow.Precision_);
}

/** numpy's name for an Arrow type of integers or floats. */
export function dtypeOfNumbers(type: arrow.DataType): string | undefined {
  if (type.typeId === arrow.Type.Int) return `${type.signed ? 'int' : 'uint'}${type.bitWidth}`;
  return type.typeId === arrow.Type.Float ? NUMPY_FLOATS[type.precision] : undefined;
}

/** The Arrow type that a dtype names, for a column with no value to tell by. */
export function declaredType(dtype = ''): arrow.DataType | undefined {
  const [, kind] = /^(?:large_|fixed_size_)?([a-z]+|<U)/.exec(dtype) ?? [];
  const fields = Array.from(innerDTypes(dtype), ([name, inner]) =>
    arrow.field(name, declaredType(inner) ?? arrow.nullType()),
  );
  if (kind === 'list' && fields.length === 1) return arrow.list({ ...fields[0], name: 'element' });
  if (kind === 'struct' && fields.length > 0) return arrow.struct(fields);
  if (kind === 'str' || kind === 'string' || kind === '<U') return arrow.utf8();
  if (kind === 'binary') return arrow.binary();
  if (kind === 'bool') return arrow.bool();
  if (kind === 'date') return arrow.dateDay();
  if (kind === 'time') return hasNanosecondTimes(dtype) ? arrow.timeNanosecond() : arrow.timeMicrosecond();
  return numberType(dtype);
}

export function hasNanosecondTimes(dtype = ''): boolean {
  return dtype.startsWith('time64[ns]');
}

/** What stands between the angle brackets of a dtype: `map<string, list<item: float>>` has two parts. */
export function partsOfDType(dtype = ''): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of /^\w+<(.*)>/.exec(dtype)?.[1] ?? '') {
    if ('<[('.includes(character)) depth++;
    if ('>])'.includes(character)) depth--;
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.replace(/^ /, ''));
}

/** The dtypes inside that of a list or a struct, by their names: `struct<a: int8, b: list<item: float>>` has two. */
export function innerDTypes(dtype?: string): Map<string, string> {
  const named = partsOfDType(dtype).map((part) => /^(.*?): (.*)$/.exec(part));
  return new Map(named.flatMap((match) => (match ? [[match[1], match[2]]] : [])));
}

export function nanosecondsOfSpan({ days, seconds, microseconds }: PyTimeDelta): bigint {
  return BigInt(days * 86_400 + seconds) * NANOSECONDS.s + BigInt(microseconds) * NANOSECONDS.us;
}

/**
 * An element of a datetime64 or timedelta64 as a time of its unit. It comes as its text or, in a record that holds
 * objects, as Python's own class. Any other value stays as it is.
 */
export function timeOf(value: unknown, dtype: string): unknown {
  const [, kind, unit] = /^(datetime|timedelta)64\[([a-zA-Z]+)\]$/.exec(dtype) ?? [];
  if (!kind || value === null || value instanceof Timestamp || value instanceof Timedelta) return value;
  const isFine = Object.hasOwn(NANOSECONDS, unit);
  const options = { unit: isFine ? (unit as TimeUnit) : 's' };
  if (kind === 'timedelta') {
    // Months and years have no fixed length, and nothing is finer than a nanosecond.
    if (!isFine && !SECONDS_IN[unit]) return value;
    const nanoseconds =
      value instanceof PyTimeDelta
        ? nanosecondsOfSpan(value)
        : BigInt(String(value).split(' ')[0]) * NANOSECONDS[options.unit] * (SECONDS_IN[unit] ?? 1n);
    return fitsUnit(nanoseconds, options.unit) ? new Timedelta(nanoseconds, options) : value;
  }
  const [text, year, month, day, hour, minute = '00', second = '00', fraction = ''] =
    ISO_TIME.exec(String(value)) ?? [];
  if (!text || year === '0000') return value;
  if (!hour) return new PyDate(Number(year), Number(month), Number(day));
  const milliseconds = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  return new Timestamp(BigInt(milliseconds) * NANOSECONDS.ms + BigInt(fraction.padEnd(9, '0')), options);
}
