import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loadAll, loads, NDArray, PyDateTime, PyFloat, PyFrozenSet, PyGlobal, PyObject } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { py } from 'picklekit/schema';
import { z } from 'zod';
import { compile } from './support.js';

const tuple = (...items) => Object.freeze(items);
const instance = (name, state) => PyObject.instance(name, { state });
/** What Python would get. */
const written = (value, schema) => loads(dumps(value, { schema }), { exact: true });
const read = (python, schema) => loads(dumps(python), { schema });
const roundTrip = (value, schema) => loads(dumps(value, { schema }), { schema });

const Status = py.enum('shop.Status', ['new', 'paid']);
const Order = py.dataclass('shop.Order', { total: py.float, status: Status, note: py.optional(py.nullable(py.str)) });
const order = (state) =>
  instance('shop.Order', { total: 1.5, status: PyObject.call('shop.Status', ['new']), ...state });
const pointWith = (options) => py.dataclass('a.P', { x: py.int }, options);
const Cat = py.dataclass('zoo.Cat', { name: py.str });
const Dog = py.dataclass('zoo.Dog', { name: py.str });

test('the types are what a strict program expects', () => compile('--noEmit', 'test/schema/strict-use.ts'));

test('every reading function takes a schema', async () => {
  const bytes = dumps(order());
  const expected = { total: 1.5, status: 'new' };
  assert.deepEqual([...loadAll(bytes, { schema: Order })], [expected]);
  assert.deepEqual(await loadAny(bytes, { schema: Order }), expected);
  assert.throws(() => loads(bytes, { schema: Order, plain: true }), TypeError);
});

test("another library's schema leaves the bytes as they are", () => {
  assert.deepEqual(dumps({ id: 1 }, { schema: z.string() }), dumps({ id: 1 }));
});

test('validate takes a value as it was loaded, or an ordinary one', () => {
  const { validate } = Order['~standard'];
  assert.deepEqual(validate(order()), { value: { total: 1.5, status: 'new' } });
  assert.deepEqual(validate({ total: 1, status: 'paid' }), { value: { total: 1, status: 'paid' } });
  assert.deepEqual(validate({ total: '1' }).issues, [
    { path: ['total'], message: 'expected a number, found the string "1"' },
  ]);
});

const READ_ERRORS = [
  [
    py.list(Order),
    [order({ total: 'ten' })],
    '$[0].total does not fit the schema: expected a float, found the str "ten"',
  ],
  [
    Order,
    instance('old.Order', { id: 1 }),
    'the value does not fit the schema: expected shop.Order, found old.Order(id=1)',
  ],
  [Order, { total: 1 }, 'expected shop.Order, found a dict'],
  [Order, order({ tax: 1 }), '$.tax does not fit the schema: shop.Order has no such field in the schema'],
  [
    Order,
    instance('shop.Order', { total: 1 }),
    '$.status does not fit the schema: this field of shop.Order is missing',
  ],
  [Order, order({ note: 1 }), 'expected a str or None, found the int 1'],
  [Order, Object.assign(order(), { items: [1] }), 'expected an object with fields and nothing else'],
  [Status, PyObject.call('shop.Status', ['lost']), 'expected "new" or "paid", found the str "lost"'],
  [Status, new PyGlobal('shop', 'Status.NEW'), 'give py.enum the names with the values, as in { NEW: … }'],
  [py.int, new PyFloat(1), 'expected an int, found the float 1.0'],
  [py.int, true, 'expected an int, found True'],
  [py.int, 2n ** 53n, 'py.bigint reads it'],
  [py.list(py.int), tuple(1), 'expected a list, found a tuple'],
  [py.tuple(py.int, py.int), tuple(1), 'expected 2 items, found 1'],
  [py.dict(py.str, py.int), new Map([[1, 1]]), 'in a key, expected a str, found the int 1'],
  [py.dict(py.str, py.int), { 'a b': null }, '$["a b"] does not fit'],
  [py.set(py.union(Status, py.str)), new Set(['new', PyObject.call('shop.Status', ['new'])]), 'would become one'],
  [
    py.ndarray('float32'),
    new NDArray(new Float64Array(2)),
    'expected a numpy array of float32, found the array float64[2]',
  ],
  [py.union(Cat, Dog), order(), 'expected zoo.Cat or zoo.Dog, found shop.Order('],
  [py.pydantic('zoo.Cat', {}), instance('zoo.Cat', { name: 'Tom' }), 'expected a pydantic model'],
  [
    py.dataclass('a.User', {}, { extra: 'ignore' }),
    instance('a.User', { __dict__: { id: 1 }, __pydantic_fields_set__: new Set(['id']) }),
    'a.User is a pydantic model; py.pydantic reads it',
  ],
  [
    py.dataclass('shop.Book', { id: py.int }, { extra: 'ignore' }),
    PyObject.call('django.db.models.base.model_unpickle', [tuple('shop', 'Book')], { state: { id: 1 } }),
    'shop.Book is a Django model; py.django reads it',
  ],
  [
    py.dataclass('a.Outer.Inner', {}),
    instance(new PyGlobal('a', 'Outer.Inner'), { x: 1 }),
    'expected a.Outer.Inner, found a:Outer.Inner(x=1)',
  ],
  [pointWith({}), instance('a.P', [1]), 'pass { slots: true, frozen: true }'],
  [pointWith({ slots: true }), instance('a.P', [1]), 'a.P saves its fields by position'],
  [pointWith({ slots: true }), instance('a.P', { x: 1 }), 'leave out the option slots'],
  [pointWith({ slots: true, frozen: true }), instance('a.P', { x: 1 }), 'a.P saves a dict of its fields'],
  [pointWith({ slots: true, frozen: true }), instance('a.P', tuple(null, { x: 1 })), 'pass { slots: true } alone'],
];

