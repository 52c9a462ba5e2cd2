import { distinctKeys } from '../../inspect/labels.js';
import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import { defineHidden, type Fields, itemToJSON } from '../../values/fields.js';
import type { PyObject } from '../../values/object.js';
import { inspect } from '../../values/printable.js';
import { checkOptionNames } from '../../wire/option-names.js';
import { Index } from './axis.js';
import { ColumnLabels, nameColumn } from './column-labels.js';
import { type Column, type ColumnData, checkLength, UndecodedColumn } from './columns/column.js';
import type { ColumnSource } from './columns/infer.js';
import { toDates, toNumbers } from './convert.js';
import { columnsOfRecords, type FrameOptions, partsOfFrame } from './make-frame.js';
import { escapeControls, PREVIEW_LENGTH, preview, showValue } from './preview.js';
import { iterateRecords, listRecords, type RecordField } from './records.js';
import { positionIn, rowsToSlice } from './sequence.js';
import { shapeOfFrame } from './shapes.js';
import { frameToPython } from './write-frame.js';

/** What `toRecords` puts in each record. */
export interface RecordOptions {
  /** The labels of the columns to give; all by default. */
  columns?: readonly unknown[];
  /** Whether the row's label comes first, under the names of the index; `false` by default. */
  index?: boolean;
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
  /** Made when first needed, and hidden from comparison. */
  declare private readonly cachedLabels?: ColumnLabels;

  /** @internal */
  constructor(data: readonly Column[], index: Index, columnIndex: Index, attrs: Fields) {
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
    checkOptionNames(options, 'fromRecords');
    const rows = Array.from(records as Iterable<Fields>);
    const index = options.index ?? Index.from(undefined, rows.length);
    return DataFrame.of(...partsOfFrame(columnsOfRecords(rows, options.columns), { ...options, index }));
  }

  /** A frame of the columns in an object, or in a `Map` or list of pairs, whose labels can be any values. */
  static fromColumns(
    columns: Readonly<Record<string, ColumnSource>> | Iterable<readonly [unknown, ColumnSource]>,
    options: FrameOptions = {},
  ): DataFrame {
    checkOptionNames(options, 'fromColumns');
    return DataFrame.of(
      ...partsOfFrame(Symbol.iterator in columns ? Array.from(columns) : Object.entries(columns), options),
    );
  }

  /** The labels of the columns. They need not be strings, nor all different. */
  get columns(): readonly unknown[] {
    return this.labels().list;
  }

  /** pandas' name for each column's kind of values, such as `'int64'` or `'category'`. */
  get dtypes(): readonly string[] {
    return this.labels().dtypes;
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
    return this.columnAt(this.labels().onlyPositionOf(label));
  }

  /**
   * A column as ordinary numbers, with `NaN` for a missing value.
   * @example
   * Math.max(...frame.numbers('price'));
   * @throws A `TypeError` if a value is no number, and a `RangeError` for an integer that a `number` can't hold exactly.
   */
  numbers(label: unknown): number[] {
    return toNumbers(this.decoded(this.labels().onlyPositionOf(label)).toList(), nameColumn(label));
  }

  /**
   * A column as `Date`s, with `null` for a missing value. A time with no zone is taken as UTC.
   * @throws A `TypeError` if a value is no date or timestamp.
   */
  dates(label: unknown): (Date | null)[] {
    return toDates(this.decoded(this.labels().onlyPositionOf(label)).toList(), nameColumn(label));
  }

  /** The values of the column at a position; a negative one counts from the end. */
  columnAt(position: number): ColumnData {
    return this.decoded(position).toArray();
  }

  /** One value, by the positions of its row and its column. */
  get(row: number, column: number): unknown {
    return this.decoded(column).get(positionIn('the row', row, this.index.length));
  }

  /** The first rows, as a frame: 5 by default. */
  head(count = 5): DataFrame {
    return this.slice(0, count);
  }

  /** The rows from `start` up to `end`, as a frame with their labels. The positions work as in an array's `slice`. */
  slice(start?: number, end?: number): DataFrame {
    const rows = rowsToSlice(this.index.length, start, end);
    const data = this.data.map((column) => column.slice(...rows));
    return new DataFrame(data, this.index.sliceRows(...rows), this.columnIndex, this.attrs);
  }

  /**
   * An object for each row. A label that is no string becomes text, and one that repeats gets `.1`, `.2` and so on.
   * `Row` is the type that you expect; it is not checked.
   * @example
   * frame.toRecords<{ city: string; rain: number }>();
   * @throws A `PickleError` for a column that is not decoded, and a `LimitError` if the rows don't fit in memory.
   */
  toRecords<Row extends object = Fields>(options?: RecordOptions): Row[];
  toRecords(options?: RecordOptions): Fields[];
  toRecords(options: RecordOptions = {}): Fields[] {
    checkOptionNames(options, 'toRecords');
    return listRecords(this.recordFields(options), this.index.length);
  }

  /** The objects of `toRecords`, made one at a time. Iterating the frame itself gives the same. */
  rows<Row extends object = Fields>(options: RecordOptions = {}): IterableIterator<Row> {
    checkOptionNames(options, 'rows');
    return iterateRecords(this.recordFields(options), this.index.length) as IterableIterator<Row>;
  }

  [Symbol.iterator](): IterableIterator<Fields> {
    return this.rows();
  }

  /** The records, with the index in them unless it is the default one. */
  toJSON(): Fields[] {
    return listRecords(this.recordFields({ index: !this.index.isDefault }), this.index.length, itemToJSON);
  }

  toString(): string {
    return `DataFrame(${this.shape.join(' × ')})`;
  }

  /** @internal */
  [inspect](): string {
    const lines = this.data
      .slice(0, PREVIEW_LENGTH * 2)
      .map(
        (column, i) => `  ${showValue(this.columnIndex.get(i))}: ${escapeControls(column.dtype)} ${preview(column)}`,
      );
    if (!this.index.isDefault) lines.unshift(`  index: ${escapeControls(this.index.dtype)} ${preview(this.index)}`);
    if (this.data.length > PREVIEW_LENGTH * 2) lines.push('  …');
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

  private labels(): ColumnLabels {
    if (!this.cachedLabels) defineHidden(this, 'cachedLabels', new ColumnLabels(this.columnIndex, this.data));
    return this.cachedLabels as ColumnLabels;
  }

  private recordFields({ columns, index }: RecordOptions): RecordField[] {
    const positions = columns?.flatMap((label) => this.labels().positionsOf(label)) ?? [...this.data.keys()];
    const { names, levels, isMulti } = this.index;
    const levelNames = index ? names.map((name, i) => name ?? (isMulti ? `level_${i}` : 'index')) : [];
    // A column has the first claim to a name that a level of the index has too.
    const keys = distinctKeys([...positions.map((position) => this.columns[position]), ...levelNames]);
    return [
      ...levelNames.map((_, i) => ({ key: keys[positions.length + i], column: levels[i] })),
      ...positions.map((position, i) => ({ key: keys[i], column: this.decoded(position) })),
    ];
  }

  private decoded(position: number): Column {
    const column = this.data[positionIn('the column', position, this.data.length)];
    if (column instanceof UndecodedColumn) throw column.error(nameColumn(this.columnIndex.get(position)));
    return column;
  }
}
