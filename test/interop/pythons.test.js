// Every installed CPython reads what we write, and writes what we read.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as kit from 'picklekit';
import { installedPythons, runPython } from '../support/python.js';

const { dumps, loadAll, loads } = kit;

const COMMON = [
  [null, true, -1, 2 ** 40, -(2n ** 70n), 0.5, 'café 🥒\n\\', Object.freeze([1, [2]])],
  [
    { a: 1 },
    new Map([[1, 2]]),
    new kit.PyDict([[[1], 2]]),
    new Set([1]),
    new kit.PyFrozenSet([1]),
    kit.PyByteArray.of(255),
  ],
  [
    new kit.PyOrderedDict([['b', 1]]),
    new kit.PyDefaultDict('builtins.list', [[1, []]]),
    new kit.PyCounter([['a', 2]]),
    new kit.PyDeque([1], 3),
  ],
  [
    new kit.PyDateTime(2019, 3, 4, 5, 6, 7, 8),
    new kit.PyDate(2019, 3, 4),
    new kit.PyTime(1, 2),
    new kit.PyTimeDelta(-1, 2, 3),
  ],
  [
    new kit.PyComplex(1, 2),
    new kit.PyDecimal('1.50'),
    new kit.PyFraction(1, 3),
    new kit.PyUUID(7n),
    new kit.PyRange(5),
    new kit.PyException('KeyError', ['k']),
  ],
];
const PYTHON3 = [
  [Uint8Array.of(0, 255), '\ud800', Float64Array.of(0.5), BigInt64Array.of(-1n), new kit.PySlice(1, 2)],
  [
    new kit.PyPath('a/b'),
    new kit.PyPath('c:/a', 'PureWindowsPath'),
    new kit.PyDateTime(2020, 1, 1, 0, 0, 0, 0, '+01:00'),
  ],
];

const REWRITE = `
import pickle, sys
source, sink = getattr(sys.stdin, 'buffer', sys.stdin), getattr(sys.stdout, 'buffer', sys.stdout)
for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
    pickle.dump(pickle.load(source), sink, protocol)
`;

for (const {
  path,
  version: [major, minor],
} of installedPythons()) {
  test(`Python ${major}.${minor} rewrites each type at each of its protocols`, () => {
    const value = major === 2 ? COMMON : [...COMMON, ...PYTHON3];
    const count = major === 2 ? 3 : minor < 8 ? 5 : 6;
    const input = Buffer.concat(Array.from({ length: count }, (_, protocol) => dumps(value, { protocol })));
    assert.deepEqual([...loadAll(runPython(REWRITE, { python: path, input }))], new Array(count).fill(value));
  });
}

test("toDate is the instant that Python's timestamp() gives, in every kind of zone", () => {
  const code = `
import pickle, sys, pytz, zoneinfo
from datetime import datetime, timedelta, timezone
from dateutil import tz
walls = [datetime(1950, 6, 1), datetime(2023, 3, 12, 2, 30), datetime(2023, 3, 12, 3, 30), datetime(2023, 7, 1, 1, 2, 3, 456000), datetime(2023, 11, 5, 1, 30)]
names = ['Asia/Tokyo', 'America/New_York', 'UTC']
zones = [timezone(timedelta(hours=-3)), tz.tzutc(), tz.tzoffset('x', 5400), pytz.utc, pytz.FixedOffset(90), pytz.timezone('Etc/GMT+5')]
zones += [make(name) for name in names for make in (tz.gettz, zoneinfo.ZoneInfo)]
values = [wall.replace(tzinfo=zone, fold=fold) for wall in walls for zone in zones for fold in (0, 1)]
values += [pytz.timezone(name).localize(wall, is_dst=dst) for wall in walls for name in names for dst in (False, True)]
pickle.dump([(value, round(value.timestamp() * 1000), str(value)) for value in values], sys.stdout.buffer, 4)
`;
  const data = runPython(code);
  for (const [value, milliseconds, text] of loads(data, { unknown: 'error' })) {
    assert.deepEqual([value.toDate().getTime(), String(value)], [milliseconds, text]);
  }
  const recheck =
    'import pickle, sys; print(all(str(value) == text for value, _, text in pickle.load(sys.stdin.buffer)))';
  assert.equal(String(runPython(recheck, { input: dumps(loads(data)) })).trim(), 'True');
});
