// Reads the arrays that hold a frame's values, in the layouts of each version of pandas.

import type { ReadContext } from '../../../registry/definition.js';
import { integerIn, list } from '../../../types/arguments.js';
import { attempt } from '../../../types/libraries.js';
import { NDArray } from '../../../types/numpy/ndarray.js';
import { describe, type Fields } from '../../../values/fields.js';
import { PyObject } from '../../../values/object.js';
import { messageOf } from '../../../wire/errors.js';
import { readArrowDtypeArray } from '../arrow/pyarrow.js';
import { Index } from '../axis.js';
import { type Column, checkLength, UndecodedColumn } from '../columns/column.js';
import { CategoricalColumn, GeometryColumn, IntervalColumn, MaskedColumn, StringColumn } from '../columns/extension.js';
import { expectKind, NumpyColumn } from '../columns/numpy.js';
import { SparseColumn } from '../columns/sparse.js';
import { PeriodColumn, ZonedColumn } from '../columns/times.js';
import { ExtensionArray } from '../extension-array.js';
import { readFrequency } from '../scalars/frequency.js';
import { Zone } from '../scalars/zones.js';
import { arrayFromState, arrayOf, attributesOf, classNameOf, classOf, dictOf, expectObject } from './layout.js';

export const BYTES_PER_COLUMN = 200;

/** Reads an array, or one row of an array that has two axes. */
type ArrayReader = (array: PyObject, context: ReadContext, row: number) => Column;

const READERS: Readonly<Record<string, ArrayReader>> = {
  Categorical: readCategorical,
  DatetimeArray: readTimes,
  TimedeltaArray: readTimes,
  PeriodArray: readPeriods,
  IntervalArray: readIntervals,
  IntegerArray: readMasked,
  FloatingArray: readMasked,
  BooleanArray: readMasked,
  StringArray: readStrings,
  StringArrayNumpySemantics: readStrings,
  ArrowStringArray: readArrowStrings,
  ArrowStringArrayNumpySemantics: readArrowStrings,
  ArrowExtensionArray: (array, context) => readArrowDtypeArray(arrowDataOf(array, context), context),
  SparseArray: readSparse,
  PandasArray: readWrapped,
  NumpyExtensionArray: readWrapped,
  GeometryArray: readGeometry,
};

/** One of pandas' arrays that is still inert. Throws if its class or its layout is not known. */
export function readArray(array: PyObject, context: ReadContext, row = 0): Column {
  const name = classNameOf(array);
  if (!Object.hasOwn(READERS, name)) throw new TypeError('its class is not known');
  context.chargeBoth(BYTES_PER_COLUMN);
  return READERS[name](array, context, row);
}

/** The column of a numpy array, or of an array or index that has been read already. */
export function columnFrom(values: unknown, context: ReadContext): Column {
  if (values instanceof ExtensionArray && values.column) return values.column;
  if (values instanceof Index && !values.isMulti) return values.levels[0];
  return vectorOf(values, context);
}

export function vectorOf(values: unknown, context: ReadContext): NumpyColumn {
  const array = arrayOf(values, context);
  if (array.shape.length !== 1) throw new RangeError(`an array has ${array.shape.length} axes, not 1`);
  context.chargeBoth(BYTES_PER_COLUMN);
  return new NumpyColumn(array);
}

/** The shape of a block's values, as far as it can be told. */
export function blockShapeOf(values: unknown, context: ReadContext): readonly number[] | undefined {
  if (values instanceof NDArray) return values.shape;
  if (values instanceof ExtensionArray || values instanceof Index) return [columnFrom(values, context).length];
  if (!/^(Datetime|Timedelta|Period)Array$/.test(classNameOf(values))) return undefined;
  return attempt(context, () => backingOf(expectObject(values), context).values.shape);
}

