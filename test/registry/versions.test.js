import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyDate, PyObject, Registry, VersionError } from 'picklekit';
import { z } from 'zod';
import { bytes, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython(`
class Versioned:
    def __getstate__(self): return {**self.__dict__, '_class_version': self.VERSION}
    def __setstate__(self, state):
        if state.pop('_class_version') != self.VERSION: raise TypeError('wrong version')
        self.__dict__.update(state)
class Mixed(Versioned):
    VERSION = {'major': 1, 'minor': 2}
class Attributed: pass
class Tupled:
    def __getstate__(self): return ('ann', 250)
def having(obj, **attributes):
    obj.__dict__.update(attributes)
    return obj
`);

class Thing {}
const thing = (fields) => Object.assign(new Thing(), fields);
const saved = (state) => dumps(PyObject.instance('m.Thing', { state }));

function scope(options, name = 'm.Thing') {
  const registry = new Registry();
  registry.register(Thing, name, options);
  return { registry };
}

const CHAIN = {
  version: 3,
  migrations: [
    { from: 2, to: 3, up: ({ cents, ...state }) => ({ ...state, amount: cents / 100 }) },
    { from: null, to: 2, up: (state) => ({ ...state, currency: 'EUR' }) },
  ],
  defaults: () => ({ tags: [], currency: 'never used' }),
  fields: ['amount', 'currency', 'tags'],
};

test('old states go through the chain and get the defaults', () => {
  const expected = thing({ amount: 2.5, currency: 'EUR', tags: [] });
  for (const dicts of ['auto', 'map']) {
    for (const state of [{ cents: 250 }, { cents: 250, currency: 'EUR', _class_version: 2 }]) {
      assert.deepEqual(loads(saved(state), { ...scope(CHAIN), dicts }), expected);
    }
  }
  assert.deepEqual(loads(dumps(expected, scope(CHAIN))).state, { ...expected, _class_version: 3 });
});

test('a version with no way to the current one is a VersionError', () => {
  for (const found of [1, 4, '3']) {
    assert.throws(() => loads(saved({ _class_version: found }), scope(CHAIN)), {
      name: 'VersionError',
      className: 'm.Thing',
      found,
      expected: 3,
    });
  }
  assert.throws(() => loads(saved({ _class_version: 4 }), scope(CHAIN)), /m\.Thing was saved as version 4.*version 3/);
});

test('an instance with no BUILD is finished as unversioned', () => {
  assert.throws(() => loads(saved(undefined), scope({ version: 1 })), VersionError);
  assert.deepEqual(loads(saved(undefined), scope({ defaults: () => ({ a: 1 }) })), thing({ a: 1 }));
  assert.throws(() => loads(saved(undefined), scope({ fields: ['a'] })), { code: 'fields' });
  assert.deepEqual(loads(dumps(new Thing(), scope({ version: 1 })), scope({ version: 1 })), new Thing());
});

test('fields catches another shape, both ways', () => {
  assert.throws(() => dumps(thing({ a: 1, b: 2 }), scope({ fields: ['a'] })), {
    name: 'PicklingError',
    code: 'fields',
    message: /unlisted b/,
  });
  assert.throws(() => loads(saved({}), scope({ fields: ['a'] })), { name: 'UnpicklingError', message: /lacks a/ });
});

test('a schema validates the migrated state', () => {
  const options = scope({ ...CHAIN, schema: z.looseObject({ amount: z.number().positive() }) });
  assert.equal(loads(saved({ cents: 100 }), options).amount, 1);
  assert.throws(() => loads(saved({ cents: -1 }), options), { code: 'schema', message: /m\.Thing.*amount/ });
});

test('a broken chain is refused at register', () => {
  const step = (from, to) => ({ from, to, up: (state) => state });
  const broken = [[step(1, 2)], [step(1, 2), step(2, 1)], [step(1, 3), step(1, 3)], [step(3, 3)], [{ from: 1, to: 3 }]];
  for (const migrations of broken) assert.throws(() => scope({ version: 3, migrations }), TypeError);
  assert.throws(() => scope({ migrations: [step(1, 2)] }), /needs the class to have a version/);
});

test("a migration's mistakes are errors that name the class", () => {
  const migrating = (up) => scope({ version: 1, migrations: [{ from: null, to: 1, up }] });
  assert.throws(
    () =>
      loads(
        saved({}),
        migrating(() => {}),
      ),
    /m\.Thing.*returned undefined/,
  );
  assert.throws(
    () =>
      loads(
        saved({}),
        migrating((state) => state.a.b),
      ),
    (error) => error.cause instanceof TypeError,
  );
});

test('a migration sees nested values already migrated, also those with no state', () => {
  const up = ({ child }) => ({ depth: child ? child.depth + 1 : 0 });
  const nested = { child: PyObject.instance('m.Thing', { state: { child: PyObject.instance('m.Thing') } }) };
  assert.equal(loads(saved(nested), scope({ version: 1, migrations: [{ from: null, to: 1, up }] })).depth, 2);
});

test('a Python mixin with a dict as its version', () => {
  const options = scope({ version: { minor: 2, major: 1 } }, '__main__.Mixed');
  for (const protocol of PROTOCOLS) {
    assert.deepEqual(loads(python.dumps('having(Mixed(), a=1)', protocol), options), thing({ a: 1 }));
    assert.equal(
      python.run('repr(pickle.loads(data).__dict__)', dumps(thing({ a: 1 }), { ...options, protocol })),
      "{'a': 1}",
    );
  }
  assert.throws(() => loads(python.dumps('Mixed()'), scope({ version: { major: 2 } }, '__main__.Mixed')), VersionError);
});

test('a version attribute that the oldest pickles lack', () => {
  const migrations = [{ from: null, to: '3.0', up: ({ name }) => ({ title: name }) }];
  const options = scope({ version: '3.0', versionKey: 'version', migrations }, '__main__.Attributed');
  for (const source of ['having(Attributed(), name="x")', 'having(Attributed(), title="x", version="3.0")']) {
    assert.deepEqual(loads(python.dumps(source), options), thing({ title: 'x' }));
  }
  assert.equal(python.run('pickle.loads(data).version', dumps(thing({ title: 'x' }), options)), '3.0');
});

test('a state that was a tuple reaches the first migration as one', () => {
  const migrations = [{ from: null, to: 2, up: ([owner, cents]) => ({ owner, cents }) }];
  assert.deepEqual(
    loads(python.dumps('Tupled()'), scope({ version: 2, migrations }, '__main__.Tupled')),
    thing({ owner: 'ann', cents: 250 }),
  );
  assert.throws(() => loads(python.dumps('Tupled()'), scope({}, '__main__.Tupled')), {
    code: 'state',
    message: /setState/,
  });
});

function registryOf(type, options) {
  const registry = new Registry();
  registry.register(type, 'm.Thing', options);
  return registry;
}

test('a date as the version is compared by value', () => {
  class Thing {}
  for (const dated of [(day) => new PyDate(2024, 1, day), (day) => new Date(Date.UTC(2024, 0, day))]) {
    const data = dumps(new Thing(), { registry: registryOf(Thing, { version: dated(1) }) });
    assert.deepEqual(loads(data, { registry: registryOf(Thing, { version: dated(1) }) }), new Thing());
    assert.throws(() => loads(data, { registry: registryOf(Thing, { version: dated(2) }) }), VersionError);
  }
});

test('the version stays on the instance if fields lists its key', () => {
  class Thing {
    version = '3.0';
  }
  const migrations = [{ from: null, to: '3.0', up: (state) => state }];
  const registry = registryOf(Thing, { version: '3.0', versionKey: 'version', fields: ['version'], migrations });
  for (const saved of [new Thing(), PyObject.instance('m.Thing')])
    assert.deepEqual(loads(dumps(saved, { registry }), { registry }), new Thing());
});

test("a migration gets Python 2's attribute names as text under encoding: 'bytes'", () => {
  class Thing {}
  const registry = registryOf(Thing, {
    version: 1,
    migrations: [{ from: null, to: 1, up: (state) => ({ ...state }) }],
  });
  assert.equal(loads(bytes("(im\nThing\n(dS'x'\nI1\nsb."), { registry, encoding: 'bytes' }).x, 1);
});

test('the spare copy that CPython makes of an object in its own arguments is not held to the version', () => {
  python.run(`
class Looped(Versioned):
    VERSION = 1
    def __getnewargs__(self): return (self.owners,)
    def __new__(cls, *args): return super().__new__(cls)
looped = Looped()
looped.owners = [looped]`);
  const copy = loads(python.dumps('looped'), scope({ version: 1, create: () => new Thing() }, '__main__.Looped'));
  assert.equal(copy.owners[0], copy);
});
