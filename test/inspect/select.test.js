import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { importSource } from '../support/source.js';

const source = await importSource(
  ...'entries/index entries/pandas entries/tools inspect/select inspect/path inspect/children'.split(' '),
);
const { contentsOf, DataFrame, dumps, loads, NDArray, PyDate, PyDict, PyFloat, PyObject, pathOf, Series } = source;
const { select, toCSV, toJSON } = source;

const tuple = (...items) => Object.freeze(items);
const instance = (state) => PyObject.instance('app.User', { state });
const range = (length) => Array.from({ length }, (_, i) => i);

const VALUE = {
  users: [instance({ name: 'Ada', age: 36 }), instance(tuple(null, { name: 'Bo' }))],
  model: { 'fc.bias': 1, fc: { weight: 2 }, '0.bias': 3, 'fc.rows': [7, 8, 9] },
  'my key': "it's",
  numbers: range(6),
  keys: new PyDict([
    ['1', 'text'],
    [1, 'int'],
    [-1, 'minus'],
    [tuple('a', 2), 'tuple'],
    [null, 'none'],
  ]),
  point: PyObject.instance('app.Point', { args: tuple(3, 4) }),
  form: instance({ __dict__: { title: 'Hi' }, __pydantic_fields_set__: new Set(['title']) }),
  matrix: new NDArray(Float32Array.from(range(6)), [2, 3], { order: 'F' }),
  frame: DataFrame.fromColumns({ a: [1, 2, 3], 'b c': ['x', 'y', null] }, { index: ['r', 's', 't'] }),
  series: new Series([5, 6], { index: ['p', 'q'] }),
};

const SELECTIONS = [
  ['users[0].name', '"Ada"'],
  ['$.users.1.name', '"Bo"'],
  ['users[-1].name', '"Bo"'],
  ['users[*].name', '["Ada","Bo"]'],
  ['.users[].age', '[36,null]'],
  ['model.fc.bias', '1'],
  ['model.fc.weight', '2'],
  ['model["0.bias"]', '3'],
  ['model[0].bias', '3'],
  ['model.fc.rows[1:]', '[8,9]'],
  ['model[*]', '[1,{"weight":2},3,[7,8,9]]'],
  ["['my key']", `"it's"`],
  ['my key', `"it's"`],
  ['.["my\\x20key"][:2]', '"it"'],
  ['numbers[2:5]', '[2,3,4]'],
  ['numbers[::-2]', '[5,3,1]'],
  ['numbers[-100:-4]', '[0,1]'],
  ['numbers[4:2]', '[]'],
  ["keys['1']", '"text"'],
  ['keys[1]', '"int"'],
  ['keys[-1]', '"minus"'],
  ["keys[('a', 2)]", '"tuple"'],
  ['keys[("a",2)]', '"tuple"'],
  ["keys['a', 2]", '"tuple"'],
  ['."my key"[:2]', '"it"'],
  ['.model."0.bias"', '3'],
  ['keys[None]', '"none"'],
  ['keys[#3]', '"tuple"'],
  ['point.args[1]', '4'],
  ['point[0]', '3'],
  ['form.title', '"Hi"'],
  ['form.__dict__.title', '"Hi"'],
  ['users[0].state.age', '36'],
  ['matrix[1]', '[1.0,3.0,5.0]'],
  ['matrix[1][-1]', '5.0'],
  ['matrix[:, 1]', '[2.0,3.0]'],
  ['matrix[::-1, 1:]', '[[3.0,5.0],[2.0,4.0]]'],
  ['matrix[*][0]', '[0.0,1.0]'],
  ['frame.a', '[{"index":"r","a":1},{"index":"s","a":2},{"index":"t","a":3}]'],
  ["frame['b c'][*]", '["x","y",null]'],
  ['frame[-1]', '{"index":"t","a":3,"b c":null}'],
  ['frame[::2].a', '[{"index":"r","a":1},{"index":"t","a":3}]'],
  ['frame[*].a', '[1,2,3]'],
  ["frame.a['s']", '2'],
  ['series[1]', '6'],
];

for (const [path, json] of SELECTIONS) test(path, () => assert.equal(toJSON(select(VALUE, path)), json));

test('the whole value has the paths $ and .', () => {
  assert.equal(select(VALUE, '$'), VALUE);
  assert.equal(select(VALUE, '.'), VALUE);
});

test('a part of an array is an array, which keeps its dtype and can be written', () => {
  const row = select(VALUE, 'matrix[0]');
  assert.deepEqual(loads(dumps(row)), new NDArray(new Float32Array([0, 2, 4])));
  assert.deepEqual(select(new NDArray(['a', 'bc', 'd']), '[1:]').data, ['bc', 'd']);
});

test('rows of a frame are a table, in either direction', () => {
  assert.equal(toCSV(select(VALUE, 'frame[1:]')), 'index,a,b c\ns,2,y\nt,3,\n');
  assert.equal(toCSV(select(VALUE, 'frame[::-2]')), 'index,a,b c\nt,3,\nr,1,x\n');
});

const DEAD_ENDS = [
  ['model.x', /no "x"; the value there has "fc.bias", "fc", /],
  ['numbers[6]', /no "\[6\]"; the list there has 6 items/],
  ['users[*].email', /no "email"; the value there has "name", "age"/],
  ['users[0].age.years', /the value there is 36, which has no parts/],
  ['frame.z', /has "a", "b c"/],
  ['matrix[0, 0, 0]', /no "\[0, 0, 0\]"/],
];

for (const [path, message] of DEAD_ENDS)
  test(`${path} leads nowhere`, () => assert.throws(() => select(VALUE, path), message));

test('[*] does not multiply what is shared', () => {
  let shared = 1;
  for (let level = 0; level < 5; level++) shared = new Array(1000).fill(shared);
  assert.equal(select(shared, '[*][*][*][*][*]')[999][999][999][999][999], 1);
});

test('every path that is printed leads to its value', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab01.[]\'"\\ #*$é\n\u202e'), maxLength: 4 });
  const key = fc.oneof(
    text,
    fc.integer({ min: -2, max: 2 }),
    fc.constantFrom(null, 0.5, new PyFloat(7), 2n ** 70n, new PyDate(2024, 1, 1), 'x'.repeat(300), 'args', 'state'),
    fc.tuple(text, fc.nat(2)),
    text.map((letters) => new TextEncoder().encode(letters)),
    fc.nat().map(() => instance({})),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.nat().map(() => Symbol()),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }).map((entries) => new PyDict(entries)),
      fc
        .tuple(
          fc.array(tie('value'), { maxLength: 2 }),
          fc.dictionary(text, tie('value'), { maxKeys: 3 }),
          tie('value'),
        )
        .map(([args, state, item]) =>
          PyObject.instance('a.B', { args, state, items: [item], entries: [[0, Symbol()]] }),
        ),
    ),
  }));
  const property = fc.property(value, (root) => {
    const places = [{ value: root }];
    for (const place of places) {
      assert.equal(select(root, pathOf(place)), place.value, pathOf(place));
      const { children } = contentsOf(place.value);
      for (let position = 0; position < children.length; position++)
        places.push({ value: children.at(position).value, parent: place, position });
    }
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});
