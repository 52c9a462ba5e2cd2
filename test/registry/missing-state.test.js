// Instances that get no BUILD.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defaultRegistry, dumps, loads, PyGlobal, PyObject, Registry, register } from 'picklekit';

function accounts(options) {
  class Account {
    cents = 5;
  }
  const registry = new Registry();
  registry.register(Account, 'bank.Account', { version: 2, ...options });
  registry.registerGlobal(() => new Account(), 'bank.open');
  registry.registerGlobal((account) => account, 'bank.same');
  return { Account, registry };
}

test('an instance that a registered function makes is checked for its version', () => {
  const { registry } = accounts();
  assert.throws(() => loads(dumps(PyObject.call('bank.open')), { registry }), { name: 'VersionError', found: null });
});

test('an instance that a registered function makes is migrated', () => {
  const { registry } = accounts({ migrations: [{ from: null, to: 2, up: ({ cents }) => ({ cents: cents * 2 }) }] });
  assert.equal(loads(dumps(PyObject.call('bank.open')), { registry }).cents, 10);
});

test('an instance that has been checked may pass through a registered function', () => {
  const { Account, registry } = accounts();
  const pickle = dumps(PyObject.call('bank.same', [new Account()]), { registry });
  assert.deepEqual(loads(pickle, { registry }), new Account());
});

const SAVED_AS_ARGUMENTS = {
  'an enum member': PyObject.call('app.A', [1]),
  'a namedtuple': PyObject.instance('app.A', { args: [1, 2] }),
  'a namedtuple at protocol 0': PyObject.call('copyreg._reconstructor', [
    new PyGlobal('app', 'A'),
    new PyGlobal('builtins', 'tuple'),
    Object.freeze([1, 2]),
  ]),
};

function loadAs(type, saved) {
  const registry = new Registry();
  registry.register(type, 'app.A');
  return loads(dumps(saved), { registry });
}

class Keeper {
  constructor(...args) {
    this.first = args[0];
  }
}

for (const [name, saved] of Object.entries(SAVED_AS_ARGUMENTS)) {
  test(`${name} is refused by a class that takes no arguments`, () => {
    class WithDefaults {
      name = '';
    }
    class Fixed extends Keeper {
      constructor() {
        super(0);
      }
    }
    for (const type of [class {}, WithDefaults, Fixed, function Old() {}]) {
      assert.throws(() => loadAs(type, saved), { code: 'state', message: /app\.A .* give its constructor parameters/ });
    }
  });

  test(`${name} goes to a constructor whose parameters are optional or inherited`, () => {
    class Optional {
      constructor(first = 0) {
        this.first = first;
      }
    }
    for (const type of [Keeper, class extends Keeper {}, Optional]) assert.equal(loadAs(type, saved).first, 1);
  });
}

test('arguments may be passed over when a state follows', () => {
  assert.equal(loadAs(class {}, PyObject.call('app.A', [1], { state: { first: 1 } })).first, 1);
});

test('writing a class of the default registry under another names the cure', () => {
  const Mine = register(class Mine {}, 'app.Mine');
  const registry = new Registry();
  assert.throws(() => dumps(new Mine(), { registry }), { code: 'unregistered', advice: /\[defaultRegistry, / });
  assert.ok(loads(dumps(new Mine(), { registry: [defaultRegistry, registry] })) instanceof Mine);
});
