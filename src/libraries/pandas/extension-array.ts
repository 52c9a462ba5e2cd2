import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import type { PyObject } from '../../values/object.js';
import type { Column } from './columns/column.js';
import { CategoricalColumn, IntervalColumn, MaskedColumn, PeriodColumn } from './columns/extension.js';
import { ColumnSequence } from './sequence.js';
import { shapeOfArray } from './shapes.js';

/** The columns that a public constructor makes as the very class that they were read from. */
const PORTABLE = [CategoricalColumn, IntervalColumn, MaskedColumn, PeriodColumn];

/** One of pandas' arrays outside a frame, such as a `Categorical` or what `Series.unique()` returns. */
export class ExtensionArray extends ColumnSequence {
  static {
    makeWritable(ExtensionArray);
  }

  /** @internal It may lie in the inert blocks of a subclass of DataFrame, so it is written as the class that it was read as. */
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
