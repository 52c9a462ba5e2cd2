import { makeWritable } from '../types/libraries.js';
import type { PyObject } from '../values/object.js';
import type { Column } from './columns/column.js';
import { ColumnSequence } from './sequence.js';

/** One of pandas' arrays outside a frame, such as a `Categorical` or what `Series.unique()` returns. */
export class ExtensionArray extends ColumnSequence {
  static {
    makeWritable(ExtensionArray);
  }

  /** @internal It may lie in the inert blocks of a subclass of DataFrame, so it is written as it was read. */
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
  toPython(): PyObject {
    return this.source;
  }
}
