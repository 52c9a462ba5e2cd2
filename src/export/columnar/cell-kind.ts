// What the kinds of cell have in common. Arrow's types describe the columns of Parquet files as well.
import * as arrow from '@uwdata/flechette';
import type { Place } from '../../inspect/path.js';
import type { TimeUnit } from '../../inspect/table.js';

/** Values that can share an Arrow type, such as numbers or lists. */
export interface CellKind {
  /** Takes a value into account, and gives about how many bytes it has beyond a fixed few. `dtype` is that of its column or array. */
  add(value: never, place: Place, dtype?: string): number;
  /** The field that holds all the values that were added, in a column of this many cells. */
  field(name: string, cellCount: number): arrow.Field;
  /** The value as the libraries take it: 64-bit integers, decimals and times are `bigint`s of the field's unit. */
  convert(value: never): unknown;
}

/** What a kind knows of the column that it is in. */
export interface Inferring {
  /** Parquet has no timestamps in seconds. */
  readonly coarsestInstant: TimeUnit;
  /** Tells the user how the column was written, where that is not quite as it was. */
  notice(how: string): void;
}

/** A value that no column can hold. The message says what it is, and the place starts at its cell. */
export class Misfit extends Error {
  readonly place: Place;

  constructor(what: string, place: Place) {
    super(what);
    this.place = place;
  }
}

export const ARROW_UNITS = {
  s: arrow.TimeUnit.SECOND,
  ms: arrow.TimeUnit.MILLISECOND,
  us: arrow.TimeUnit.MICROSECOND,
  ns: arrow.TimeUnit.NANOSECOND,
} as const;

/** A field of a type that pandas adds to Arrow's. Other readers see its storage. */
export function extensionField(name: string, storage: arrow.DataType, type: string, details: object): arrow.Field {
  const metadata = new Map([
    ['ARROW:extension:name', type],
    ['ARROW:extension:metadata', JSON.stringify(details)],
  ]);
  return arrow.field(name, storage, true, metadata);
}

export function unitNameOf({ unit }: arrow.TimestampType | arrow.DurationType): TimeUnit {
  return (['s', 'ms', 'us', 'ns'] as const)[unit];
}
