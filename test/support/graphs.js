// Random graphs of every supported value, and a comparison that minds identity.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as kit from 'picklekit';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('\ud800', '\ufeff', '__proto__', '7', 'js:Map', 'x'.repeat(300)),
);
const int = (min, max) => fc.integer({ min, max });
const made = (Type, ...args) => fc.tuple(...args).map((values) => new Type(...values));
const clock = [int(0, 23), int(0, 59), int(0, 59), int(0, 999_999), fc.constantFrom(null, 'UTC', '+05:45')];

const pythonLeaf = fc.oneof(
  fc.constantFrom(null, true, false),
  fc.maxSafeInteger(),
  fc.double(),
  fc.bigInt({ min: 2n ** 53n, max: 2n ** 300n }).chain((size) => fc.constantFrom(size, -size)),
  text,
  fc.uint8Array(),
  made(kit.PyByteArray, fc.uint8Array()),
  fc.float64Array(),
  fc.int16Array(),
  made(kit.PyDate, int(1, 9999), int(1, 12), int(1, 28)),
  made(kit.PyDateTime, int(1, 9999), int(1, 12), int(1, 28), ...clock),
  made(kit.PyTime, ...clock),
  made(kit.PyTimeDelta, int(-1e6, 1e6), int(-1e6, 1e6), int(-1e9, 1e9)),
  made(kit.PyComplex, fc.double(), fc.double()),
  made(kit.PyDecimal, fc.double().map(String)),
  made(kit.PyFraction, fc.bigInt(), int(1, 1e9)),
  made(kit.PyUUID, fc.uuid()),
  made(kit.PyPath, fc.stringMatching(/^[a-c./]{0,8}$/)),
  made(kit.PyRange, fc.bigInt(), fc.integer(), int(1, 9)),
  made(kit.PySlice, fc.integer(), fc.integer()),
  made(kit.PyFrozenSet, fc.array(fc.integer(), { maxLength: 1 })),
);
const javaScriptLeaf = fc.oneof(
  fc.constant(undefined),
  fc.bigInt(-9n, 9n),
  fc.date({ noInvalidDate: true }),
  made(RangeError, fc.string()),
);

/** Each kind of container: how to make it empty, and how to put the i-th child in. */
const PYTHON_CONTAINERS = [
  [() => [], (list, child) => list.push(child)],
  [() => [], (list, child) => list.push(Object.freeze([child, list]))],
  [() => ({}), (dict, child, i) => Object.assign(dict, { [`k${i}`]: child })],
  [
    () =>
      new Map([
        ['first', 0],
        [0.5, 0],
      ]),
    (map, child, i) => map.set(i, child),
  ],
  [() => new kit.PyDict([[[], 0]]), (dict, child, i) => dict.set([i, 'k'], child)],
  [() => new kit.PyOrderedDict(), (dict, child, i) => dict.set(String(9 - i), child)],
  [() => new kit.PyDefaultDict('builtins.list'), (dict, child, i) => dict.set(i, child)],
  [() => new kit.PyDeque(), (deque, child) => deque.push(child)],
  [
    () => kit.PyObject.instance('__main__.Node', { args: Object.freeze([]), state: { id: 0 } }),
    (node, child, i) => Object.assign(node.state, { [`a${i}`]: child }),
  ],
];
const JAVASCRIPT_CONTAINERS = [
  [() => new Set(), (set, child) => set.add(child)],
  [() => new Map(), (map, child, i) => map.set(child, i)],
];

function graphOf(leaf, containers) {
  const child = fc.oneof(fc.record({ leaf }), fc.record({ node: fc.nat() }));
  const node = fc.record({ kind: fc.constantFrom(...containers), children: fc.array(child, { maxLength: 5 }) });
  return fc.array(node, { minLength: 1, maxLength: 8 }).map((plans) => {
    const nodes = plans.map(({ kind: [make] }) => make());
    for (const [at, { kind, children }] of plans.entries()) {
      for (const [i, plan] of children.entries())
        kind[1](nodes[at], 'leaf' in plan ? plan.leaf : nodes[plan.node % nodes.length], i);
    }
    return nodes;
  });
}

/** Graphs that Python keeps as they are. */
export const pythonGraph = graphOf(pythonLeaf, PYTHON_CONTAINERS);
export const anyGraph = graphOf(fc.oneof(pythonLeaf, javaScriptLeaf), [...PYTHON_CONTAINERS, ...JAVASCRIPT_CONTAINERS]);

const isContainer = (value) =>
  Array.isArray(value) ||
  value instanceof Map ||
  value instanceof Set ||
  value instanceof kit.PyObject ||
  value?.constructor === Object;

/** Containers must match one to one, in class, order and frozenness; leaves must be deeply equal. */
export function assertSameGraph(actual, expected, pairs = new Map()) {
  if (!isContainer(expected)) return assert.deepEqual(actual, expected);
  if (pairs.has(expected)) return assert.ok(pairs.get(expected) === actual, 'what was shared is not');
  if (expected.length !== 0) pairs.set(expected, actual);
  assert.equal(actual.constructor, expected.constructor);
  assert.equal(Object.isFrozen(actual), Object.isFrozen(expected));
  const partsOf = (value) =>
    value instanceof Map ? [...value].flat() : value[Symbol.iterator] ? [...value] : Object.entries(value).flat();
  const [actualParts, expectedParts] = [actual, expected].map(partsOf);
  assert.equal(actualParts.length, expectedParts.length);
  for (const [i, part] of expectedParts.entries()) assertSameGraph(actualParts[i], part, pairs);
}
