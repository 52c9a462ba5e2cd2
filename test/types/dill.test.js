import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyGlobal, PyObject, PyRange, PySlice } from 'picklekit';

const tuple = (...items) => Object.freeze(items);
const helper = (name, ...args) => PyObject.call(`dill._dill.${name}`, args);
const read = (value, options) => loads(dumps(value), options);

function savedArray(maker, attributes) {
  const args = tuple(new PyGlobal('numpy', 'ndarray'), tuple(0), Uint8Array.of(98));
  const state = tuple(1, tuple(2), PyObject.call('numpy.dtype', ['u1']), false, Uint8Array.of(4, 5));
  return helper('_create_array', maker, args, state, attributes);
}
const RECONSTRUCT = new PyGlobal('numpy._core.multiarray', '_reconstruct');

test("dill's arrays and built-in types are decoded", () => {
  const oldMaker = helper('_get_attr', helper('_import_module', 'numpy.core._multiarray_umath'), '_reconstruct');
  for (const maker of [RECONSTRUCT, oldMaker]) assert.deepEqual(read(savedArray(maker, null)).toList(), [4, 5]);
  for (const name of ['slice', 'SliceType'])
    assert.deepEqual(read(PyObject.call(helper('_load_type', name), [1, 2, null])), new PySlice(1, 2));
  assert.deepEqual(read(helper('_eval_repr', 'range(9, 0, -2)'), { unknown: 'error' }), new PyRange(9, 0, -2));
  assert.deepEqual(read(helper('_eval_repr', 'Ellipsis')), new PyGlobal('builtins', 'Ellipsis'));
});

test("any other call of dill's helpers stays inert, and counts as unknown", () => {
  const calls = [
    helper('_eval_repr', 'range(print(1))'),
    helper('_load_type', 'eval'),
    helper('_load_type', 'getattr'),
    savedArray(RECONSTRUCT, { unit: 'm' }),
  ];
  for (const call of calls) {
    assert.equal(read(call).type.name, call.type.name);
    assert.throws(() => read(call, { unknown: 'error' }), { code: 'unknown-name' });
  }
});
