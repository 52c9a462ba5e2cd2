// Containers that exist only after their items, whose items point back at them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyFrozenSet, PyObject, Registry } from 'picklekit';
import { startPython } from '../support/pyodide.js';

const python = await startPython(`
class Member: pass
class Label:
    def __hash__(self): return hash(self.text)
def count(container):
    items = [item[0] if type(item) is tuple else item for item in container]
    return sum(type(item) is Member and item.group is container for item in items)
`);

class Member {}
class Label {
  text = 'hashed by its state';
}
const registry = new Registry();
registry.register(Member, '__main__.Member', { version: 1 });
registry.register(Label, '__main__.Label');

const COUNT = 1100;
const CONTAINERS = {
  Set: (members) => new Set([...members, new Label()]),
  PyFrozenSet: (members) => new PyFrozenSet(members),
  tuple: (members) => Object.freeze([...members]),
  'Set of tuples': (members) => new Set(members.map((member) => Object.freeze([member]))),
};

function group(make) {
  const members = Array.from({ length: COUNT }, (_, id) => Object.assign(new Member(), { id }));
  const container = make(members);
  for (const member of members) member.group = container;
  return container;
}

for (const [name, make] of Object.entries(CONTAINERS)) {
  test(`a ${name} of many instances that point back at it is written in linear room`, () => {
    for (const protocol of [0, 2, 4]) {
      const pickle = dumps([group(make), group(make)], { protocol, registry });
      assert.ok(pickle.length < 2 * COUNT * 600, `${pickle.length} bytes at protocol ${protocol}`);
      assert.equal(python.run('sum(map(count, pickle.loads(data)))', pickle), 2 * COUNT);
      for (const container of loads(pickle, { registry })) {
        const members = [...container].flat().filter((item) => item instanceof Member);
        assert.deepEqual(
          members.map(({ id }) => id),
          [...Array(COUNT).keys()],
        );
        assert.ok(members.every((member) => member.group === container));
      }
    }
  });
}

test('a tuple that is among the arguments of its own item is still refused', () => {
  const item = PyObject.call('app.f');
  item.args = [Object.freeze([item])];
  assert.throws(() => dumps(item.args[0]), { code: 'cycle' });
});
