// Reads the calls of pandas' public constructors that `dumps` writes. With other arguments they stay inert.

import { labelKey } from '../../../inspect/labels.js';
import type { ReadContext } from '../../../registry/definition.js';
import { atMost } from '../../../types/arguments.js';
import type { CallReader } from '../../../types/libraries.js';
import { DType } from '../../../types/numpy/dtype.js';
import { PyRange } from '../../../types/stdlib/range.js';
import { PyObject } from '../../../values/object.js';
import { Index } from '../axis.js';
import type { Column } from '../columns/column.js';
import { IntervalColumn, MaskedColumn, StringColumn } from '../columns/extension.js';
import { columnOf } from '../columns/infer.js';
import { expectKind, NumpyColumn, staysObject } from '../columns/numpy.js';
import { SparseColumn } from '../columns/sparse.js';
import { ZonedColumn } from '../columns/times.js';
import { ExtensionArray } from '../extension-array.js';
import { DataFrame } from '../frame.js';
import { cellOf } from '../scalars/missing.js';
import { Timestamp } from '../scalars/timestamp.js';
import { Zone } from '../scalars/zones.js';
import { Series } from '../series.js';
import { BYTES_PER_COLUMN, categoricalOf, columnFrom, frequencyOf, periodsOf, vectorOf } from './arrays.js';
import { isTimes, multiIndexOf, rangeIndexOf } from './indexes.js';
import { classNameOf, classOf, dictOf, expectObject } from './layout.js';

function expect(condition: boolean): asserts condition {
  if (!condition) throw new TypeError('the arguments are not those that picklekit writes');
}

/** A reader of an array, which keeps the call so as to write it again. */
function arrayReader(most: number, read: (args: readonly unknown[], context: ReadContext) => Column): CallReader {
  return (args, context, name) => new ExtensionArray(read(atMost(most, args), context), PyObject.call(name, args));
}

const makeMasked = /* @__PURE__ */ arrayReader(2, ([values, mask], context) => {
  return new MaskedColumn(vectorOf(values, context), vectorOf(mask, context));
});

export const CONSTRUCTORS: Readonly<Record<string, CallReader>> = {
  'pandas.DataFrame': makeFrame,
  'pandas:DataFrame.pipe': relabel,
  'pandas.Series': ([values, index, dtype = null, name = null], context) => {
    // pandas would align a series with the index.
    expect(index instanceof Index && !(values instanceof Series));
    return Series.of(columnAs(values, dtype, context), index, name);
  },
  'pandas.Index': ([labels, dtype = null, , name = null], context) => {
    return Index.of(columnAs(labels, dtype, context), name, frequencyOf(labels, context));
  },
  'pandas.RangeIndex': (args) => rangeIndexOf(args, args[5] ?? null),
  'pandas.MultiIndex': ([levels, codes, , names], context) => multiIndexOf(levels, codes, names, context),
  'pandas.DatetimeIndex': makeTimeIndex,
  'pandas.TimedeltaIndex': makeTimeIndex,
  'pandas:DatetimeIndex.tz_localize': ([index, zone], context) => {
    expect(zone === 'UTC');
    return Index.of(new ZonedColumn(columnFrom(index, context), new Zone(zone)));
  },
  'pandas:DatetimeIndex.tz_convert': ([index, zone], context) => {
    const column = columnFrom(index, context);
    expect(column instanceof ZonedColumn);
    return Index.of(new ZonedColumn(column.instants, new Zone(zone)));
  },
  'pandas:Timestamp.tz_localize': ([time, tz]) => {
    expect(time instanceof Timestamp && time.tz === null && tz === 'UTC');
    return Timestamp.of(time.value, time.unit, new Zone(tz));
  },
  'pandas:Timestamp.tz_convert': ([time, zone]) => {
    expect(time instanceof Timestamp && time.tz !== null);
    return Timestamp.of(time.value, time.unit, new Zone(zone));
  },
  'pandas.array': arrayReader(2, makeArray),
  'pandas.arrays.IntegerArray': makeMasked,
  'pandas.arrays.FloatingArray': makeMasked,
  'pandas.arrays.BooleanArray': makeMasked,
  'pandas.arrays.PeriodArray': arrayReader(2, ([values, dtype], context) =>
    periodsOf(vectorOf(values, context), dtype, context),
  ),
  'pandas.arrays:IntervalArray.from_arrays': arrayReader(3, ([left, right, closed], context) => {
    return new IntervalColumn(columnFrom(left, context), columnFrom(right, context), closed);
  }),
  'pandas:Categorical.from_codes': arrayReader(3, ([codes, categories, ordered], context) => {
    return categoricalOf(vectorOf(codes, context), categories, ordered);
  }),
};

