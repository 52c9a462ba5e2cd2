import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import {
  dump,
  dumps,
  loadAll,
  loads,
  PickleBuffer,
  Pickler,
  PyFloat,
  PyFrozenSet,
  PyGlobal,
  PyObject,
  PyOrderedDict,
  Registry,
  Unpickler,
} from 'picklekit';
import { bytes, latin1, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython('import pickletools\nclass Plain: pass');
const tuple = (...items) => Object.freeze(items);

function collector() {
  const chunks = [];
  return { chunks, write: (chunk) => chunks.push(chunk), all: () => Buffer.concat(chunks) };
}

const AS_PYTHON_SEES = [
  [[undefined, null, true, 1n, new PyFloat(1), -0, 2 ** 53], '[None, None, True, 1, 1.0, -0.0, 9007199254740992.0]'],
  [
    [2 ** 31, -(2 ** 31) - 1, 2 ** 39, -(2 ** 47), 2 ** 53 - 1],
    '[2147483648, -2147483649, 549755813888, -140737488355328, 9007199254740991]',
  ],
  [[tuple(), tuple(1), tuple(1, 2, 3, 4)], '[(), (1,), (1, 2, 3, 4)]'],
  [['é\n\\\ud800', Buffer.from('a')], "['é\\n\\\\\\ud800', b'a']"],
  [[new Map([['a', 1]]), new Set([1]), new PyFrozenSet()], "[{'a': 1}, {1}, frozenset()]"],
  [[new Set([[1]]), new Set([1, true]), new Map([[{}, 1]])], '[[[1]], [1, True], [({}, 1)]]'],
  [
    new Set([new Date(0), new Date(0)]).add(1),
    '[datetime.datetime(1970, 1, 1, 0, 0, tzinfo=datetime.timezone.utc), datetime.datetime(1970, 1, 1, 0, 0, tzinfo=datetime.timezone.utc), 1]',
  ],
  [
    [/a/gi, new TypeError('bad'), Int16Array.of(-1), new Date(8e15)],
    "[('a', 'gi'), Exception('bad'), array('h', [-1]), 8000000000000000]",
  ],
  [Object.assign(Object.create(null), { holes: new Array(2) }), "{'holes': [None, None]}"],
];
for (const [value, expected] of AS_PYTHON_SEES) {
  test(`Python reads ${expected}`, () => {
    for (const protocol of PROTOCOLS) {
      for (const hints of [true, false]) assert.equal(python.repr(dumps(value, { protocol, hints })), expected);
    }
  });
}

test('numbers and bytes take the opcodes that CPython gives them', () => {
  for (const number of [
    0,
    255,
    256,
    65535,
    65536,
    -1,
    2 ** 31 - 1,
    2 ** 31,
    2 ** 39 - 1,
    2 ** 39,
    -(2 ** 39),
    0.5,
    2n ** 63n,
    -(2n ** 63n),
    2n ** 2040n,
  ]) {
    for (const protocol of PROTOCOLS)
      assert.equal(latin1(dumps(number, { protocol })), latin1(python.dumps(number, protocol)));
  }
  for (const size of [0, 255, 256, 70_000])
    assert.deepEqual(new Uint8Array(dumps(new Uint8Array(size))), python.dumps(`bytes(${size})`));
});

test('a protocol uses only its own opcodes, and protocol 0 is text', () => {
  const value = [
    AS_PYTHON_SEES.map(([item]) => item),
    PyObject.instance('m:A.B', { args: [1], kwargs: { a: 1 }, state: {} }),
  ];
  for (const protocol of PROTOCOLS) {
    assert.ok(
      python.run('max(op.proto for op, _, _ in pickletools.genops(data))', dumps(value, { protocol })) <= protocol,
    );
  }
  assert.match(latin1(dumps(value, { protocol: 0 })), /^[ -~\n]+$/);
});

test('a long list of numbers keeps the kind of each', () => {
  const odd = [0.5, -0, 2 ** 31, 2 ** 53, Number.NaN, -Infinity, 'text', 7];
  for (const first of [1, 1.5]) {
    const list = [...new Array(1020).fill(first), ...odd, ...new Array(1000).fill(-70_000)];
    assert.deepEqual(loads(python.bytesOf('pickle.dumps(pickle.loads(data))', dumps(list))), list);
  }
});

test('long output is framed and batched, and about as large as CPython makes it', () => {
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, city: ['Oslo', 'Kraków'][id % 2], note: `row ${id}` }));
  const data = dumps(rows);
  assert.deepEqual(loads(python.bytesOf('pickle.dumps(pickle._loads(data))', data)), rows);
  assert.ok(data.length <= 1.05 * python.run('len(pickle.dumps(pickle.loads(data)))', data));
  assert.ok(python.run('max(size for op, size, _ in pickletools.genops(data) if op.name == "FRAME")', data) <= 65536);
});

