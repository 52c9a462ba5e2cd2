import { makeWritable } from '../types/libraries.js';
import type { PyObject } from '../values/object.js';
import type { Column } from './columns/column.js';
import { positionIn, Sequence } from './sequence.js';

/** One of pandas' arrays outside a frame, such as a `Categorical` or what `Series.unique()` returns. */
export class ExtensionArray extends Sequence {
  static {
    makeWritable(ExtensionArray);
  }

  /** @internal */
  readonly column: Column;
  /** @internal It may lie in the inert blocks of a subclass of DataFrame, so it is written as it was read. */
  readonly source: PyObject;

  /** @internal */
  constructor(column: Column, source: PyObject) {
    super();
    this.column = column;
    this.source = source;
  }

  override get dtype(): string {
    return this.column.dtype;
  }

  override get length(): number {
    return this.column.length;
  }

  override get [Symbol.toStringTag](): string {
    return 'ExtensionArray';
  }

  override get(position: number): unknown {
    return this.column.get(positionIn('the position', position, this.length));
  }

  override toList(): unknown[] {
    return this.column.toList();
  }

  /** @internal */
  toPython(): PyObject {
    return this.source;
  }
}
