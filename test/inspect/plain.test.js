import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as pk from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { DataFrame, pandas } from 'picklekit/pandas';
import { z } from 'zod';

const { dumps, loads, PyObject, toPlain } = pk;
const tuple = (...items) => Object.freeze(items);
const plain = (value, options) => loads(dumps(value), { plain: true, ...options });
const member = PyObject.call('shop.Status', ['paid']);

const FORMS = {
  'keys that are scalars': [
    new pk.PyDict([
      [1, 'a'],
      [null, 'b'],
      [new pk.PyDate(2024, 7, 1), 'c'],
      [member, 'd'],
    ]),
    { 1: 'a', null: 'b', '2024-07-01': 'c', paid: 'd' },
  ],
  'keys that are not': [new pk.PyDict([[[1, 2], member]]), [[[1, 2], 'paid']]],
  'a dict with attributes': [Object.assign(new pk.PyOrderedDict([['a', 1]]), { z: 2 }), { z: 2, $items: { a: 1 } }],
  'a naive datetime': [new pk.PyDateTime(2024, 7, 1, 12), new Date('2024-07-01T12:00Z')],
  'a class': [new pk.PyGlobal('shop', 'Outer.Inner'), 'shop.Outer.Inner'],
  'a numpy array': [new pk.NDArray(Float32Array.of(1, 2), [2, 1]), [[1], [2]]],
  'an array of objects': [new pk.NDArray([member]), ['paid']],
  'an array.array': [Int32Array.of(1), [1]],
  'a complex number': [new pk.PyComplex(1, 2), { real: 1, imag: 2 }],
  'an exception': [new pk.PyException('KeyError', ['a', 1]), ['a', 1]],
  'an object with no parts': [PyObject.instance('a.B'), {}],
  'a state that ends in None': [PyObject.instance('a.B', { state: tuple({ a: 1 }, null) }), [{ a: 1 }, null]],
  'a state of two dicts with the same keys': [
    PyObject.instance('a.Vocabulary', { state: tuple({ cat: 0 }, { cat: 12 }) }),
    [{ cat: 0 }, { cat: 12 }],
  ],
  'a state that ends in an empty dict': [PyObject.instance('a.B', { state: tuple({ a: 1 }, {}) }), [{ a: 1 }, {}]],
  'a slot that a subclass hides': [
    PyObject.instance('a.B', { state: tuple({ a: new pk.PyFloat(1) }, { a: new pk.PyFloat(1), b: 2 }) }),
    { a: 1, b: 2 },
  ],
  'a subclass of defaultdict': [
    PyObject.call('a.Groups', [new pk.PyGlobal('builtins', 'list')], { entries: [['a', [1]]] }),
    { a: [1] },
  ],
  'arguments and a state': [PyObject.call('a.B', [1], { state: { a: member } }), { args: [1], state: { a: 'paid' } }],
  'a state of its own': [PyObject.instance('a.B', { state: 0 }), { state: 0 }],
  'a key named __proto__': [JSON.parse('{ "__proto__": [1] }'), JSON.parse('{ "__proto__": [1] }')],
};

for (const [title, [value, expected]] of Object.entries(FORMS)) {
  test(`the plain form of ${title}`, () => {
    assert.deepEqual(plain(value), expected);
    assert.deepEqual(toPlain(loads(dumps(value), { exact: true })), expected);
  });
}

test('keys that would collide are an error', () => {
  assert.throws(
    () =>
      plain(
        new Map([
          [1, 'a'],
          ['1', 'b'],
        ]),
      ),
    { code: 'plain', message: /two keys of a dict become "1"/ },
  );
});

test('an instance of a registered class is left as it is', () => {
  class Stack extends Array {}
  const registry = new pk.Registry();
  registry.register(Stack, 'a.Stack');
  assert.ok(loads(dumps([Stack.of(1)], { registry }), { registry, plain: true })[0] instanceof Stack);
});

test('sharing and cycles are kept, and the value itself is not changed', () => {
  const node = PyObject.instance('a.Node', { state: { tags: new Set([1]) } });
  node.state.next = [node, node.state.tags];
  const result = toPlain(node);
  assert.equal(result.next[0], result);
  assert.equal(result.next[1], result.tags);
  assert.equal(node.state.next[0], node);
});

test('a value may be far deeper than the call stack', () => {
  let value = 1;
  for (let i = 0; i < 50_000; i++) value = i % 2 ? [value] : PyObject.call('a.Box', [value]);
  let depth = 0;
  for (let item = toPlain(value); item !== 1; item = item[0]) depth++;
  assert.equal(depth, 25_000);
});

test('the limits hold', () => {
  const array = new pk.NDArray(new Uint8Array(100_000));
  assert.throws(() => plain(array, { limits: { maxMemory: 500_000 } }), { limit: 'maxMemory' });
  assert.throws(() => toPlain(array, { limits: { maxMemory: 500_000 } }), { limit: 'maxMemory' });
  const state = tuple(null, Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [`k${i}`, 0])));
  const objects = Array.from({ length: 3000 }, () => PyObject.instance('a.B', { state }));
  assert.throws(() => plain(objects, { limits: { maxMemory: 2e6 } }), { limit: 'maxMemory' });
});

test('a frame is records, and without its registry an error that names it', async () => {
  const bytes = dumps(DataFrame.fromColumns({ id: [1, 2], price: [1.5, null] }));
  const records = [
    { id: 1, price: 1.5 },
    { id: 2, price: null },
  ];
  assert.deepEqual(loads(bytes, { plain: true, registry: pandas }), records);
  assert.deepEqual(await loadAny(bytes, { plain: true }), records);
  assert.throws(() => loads(bytes, { plain: true }), /pandas registry of picklekit\/pandas/);
  const map = PyObject.instance('geopandas.geodataframe.GeoDataFrame', { state: { _typ: 'dataframe' } });
  assert.throws(() => plain(map), /pandas registry/);
});

test('a frame that no registry would decode is an error that says why', async () => {
  const frameOf = (name, state) => loadAny(dumps(PyObject.instance(name, { state })), { plain: true });
  await assert.rejects(frameOf('app.Sales', { _typ: 'dataframe' }), /Sales is a kind of dataframe that picklekit/);
  await assert.rejects(frameOf('pandas.core.frame.DataFrame', { _mgr: 1 }), (error) => {
    assert.match(error.message, /DataFrame" has no plain form: \w/);
    return !error.message.includes('registry');
  });
});

test("another library's schema gets the plain value", () => {
  const order = PyObject.instance('shop.Order', { state: { status: member, placed: new pk.PyDateTime(1970, 1, 1) } });
  const schema = z.object({ status: z.enum(['new', 'paid']), placed: z.date() });
  assert.deepEqual(plain(order, { schema }), { status: 'paid', placed: new Date(0) });
});

test("a schema that fails on Python's objects suggests plain", () => {
  const data = dumps([PyObject.instance('shop.Order', { state: { number: 1 } })]);
  const schema = z.array(z.object({ number: z.string() }));
  assert.throws(() => loads(data, { schema }), { code: 'schema', advice: /add plain: true/ });
  assert.throws(() => loads(data, { schema, plain: true }), { code: 'schema', advice: undefined });
});