/** One column of a block. If it can't be read, it is a column that says so. */
export function readColumn(values: unknown, row: number, length: number, context: ReadContext): Column {
  const read = (): Column => {
    if (values instanceof NDArray) return new NumpyColumn(values, row);
    return values instanceof PyObject ? readArray(values, context, row) : columnFrom(values, context);
  };
  return attempt(context, read, (error) => {
    const dtype = values instanceof NDArray ? values.dtype : String(classOf(values) ?? describe(values));
    const isKnown = Object.hasOwn(READERS, classNameOf(values));
    return new UndecodedColumn(dtype.slice(0, 200), length, isKnown ? messageOf(error) : undefined);
  });
}

/** Most arrays are a dtype and a numpy array: in a tuple from pandas 1.3 on, and before that among the attributes. */
function backingOf(array: PyObject, context: ReadContext): { dtype: unknown; values: NDArray; fields: Fields } {
  const state = array.state ?? array.args[2];
  if (Array.isArray(state)) {
    const [dtype, values] = state[0] instanceof NDArray ? [state[1], state[0]] : state;
    return { dtype, values: arrayOf(values, context), fields: dictOf(context, state[2] ?? {}) };
  }
  const fields = dictOf(context, state);
  return { dtype: fields._dtype, values: arrayOf(fields._ndarray ?? fields._data ?? fields._codes, context), fields };
}

/** The date offset by which an index or array of times is evenly spaced, if it knows of one. */
export function frequencyOf(times: unknown, context: ReadContext): unknown {
  if (times instanceof Index) return times.frequency;
  if (!(times instanceof ExtensionArray && /^(Datetime|Timedelta)Array$/.test(classNameOf(times.source)))) return null;
  return backingOf(times.source, context).fields._freq;
}

function readWrapped(array: PyObject, context: ReadContext): Column {
  return vectorOf(backingOf(array, context).values, context);
}

function readCategorical(array: PyObject, context: ReadContext): Column {
  const { dtype, values, fields } = backingOf(array, context);
  const { categories = fields._categories, ordered = fields._ordered } = dtype ? attributesOf(dtype, context) : fields;
  return categoricalOf(vectorOf(values, context), categories, ordered);
}

export function categoricalOf(codes: Column, categories: unknown, ordered: unknown): Column {
  if (!(categories instanceof Index)) throw new TypeError('its categories are not decoded');
  return new CategoricalColumn(codes, categories, ordered === true);
}

function readTimes(array: PyObject, context: ReadContext, row: number): Column {
  const { dtype, values } = backingOf(array, context);
  const ticks = expectKind('times', new NumpyColumn(values, row), 'Mm');
  if (!(dtype instanceof PyObject)) return ticks;
  const fields = attributesOf(dtype, context);
  // Only pandas 3 pickles an instance of the dtype under its public name.
  const isZoneinfoUsual = !dtype.called && classOf(dtype)?.module === 'pandas';
  return new ZonedColumn(ticks, new Zone(fields.tz ?? fields._tz ?? dtype.args[1], { isZoneinfoUsual }));
}

function readPeriods(array: PyObject, context: ReadContext, row: number): Column {
  const { dtype, values } = backingOf(array, context);
  return periodsOf(new NumpyColumn(values, row), dtype, context);
}

export function periodsOf(ordinals: Column, dtype: unknown, context: ReadContext): Column {
  return new PeriodColumn(ordinals, readFrequency(expectObject(dtype).args[0] ?? attributesOf(dtype, context).freq));
}

function readIntervals(array: PyObject, context: ReadContext): Column {
  const { _left, _right, _closed, _dtype } = attributesOf(array, context);
  const closed = _closed ?? attributesOf(_dtype, context).closed;
  return new IntervalColumn(columnFrom(_left, context), columnFrom(_right, context), closed);
}

function readMasked(array: PyObject, context: ReadContext): Column {
  const { _data, _mask } = attributesOf(array, context);
  return new MaskedColumn(vectorOf(_data, context), vectorOf(_mask, context));
}

