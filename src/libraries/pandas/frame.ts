import { distinctKeys, labelKey, labelText } from '../../inspect/labels.js';
import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import { defineField, defineHidden, describe, type Fields, isObject } from '../../values/fields.js';
import type { PyObject } from '../../values/object.js';
import { inspect } from '../../values/printable.js';
import { messageOf, quote } from '../../wire/errors.js';
import { Index } from './axis.js';
import { type Column, type ColumnData, checkLength, OBJECT_BYTES, UndecodedColumn } from './columns/column.js';
import { type ColumnSource, columnOf, type DtypeName } from './columns/infer.js';
import { harmless, preview, SHOWN, showValue } from './preview.js';
import { checkRoom } from './room.js';
import { positionIn } from './sequence.js';
import { shapeOfFrame } from './shapes.js';
import { frameToPython } from './write-frame.js';

/** How `fromRecords` and `fromColumns` make a frame. */
export interface FrameOptions {
  /** A label for each row, or the name of the column that holds them. By default the rows are numbered from 0. */
  index?: Index | ColumnSource | string;
  /** The dtypes of some columns, by name. The others are inferred from their values. */
  dtypes?: Readonly<Record<string, DtypeName>>;
}

/** What `toRecords` puts in each record. */
export interface RecordOptions {
  /** The labels of the columns to give; all by default. */
  columns?: readonly unknown[];
  /** Whether the row's label comes first, under the names of the index; `false` by default. */
  index?: boolean;
}

/** Made when first needed, and hidden from comparison. */
interface Lookup {
  readonly labels: readonly unknown[];
  readonly dtypes: readonly string[];
  positions?: Map<string, number[]>;
}

/** `pandas.DataFrame`: a table of columns, each with its own dtype. */
export class DataFrame {
  static {
    makeWritable(DataFrame);
  }

  /** The labels of the rows. */
  readonly index: Index;
  /** The labels of the columns as an `Index`, which has the names of their levels. */
  readonly columnIndex: Index;
  /** pandas' `attrs`, and the attributes of a subclass, such as a `GeoDataFrame`'s. They are read, not written. */
  readonly attrs: Readonly<Fields>;
  /** @internal */
  readonly data: readonly Column[];
  declare private readonly lookup?: Lookup;

  private constructor(data: readonly Column[], index: Index, columnIndex: Index, attrs: Fields) {
    this.index = index;
    this.columnIndex = columnIndex;
    this.attrs = attrs;
    this.data = data;
  }

  /** @internal */
  static of(data: readonly Column[], index: Index, columnIndex: Index, attrs: Fields = {}): DataFrame {
    checkLength('the list of columns', data, columnIndex.length);
    const odd = data.findIndex(({ length }) => length !== index.length);
    if (odd >= 0) checkLength(nameColumn(columnIndex.get(odd)), data[odd], index.length);
    return new DataFrame(data, index, columnIndex, attrs);
  }

  /** A frame with a row for each object. The columns are all their keys, unless `columns` lists some. */
  static fromRecords(
    records: Iterable<object>,
    options: FrameOptions & { columns?: readonly string[] } = {},
  ): DataFrame {
    const rows = Array.from(records as Iterable<Fields>);
    const keys = new Set(options.columns);
    for (const [i, row] of rows.entries()) {
      if (!isObject(row) || Symbol.iterator in row)
        throw new TypeError(`record ${i} is ${describe(row)}, not an object with a field for each column`);
      if (!options.columns) for (const key of Object.keys(row)) keys.add(key);
    }
    const fieldOf = (row: Fields, key: string): unknown =>
      Object.hasOwn(row, key) || !(key in Object.prototype) ? row[key] : null;
    const columns = Array.from(keys, (key) => [key, rows.map((row) => fieldOf(row, key))] as const);
    return DataFrame.fromColumns(columns, { ...options, index: options.index ?? Index.from(undefined, rows.length) });
  }

  /** A frame of the columns in an object, or in a `Map` or list of pairs, whose labels can be any values. */
  static fromColumns(
    columns: Readonly<Record<string, ColumnSource>> | Iterable<readonly [unknown, ColumnSource]>,
    options: FrameOptions = {},
  ): DataFrame {
    const { index, dtypes = {} } = options;
    const pairs = Symbol.iterator in columns ? Array.from(columns) : Object.entries(columns);
    if (!pairs.every((pair) => Array.isArray(pair) && pair.length === 2))
      throw new TypeError('a list of columns holds [label, values] pairs; fromRecords takes a list of rows');
    const labels = pairs.map(([label]) => label);
    const texts = new Set(labels.map(labelText));
    const unknown = Object.keys(dtypes).find((name) => !texts.has(name));
    if (unknown !== undefined) throw new RangeError(`dtypes names ${nameColumn(unknown)}, which is not there`);
    const data = pairs.map(([label, values]) => makeColumn(label, values, dtypes));
    if (typeof index !== 'string')
      return DataFrame.of(data, Index.from(index, data[0]?.length ?? 0), new Index(labels));
    const position = labels.indexOf(index);
    if (position < 0) throw new RangeError(`index names ${nameColumn(index)}, which is not there`);
    const rowLabels = Index.of(data[position], index);
    return DataFrame.of(data.toSpliced(position, 1), rowLabels, new Index(labels.toSpliced(position, 1)));
  }

