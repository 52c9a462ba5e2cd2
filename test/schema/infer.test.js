import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, NDArray, PyDate, PyDecimal, PyFloat, PyGlobal, PyObject } from 'picklekit';
import { picklekit } from '../support/cli.js';
import { generate } from './support.js';

const tuple = (...items) => Object.freeze(items);
const instance = (name, state) => PyObject.instance(name, { state });

const folder = instance('fs.Folder', { made: new PyDate(2024, 7, 1), entries: [] });
folder.state.entries.push(instance('fs.File', { folder, data: new NDArray(new Float32Array(1)) }), folder);
const loop = [1];
loop.push(loop);
let doubled = { leaf: 1 };
for (let i = 0; i < 60; i++) doubled = tuple(doubled, doubled);
const ODD = "a'\\\n\u2028*/`\u001b";
const odd = instance(new PyGlobal(ODD, ODD), JSON.parse(JSON.stringify({ [ODD]: 1, P: 2 }).replace('P', '__proto__')));

/** For each key: its value in the first file and in the second, and its schema. */
const CASES = {
  nullable: [1, null, 'py.nullable(py.int)'],
  optional: ['a', undefined, 'py.optional(py.str)'],
  union: [1, 'a', 'py.union(py.int, py.str)'],
  large: [1, 2n ** 70n, 'py.bigint'],
  numbers: [1, new PyFloat(1), 'py.any'],
  sequences: [[1], tuple(1), 'py.any'],
  texts: ['1', new PyDecimal('1'), 'py.any'],
  empty: [[], [], 'py.list(py.any)'],
  pair: [tuple(1, 'a'), tuple(2, 'b'), 'py.tuple(py.int, py.str)'],
  row: [tuple(1), tuple(1, 2), 'py.tupleOf(py.int)'],
  table: [{ 'a/b': 1 }, { 'c/d': 2 }, 'py.dict(py.str, py.int)'],
  map: [new Map([[1, new Set(['a'])]]), {}, 'py.dict(py.int, py.set(py.str))'],
  status: [PyObject.call('shop.Status', ['new']), PyObject.call('shop.Status', ['paid']), 'Status'],
  clash: [instance('a.Map'), instance('b.Map'), 'py.union(Map2, Map3)'],
  subclass: [PyObject.instance('a.List', { items: [1] }), null, 'py.any'],
  vocabulary: [instance('a.Words', tuple({ cat: 0 }, { cat: 12 })), null, 'py.nullable(Words)'],
  hiddenSlot: [instance('a.Sub', tuple({ a: 1 }, { a: 1 })), instance('a.Sub', tuple({}, { a: 2 })), 'Sub'],
  unsetSlots: [instance('a.Unset', tuple(null, { a: 1 })), instance('a.Unset', {}), 'Unset'],
  likeAModel: [instance('a.Like', { __fields_set__: new Set(['a']) }), null, 'py.nullable(Like)'],
  tree: [{ id: 1, below: [{ id: 2, below: [{ id: 3 }] }] }, { id: 4 }, 'Tree'],
  folder: [folder, folder, 'Folder'],
  loop: [loop, loop, 'py.any'],
  odd: [odd, odd, 'A'],
};
const samples = [0, 1].map((file) =>
  Object.fromEntries(
    Object.entries(CASES).flatMap(([key, values]) => (values[file] === undefined ? [] : [[key, values[file]]])),
  ),
);
const USAGE = `
export const unseen: Status = 'refunded';
export const deepId = (data: Data): number | undefined => data.tree.below?.[0].below?.[0].id;
export const sizes = (data: Data): number[] =>
  data.folder.entries.map((entry) => (entry.$class === 'fs.File' ? entry.data.data.byteLength : entry.made.year));`;
const { source, schema } = await generate(
  samples.map((sample) => dumps(sample)),
  USAGE,
);

for (const [key, [, , expected]] of Object.entries(CASES)) {
  test(`${key} is ${expected}`, () => assert.ok(source.includes(`\n  ${key}: ${expected},\n`), source));
}

test('the schema writes the samples back as they were', () => {
  for (const sample of samples) {
    const back = dumps(loads(dumps(sample), { schema }), { schema });
    assert.deepEqual(loads(back, { exact: true }), loads(dumps(sample), { exact: true }));
  }
});

test('an enum is open to members that the samples lack', () => {
  const value = { ...loads(dumps(samples[0]), { schema }), status: 'refunded' };
  assert.equal(String(loads(dumps(value, { schema })).status), "shop.Status('refunded')");
});

test('no control character from the file reaches the output', () => {
  assert.match(source, /^[\n -~]*$/);
});

test('a value that is shared over and over is described only so far', () => {
  assert.match(picklekit(['types', '-'], { input: dumps(doubled) }).stdout, /py\.any/);
});

test('a file that no schema describes gets a word on what to do instead', () => {
  for (const file of ['weather.pkl', 'checkpoint.pt'])
    assert.match(
      picklekit(['types', `examples/${file}`]).stdout,
      /^\/\/ `py\.any` .* read its file with no schema\.$/m,
    );
  assert.doesNotMatch(picklekit(['types', 'examples/orders.pkl']).stdout, /py\.any/);
});
