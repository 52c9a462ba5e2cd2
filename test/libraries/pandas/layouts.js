// pandas' private layouts as inert data, for the versions that are not at hand to write them. They follow its source.
import { dumps, loads, NDArray, PyGlobal, PyObject, PySlice } from 'picklekit';
import { pandas } from 'picklekit/pandas';

export const tuple = (...items) => Object.freeze(items);
export const read = (value, options) => loads(dumps(value), { registry: pandas, ...options });
export const objects = (...items) => new NDArray(items, undefined, { dtype: 'object' });
export const int64 = (values, dtype = 'int64', shape = undefined) =>
  new NDArray(BigInt64Array.from(values, BigInt), shape, { dtype });

export function index(type, attributes) {
  const args = [new PyGlobal('pandas', type), { name: null, ...attributes }];
  return PyObject.call('pandas.core.indexes.base._new_Index', args);
}

export const range = (stop) => index('RangeIndex', { start: 0, stop, step: 1 });

export function block(values, placement) {
  return PyObject.call('pandas._libs.internals._unpickle_block', [values, placement, 2]);
}

/** As pandas 3 writes a frame. */
export function frameOfBlocks(blocks, columns, rows, state = {}, type = 'pandas.DataFrame') {
  const manager = PyObject.call('pandas.core.internals.managers.BlockManager', [tuple(...blocks), [columns, rows]]);
  return PyObject.instance(type, { state: { _mgr: manager, _typ: 'dataframe', _metadata: [], attrs: {}, ...state } });
}

/** A frame with a block for each column. */
export function frame(columns, rows, state, type) {
  const blocks = Object.values(columns).map((values, i) => block(values, new PySlice(i, i + 1, 1)));
  const labels = index('Index', { data: objects(...Object.keys(columns)) });
  return frameOfBlocks(blocks, labels, typeof rows === 'number' ? range(rows) : rows, state, type);
}

/** An array that pandas 1.3 and later pickle as a dtype and a numpy array. */
export function backed(type, dtype, values) {
  const args = [new PyGlobal(type === 'Categorical' ? 'pandas' : 'pandas.arrays', type), 82904607, null];
  return PyObject.call('pandas._libs.arrays.__pyx_unpickle_NDArrayBacked', args, { state: tuple(dtype, values, {}) });
}

/** A pyarrow array. `bitmap` is a byte with a bit set for each row that has a value. */
export function arrow(type, length, buffers, { bitmap, offset = 0, children = [] } = {}) {
  const wrap = (data) =>
    PyObject.call('pyarrow.lib.py_buffer', [new Uint8Array(data.buffer, data.byteOffset, data.byteLength)]);
  const parts = [bitmap === undefined ? null : wrap(Uint8Array.of(bitmap)), ...buffers.map(wrap)];
  const arrowType = typeof type === 'string' ? PyObject.call('pyarrow.lib.type_for_alias', [type]) : type;
  const missing = bitmap === undefined ? 0 : -1;
  return PyObject.call('pyarrow.lib._restore_array', [
    tuple(arrowType, length, missing, offset, parts, children, null),
  ]);
}

export function arrowColumn(data) {
  return PyObject.instance('pandas.arrays.ArrowExtensionArray', { state: { _pa_array: data } });
}