/** Objects that are given with no dtype are written again with none. */
function columnAs(values: unknown, dtype: unknown, context: ReadContext): Column {
  const column = values instanceof Series ? values.column : columnFrom(values, context);
  if (dtype === 'str') return new StringColumn(expectKind('strings', column, 'O'), dtype);
  expect(dtype === null || dtype === column.dtype);
  return dtype === null && staysObject(column) ? new StringColumn(column, 'object') : column;
}

function makeFrame(args: readonly unknown[], context: ReadContext): DataFrame {
  const [dict, index, labels] = atMost(3, args);
  const entries = dict instanceof Map ? [...dict] : Object.entries(dictOf(context, dict));
  context.chargeBoth(entries.length * BYTES_PER_COLUMN * 10);
  const columnIndex = labels ?? new Index(new PyRange(entries.length));
  expect(index instanceof Index && columnIndex instanceof Index && columnIndex.length === entries.length);
  context.chargeWork(entries.length * columnIndex.levels.length * 32);
  const keyOf = (label: unknown): string => {
    const key = labelKey(label);
    context.chargeWork(key.length);
    return key;
  };
  const byLabel = new Map(entries.map(([label, values]) => [keyOf(label), values]));
  expect(byLabel.size === entries.length);
  const data = Array.from(columnIndex, (label) => {
    const values = byLabel.get(keyOf(label));
    // pandas would align a series that has another index.
    if (!(values instanceof Series)) return columnAs(values, null, context);
    expect(values.index === index);
    return values.column;
  });
  return DataFrame.of(data, index, columnIndex);
}

function relabel(args: readonly unknown[], context: ReadContext): DataFrame {
  const [frame, caller] = atMost(2, args);
  const [method, labels] = atMost(2, expectObject(caller).args);
  expect(String(classOf(caller)) === 'operator.methodcaller' && method === 'set_axis');
  expect(expectObject(caller).kwargs?.axis === 1 && frame instanceof DataFrame && labels instanceof Index);
  context.chargeWork(frame.data.length * 8);
  return DataFrame.of(frame.data, frame.index, labels);
}

function makeTimeIndex(args: readonly unknown[], context: ReadContext): Index {
  const [times, freq = null] = atMost(2, args);
  const column = columnFrom(times, context);
  expect(isTimes(column));
  return Index.of(column, null, freq ?? frequencyOf(times, context));
}

function makeArray([values, dtype]: readonly unknown[], context: ReadContext): Column {
  const dense = vectorOf(values, context);
  if (dtype === 'string' || dtype === 'string[python]')
    return new StringColumn(expectKind('strings', dense, 'O'), dtype);
  const [subtype, fill] = expectObject(dtype).args;
  expect(classNameOf(dtype) === 'SparseDtype' && subtype instanceof DType);
  context.chargeBoth(dense.length * 64);
  if (subtype.name === dense.dtype) return new SparseColumn(dense, everyRow(dense.length), dense.length, fill);
  // Values that no typed array holds were written as objects.
  const rows = everyRow(dense.length).filter((row) => dense.get(row) !== cellOf(fill));
  const stored = Array.from(rows, (row) => dense.get(row));
  const column = columnOf(stored, /64\[/.test(subtype.name) ? undefined : (subtype.name as 'bool'));
  expect(column instanceof NumpyColumn);
  return new SparseColumn(column, rows, dense.length, fill);
}

function everyRow(length: number): Float64Array {
  return new Float64Array(length).map((_, row) => row);
}