test('values that are made from their own contents may still hold themselves', () => {
  const inTuple = tuple([], 2);
  inTuple[0].push(inTuple);
  const member = PyObject.instance('__main__.Plain', { state: {} });
  member.state.set = new Set([member]);
  member.state.frozen = new PyFrozenSet([member]);
  for (const protocol of PROTOCOLS) {
    assert.ok(python.run('t = pickle.loads(data); t[0][0] is t', dumps(inTuple, { protocol })));
    for (const name of ['set', 'frozen']) {
      assert.ok(
        python.run(`s = pickle.loads(data); next(iter(s)).${name} is s`, dumps(member.state[name], { protocol })),
      );
    }
  }
});

test('an object that is its own argument is an error', () => {
  const object = PyObject.call('m.f', []);
  object.args = [object];
  assert.throws(() => dumps({ object }), { name: 'PicklingError', code: 'cycle', path: '$.object.args[0]' });
});

test('fast keeps no memo, and refuses a cycle', () => {
  const shared = [1];
  const [first, second] = loads(dumps([shared, shared], { fast: true }));
  assert.deepEqual(first, second);
  assert.notEqual(first, second);
  shared.push({ back: shared });
  assert.throws(() => dumps(shared, { fast: true }), { code: 'cycle', path: '$[1].back' });
});

test('fast refuses a cycle through each kind of container', () => {
  class Node {}
  class Stateful {}
  const registry = new Registry();
  registry.register(Node, 'm.Node');
  registry.register(Stateful, 'm.Stateful', { getState: (object) => ({ ...object }) });
  const [map, set, node, stateful, error] = [new Map(), new Set(), new Node(), new Stateful(), new Error()];
  map.set(1, map);
  set.add(set);
  for (const object of [node, stateful, error]) object.self = object;
  for (const value of [map, set, node, stateful, error])
    assert.throws(() => dumps(value, { fast: true, registry }), { code: 'cycle' });
});

