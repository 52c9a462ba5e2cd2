import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyDecimal, PyGlobal, PyObject } from 'picklekit';

const tuple = (...items) => Object.freeze(items);
const withState = (state) => loads(dumps(PyObject.instance('shop.Order', { state })));

const STATES = {
  'a dict': { a: 1, b: 2 },
  slots: tuple(null, { a: 1, b: 2 }),
  'a dict and slots': tuple({ a: 1 }, { b: 2 }),
  'a generic class': { a: 1, b: 2, __orig_class__: new PyGlobal('shop', 'Order') },
  'pydantic 1': { __dict__: { a: 1 }, __fields_set__: new Set(), __private_attribute_values__: { b: 2 } },
  'pydantic 2': {
    __dict__: { a: 1 },
    __pydantic_extra__: { b: 2 },
    __pydantic_fields_set__: new Set(['a']),
    __pydantic_private__: null,
  },
  Django: {
    _state: PyObject.instance('django.db.models.base.ModelState', { state: { db: null, fields_cache: { b: 2 } } }),
    a: 1,
    _django_version: '5.2',
  },
};

for (const [kind, state] of Object.entries(STATES)) {
  test(`attributes are found in the state of ${kind}`, () => {
    assert.deepEqual(withState(state).attributes, { a: 1, b: 2 });
    assert.equal(String(withState(state)), 'shop.Order(a=1, b=2)');
  });
}

test('a state that names no attributes gives none, and is printed whole', () => {
  assert.deepEqual(withState([1, 2]).attributes, {});
  assert.equal(String(withState([1, 2])), 'shop.Order(state=[1, 2])');
});

test('String shows arguments, nested values and the class behind an old protocol', () => {
  const status = PyObject.call('shop.Status', ['paid']);
  const order = withState({ status, prices: { tea: new PyDecimal('1.50') } });
  assert.equal(String(order), "shop.Order(status=shop.Status('paid'), prices={'tea': 1.50})");
  const args = [new PyGlobal('shop', 'Point'), new PyGlobal('builtins', 'tuple'), tuple(1, 2)];
  assert.equal(String(PyObject.call('copyreg._reconstructor', args)), 'shop.Point(1, 2)');
});

test('String is short for a cycle and for a large value', () => {
  const node = withState({ text: 'x'.repeat(1e5) });
  node.state.next = node;
  assert.ok(String(node).length < 3000);
  assert.match(String(withState({ items: Array(1e4).fill(0) })), /^shop\.Order\(items=\[(0, ){39}…\]\)$/);
});

test('a class that was pickled by value has a name', () => {
  const type = PyObject.call('cloudpickle.cloudpickle._make_skeleton_class', [
    new PyGlobal('builtins', 'type'),
    'Local',
  ]);
  const object = loads(dumps(PyObject.instance(type, { state: { x: 1 } })));
  assert.equal(object.type.name, 'Local');
  assert.equal(String(object), '__main__.Local(x=1)');
});
