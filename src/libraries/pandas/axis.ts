import { ownShape, type Shape } from '../../inspect/shape.js';
import { makeWritable } from '../../types/libraries.js';
import { PyRange } from '../../types/stdlib/range.js';
import { PyObject } from '../../values/object.js';
import { checkOptionNames } from '../../wire/option-names.js';
import { type Column, checkLength, OBJECT_BYTES } from './columns/column.js';
import { CategoricalColumn, RangeColumn } from './columns/extension.js';
import { type ColumnSource, columnOf, type DtypeName } from './columns/infer.js';
import { checkFitsInMemory } from './memory.js';
import { positionIn, Sequence } from './sequence.js';
import { shapeOfIndex } from './shapes.js';
import { indexToPython } from './write-index.js';

/** How `new Index` makes an index. */
export interface IndexOptions {
  /** `null` by default. */
  name?: unknown;
  /** Inferred from the labels by default. */
  dtype?: DtypeName;
}

/** `pandas.Index` in any of its forms: the labels of the rows or of the columns. */
export class Index extends Sequence {
  static {
    makeWritable(Index);
  }

  /** The name of each level, or `null`. Only a `MultiIndex` has several. */
  readonly names: readonly unknown[];
  /** @internal */
  readonly levels: readonly Column[];
  /** @internal Whether the labels are tuples with a part from each level, of which there may be just one. */
  readonly isMulti: boolean = false;
  /** @internal pandas' `freq` of evenly spaced times: a date offset, or text that stands for one. */
  readonly frequency: PyObject | string | null = null;

  /** A `PyRange` makes a `RangeIndex`. */
  constructor(labels: ColumnSource, options: IndexOptions = {}) {
    super();
    checkOptionNames(options, 'Index');
    this.names = Object.freeze([options.name ?? null]);
    this.levels = [columnOf(labels, options.dtype)];
  }

  /** @internal */
  static of(column: Column, name: unknown = null, freq: unknown = null): Index {
    const frequency = freq instanceof PyObject || typeof freq === 'string' ? freq : null;
    return assemble({ names: Object.freeze([name]), levels: [column], isMulti: false, frequency });
  }

  /** @internal A `MultiIndex`, from the labels that each level can have and each row's positions among them. */
  static ofLevels(levels: readonly Index[], codes: readonly Column[], names: readonly unknown[]): Index {
    if (levels.length === 0 || codes.length !== levels.length || names.length !== levels.length)
      throw new RangeError("the levels, codes and names of a MultiIndex don't match");
    for (const column of codes) checkLength('a level', column, codes[0].length);
    if (levels.some((level) => level.isMulti)) throw new TypeError('a level has levels of its own');
    const columns = levels.map((level, i) => new CategoricalColumn(codes[i], level, false));
    return assemble({ names: Object.freeze([...names]), levels: columns, isMulti: true, frequency: null });
  }

  /** @internal The index that an `index` option stands for. */
  static from(labels: Index | ColumnSource | undefined, length: number): Index {
    return labels instanceof Index ? labels : new Index(labels ?? new PyRange(length));
  }

  override get dtype(): string {
    return this.isMulti ? 'object' : this.levels[0].dtype;
  }

  override get length(): number {
    return this.levels[0].length;
  }

  /** Whether it only numbers the rows from 0 and has no name, so that it says nothing. */
  get isDefault(): boolean {
    const [level] = this.levels;
    if (this.isMulti || this.names[0] !== null) return false;
    return level.length === 0 || (level instanceof RangeColumn && level.range.start === 0 && level.range.step === 1);
  }

  override get [Symbol.toStringTag](): string {
    return 'Index';
  }

  /** The label at a position, which for a `MultiIndex` is a tuple. A negative position counts from the end. */
  override get(position: number): unknown {
    const row = positionIn('the position', position, this.length);
    return this.isMulti ? Object.freeze(this.levels.map((level) => level.get(row))) : this.levels[0].get(row);
  }

  override toList(): unknown[] {
    if (!this.isMulti) return this.levels[0].toList();
    checkFitsInMemory(this.length, OBJECT_BYTES + this.levels.length * 8, 'labels');
    return Array.from(this);
  }

  /** @internal The labels of the rows from `start` up to `end`, which exist. */
  sliceRows(start: number, end: number): Index {
    return assemble({ ...this, levels: this.levels.map((level) => level.slice(start, end)) });
  }

  /** @internal */
  override asColumn(): Column | undefined {
    return this.isMulti ? undefined : this.levels[0];
  }

  /** @internal */
  [ownShape](): Shape {
    return shapeOfIndex(this);
  }

  /** @internal */
  toPython(): PyObject {
    return indexToPython(this);
  }
}

function assemble(parts: Pick<Index, 'names' | 'levels' | 'isMulti' | 'frequency'>): Index {
  return Object.assign(Object.create(Index.prototype), parts);
}