/** The strings of pandas 3 are those whose missing value is NaN. */
function stringDtypeOf(array: PyObject, dtype: unknown): 'str' | 'string' {
  const usesNaN = dtype instanceof PyObject && Number.isNaN(dtype.args[1]);
  return usesNaN || classNameOf(array).endsWith('NumpySemantics') ? 'str' : 'string';
}

function readStrings(array: PyObject, context: ReadContext): Column {
  const { dtype, values } = backingOf(array, context);
  const kind = stringDtypeOf(array, dtype);
  return new StringColumn(
    expectKind('strings', vectorOf(values, context), 'O'),
    kind === 'str' ? kind : 'string[python]',
  );
}

function arrowDataOf(array: PyObject, context: ReadContext): unknown {
  const { _pa_array, _data } = attributesOf(array, context);
  return _pa_array ?? _data;
}

function readArrowStrings(array: PyObject, context: ReadContext): Column {
  const values = readArrowDtypeArray(arrowDataOf(array, context), context);
  if (values instanceof UndecodedColumn) return values;
  return new StringColumn(values, stringDtypeOf(array, attributesOf(array, context)._dtype));
}

function readSparse(array: PyObject, context: ReadContext): Column {
  if (!Array.isArray(array.state)) {
    const { _sparse_index, _sparse_values, _dtype } = attributesOf(array, context);
    return sparseOf(
      vectorOf(_sparse_values, context),
      _sparse_index,
      attributesOf(_dtype, context)._fill_value,
      context,
    );
  }
  // Before pandas 0.24 it is a numpy array with two more things in its state.
  const [fill, index] = list('its state', array.state[1]);
  return sparseOf(vectorOf(arrayFromState(array.state[0], context), context), index, fill, context);
}

function sparseOf(values: NumpyColumn, index: unknown, fill: unknown, context: ReadContext): Column {
  const [length, starts, runLengths] = expectObject(index).args;
  const integers = (numbers: unknown): Float64Array => {
    const column = expectKind('a sparse index', vectorOf(numbers, context), 'i');
    context.chargeWork(column.length * 16);
    return new Float64Array(column.length).map((_, i) => Number(column.get(i)));
  };
  context.chargeWork(values.length * 16);
  const isRuns = classNameOf(index) === 'BlockIndex';
  const rows = isRuns ? expandRuns(integers(starts), integers(runLengths), values.length) : integers(starts);
  if (fill === undefined) throw new TypeError('it has no fill value');
  return new SparseColumn(values, rows, integerIn('the length', length, 0, Number.MAX_SAFE_INTEGER), fill);
}

function expandRuns(starts: Float64Array, lengths: Float64Array, count: number): Float64Array {
  checkLength('the list of runs', lengths, starts.length);
  checkLength('the sparse index', { length: lengths.reduce((sum, length) => sum + Math.abs(length), 0) }, count);
  const rows = new Float64Array(count).fill(-1);
  let next = 0;
  for (const [run, start] of starts.entries()) for (let i = 0; i < lengths[run]; i++) rows[next++] = start + i;
  return rows;
}

/** With Shapely 2 the state is (bytes of each shape, CRS). Before, it holds Shapely's objects, which pickle as such bytes. */
function readGeometry(array: PyObject, context: ReadContext): Column {
  const fields = Array.isArray(array.state)
    ? { data: list('its state', array.state)[0] }
    : attributesOf(array, context);
  const shapes = expectKind('shapes', vectorOf(fields.data ?? fields._data, context), 'O');
  context.chargeBoth(shapes.length * 8);
  const bytesOf = (shape: unknown): Uint8Array | null =>
    shape === null ? null : context.bytesOf(shape instanceof PyObject ? (shape.state ?? shape.args[0]) : shape);
  return new GeometryColumn(shapes.toList().map(bytesOf));
}
