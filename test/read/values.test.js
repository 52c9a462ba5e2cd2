// Pickles that a real CPython writes, at every protocol.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loadAll, loads, PyByteArray, PyDict, PyFloat, PyFrozenSet, PyGlobal, PyObject, PySet } from 'picklekit';
import { bytes, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython(`
class Tagged(list): pass
class Plain: pass
class Outer:
    class Inner: pass
class Keyed:
    def __new__(cls, a, *, b): return super().__new__(cls)
    def __getnewargs_ex__(self): return (1,), {'b': 2}
def set_state(obj, state): obj.got = state
class Set:
    def __reduce__(self): return Set, (), 7, None, None, set_state
def having(obj, **attributes):
    obj.__dict__.update(attributes)
    return obj
def after(value, change):
    change(value)
    return value
`);
const tuple = (...items) => Object.freeze(items);

function atEveryProtocol(name, expression, check, options) {
  test(name, () => {
    for (const protocol of PROTOCOLS) check(loads(python.dumps(expression, protocol), options), protocol);
  });
}

const NATURAL = [
  [
    '[None, True, False, 0, 255, 256, -1, 2**31, 2**53 - 1]',
    [null, true, false, 0, 255, 256, -1, 2 ** 31, 2 ** 53 - 1],
  ],
  ['[-2**31-5, -2**63, 2**64, 2**53, -2**2100]', [-2147483653, -(2n ** 63n), 2n ** 64n, 2n ** 53n, -(2n ** 2100n)]],
  ['[1.0, -0.0, 1e300, float("inf"), float("nan")]', [1, -0, 1e300, Infinity, Number.NaN]],
  ['list(range(2500)) + [0.5, "x"]', [...Array(2500).keys(), 0.5, 'x']],
  [
    '["café \\U0001f952", "\\ufeff\\ud800", "a\\\\u0041\\r\\n\\0", "é" * 300]',
    ['café 🥒', '\ufeff\ud800', 'a\\u0041\r\n\0', 'é'.repeat(300)],
  ],
  ['[b"", b"\\0\\xff", bytearray(b"a")]', [bytes(''), bytes('\0\xff'), PyByteArray.of(97)]],
  ['[{1, "a"}, {(1, 2)}, frozenset([1])]', [new Set([1, 'a']), new PySet([[1, 2]]), new PyFrozenSet([1])]],
  ['[{}, {"a": 1, "": 2, "7": 3}, {1: 2}]', [{}, { a: 1, '': 2, 7: 3 }, new Map([[1, 2]])]],
  ['{"__proto__": {"x": 1}, "constructor": 2}', JSON.parse('{"__proto__": {"x": 1}, "constructor": 2}')],
  ['[len, Outer.Inner]', [new PyGlobal('builtins', 'len'), new PyGlobal('__main__', 'Outer.Inner')]],
  ['having(Plain(), a=1)', PyObject.instance('__main__.Plain', { state: { a: 1 } })],
  ['Set()', PyObject.call('__main__.Set', [], { state: 7, stateSetter: new PyGlobal('__main__', 'set_state') })],
];
for (const [expression, expected] of NATURAL) {
  atEveryProtocol(`reads ${expression}`, expression, (value) => assert.deepEqual(value, expected));
}

atEveryProtocol('tuples are frozen and lists are not', '[(), (1,), (1, 2, 3, 4), []]', (value) => {
  assert.deepEqual(value.map(Object.isFrozen), [true, true, true, false]);
});

atEveryProtocol(
  'keys that print alike stay apart',
  '{(1,2): "a", "1,2": "b", 1: "c", "1": "d", b"1": "e", 2**70: "f"}',
  (dict) => {
    assert.ok(dict instanceof PyDict);
    assert.deepEqual(
      [[1, 2], '1,2', 1, '1', bytes('1'), 2n ** 70n].map((key) => dict.get(key)),
      [...'abcdef'],
    );
  },
);

atEveryProtocol('two NaN keys are both kept', '{float("nan"): 1, float("nan"): 2}', (dict) => {
  assert.deepEqual([...dict.values()], [1, 2]);
});

atEveryProtocol('shared lists stay shared', '(lambda x: x + [x[0], x[-1]])([[i] for i in range(300)])', (list) => {
  assert.equal(list[300], list[0]);
  assert.equal(list[301], list[299]);
});

atEveryProtocol('a list holds itself', 'after([1], lambda l: l.append(l))', (list) => assert.equal(list[1], list));
atEveryProtocol('a dict holds itself', 'after({}, lambda d: d.update(me=[d]))', (dict) =>
  assert.equal(dict.me[0], dict),
);
atEveryProtocol('a tuple holds itself', 'after(("js:Map", [], "js:undefined"), lambda t: t[1].append(t))', (value) => {
  assert.deepEqual([value[0], value[2]], ['js:Map', 'js:undefined']);
  assert.equal(value[1][0], value);
});

const LATE_MAP =
  'after({}, lambda d: d.update({"t": (d,), "o": having(Plain(), d=d), **{str(i): [d] for i in range(1200)}, (1,): d}))';
atEveryProtocol('a dict that proves to need a Map keeps its identity', LATE_MAP, (dict) => {
  assert.ok(dict instanceof PyDict && Object.isFrozen(dict.get('t')));
  for (const reference of [dict.get('t')[0], dict.get('o').state.d, dict.get('5')[0], dict.get([1])])
    assert.equal(reference, dict);
});

atEveryProtocol(
  'a Map is shared after it is filled',
  '(lambda d: [d, d])({1: [[i] for i in range(20)]})',
  ([first, second]) => {
    assert.ok(first instanceof Map);
    assert.equal(first, second);
  },
);

atEveryProtocol(
  "dicts: 'map' keeps Python's order",
  '{"b": {}, "2": 0, "1": 0}',
  (dict) => {
    assert.deepEqual(
      [...dict],
      [
        ['b', new Map()],
        ['2', 0],
        ['1', 0],
      ],
    );
  },
  { dicts: 'map' },
);

atEveryProtocol(
  'exact keeps whole floats',
  '[1.0, 1, 0.5]',
  (list) => assert.deepEqual(list, [new PyFloat(1), 1, 0.5]),
  { exact: true },
);

test('exact writes back what Python then finds the same', () => {
  const expressions = [
    '[{-0.0: 1}, {-0.0}]',
    '[1.0, {"b": 1, "2": 2.0, "1": (3,)}, {1.0: b"x"}, bytearray(b"y"), frozenset([(1.0,)])]',
    '[(type(t), t, t.__dict__) for t in [having(Tagged([1]), a=1), Tagged()]]',
  ];
  for (const expression of expressions) {
    for (const from of PROTOCOLS) {
      const value = loads(python.dumps(expression, from), { exact: true });
      for (const protocol of PROTOCOLS)
        assert.equal(python.repr(dumps(value, { protocol })), python.run(`repr(${expression})`));
    }
  }
});

test('1 and True are one key, as in Python', () => {
  assert.deepEqual(loads(bytes('}(K\x01K\x05\x88K\x06u.')), new Map([[1, 6]]));
});

test('a list subclass keeps its items, its state and its class', () => {
  const [full, empty] = loads(python.dumps('[having(Tagged([1, 2]), a=1), Tagged()]', 2));
  assert.deepEqual(full, PyObject.instance('__main__.Tagged', { items: [1, 2], state: { a: 1 } }));
  assert.equal(python.run('type(pickle.loads(data)).__name__', dumps(empty)), 'Tagged');
});

test('keyword arguments and state setters write back', () => {
  const keyed = loads(python.dumps('Keyed(1, b=2)', 4));
  assert.deepEqual([keyed.args, keyed.kwargs], [tuple(1), { b: 2 }]);
  for (const protocol of PROTOCOLS) {
    assert.deepEqual(loads(dumps(keyed, { protocol })), keyed);
    assert.equal(python.run('type(pickle.loads(data)).__name__', dumps(keyed, { protocol })), 'Keyed');
    assert.equal(python.run('pickle.loads(data).got', dumps(loads(python.dumps('Set()')), { protocol })), 7);
  }
});

test('loadAll gives each pickle, with a new memo or a shared one', () => {
  const three = python.bytesOf('pickle.dumps("a", 0) + pickle.dumps([1], 2) + pickle.dumps({}, 5)');
  assert.deepEqual([...loadAll(three)], ['a', [1], {}]);
  assert.equal(loads(three), 'a');
  python.run('import io; f = io.BytesIO(); p = pickle.Pickler(f); x = [1]; p.dump(x); p.dump([x])');
  const [first, second] = loadAll(python.bytesOf('f.getvalue()'), { sharedMemo: true });
  assert.equal(second[0], first);
});

test("a dict that becomes a Map is that Map in an exception's args and state", () => {
  python.run('d = {}; d[1] = having(ValueError(d), name=d)');
  for (const protocol of PROTOCOLS) {
    const dict = loads(python.dumps('d', protocol));
    assert.equal(dict.get(1).args[0], dict);
    assert.equal(dict.get(1).state.name, dict);
  }
});

test('an object that comes up in its own two arguments is not taken for a state setter', () => {
  python.run(`
class Pair:
    def __reduce__(self): return set_state, (first, pairs)
first = Plain(); pairs = [Pair()]`);
  for (const protocol of PROTOCOLS) {
    const read = loads(python.dumps('[first, pairs[0]]', protocol));
    for (const [first, pair] of [read, loads(dumps(read, { protocol }))]) {
      assert.deepEqual(first, PyObject.instance('__main__.Plain'));
      assert.equal(pair.args[1][0], pair);
    }
  }
});

test("only Python 2's own exceptions leave a module named exceptions", () => {
  const names = ['KeyError', 'Mine'].map((name) => String(loads(bytes(`cexceptions\n${name}\n.`))));
  assert.deepEqual(names, ['builtins.KeyError', 'exceptions.Mine']);
});

test('1 finds True in a PyDict and a PyFrozenSet that were read', () => {
  const [dict, set] = loads(python.dumps('[{True: "a", (1,): "b"}, frozenset([True, 2**60])]'));
  assert.deepEqual([dict.get(1), dict.get(true), set.has(1), set.has(2 ** 60)], ['a', 'a', true, true]);
});