const Event = py.union(
  py.typedDict({ type: py.literal('a'), id: py.str }),
  py.typedDict({ type: py.literal('b'), id: py.int }),
);
const WRITE_ERRORS = [
  [
    py.list(Order),
    [{ total: 1, status: 'lost' }],
    '$[0].status does not fit the schema: expected "new" or "paid" for shop.Status',
  ],
  [Order, { total: 1, status: 'new', ntoe: '' }, 'shop.Order has no such field in the schema'],
  [pointWith({ slots: true, frozen: true, extra: 'keep' }), { x: 1, y: 2 }, '$.y does not fit the schema: a.P saves'],
  [py.int, 1.5, 'expected a safe integer, found 1.5'],
  [py.dict(py.int, py.int), { 1: 1 }, 'expected a Map, found an object'],
  [py.datetime, 'yesterday', 'write it like "2024-07-01T12:30:00+02:00"'],
  [py.datetime, new Date(Number.NaN), 'found "Invalid Date"'],
  [py.date, new Date('2024-06-30T22:00Z'), 'only at midnight UTC'],
  [py.union(py.int, py.float), 1, '1 could be written as an int or a float'],
  [py.union(Cat, Dog), { name: 'Tom' }, 'could be written as zoo.Cat or zoo.Dog; name its class in $class'],
  [py.union(py.list(py.int), py.tupleOf(py.int)), [], 'could be written as a list or a tuple'],
  [py.union(py.list(py.union(py.int, py.float)), py.tupleOf(py.int)), [1], 'could be written as an int or a float'],
  [Cat, { $class: 'zoo.Dog', name: 'Rex' }, '$.$class does not fit the schema: expected "zoo.Cat"'],
  [Event, { type: 'b', id: 'x' }, '$.id does not fit the schema: expected a safe integer'],
];

for (const [convert, name, cases] of [
  [read, 'UnpicklingError', READ_ERRORS],
  [written, 'PicklingError', WRITE_ERRORS],
]) {
  for (const [schema, value, message] of cases) {
    test(`${name}: ${message}`, () => {
      assert.throws(
        () => convert(value, schema),
        (error) => {
          assert.ok(error.message.includes(message), error.message);
          return error.name === name && error.code === 'schema';
        },
      );
    });
  }
}

