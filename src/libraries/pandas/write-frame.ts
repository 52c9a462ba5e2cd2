import { labelKey } from '../../inspect/labels.js';
import { PyDict } from '../../values/dict.js';
import { PyObject } from '../../values/object.js';
import { PicklingError } from '../../wire/errors.js';
import { staysObject } from './columns/numpy.js';
import type { DataFrame } from './frame.js';
import { showValue } from './preview.js';
import { Series } from './series.js';

/**
 * `pandas.DataFrame(dict, index, columns)` looks each label up in the dict, and silently fills a column that it does
 * not find with NaN. So unless the labels are sure to be found, the columns are numbered and get their labels after.
 */
export function frameToPython({ data, index, columns, columnIndex }: DataFrame): PyObject {
  const values = data.map((column, i) => {
    try {
      return staysObject(column) ? Series.of(column, index, null).toPython() : column.toPython();
    } catch (error) {
      if (!(error instanceof PicklingError)) throw error;
      throw new PicklingError(error.code, `the column ${showValue(columns[i])}: ${error.message}`);
    }
  });
  const areKeys =
    columnIndex.dtype !== 'category' &&
    columns.every((label) => (columnIndex.isMulti ? (label as unknown[]).every(isSimple) : isSimple(label))) &&
    new Set(columns.map(labelKey)).size === columns.length;
  const dict = new PyDict(values.map((column, i) => [areKeys ? columns[i] : i, column]));
  if (areKeys) return PyObject.call('pandas.DataFrame', [dict, index, columnIndex]);
  // A pickle can pass keywords only to `__new__`, and `set_axis` takes its axis only as one.
  const relabel = PyObject.instance('operator.methodcaller', { args: ['set_axis', columnIndex], kwargs: { axis: 1 } });
  return PyObject.call('pandas:DataFrame.pipe', [PyObject.call('pandas.DataFrame', [dict, index]), relabel]);
}

function isSimple(label: unknown): boolean {
  return typeof label === 'string' || Number.isSafeInteger(label);
}
