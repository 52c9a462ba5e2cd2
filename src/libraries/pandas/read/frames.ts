// A frame or a series has a manager, which has the axes and the blocks. A block holds some of the columns.

import type { ReadContext } from '../../../registry/definition.js';
import { integerIn, list } from '../../../types/arguments.js';
import { attempt } from '../../../types/libraries.js';
import { PySlice } from '../../../types/stdlib/range.js';
import { defineField, type Fields } from '../../../values/fields.js';
import type { PyObject } from '../../../values/object.js';
import { Index } from '../axis.js';
import { type Column, UndecodedColumn } from '../columns/column.js';
import { expectKind } from '../columns/numpy.js';
import { DataFrame } from '../frame.js';
import { Series } from '../series.js';
import { BYTES_PER_COLUMN, blockShapeOf, readColumn, vectorOf } from './arrays.js';
import { classNameOf, classOf, dictOf, expectObject } from './layout.js';

interface Block {
  readonly values: unknown;
  /** A slice or an array of the positions of its columns; for a series, of its rows. */
  readonly placement: unknown;
}

const TOO_OLD = 'its layout is from before pandas 0.15';

/** Before pandas 0.13, the state is the manager itself or a tuple. */
function fieldsOf(state: unknown, context: ReadContext): Fields {
  if (Array.isArray(state) || classNameOf(state) === 'BlockManager') throw new TypeError(TOO_OLD);
  return dictOf(context, state);
}

export function readFrame({ state }: PyObject, context: ReadContext): DataFrame {
  const fields = fieldsOf(state, context);
  const { axes, blocks } = readManager(fields, 2, context);
  const [columnIndex, rowLabels] = axes;
  if (!(columnIndex instanceof Index)) throw new TypeError('the labels of the columns are not decoded');
  const shapes = blocks.map(({ values }) => blockShapeOf(values, context));
  const widths = shapes.map((shape) => (shape?.length === 2 ? shape[0] : 1));
  if (widths.reduce((sum, width) => sum + width, 0) !== columnIndex.length)
    throw new RangeError("the blocks don't hold the columns");
  context.chargeBoth(columnIndex.length * BYTES_PER_COLUMN);
  const index = indexOf(rowLabels, shapes.find(Boolean)?.at(-1), context);
  const data = new Array<Column>(columnIndex.length);
  for (const [i, { values, placement }] of blocks.entries()) {
    for (const [row, position] of positionsOf(placement, widths[i], context).entries()) {
      if (data[integerIn('a position', position, 0, data.length - 1)]) throw new RangeError('two blocks overlap');
      data[position] = readColumn(values, row, index.length, context);
    }
  }
  return DataFrame.of(data, index, columnIndex, attrsOf(fields, context));
}

export function readSeries({ state }: PyObject, context: ReadContext): Series {
  const fields = fieldsOf(state, context);
  const { axes, blocks } = readManager(fields, 1, context);
  if (blocks.length !== 1) throw new RangeError('a series has one block');
  const [{ values }] = blocks;
  const shape = blockShapeOf(values, context);
  if (shape && shape.length !== 1) throw new RangeError('a series has one axis');
  const index = indexOf(axes[0], shape?.[0], context);
  const column = readColumn(values, 0, index.length, context);
  return Series.of(column, index, fields._name ?? fields.name ?? null, attrsOf(fields, context));
}

function readManager(
  { _mgr, _data }: Fields,
  axisCount: number,
  context: ReadContext,
): { axes: readonly unknown[]; blocks: Block[] } {
  const manager = expectObject(_mgr ?? _data);
  if (Array.isArray(manager.state) && manager.state.length < 4) throw new TypeError(TOO_OLD);
  if (!/^(Single)?BlockManager$/.test(classNameOf(manager))) throw new TypeError('the manager is not known');
  // From pandas 1.3 on, a frame's manager is made from its blocks and axes. Otherwise they are in its state.
  const [calledBlocks, calledAxes] = manager.args;
  const parts = manager.called
    ? { axes: calledAxes, blocks: calledBlocks }
    : dictOf(context, dictOf(context, list('its state', manager.state)[3])['0.14.1']);
  const axes = list('the axes', parts.axes);
  if (axes.length !== axisCount) throw new RangeError(`there are ${axes.length} axes`);
  const blocks = list('the blocks', parts.blocks);
  context.chargeWork(blocks.length * BYTES_PER_COLUMN);
  return { axes, blocks: blocks.map((block) => (manager.called ? calledBlock(block) : savedBlock(block, context))) };
}

/** `_unpickle_block(values, placement, ndim)`, or in pandas 1.3 `new_block` by way of `functools.partial`. */
function calledBlock(block: unknown): Block {
  const [values, placement] = expectObject(block).args;
  return { values, placement };
}

function savedBlock(block: unknown, context: ReadContext): Block {
  const { values, mgr_locs } = dictOf(context, block);
  return { values, placement: mgr_locs };
}

function positionsOf(placement: unknown, count: number, context: ReadContext): number[] {
  const spec = classNameOf(placement) === 'BlockPlacement' ? expectObject(placement).args[0] : placement;
  if (!(spec instanceof PySlice)) {
    const positions = expectKind('positions', vectorOf(spec, context), 'i');
    if (positions.length !== count) throw new RangeError("a block's positions don't match its columns");
    return positions.toList() as number[];
  }
  const part = (value: unknown): number => integerIn('a position', value, -(2 ** 32), 2 ** 32);
  const [start, stop, step] = [spec.start ?? 0, spec.stop ?? -1, spec.step ?? 1].map(part);
  if (Math.max(0, Math.ceil((stop - start) / step)) !== count)
    throw new RangeError("a block's positions don't match its columns");
  return Array.from({ length: count }, (_, i) => start + i * step);
}

/** An index that is not decoded does not spoil the columns, so long as they tell its length. */
function indexOf(labels: unknown, length: number | undefined, context: ReadContext): Index {
  if (labels instanceof Index) return labels;
  if (length === undefined) throw new TypeError('the index is not decoded');
  const { data, name = null } = dictOf(context, expectObject(labels).args[1]);
  const dtype = data ? readColumn(data, 0, length, context).dtype : String(classOf(labels));
  return Index.of(new UndecodedColumn(dtype, length), name);
}

/** `_metadata` lists the attributes that a subclass adds. */
function attrsOf(fields: Fields, context: ReadContext): Fields {
  const attrs = { ...attempt(context, () => dictOf(context, fields.attrs ?? {})) };
  context.chargeBoth(Object.keys(attrs).length * 32);
  const names = Array.isArray(fields._metadata) ? fields._metadata : [];
  context.chargeWork(names.length * 32);
  for (const name of names) {
    if (typeof name === 'string' && name !== 'name' && name !== '_name' && Object.hasOwn(fields, name))
      defineField(attrs, name, fields[name]);
  }
  return attrs;
}
