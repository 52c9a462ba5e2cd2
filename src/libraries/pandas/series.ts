import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import type { Fields } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { checkOptionNames } from '../../wire/option-names.js';
import { Index } from './axis.js';
import { type Column, checkLength } from './columns/column.js';
import { type ColumnSource, columnOf, type DtypeName } from './columns/infer.js';
import { staysObject } from './columns/numpy.js';
import { ColumnSequence, rowsToSlice } from './sequence.js';
import { shapeOfSeries } from './shapes.js';

/** How `new Series` makes a series. */
export interface SeriesOptions {
  /** `null` by default. */
  name?: unknown;
  /** A label for each value; by default they are numbered from 0. */
  index?: Index | ColumnSource;
  /** Inferred from the values by default. */
  dtype?: DtypeName;
}

/** `pandas.Series`: one column with its row labels. */
export class Series extends ColumnSequence {
  static {
    makeWritable(Series);
  }

  /** `null` if it has none. */
  readonly name: unknown;
  readonly index: Index;
  /** pandas' `attrs`, and the attributes of a subclass. They are read, not written. */
  readonly attrs: Readonly<Fields> = {};

  constructor(values: ColumnSource, options: SeriesOptions = {}) {
    super(columnOf(values, options.dtype));
    checkOptionNames(options, 'Series');
    this.name = options.name ?? null;
    this.index = Index.from(options.index, this.column.length);
    checkLength('the index', this.index, this.column.length);
  }

  /** @internal */
  static of(column: Column, index: Index, name: unknown, attrs: Fields = {}): Series {
    checkLength('the index', index, column.length);
    return Object.assign(Object.create(Series.prototype), { name, index, attrs, column });
  }

  override get [Symbol.toStringTag](): string {
    return 'Series';
  }

  /** The first values, with their labels: 5 by default. */
  head(count = 5): Series {
    return this.slice(0, count);
  }

  /** The values from `start` up to `end`, with their labels. The positions work as in an array's `slice`. */
  slice(start?: number, end?: number): Series {
    const rows = rowsToSlice(this.length, start, end);
    return Series.of(this.column.slice(...rows), this.index.sliceRows(...rows), this.name, this.attrs);
  }

  /** @internal */
  [ownShape](): Shape {
    return shapeOfSeries(this);
  }

  /** @internal */
  toPython(): PyObject {
    const { column, index, name } = this;
    return PyObject.call('pandas.Series', [column.toPython(), index, staysObject(column) ? 'object' : null, name]);
  }
}
