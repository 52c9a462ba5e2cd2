import { tuple } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import type { Index } from './axis.js';
import type { Column } from './columns/column.js';
import { type CategoricalColumn, RangeColumn } from './columns/extension.js';
import { indexOfValues } from './columns/numpy.js';
import { ZonedColumn } from './columns/times.js';

export function indexToPython({ levels, names, isMulti, frequency }: Index): PyObject {
  const [level] = levels;
  const [name] = names;
  if (isMulti) {
    const labels = (levels as CategoricalColumn[]).map(({ categories }) => categories);
    const codes = (levels as CategoricalColumn[]).map(({ codes }) => codes.toPython());
    return PyObject.call('pandas.MultiIndex', [labels, codes, null, [...names]]);
  }
  if (level instanceof RangeColumn) {
    const { start, stop, step } = level.range;
    return PyObject.call('pandas.RangeIndex', [start, stop, step, null, false, name]);
  }
  return indexOfValues(level, name, frequency ? withFrequency(level, frequency) : level.toPython());
}

/**
 * The constructors refuse some frequencies that pandas itself leaves on an index, as after `tz_convert`. So the array
 * gets its frequency in its state, as in pandas' own pickles.
 */
function withFrequency(times: Column, frequency: string | PyObject): unknown {
  const kind = times.dtype.startsWith('timedelta') ? 'Timedelta' : 'Datetime';
  if (typeof frequency === 'string')
    return kind === 'Datetime'
      ? PyObject.call('pandas.DatetimeIndex', [times.toPython(), frequency])
      : times.toPython();
  const arrayOf = (dtype: PyObject, ticks: Column): PyObject => {
    const state = tuple(dtype, ticks.toPython(), { _freq: underPublicName(frequency) });
    return PyObject.instance(`pandas.arrays.${kind}Array`, { state });
  };
  if (times instanceof ZonedColumn) {
    const { instants, zone } = times;
    return arrayOf(PyObject.call('pandas.DatetimeTZDtype', [instants.type.unit, zone.toPython()]), instants);
  }
  // pandas 1.5 turns other units into nanoseconds here.
  return PyObject.call(`pandas.${kind}Index`, [arrayOf(PyObject.call('numpy.dtype', [times.dtype]), times)]);
}

function underPublicName(offset: PyObject): PyObject {
  const { type, called, args, state } = offset;
  if (!(type instanceof PyGlobal && /^pandas(\.|$)/.test(type.module))) return offset;
  const name = new PyGlobal('pandas.tseries.offsets', type.name);
  return called ? PyObject.call(name, args, { state }) : PyObject.instance(name, { args, state });
}
