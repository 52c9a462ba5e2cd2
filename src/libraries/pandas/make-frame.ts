// Makes the parts of a frame from the program's records or columns.
import { labelText } from '../../inspect/labels.js';
import { describe, type Fields, isObject } from '../../values/fields.js';
import { messageOf } from '../../wire/errors.js';
import { Index } from './axis.js';
import { nameColumn } from './column-labels.js';
import type { Column } from './columns/column.js';
import { type ColumnSource, columnOf, type DtypeName } from './columns/infer.js';

/** How `fromRecords` and `fromColumns` make a frame. */
export interface FrameOptions {
  /** A label for each row, or the name of the column that holds them. By default the rows are numbered from 0. */
  index?: Index | ColumnSource | string;
  /** The dtypes of some columns, by name. The others are inferred from their values. */
  dtypes?: Readonly<Record<string, DtypeName>>;
}

type LabelledValues = readonly [label: unknown, values: ColumnSource];

/** A column for each of the chosen keys, or else for each key that any row has. */
export function columnsOfRecords(rows: readonly Fields[], chosenKeys?: readonly string[]): LabelledValues[] {
  const keys = new Set(chosenKeys);
  for (const [i, row] of rows.entries()) {
    if (!isObject(row) || Symbol.iterator in row)
      throw new TypeError(`record ${i} is ${describe(row)}, not an object with a field for each column`);
    if (!chosenKeys) for (const key of Object.keys(row)) keys.add(key);
  }
  const fieldOf = (row: Fields, key: string): unknown =>
    Object.hasOwn(row, key) || !(key in Object.prototype) ? row[key] : null;
  return Array.from(keys, (key) => [key, rows.map((row) => fieldOf(row, key))]);
}

export function partsOfFrame(
  pairs: readonly LabelledValues[],
  { index, dtypes = {} }: FrameOptions,
): [data: Column[], index: Index, columnIndex: Index] {
  if (!pairs.every((pair) => Array.isArray(pair) && pair.length === 2))
    throw new TypeError('a list of columns holds [label, values] pairs; fromRecords takes a list of rows');
  const labels = pairs.map(([label]) => label);
  const texts = new Set(labels.map(labelText));
  const unknown = Object.keys(dtypes).find((name) => !texts.has(name));
  if (unknown !== undefined) throw new RangeError(`dtypes names ${nameColumn(unknown)}, which is not there`);
  const data = pairs.map(([label, values]) => makeColumn(label, values, dtypes));
  if (typeof index !== 'string') return [data, Index.from(index, data[0]?.length ?? 0), new Index(labels)];
  const position = labels.indexOf(index);
  if (position < 0) throw new RangeError(`index names ${nameColumn(index)}, which is not there`);
  return [data.toSpliced(position, 1), Index.of(data[position], index), new Index(labels.toSpliced(position, 1))];
}

function makeColumn(label: unknown, values: ColumnSource, dtypes: Readonly<Record<string, DtypeName>>): Column {
  const name = labelText(label);
  try {
    return columnOf(values, Object.hasOwn(dtypes, name) ? dtypes[name] : undefined);
  } catch (cause) {
    throw new TypeError(`${nameColumn(label)}: ${messageOf(cause)}`, { cause });
  }
}