test('a mistake in a schema is a TypeError at once', () => {
  assert.throws(() => py.list(z.string()), /not another library's schema/);
  assert.throws(() => py.dataclass('a.B', { next: undefined }), /the field next of a\.B .* py\.lazy/);
  assert.throws(() => py.dataclass('Order', {}), /'module\.Name'/);
  assert.throws(() => py.dataclass('a.B', {}, { slot: true }), /no option slot/);
  assert.throws(() => py.union([Cat, Dog]), /each argument of py\.union/);
});

test('numbers, dates and sets are written as their Python types', () => {
  assert.deepEqual(written([10, 0.5], py.list(py.float)), [new PyFloat(10), 0.5]);
  assert.deepEqual(written([-0, 5n], py.tuple(py.int, py.bigint)), [0, 5]);
  assert.equal(String(written(new Date(5), py.datetime)), '1970-01-01 00:00:00.005000+00:00');
  assert.deepEqual(written('2024-07-01 12:30', py.datetime), new PyDateTime(2024, 7, 1, 12, 30));
  assert.ok([...written(new Set([new Set([1])]), py.set(py.set(py.int)))][0] instanceof PyFrozenSet);
  assert.deepEqual(roundTrip([new PyFloat(1)], py.any), [new PyFloat(1)]);
});

test('a union writes a value that its branches agree on', () => {
  assert.deepEqual(written([], py.union(py.list(py.int), py.list(py.str))), []);
  assert.equal(written(1.5, py.union(py.int, py.float)), 1.5);
  assert.equal(written({ $class: 'zoo.Dog', name: 'Rex' }, py.union(Cat, Dog)).type.name, 'Dog');
  assert.equal(written({ total: 1, status: 'new' }, py.union(Cat, Order)).type.name, 'Order');
  assert.deepEqual(roundTrip({ type: 'b', id: 1 }, Event), { type: 'b', id: 1 });
});

test('a class in a union carries its name, also where it may be None', () => {
  const pets = py.list(py.union(py.nullable(Cat), Dog));
  const values = [{ $class: 'zoo.Cat', name: 'Tom' }, null];
  assert.deepEqual(roundTrip(values, pets), values);
});

test('extra fields can be kept or ignored', () => {
  const python = instance('zoo.Cat', { name: 'Tom', weight: new PyFloat(4) });
  const catWith = (extra) => py.dataclass('zoo.Cat', { name: py.str }, { extra });
  assert.deepEqual(read(python, catWith('ignore')), { name: 'Tom' });
  assert.deepEqual(written(read(python, catWith('keep')), catWith('keep')), python);
});

test('an object is written in the form that it was read in, unless the schema says which', () => {
  const fields = { x: py.int, y: py.int };
  for (const state of [tuple(1, 2), tuple(null, { x: 1, y: 2 }), tuple({ x: 1 }, { y: 2 })]) {
    const value = read(instance('a.P', state), py.dataclass('a.P', fields));
    assert.deepEqual(value, { x: 1, y: 2 });
    assert.deepEqual(dumps(value, { schema: py.dataclass('a.P', fields) }), dumps(instance('a.P', state)));
    assert.deepEqual(written(value, py.dataclass('a.P', fields, { slots: false })).state, { x: 1, y: 2 });
  }
});

test('an empty state stays one, since Python calls __setstate__ for it', () => {
  const Client = py.dataclass('a.Client', {});
  for (const state of [{}, undefined]) {
    assert.deepEqual(written(read(instance('a.Client', state), Client), Client).state, state);
  }
});

test('a pydantic model keeps its given fields, and gains those that are assigned', () => {
  const User = py.pydantic('a.User', { name: py.str, age: py.int, score: py.float });
  const state = { __dict__: { name: 'Ada', age: 0, score: 0.5 }, __pydantic_fields_set__: new Set(['name']) };
  const user = read(instance('a.User', state), User);
  const givenIn = (value) => [...written(value, User).state.__pydantic_fields_set__];
  assert.deepEqual(givenIn(user), ['name']);
  user.age = 36;
  assert.deepEqual(givenIn(user), ['name', 'age']);
  assert.deepEqual(givenIn({ ...user }), ['name', 'age', 'score']);
});

test('sharing and cycles are kept, also between schemas that were built apart', () => {
  const Node = py.dataclass('a.Node', { all: py.list(py.lazy(() => Node)) });
  const nodes = [];
  nodes.push({ all: nodes }, { all: nodes });
  nodes.push(nodes[0]);
  const back = roundTrip(nodes, py.list(Node));
  assert.equal(back[1].all, back);
  assert.equal(back[2], back[0]);
});

test('a key such as __proto__ is a field like any other', () => {
  const value = JSON.parse('{ "__proto__": { "a": 1 } }');
  const inner = py.dict(py.str, py.int);
  assert.deepEqual(roundTrip(value, py.dict(py.str, inner)), value);
  assert.deepEqual(
    roundTrip(value, py.dataclass('a.B', { ['__proto__']: inner, constructor: py.optional(py.int) })),
    value,
  );
});

test('a chain may be far deeper than the call stack', () => {
  const Link = py.dataclass('a.Link', { next: py.nullable(py.lazy(() => Link)) });
  let chain = null;
  for (let i = 0; i < 20_000; i++) chain = { next: chain };
  let length = 0;
  for (let link = roundTrip(chain, Link); link; link = link.next) length++;
  assert.equal(length, 20_000);
});

test('nested unions do not try a value again and again', () => {
  const inner = py.lazy(() => Nested);
  const Nested = py.union(py.tuple(inner, py.int), py.tuple(inner, py.str));
  let value = null;
  for (let i = 0; i < 100; i++) value = tuple(value, 1);
  assert.throws(() => read(value, Nested), /expected a tuple, found None/);
});
