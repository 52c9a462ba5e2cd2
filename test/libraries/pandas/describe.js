// The twin of `describe` in test/fixtures/pandas/cases.py: what is in an object, as plain data.
import {
  DataFrame,
  ExtensionArray,
  Index,
  Interval,
  NA,
  NaT,
  Period,
  Series,
  Timedelta,
  Timestamp,
} from 'picklekit/pandas';

function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  if (value === NA || value === NaT || Number.isNaN(value)) return null;
  if (value instanceof Interval) return [plain(value.left), plain(value.right), value.closed];
  return [Timestamp, Timedelta, Period].some((type) => value instanceof type) ? String(value) : value;
}

export function describe(value) {
  if (value instanceof DataFrame) {
    const columns = value.dtypes.map((dtype, column) => ({
      dtype,
      values: Array.from({ length: value.shape[0] }, (_, row) => plain(value.get(row, column))),
    }));
    return { index: describe(value.index), labels: describe(value.columnIndex), columns };
  }
  if (![Series, Index, ExtensionArray].some((type) => value instanceof type)) return plain(value);
  const described = { dtype: value.dtype, values: plain(value.toList()) };
  if (value instanceof Series) return { ...described, name: plain(value.name), index: describe(value.index) };
  return value instanceof Index ? { ...described, names: plain(value.names) } : described;
}

/** A description without its dtypes, which differ from release to release. */
export function valuesOf(described) {
  if (Array.isArray(described)) return described.map(valuesOf);
  if (described?.constructor !== Object) return described;
  const parts = Object.entries(described).filter(([key]) => key !== 'dtype');
  return Object.fromEntries(parts.map(([key, part]) => [key, valuesOf(part)]));
}
