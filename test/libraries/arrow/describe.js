// The twin of `describe` in test/fixtures/arrow/cases.py: the name and the values of each column.
import { DataFrame, Timedelta, Timestamp } from 'picklekit/pandas';

function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  if (value instanceof Timedelta) return value.totalSeconds();
  return value instanceof Timestamp ? String(value) : value;
}

export function describe(value) {
  if (!(value instanceof DataFrame)) return [[value.name, plain(value.toList())]];
  return value.columns.map((name, position) => [name, plain(value.columnAt(position))]);
}
