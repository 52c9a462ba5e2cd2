// The writer recurses only so far, and then goes on from an empty call stack. Every container has to survive that.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyDeque, PyObject, PyOrderedDict, Registry } from 'picklekit';
import { PROTOCOLS } from '../support/bytes.js';

const tuple = (...items) => Object.freeze(items);
const numbers = (count) => Array.from({ length: count }, (_, i) => i);

class Box {}
const registry = new Registry();
registry.register(Box, 'm.Box');

/** How to wrap a value with others before and after it, and the step that this adds to a path. */
const WRAPPERS = {
  list: [(inner) => ['a', inner, 'z'], '[1]'],
  'list of one': [(inner) => [inner], '[0]'],
  'end of a batch': [(inner) => [...numbers(999), inner, 'z'], '[999]'],
  'start of a batch': [(inner) => [...numbers(1000), inner], '[1000]'],
  'short tuple': [(inner) => tuple(inner, 'z'), '[0]'],
  'long tuple': [(inner) => tuple(1, 2, inner, 4), '[2]'],
  dict: [(inner) => ({ a: 1, inner, z: 2 }), '.inner'],
  'dict of one': [(inner) => ({ inner }), '.inner'],
  Map: [(inner) => new Map([[1, inner]]).set(2, 'z'), '.get(1)'],
  Set: [(inner) => new Set([1, Object.assign(new Box(), { inner }), 2])],
  instance: [(inner) => Object.assign(new Box(), { inner, z: 1 }), '.inner'],
  arguments: [(inner) => PyObject.call('m.f', tuple(inner, 1), { state: { z: 1 } }), '.args[0]'],
  items: [(inner) => PyObject.call('m.f', tuple(), { items: [inner, 1], state: 2 }), '.items[0]'],
  state: [(inner) => PyObject.call('m.f', tuple(), { state: inner }), '.state'],
  OrderedDict: [(inner) => new PyOrderedDict([['k', inner]]).set('z', 1)],
  deque: [(inner) => new PyDeque([inner, 1])],
};

const nest = (wrap, depth, core) => numbers(depth).reduce(wrap, core);

for (const [name, [wrap, step]] of Object.entries(WRAPPERS)) {
  test(`deep nesting is whole at each protocol: ${name}`, () => {
    const value = nest(wrap, 110, ['core']);
    for (const protocol of PROTOCOLS) {
      assert.deepEqual(loads(dumps(value, { protocol, registry }), { registry }), value);
    }
    assert.deepEqual(loads(dumps(value, { fast: true, registry }), { registry }), value);
  });

  if (!step) continue;
  test(`an error has its path at any depth: ${name}`, () => {
    const pathAt = (depth) => (depth <= 20 ? `$${step.repeat(depth)}` : step.repeat(10));
    for (const depth of [1, 20, 47, 48, 49, 100]) {
      assert.throws(
        () => dumps(nest(wrap, depth, new WeakMap()), { registry }),
        ({ path }) => path.startsWith(`$${step}`) && path.endsWith(pathAt(depth)),
      );
    }
  });
}

test('the bytes of a value do not depend on where in it the writer runs out of depth', () => {
  const mixed = Object.values(WRAPPERS).reduce((inner, [wrap]) => wrap(inner), null);
  const options = { protocol: 2, fast: true, registry };
  const body = Buffer.from(dumps(mixed, options).subarray(2, -1));
  for (let depth = 1; depth <= 50; depth++) {
    const written = dumps(
      nest((inner) => [inner], depth, mixed),
      options,
    );
    assert.deepEqual(Buffer.from(written.subarray(2 + depth, -1 - depth)), body);
  }
});

test('identity holds across depths', () => {
  const shared = { id: 1 };
  const root = [shared];
  root.push(nest((inner) => [shared, inner], 200, root));
  const copy = loads(dumps(root));
  let level = copy[1];
  for (let depth = 0; depth < 200; depth++, level = level[1]) assert.equal(level[0], copy[0]);
  assert.equal(level, copy);
});

test('a getter that changes the object being written does not spoil the pickle', () => {
  const call = PyObject.call('m.f');
  const meddler = {
    get deep() {
      call.args.push('late');
      call.state = 'set late';
      return nest((inner) => [inner], 60, 0);
    },
  };
  call.args = [meddler, 2, 3];
  const [before, copy] = loads(dumps(['before', call]));
  assert.deepEqual([before, copy.args.slice(1), copy.state], ['before', [2, 3], 'set late']);
});
