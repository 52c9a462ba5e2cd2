import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import type { PyObject } from '../../values/object.js';
import type { Column } from './columns/column.js';
import { CategoricalColumn, IntervalColumn, MaskedColumn } from './columns/extension.js';
import { PeriodColumn } from './columns/times.js';
import { ColumnSequence } from './sequence.js';
import { shapeOfArray } from './shapes.js';

/** The columns that a public constructor makes as the very class that they were read from. */
const PORTABLE = [CategoricalColumn, IntervalColumn, MaskedColumn, PeriodColumn];

/** One of pandas' arrays outside a frame, such as a `Categorical` or what `Series.unique()` returns. */
export class ExtensionArray extends ColumnSequence {
  static {
    makeWritable(ExtensionArray);
  }

  /** @internal The array as it was pickled. A subclass of DataFrame stays inert, and needs the same class back in its blocks. */
  readonly source: PyObject;

  /** @internal */
  constructor(column: Column, source: PyObject) {
    super(column);
    this.source = source;
  }

  override get [Symbol.toStringTag](): string {
    return 'ExtensionArray';
  }

  /** @internal */
  [ownShape](): Shape {
    return shapeOfArray(this.column);
  }

  /** @internal */
  toPython(): PyObject {
    const { column, source } = this;
    return PORTABLE.some((type) => column instanceof type) ? (column.toPython() as PyObject) : source;
  }
}
