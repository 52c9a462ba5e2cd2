import type { ReadContext } from '../../../registry/definition.js';
import { list } from '../../../types/arguments.js';
import { PyRange } from '../../../types/stdlib/range.js';
import { PyGlobal } from '../../../values/object.js';
import { Index } from '../axis.js';
import { type Column, UndecodedColumn } from '../columns/column.js';
import { IntervalColumn, RangeColumn } from '../columns/extension.js';
import { NumpyColumn } from '../columns/numpy.js';
import { PeriodColumn, ZonedColumn } from '../columns/times.js';
import { readFrequency } from '../scalars/frequency.js';
import { Zone } from '../scalars/zones.js';
import { BYTES_PER_COLUMN, columnFrom, frequencyOf, vectorOf } from './arrays.js';
import { dictOf } from './layout.js';

/** `_new_Index(cls, attributes)` and its kin, by which pandas pickles an index since 0.15. */
export function readIndex([type, attributes]: readonly unknown[], context: ReadContext): Index {
  if (!(type instanceof PyGlobal && /^pandas(\.|$)/.test(type.module))) throw new TypeError('its class is not known');
  const fields = dictOf(context, attributes);
  const { data, name = null, freq, tz } = fields;
  switch (type.name) {
    case 'RangeIndex':
      return rangeIndexOf([fields.start, fields.stop, fields.step], name);
    case 'MultiIndex':
      return multiIndexOf(fields.levels, fields.codes ?? fields.labels, fields.names, context);
    case 'IntervalIndex': {
      const [left, right] = [fields.left, fields.right].map((ends) => columnFrom(ends, context));
      return Index.of(new IntervalColumn(left, right, fields.closed), name);
    }
  }
  let column = columnFrom(data, context);
  if (column instanceof UndecodedColumn) throw column.error();
  // Before pandas 0.24 the data is a plain array, and the index has the zone or the frequency.
  if (tz && column instanceof NumpyColumn) column = new ZonedColumn(column, new Zone(tz));
  if (type.name === 'PeriodIndex' && column instanceof NumpyColumn)
    column = new PeriodColumn(column, readFrequency(freq));
  return Index.of(column, name, isTimes(column) ? (freq ?? frequencyOf(data, context)) : null);
}

export function isTimes({ dtype }: Column): boolean {
  return /^(datetime|timedelta)64/.test(dtype);
}

export function rangeIndexOf(bounds: readonly unknown[], name: unknown): Index {
  const [start, stop, step] = bounds as number[];
  return Index.of(new RangeColumn(new PyRange(start, stop, step)), name);
}

export function multiIndexOf(levels: unknown, codes: unknown, names: unknown, context: ReadContext): Index {
  const indexes = list('the levels', levels);
  context.chargeBoth(indexes.length * BYTES_PER_COLUMN);
  if (!indexes.every((level) => level instanceof Index)) throw new TypeError('a level is not decoded');
  const columns = list('the codes', codes).map((level) => vectorOf(level, context));
  return Index.ofLevels(indexes, columns, list('the names', names));
}
