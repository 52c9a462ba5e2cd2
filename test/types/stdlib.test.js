import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import * as kit from 'picklekit';
import { PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const {
  dumps,
  loads,
  PyComplex,
  PyCounter,
  PyDate,
  PyDateTime,
  PyDecimal,
  PyDefaultDict,
  PyDeque,
  PyDict,
  PyException,
} = kit;
const { PyFraction, PyFrozenSet, PyOrderedDict, PyPath, PyRange, PySet, PySlice, PyTime, PyTimeDelta, PyUUID } = kit;

const python = await startPython(`
from array import array
from collections import *
from datetime import *
from decimal import Decimal
from fractions import Fraction
from pathlib import *
from uuid import UUID
`);

/** Values that are keys, and whose `String()` is Python's `str()`. */
const PRINTED = [
  ['date(1, 2, 3)', new PyDate(1, 2, 3)],
  ['time(1, 2, 3, 4)', new PyTime(1, 2, 3, 4)],
  ['time(1, tzinfo=timezone.utc)', new PyTime(1, 0, 0, 0, 'UTC')],
  ['datetime(2024, 2, 29, 23, 59, 59, 999999)', new PyDateTime(2024, 2, 29, 23, 59, 59, 999999)],
  [
    'datetime(2024, 1, 1, tzinfo=timezone(-timedelta(hours=5, minutes=30)))',
    new PyDateTime(2024, 1, 1, 0, 0, 0, 0, '-05:30'),
  ],
  ['timedelta(microseconds=-1)', new PyTimeDelta(0, 0, -1)],
  ['timedelta(2, 3600)', new PyTimeDelta(1, 90_000)],
  ['complex(1, -2.5)', new PyComplex(1, -2.5)],
  ['1e20j', new PyComplex(0, 1e20)],
  ...[
    '1.50',
    '-0',
    '00.000001',
    '1e-7',
    '12e3',
    '.5',
    '-inf',
    '0e5',
    '-0.0',
    '0.000001',
    '0.0000001',
    '0.000000',
    '0.0000000',
    '01.5',
    '+1',
    '5.',
  ].map((text) => [`Decimal("${text}")`, new PyDecimal(text)]),
  ['Fraction(6, -4)', new PyFraction(6, -4)],
  ['Fraction(2**70)', new PyFraction(2n ** 70n)],
  ['UUID(int=2**127 + 5)', new PyUUID('80000000-0000-0000-0000-000000000005')],
  ...['a//b/./c/', '//a', '///a', '', '../x'].map((text) => [`PurePosixPath("${text}")`, new PyPath(text)]),
  ['PurePosixPath("a", "/b", "c")', new PyPath(['a', '/b', 'c'])],
  ...['c:/a/b', 'c:a', '//host/share/x'].map((text) => [
    `PureWindowsPath("${text}")`,
    new PyPath(text, 'PureWindowsPath'),
  ]),
  ['range(10, 0, -3)', new PyRange(10, 0, -3)],
  ['range(10**30)', new PyRange(10n ** 30n)],
  ['slice(1, None, 2)', new PySlice(1, null, 2)],
];

const OTHERS = [
  [
    'OrderedDict([("b", 1), ((1,), 2)])',
    new PyOrderedDict([
      ['b', 1],
      [[1], 2],
    ]),
  ],
  ['defaultdict(list, a=[1])', new PyDefaultDict('builtins.list', [['a', [1]]])],
  [
    'Counter("aab")',
    new PyCounter([
      ['a', 2],
      ['b', 1],
    ]),
  ],
  ['deque([1, 2], 5)', new PyDeque([1, 2], 5)],
  ['array("d", [0.5, 1])', Float64Array.of(0.5, 1)],
  ['array("q", [-1, 2**62])', BigInt64Array.of(-1n, 2n ** 62n)],
  ['KeyError("k", 2)', new PyException('KeyError', ['k', 2])],
];

for (const [expression, value] of [...PRINTED, ...OTHERS]) {
  test(`${expression} goes both ways`, () => {
    for (const protocol of PROTOCOLS) {
      assert.deepEqual(loads(python.dumps(expression, protocol), { unknown: 'error' }), value);
      assert.deepEqual(loads(dumps(value, { protocol })), value);
      assert.equal(python.repr(dumps(value, { protocol })), python.run(`repr(${expression})`));
    }
  });
}

test("String() is Python's str()", () => {
  for (const [expression, value] of PRINTED) assert.equal(String(value), python.run(`str(${expression})`));
  assert.equal(inspect([new PyDate(2024, 1, 2)]), '[ PyDate(2024-01-02) ]');
  assert.equal(JSON.stringify(new PyDateTime(2024, 1, 2, 3, 4, 5, 0, 'UTC')), '"2024-01-02T03:04:05+00:00"');
});

test('each is found by value as a key', () => {
  for (const [expression, value] of PRINTED)
    assert.equal(loads(python.dumps(`{${expression}: 'found'}`)).get(value), 'found', expression);
});

test('keys are equal where Python finds them so, and only there', () => {
  const equal = [
    [1, true],
    [1n, new PyDecimal('1.00')],
    [2, new PyFraction(2)],
    [2 ** 70, 2n ** 70n],
    [
      ['x'.repeat(40_000), 1],
      ['x'.repeat(40_000), true],
    ],
    [
      [1, [0]],
      [true, [-0]],
    ],
    [new PyFrozenSet([1, 'a']), new PyFrozenSet(['a', 1])],
    [new PyDateTime(2024, 1, 1, 12, 0, 0, 0, 'UTC'), new PyDateTime(2024, 1, 1, 13, 0, 0, 0, 'Europe/Oslo')],
    [new PyRange(0), new PyRange(5, 5)],
  ];
  for (const [a, b] of equal) assert.ok(new PySet([a]).has(b) && new PySet([b, a]).size === 1, inspect([a, b]));
  const apart = [
    ['x'.repeat(40_000), 1],
    ['x'.repeat(40_000), 2],
    1,
    '1',
    [1],
    ['1'],
    [[1]],
    ['a,b'],
    ['a', 'b'],
    Uint8Array.of(49),
    new PyPath('1'),
    new PyDate(1, 1, 1),
    new PyDateTime(1, 1, 1),
    {},
    {},
  ];
  assert.equal(new PySet(apart).size, apart.length);
});

test('a PyDict forgets a key that is deleted, and a PyFrozenSet refuses change', () => {
  const dict = new PyDict([[[1], 'a']]);
  assert.ok(dict.delete([1]) && !dict.has([1]) && dict.set([1], 'b').get([1]) === 'b');
  assert.throws(() => new PyFrozenSet([1]).add(2), TypeError);
});

test('constructors check their arguments', () => {
  const invalid = [
    () => new PyDate(2023, 2, 29),
    () => new PyDateTime(2024, 1, 1, 24),
    () => new PyDateTime(2024, 1, 1, 0, 0, 0, 0, 'Mars/Olympus'),
    () => new PyTimeDelta(0.5),
    () => new PyDecimal('1,5'),
    () => new PyFraction(1, 0),
    () => new PyUUID('123'),
    () => new PyUUID(-1n),
    () => new PyUUID(2n ** 128n),
    () => new PyRange(0, 1, 0),
    () => new PyComplex('1'),
    () => new PyPath(1),
    () => new PyDeque([], -1),
  ];
  for (const make of invalid) assert.throws(make, (error) => !(error instanceof assert.AssertionError), String(make));
});

test('toDate honours zones and the fold, which survives every protocol', () => {
  const twice = (fold) => new PyDateTime(2023, 11, 5, 1, 30, 0, 0, 'America/New_York', fold);
  for (const protocol of PROTOCOLS) {
    assert.equal(
      loads(dumps(twice(1), { protocol }))
        .toDate()
        .toISOString(),
      '2023-11-05T06:30:00.000Z',
    );
  }
  assert.equal(twice(0).toDate().toISOString(), '2023-11-05T05:30:00.000Z');
  const naive = new PyDateTime(50, 7, 1, 12, 0, 0, 999_999);
  assert.equal(naive.toDate().toISOString(), '0050-07-01T12:00:00.999Z');
  assert.equal(naive.toDate('+02:00').toISOString(), '0050-07-01T10:00:00.999Z');
  assert.throws(() => new PyDateTime(2024, 1, 1, 0, 0, 0, 0, kit.PyObject.call('app.Zone')).toDate(), /app\.Zone/);
});

test('attributes of dicts and exceptions survive', () => {
  python.run('d = OrderedDict(a=1); d._metadata = {"v": 1}; e = ImportError("gone", name="pkg"); e.code = 7');
  const [dict, error] = loads(python.dumps('[d, e]'));
  assert.deepEqual(dict._metadata, { v: 1 });
  assert.ok(error instanceof Error);
  assert.deepEqual([String(error), error.code, error.state.name], ['ImportError: gone', 7, 'pkg']);
  assert.equal(
    python.run('d, e = pickle.loads(data); repr((d._metadata, e.name, e.code))', dumps([dict, error])),
    "({'v': 1}, 'pkg', 7)",
  );
});

test("exact keeps an array's type code", () => {
  for (const code of 'Blw') {
    const expression = `array("${code}", ${code === 'w' ? '"ab"' : '[1]'})`;
    assert.equal(
      python.repr(dumps(loads(python.dumps(expression), { exact: true }))),
      python.run(`repr(${expression})`),
    );
  }
});

test('a range is lazy', () => {
  const [first, second] = new PyRange(10n ** 30n);
  assert.deepEqual([first, second, new PyRange(10, 0, -3).length], [0, 1, 4]);
});

test('a deque longer than its maxlen is refused rather than cut', () => {
  const deque = new PyDeque([1], 1);
  deque.push(2);
  assert.throws(() => dumps(deque), /maxlen/);
});

test('printing a value sends no control character to the terminal', () => {
  assert.equal(inspect(new kit.PyPath('a\x1b[31m\n')), 'PyPath(a\\u001b[31m\\u000a)');
});
