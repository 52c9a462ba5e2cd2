// Numbers and times are written from their buffers. The text has to be the same as that of their values.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { NDArray, PyFloat } from 'picklekit';
import { DataFrame, Timestamp } from 'picklekit/pandas';
import { toCSV, toJSON } from 'picklekit/tools';

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 19, numRuns: 100 });
const cellsOf = (csv) => csv.split('\n').slice(1, -1);

test('a float has the digits that the engine finds', () => {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const floats = Array.from({ length: 100_000 }, (_, i) => {
    const float = (random() + random() / 2 ** 31) * 10 ** ((i % 23) - 6);
    return [float, -float, Math.fround(float), Number(float.toPrecision(1 + (i % 16)))][i % 4];
  });
  for (let power = -5; power <= 16; power++)
    floats.push(...[1 - 2 ** -53, 1, 1 + 2 ** -52].map((near) => near * Number(`1e${power}`)));
  for (let power = -15; power <= 52; power++) floats.push(2 ** power, 2 ** power * (1 - 2 ** -53));
  const expected = floats.map((float) => String(new PyFloat(float)));
  assert.deepEqual(toJSON(Float64Array.from(floats)).slice(1, -1).split(','), expected);
});

test('a 64-bit integer keeps all its digits', () => {
  const edges = [0n, -1n, 2n ** 31n, -(2n ** 31n), 2n ** 32n, 10n ** 9n, 2n ** 52n, 2n ** 53n + 1n, -(2n ** 63n)];
  check(
    fc.array(fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-(10n ** 15n), 10n ** 15n))),
    (integers) => {
      for (const column of [BigInt64Array.from([...edges, ...integers]), BigUint64Array.from([...edges, ...integers])])
        assert.deepEqual(cellsOf(toCSV(DataFrame.fromColumns({ column }))), Array.from(column, String));
    },
  );
});

test("a time in JSON is its Timestamp's text, in any unit and zone", () => {
  const units = { s: 10n ** 9n, ms: 10n ** 6n, us: 1000n, ns: 1n };
  const tz = fc.constantFrom(null, 'UTC', '-03:30', 'Europe/Oslo', 'Australia/Lord_Howe');
  const ticks = fc.oneof(fc.bigInt(-(2n ** 62n), 2n ** 62n), fc.bigInt(-(10n ** 10n), 10n ** 10n));
  check(fc.constantFrom(...Object.keys(units)), tz, fc.array(ticks, { minLength: 1 }), (unit, tz, counts) => {
    const times = counts.map((count) => new Timestamp(count * units[unit], { unit, tz }));
    const frame = DataFrame.fromColumns({ at: times });
    assert.deepEqual(
      JSON.parse(toJSON(frame)),
      times.map((time) => ({ at: time.toJSON() })),
    );
  });
});

test('the hours around a change of offset, across batches of rows', () => {
  const start = BigInt(Date.UTC(2021, 2, 1)) * 10n ** 6n;
  const times = Array.from(
    { length: 3000 },
    (_, i) => new Timestamp(start + BigInt(i) * 1800n * 10n ** 9n, { tz: 'Europe/Oslo' }),
  );
  assert.deepEqual(
    cellsOf(toCSV(DataFrame.fromColumns({ times }))),
    times.map((time) => time.toJSON()),
  );
});

test("a column of datetime64 has numpy's text", () => {
  for (const unit of ['D', 's', 'ms', 'us', 'ns']) {
    const at = new NDArray(new BigInt64Array([-1n, 0n, 123_456n]), [3], { dtype: `M8[${unit}]` });
    assert.deepEqual(cellsOf(toCSV({ at })), at.toList());
  }
});