test('an error gives the path and the cure', () => {
  class Stranger {}
  const cases = [
    [{ users: [0, { onSave() {} }] }, '$.users[1].onSave', /registerGlobal/],
    [{ 'a b': new Map([['k', Symbol('s')]]) }, '$["a b"].get("k")', /symbol/],
    [[new Stranger()], '$[0]', /register\(Stranger/],
    [PyObject.call('m.f', [1, Promise.resolve()]), '$.args[1]', /Promise/],
    [PyObject.instance('m.C', { state: { cache: new WeakMap() } }), '$.state.cache', /WeakMap/],
    [[new (class Registry extends Map {})()], '$[0]', /Registry/],
  ];
  for (const [value, path, message] of cases)
    assert.throws(() => dumps(value), { name: 'PicklingError', path, message });
});

test('options that do not fit the protocol are refused', () => {
  for (const options of [{ protocol: 6 }, { protocol: 1.5 }, { protocol: 4, bufferCallback() {} }]) {
    assert.throws(() => dumps(1, options), { code: 'protocol' });
  }
  assert.throws(() => dumps(new PickleBuffer(bytes('a')), { protocol: 4 }), { code: 'protocol' });
  assert.throws(() => dumps(new PyGlobal('m', 'a\nb'), { protocol: 3 }), { code: 'name' });
  assert.equal(dumps(1, { protocol: -1 })[1], 5);
  assert.throws(() => dumps(1, 2), /protocol: 2/);
});

test('fixImports writes the names of Python 2', () => {
  assert.match(latin1(dumps(new Set(), { protocol: 2 })), /__builtin__/);
  assert.match(latin1(dumps(new Set(), { protocol: 2, fixImports: false })), /cbuiltins/);
});

test('a buffer stays in-band only for exactly true', () => {
  const buffer = new PickleBuffer(bytes('abc'));
  assert.equal(python.repr(dumps(buffer, { bufferCallback: () => true })), "bytearray(b'abc')");
  assert.doesNotMatch(latin1(dumps(buffer, { bufferCallback: () => 1 })), /abc/);
});

test('a large payload reaches the sink uncopied', () => {
  const payload = new Uint8Array(200_000).fill(7);
  const sink = collector();
  dump(['before', payload, 'after'], sink);
  assert.ok(sink.chunks.some((chunk) => chunk.buffer === payload.buffer));
  assert.deepEqual(sink.all(), dumps(['before', payload, 'after']));
});

test('output that spans several buffers is the same as through a sink', () => {
  const value = Array.from({ length: 40 }, (_, i) => [
    new Uint8Array(30_000 * (i % 4)).fill(i),
    'é'.repeat(20_000 + i * 1000),
  ]);
  for (const protocol of PROTOCOLS) {
    const sink = collector();
    dump(value, sink, { protocol });
    assert.ok(sink.all().equals(dumps(value, { protocol })));
    assert.deepEqual(loads(sink.all()), value);
  }
});

test("a sink's own error passes through", () => {
  const full = new Error('disk full');
  const write = () => {
    throw full;
  };
  assert.throws(
    () => dump(1, { write }),
    (error) => error === full,
  );
});

test('results are the same each time, and are not overwritten', () => {
  const value = ['a', 'a', 'a', { a: 'b' }];
  const first = dumps(value);
  const copy = Buffer.from(first);
  dumps('x'.repeat(500_000));
  assert.deepEqual([first, dumps(value)], [copy, copy]);
});

test("a Pickler's memo lasts until clearMemo, and reading without it is an error", () => {
  for (const protocol of PROTOCOLS) {
    const sink = collector();
    const pickler = new Pickler(sink, { protocol });
    const shared = [1];
    pickler.dump(shared);
    pickler.dump([[2], shared]);
    pickler.clearMemo();
    pickler.dump([shared, shared]);
    const unpickler = new Unpickler(sink.all());
    const [first, second, third] = [unpickler.load(), unpickler.load(), unpickler.load()];
    assert.ok(second[1] === first && third[0] !== first && third[0] === third[1]);
    assert.throws(() => [...loadAll(sink.all())], /sharedMemo/);
    assert.ok(python.run('import io; u = pickle.Unpickler(io.BytesIO(data)); u.load() is u.load()[1]', sink.all()));
  }
});

test('a Pickler goes on after a failed dump', () => {
  const sink = collector();
  const pickler = new Pickler(sink);
  const shared = [1];
  assert.throws(() => pickler.dump([shared, () => {}]));
  pickler.dump([shared, shared]);
  assert.deepEqual(loads(sink.all()), [[1], [1]]);
});

test('persistentId sees every value but its own id', () => {
  const persistentId = (value) => (typeof value === 'string' ? `id:${value}` : value === 2 ? 'two' : undefined);
  for (const protocol of PROTOCOLS) {
    assert.deepEqual(loads(dumps(['a', 1, 2], { protocol, persistentId }), { persistentLoad: (id) => id }), [
      'id:a',
      1,
      'two',
    ]);
  }
});

test('reducerOverride is asked about instances and functions', () => {
  const reducerOverride = (value) =>
    value instanceof URL ? PyObject.call('m.url', [value.href]) : value === Math.sqrt ? 'math.sqrt' : undefined;
  assert.deepEqual(loads(dumps([new URL('file:///a'), Math.sqrt, new Date(0)], { reducerOverride })), [
    PyObject.call('m.url', ['file:///a']),
    new PyGlobal('math', 'sqrt'),
    new Date(0),
  ]);
});

test('values from another realm are written as what they are', () => {
  const source = '({ a: [new Map([[1, new Set([2])]]), new Date(0), Uint8Array.of(1), /x/, new RangeError("far")] })';
  assert.deepEqual(loads(dumps(runInNewContext(source))), {
    a: [new Map([[1, new Set([2])]]), new Date(0), Uint8Array.of(1), /x/, new RangeError('far')],
  });
});

test('a linked list of a million nodes goes both ways', () => {
  let head = null;
  for (let i = 0; i < 1e6; i++) head = { next: head };
  let count = 0;
  for (let node = loads(dumps(head)); node; node = node.next) count++;
  assert.equal(count, 1e6);
});

test("keys that Python can't hash are seen in another realm's objects, and refused in an OrderedDict", () => {
  assert.deepEqual(loads(dumps(runInNewContext('new Set([{ a: 1 }, new Map()])'))), new Set([{ a: 1 }, new Map()]));
  assert.equal(python.repr(dumps(runInNewContext('new Set([Uint8Array.of(97)])'))), "{b'a'}");
  assert.throws(() => dumps({ at: new PyOrderedDict([[{}, 1]]) }), { code: 'unhashable', path: '$.at' });
});