  /** The labels of the columns. They need not be strings, nor all different. */
  get columns(): readonly unknown[] {
    return this.described().labels;
  }

  /** pandas' name for each column's kind of values, such as `'int64'` or `'category'`. */
  get dtypes(): readonly string[] {
    return this.described().dtypes;
  }

  /** The numbers of rows and of columns. */
  get shape(): [rows: number, columns: number] {
    return [this.index.length, this.data.length];
  }

  get [Symbol.toStringTag](): string {
    return 'DataFrame';
  }

  /** The values of the one column with this label. A typed array shares the frame's memory where it can. */
  column(label: unknown): ColumnData {
    const positions = this.positionsOf(label);
    if (positions.length > 1) {
      const problem = `${positions.length} columns have the label ${quote(labelText(label))}`;
      throw new RangeError(`${problem}; columnAt takes a position, such as ${positions[0]}`);
    }
    return this.columnAt(positions[0]);
  }

  /** The values of the column at a position; a negative one counts from the end. */
  columnAt(position: number): ColumnData {
    return this.decoded(position).toArray();
  }

  /** One value, by the positions of its row and its column. */
  get(row: number, column: number): unknown {
    return this.decoded(column).get(positionIn('the row', row, this.index.length));
  }

  /** An object for each row. A label that is no string becomes text, and one that repeats gets `.1`, `.2` and so on. */
  toRecords(options: RecordOptions = {}): Fields[] {
    const positions = options.columns?.flatMap((label) => this.positionsOf(label)) ?? [...this.data.keys()];
    const { names, levels, isMulti, length } = this.index;
    const levelNames = options.index ? names.map((name, i) => name ?? (isMulti ? `level_${i}` : 'index')) : [];
    // The index yields to a column of the same name.
    const keys = distinctKeys([...positions.map((position) => this.columns[position]), ...levelNames]);
    const fields = [
      ...levelNames.map((_, i) => ({ key: keys[positions.length + i], column: levels[i] })),
      ...positions.map((position, i) => ({ key: keys[i], column: this.decoded(position) })),
    ];
    const bytesPerRow = fields.reduce((sum, { column }) => sum + column.bytesPerValue + 16, OBJECT_BYTES);
    checkRoom(length, bytesPerRow, 'rows');
    const records: Fields[] = [];
    for (let row = 0; row < length; row++) {
      const record: Fields = {};
      for (const { key, column } of fields) defineField(record, key, column.get(row));
      records.push(record);
    }
    return records;
  }

  /** The records, with the index in them unless it is the default one. */
  toJSON(): Fields[] {
    return this.toRecords({ index: !this.index.isDefault });
  }

  toString(): string {
    return `DataFrame(${this.shape.join(' × ')})`;
  }

  /** @internal */
  [inspect](): string {
    const lines = this.data
      .slice(0, SHOWN * 2)
      .map((column, i) => `  ${showValue(this.columnIndex.get(i))}: ${harmless(column.dtype)} ${preview(column)}`);
    if (!this.index.isDefault) lines.unshift(`  index: ${harmless(this.index.dtype)} ${preview(this.index)}`);
    if (this.data.length > SHOWN * 2) lines.push('  …');
    return [`${this} {`, ...lines, '}'].join('\n');
  }

  /** @internal */
  [ownShape](): Shape {
    return shapeOfFrame(this);
  }

  /** @internal */
  toPython(): PyObject {
    return frameToPython(this);
  }

  private described(): Lookup {
    if (!this.lookup) {
      const labels = Object.freeze(this.columnIndex.toList());
      defineHidden(this, 'lookup', { labels, dtypes: Object.freeze(this.data.map(({ dtype }) => dtype)) });
    }
    return this.lookup as Lookup;
  }

  private positionsOf(label: unknown): readonly number[] {
    const lookup = this.described();
    lookup.positions ??= groupPositions(lookup.labels);
    const positions = lookup.positions.get(labelKey(label));
    if (!positions) throw new RangeError(`${nameColumn(label)} is not among ${preview(this.columnIndex)}`);
    return positions;
  }

  private decoded(position: number): Column {
    const column = this.data[positionIn('the column', position, this.data.length)];
    if (column instanceof UndecodedColumn) throw column.error(nameColumn(this.columnIndex.get(position)));
    return column;
  }
}

function nameColumn(label: unknown): string {
  return `the column ${showValue(label)}`;
}

function groupPositions(labels: readonly unknown[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [position, label] of labels.entries()) {
    const key = labelKey(label);
    if (!groups.get(key)?.push(position)) groups.set(key, [position]);
  }
  return groups;
}

function makeColumn(label: unknown, values: ColumnSource, dtypes: Readonly<Record<string, DtypeName>>): Column {
  const name = labelText(label);
  try {
    return columnOf(values, Object.hasOwn(dtypes, name) ? dtypes[name] : undefined);
  } catch (cause) {
    throw new TypeError(`${nameColumn(label)}: ${messageOf(cause)}`, { cause });
  }
}
