import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, getNewArgs, getState, loads, PyObject, Registry, reduce, setState } from 'picklekit';
import { bytes, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython(`
import copyreg
class Point:
    def __init__(self, x, y): self.x, self.y = x, y
class Slotted: __slots__ = ('a',)
class Stack(list): pass
import collections
Pair = collections.namedtuple('Pair', 'x y')
class Table(dict): pass
class Tags(set): pass
class Failure(Exception): pass
class Outer:
    class Inner: pass
class Money:
    def __new__(cls, amount, *, currency):
        self = super().__new__(cls)
        self.parts = amount, currency
        return self
    def __getnewargs_ex__(self): return self.parts[:1], {'currency': self.parts[1]}
    def __getstate__(self): return None
`);

function registered(type, name, options) {
  const registry = new Registry();
  registry.register(type, name, options);
  return registry;
}

/** The value after a trip through JavaScript alone and after one through Python, at each protocol. */
function* trips(value, registry) {
  for (const protocol of PROTOCOLS) {
    const data = dumps(value, { protocol, registry });
    yield loads(data, { registry });
    yield loads(python.bytesOf(`pickle.dumps(pickle.loads(data), ${Math.max(protocol, 2)})`, data), { registry });
  }
}

class Point {
  static made = 0;
  constructor(x, y) {
    Point.made++;
    this.x = x;
    this.y = y;
  }
}

test('an instance is made without its constructor, in cycles and as a key', () => {
  const point = new Point(1, 2);
  point.index = new Map([[point, 'self']]);
  const made = Point.made;
  for (const copy of trips(point, registered(Point, '__main__.Point'))) {
    assert.ok(copy instanceof Point);
    assert.deepEqual([copy.x, copy.index.get(copy)], [1, 'self']);
  }
  assert.equal(Point.made, made);
});

test("Python's instances load at every protocol, and Class(*args) calls the constructor", () => {
  const registry = registered(Point, '__main__.Point');
  for (const protocol of PROTOCOLS)
    assert.deepEqual(loads(python.dumps('Point(1, 2)', protocol), { registry }), new Point(1, 2));
  assert.deepEqual(loads(dumps(PyObject.call('__main__.Point', [3, 4])), { registry }), new Point(3, 4));
});

test('state is defined as data: no setter runs, and __proto__ is a field', () => {
  class Guarded {
    set x(_) {
      assert.fail('the setter ran');
    }
  }
  const state = JSON.parse('{"x": 1, "__proto__": {}}');
  const copy = loads(dumps(PyObject.instance('m.Guarded', { state })), { registry: registered(Guarded, 'm.Guarded') });
  assert.ok(copy instanceof Guarded);
  assert.deepEqual(Object.entries(copy), Object.entries(state));
});

test('subclasses of Array, Map, Set and Error keep their contents and fields', () => {
  class Stack extends Array {}
  class Table extends Map {}
  class Tags extends Set {}
  class Failure extends Error {}
  const registry = new Registry();
  for (const type of [Stack, Table, Tags, Failure]) registry.register(type, `__main__.${type.name}`);
  const values = [Stack.of(1, 2), new Table([[1, 2]]), new Tags([1]), new Failure('bad')].map((value) =>
    Object.assign(value, { note: 'n' }),
  );
  for (const copy of trips(values, registry)) assert.deepEqual(copy, values);
  assert.deepEqual(loads(python.dumps('[Stack([1]), Table(a=1), Tags([1])]', 0), { registry }), [
    Stack.of(1),
    new Table([['a', 1]]),
    new Tags([1]),
  ]);
});

test('a subclass is never written as its parent', () => {
  class Point3 extends Point {}
  assert.throws(() => dumps(new Point3(), { registry: registered(Point, 'm.Point') }), {
    code: 'unregistered',
    message: /Point3/,
  });
});

class Secret {
  #value;
  constructor(value) {
    this.#value = value;
  }
  get value() {
    return this.#value;
  }
  set value(value) {
    this.#value = value;
  }
}

test('#private fields without hooks are refused, and look-alikes are not', () => {
  assert.throws(() => registered(Secret, 'm.Secret'), /#private/);
  assert.throws(() => registered(class extends Secret {}, 'm.Child'), /#private/);
  class Harmless {
    static #count = 0;
    colour = 'this.#fff';
    next = () => Harmless.#count++;
  }
  assert.ok(registered(Harmless, 'm.Harmless'));
});

test('hooks are inherited, as methods and as options', () => {
  class ByMethods extends Secret {
    [getState]() {
      return { value: this.value };
    }
    [setState](state) {
      this.value = state.value;
    }
  }
  class MethodChild extends ByMethods {}
  class OptionChild extends Secret {}
  const registry = registered(Secret, 'm.Secret', {
    getNewArgs: (secret) => [secret.value],
    create: ([value]) => new Secret(value),
  });
  registry.register(OptionChild, 'm.OptionChild');
  for (const [value, scope] of [
    [new MethodChild(1), registered(MethodChild, 'm.MethodChild')],
    [new OptionChild(1), registry],
  ]) {
    const copy = loads(dumps(value, { registry: scope }), { registry: scope, dicts: 'map' });
    assert.deepEqual([copy.constructor, copy.value], [value.constructor, 1]);
  }
});

test('__slots__ state and keyword arguments go both ways', () => {
  class Slotted {
    a = 1;
  }
  class Money {
    [getNewArgs]() {
      return { args: [this.amount], kwargs: { currency: this.currency } };
    }
    [getState]() {}
  }
  const create = ([amount], { currency }) => Object.assign(new Money(), { amount, currency });
  const registry = registered(Slotted, '__main__.Slotted', { slots: true });
  registry.register(Money, '__main__.Money', { create });
  const money = create([5], { currency: 'EUR' });
  for (const copy of trips(new Slotted(), registry)) assert.deepEqual(copy, new Slotted());
  for (const protocol of PROTOCOLS) {
    const data = dumps(money, { protocol, registry });
    assert.deepEqual(loads(data, { registry }), money);
    assert.deepEqual(loads(python.bytesOf('pickle.dumps(pickle.loads(data))', data), { registry }), money);
  }
});

test('reduce gets the protocol, and gives a PyObject or a name', () => {
  class Reduced {
    [reduce](protocol) {
      return protocol === 2 ? 'm.ONLY' : PyObject.call('m.make', [protocol]);
    }
  }
  const registry = registered(Reduced, 'm.Reduced');
  assert.deepEqual(loads(dumps(new Reduced(), { registry })), PyObject.call('m.make', [5]));
  assert.equal(String(loads(dumps(new Reduced(), { registry, protocol: 2 }))), 'm.ONLY');
});

test('nested names and aliases', () => {
  class Inner {}
  const registry = registered(Inner, '__main__:Outer.Inner', { aliases: ['old.Name'] });
  for (const copy of trips([new Inner(), Inner], registry)) assert.deepEqual(copy, [new Inner(), Inner]);
  assert.ok(loads(dumps(new Inner(), { protocol: 2, registry }), { registry, unknown: 'error' }) instanceof Inner);
  assert.ok(loads(dumps(PyObject.instance('old.Name')), { registry }) instanceof Inner);
});

test('functions and singletons go by name, and a pickle may not change them', () => {
  const registry = new Registry();
  const twice = registry.registerGlobal((n) => n * 2, 'm.twice');
  const settings = registry.registerGlobal({ debug: false }, 'm.SETTINGS');
  const missing = registry.registerGlobal(Symbol('missing'), 'm.MISSING');
  const copy = loads(dumps([twice, settings, missing, PyObject.call(twice, [4])], { registry }), { registry });
  for (const [i, expected] of [twice, settings, missing, 8].entries()) assert.equal(copy[i], expected);
  for (const pickle of ['cm\nSETTINGS\n\x8c\x05debug\x88s.', 'cm\nSETTINGS\n\x94h\0(\x8c\x01aNu.', 'cm\ntwice\n}b.']) {
    assert.throws(() => loads(bytes(pickle), { registry }), { code: 'foreign-object' });
  }
  assert.deepEqual(settings, { debug: false });
});

test('extension codes agree with copyreg', () => {
  for (const code of [200, 300, 70_000]) {
    const registry = registered(Point, '__main__.Point');
    registry.addExtension('__main__.Point', code);
    python.run(`copyreg.add_extension('__main__', 'Point', ${code})`);
    assert.ok(!dumps(Point, { registry }).includes('Point'));
    for (const copy of trips(new Point(1, 2), registry)) assert.deepEqual(copy, new Point(1, 2));
    python.run(`copyreg.remove_extension('__main__', 'Point', ${code})`);
  }
});

test('registries are apart, and a list is asked in order', () => {
  class Other {}
  const [points, others] = [registered(Point, 'm.Name'), registered(Other, 'm.Name')];
  const data = dumps(PyObject.instance('m.Name'));
  assert.ok(loads(data) instanceof PyObject);
  assert.ok(loads(data, { registry: [others, points] }) instanceof Other);
  assert.throws(() => points.register(Other, 'm.Name'), /registered already/);
  assert.throws(() => points.register(Other, 'NoModule'), /module\.Name/);
});

test("a dict that a hook holds can't become a Map", () => {
  class Child {
    [setState](state) {
      this.kept = state.parent;
    }
  }
  const registry = registered(Child, 'm.Child');
  const parent = new Map();
  parent.set(1, PyObject.instance('m.Child', { state: { parent } }));
  assert.throws(() => loads(dumps(parent, { hints: false }), { registry }), {
    code: 'dict-in-use',
    message: /dicts: 'map'/,
  });
  const copy = loads(dumps(parent, { hints: false }), { registry, dicts: 'map' });
  assert.equal(copy.get(1).kept, copy);
});

test("a Map in a cycle with a class's instance can be read once that class has migrations", () => {
  class Node {}
  const nodes = new Map();
  nodes.set(1, Object.assign(new Node(), { nodes }));
  const data = dumps(nodes, { registry: registered(Node, 'm.Node') });
  const migrations = [{ from: null, to: 2, up: (state) => state }];
  const copy = loads(data, { registry: registered(Node, 'm.Node', { version: 2, migrations }) });
  assert.equal(copy.get(1).nodes, copy);
});

test('subclasses of built-in classes keep all that they hold', () => {
  class Table extends Map {}
  class Tags extends Set {}
  class NamedTags extends Set {
    [getNewArgs]() {
      return [];
    }
  }
  class Failures extends AggregateError {}
  class HttpError extends Error {
    constructor(status) {
      super(`HTTP ${status}`);
      this.status = status;
    }
    [getNewArgs]() {
      return [this.status];
    }
  }
  const keys = [{ a: 1 }, [2], 1, true];
  const table = new Table(keys.map((key, i) => [key, i]));
  for (const value of [table, new Tags(keys), new NamedTags(keys), new Failures([1], 'all'), new HttpError(404)]) {
    const registry = registered(value.constructor, 'm.Class');
    for (const protocol of PROTOCOLS) {
      const copy = loads(dumps(value, { protocol, registry }), { registry });
      assert.deepEqual([copy, copy.errors], [value, value.errors]);
    }
  }
  assert.throws(() => registered(class extends Number {}, 'm.Amount'), /built-in base/);
});

test("a singleton that create returns can't be changed", () => {
  class Colour {}
  const red = new Colour();
  const registry = registered(Colour, 'm.Colour', { create: () => red });
  registry.registerGlobal(red, 'm.RED');
  assert.equal(loads(dumps(PyObject.instance('m.Colour')), { registry }), red);
  const changing = dumps(PyObject.instance('m.Colour', { state: { x: 1 } }));
  assert.throws(() => loads(changing, { registry }), { code: 'foreign-object' });
});

test('a versioned instance may come up in its own arguments', () => {
  class Node {
    constructor(peers) {
      this.peers = peers;
    }
    [getNewArgs]() {
      return [this.peers];
    }
  }
  const registry = registered(Node, 'm.Node', { version: 1 });
  const node = new Node([]);
  node.peers.push(node);
  for (const protocol of PROTOCOLS) {
    const copy = loads(dumps(node, { protocol, registry }), { registry });
    assert.equal(copy.peers[0], copy);
  }
});

test("a named tuple's fields are the constructor's arguments at every protocol", () => {
  const registry = registered(Point, '__main__.Pair');
  for (const protocol of PROTOCOLS)
    assert.deepEqual(loads(python.dumps('Pair(1, 2)', protocol), { registry }), new Point(1, 2));
});

test('a private field is seen after a URL in a template', () => {
  class Link {
    #id = 1;
    toString() {
      return `https://example.com/${this.#id}`;
    }
  }
  assert.throws(() => registered(Link, 'm.Link'), /#private/);
});

test("a prototype that a registered function returns can't be changed", () => {
  const registry = new Registry();
  registry.registerGlobal((object, key) => object[key], 'm.get');
  assert.throws(() => loads(bytes('cm\nget\n(}V__proto__\ntRVadded\nNs.'), { registry }), { code: 'foreign-object' });
});
