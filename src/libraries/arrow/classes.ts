// The tables and arrays of pyarrow and polars. To a program they are frames and series whose rows are numbered.
import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import { PyRange } from '../../types/stdlib/range.js';
import type { PyObject } from '../../values/object.js';
import { Index } from '../pandas/axis.js';
import type { Column } from '../pandas/columns/column.js';
import { DataFrame } from '../pandas/frame.js';
import { Series } from '../pandas/series.js';
import { shapeOfArray } from '../pandas/shapes.js';

export interface NamedColumn {
  readonly name: string;
  readonly column: Column;
}

/** Where a table or series came from. */
interface Origin {
  /** Python's name for the class, such as `'polars.DataFrame'`. */
  readonly typeName: string;
  /** The object as it was pickled, which is how it is written back. */
  readonly source: PyObject;
}

export class ArrowTable extends DataFrame {
  static {
    makeWritable(ArrowTable);
  }

  declare readonly origin: Origin;

  static read(columns: readonly NamedColumn[], origin: Origin): ArrowTable {
    const data = columns.map(({ column }) => column);
    const frame = DataFrame.of(data, rowNumbers(data[0]?.length ?? 0), new Index(columns.map(({ name }) => name)));
    return Object.assign(Object.create(ArrowTable.prototype), frame, { origin });
  }

  override [ownShape](): Shape {
    return { ...super[ownShape](), typeName: this.origin.typeName };
  }

  override toPython(): PyObject {
    return this.origin.source;
  }
}

/** A series of polars, or an array of pyarrow, whose name is `null`. */
export class ArrowSeries extends Series {
  static {
    makeWritable(ArrowSeries);
  }

  declare readonly origin: Origin;

  static read(column: Column, name: string | null, origin: Origin): ArrowSeries {
    const series = Series.of(column, rowNumbers(column.length), name);
    return Object.assign(Object.create(ArrowSeries.prototype), series, { origin });
  }

  override [ownShape](): Shape {
    return { ...(this.name === null ? shapeOfArray(this.column) : super[ownShape]()), typeName: this.origin.typeName };
  }

  override toPython(): PyObject {
    return this.origin.source;
  }
}

function rowNumbers(count: number): Index {
  return new Index(new PyRange(count));
}
