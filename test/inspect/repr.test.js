import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importSource } from '../support/source.js';

const source = await importSource(
  'entries/index',
  'entries/tools',
  'inspect/repr',
  'inspect/shape',
  'inspect/table',
  'inspect/select',
);
const { ownShape, PyDefaultDict, PyDeque, PyException, PyFraction, PyGlobal, PyObject, repr, Table } = source;
const { select, toCSV, toJSON, toPlain } = source;

const tuple = (...items) => Object.freeze(items);

const REPRS = [
  [new PyException('ValueError', ['a', 2]), "ValueError('a', 2)"],
  [PyObject.instance('app.S', { state: tuple(null, { x: 1 }) }), 'app.S(x=1)'],
  [
    PyObject.instance('app.M', { state: { __dict__: { x: 1 }, __pydantic_fields_set__: new Set(['x']) } }),
    'app.M(x=1)',
  ],
  [PyObject.instance('app.P', { state: [1, 2] }), 'app.P(<state>=[1, 2])'],
  [new PyDeque([1, 2], 3), 'deque[1, 2, maxlen=3]'],
  [new PyDeque([1]), 'deque[1]'],
  [
    new PyDefaultDict(new PyGlobal('builtins', 'list'), [['a', []]]),
    "defaultdict{'a': [], default_factory=<builtins.list>}",
  ],
  [new PyFraction(10n ** 2000n, 3), 'Fraction(<over 1,000 digits>)'],
];

for (const [value, text] of REPRS) test(text, () => assert.equal(repr(value, 80), text));

test('a class that supplies its shape is a table everywhere', () => {
  class Squares {
    [ownShape]() {
      const column = (label, at) => ({ label, dtype: 'int', length: 3, at });
      return {
        typeName: 'Squares',
        kind: 'table',
        table: new Table(3, [column('n', (n) => n), column('square', (n) => n * n)]),
      };
    }
  }
  const squares = new Squares();
  assert.equal(repr(squares, 80), 'Squares (3 rows × 2 columns)');
  assert.equal(toCSV(squares), 'n,square\n0,0\n1,1\n2,4\n');
  assert.equal(toJSON(select(squares, '[1:]')), '[{"n":1,"square":1},{"n":2,"square":4}]');
  assert.deepEqual(toPlain(squares).at(-1), { n: 2, square: 4 });
});
