// The reader's short cuts must give what the long way gives, also for a pickle that no Python would write.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, load, loads, PyFloat, Registry, Unpickler } from 'picklekit';
import { loadStream } from 'picklekit/stream';
import { bytes, cut, PROTOCOLS } from '../support/bytes.js';
import { startPython } from '../support/pyodide.js';

const python = await startPython(`
import datetime as D
class Row: pass
def row(**fields):
    made = Row()
    made.__dict__.update(fields)
    return made
`);

/** Reads whole, and a byte at a time, which takes no short cut. */
function readBothWays(data, options) {
  let at = 0;
  const value = loads(data, options);
  assert.deepEqual(load({ read: () => data.subarray(at, ++at) }, options), value);
  return value;
}

function withRow(Row = class {}, options = {}) {
  const registry = new Registry();
  registry.register(Row, '__main__.Row', options);
  return { registry };
}

const NEW_ROW = '\x80\x04c__main__\nRow\n)\x81';
const FIELDS = '(\x8c\x01aK\x01\x8c\x01bK\x02u';

test('a string that comes late in a pickle can be fetched from the memo', () => {
  const words = "['', 'a', 'é東', '\\ud800', 'x' * 255, 'é' * 127, 'é' * 128, 'y' * 300]";
  const expected = loads(python.dumps(words));
  for (const protocol of PROTOCOLS) {
    const data = python.dumps(`['pad' * 500] + ${words} * 3`, protocol);
    assert.deepEqual(readBothWays(data).slice(1), [...expected, ...expected, ...expected]);
  }
});

test('a number in the memo is not taken for anything else', () => {
  const data = bytes('\x80\x04(K\x03\x94h\x00G?\xf8\0\0\0\0\0\0\x94h\x01\x8a\x05\0\0\0\0\x01q\x02h\x02l.');
  assert.deepEqual(readBothWays(data), [3, 3, 1.5, 1.5, 2 ** 32, 2 ** 32]);
  assert.deepEqual(loads(bytes('\x80\x04cm\nf\n)R\x94h\x00\x86.'), { findClass: () => () => 2 }), [2, 2]);
});

test('integers of each size are exact, and are written as Python writes them', () => {
  const integers = '[sign * (2 ** bits + step) for bits in range(270) for step in (-1, 0, 1) for sign in (1, -1)]';
  const data = python.dumps(integers);
  const expected = Array.from({ length: 270 }, (_, bits) => 2n ** BigInt(bits))
    .flatMap((power) => [power - 1n, 1n - power, power, -power, power + 1n, -1n - power])
    .map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value));
  assert.deepEqual(readBothWays(data), expected);
  const written = dumps(expected.map(BigInt), { protocol: 2, hints: false });
  assert.deepEqual(new Uint8Array(written), new Uint8Array(python.dumps(integers, 2)));
});

test('a long list of numbers may hold anything anywhere', () => {
  for (const odd of [0.5, -0, 2 ** 40, null, 'a', [1]]) {
    for (const at of [0, 999, 1000, 1500, 2000]) {
      const list = Array.from({ length: 2001 }, (_, i) => (i === at ? odd : (i % 2 ? -i : i) * i));
      const [first, second] = loads(dumps([list, list]));
      assert.deepEqual(first, list);
      assert.equal(second, first);
    }
  }
});

/** The first value, with the input coming in chunks of one size. */
async function streamed(data, size, options) {
  for await (const value of loadStream(cut(data, size), options)) return value;
}

test('a list of numbers may span any chunks, and hold anything anywhere', async () => {
  const mixed = (i) => [i, 0 - i, i % 200, i + 0.5][i % 4];
  for (const numberAt of [(i) => i, mixed]) {
    for (const [at, odd] of [
      [0, 0],
      [8192, 0.5],
      [9000, 'a'],
      [19_500, [1]],
      [20_000, 2 ** 40],
    ]) {
      const list = Array.from({ length: 20_001 }, (_, i) => (i === at ? odd : numberAt(i)));
      for (const [protocol, size] of [
        [2, 997],
        [2, 65536],
        [5, 4096],
      ]) {
        const [first, second] = await streamed(dumps([list, list], { protocol }), size);
        assert.deepEqual(first, list);
        assert.equal(second, first);
      }
    }
  }
});

test('a list of numbers that spans chunks is whole for the opcode that follows', async () => {
  const batch = `(${'K\x07'.repeat(200)}`;
  const sevens = (count) => Array(count).fill(7);
  const read = (rest, options) => streamed(bytes(`\x80\x04]\x94${batch}e${batch}${rest}.`), 300, options);
  assert.deepEqual(await read('t\x86'), [sevens(200), sevens(200)]);
  assert.deepEqual(await read('1'), sevens(200));
  assert.deepEqual(await read('eK\x07a'), sevens(401));
  const cyclic = await read('h\x00e');
  assert.deepEqual([cyclic.length, cyclic[400] === cyclic], [401, true]);
  assert.equal(await read('eQ', { persistentLoad: (list) => list.length }), 400);
  assert.deepEqual((await read('G?\xf0\0\0\0\0\0\0e', { exact: true })).at(-1), new PyFloat(1));
  await assert.rejects(read('J\0'), { code: 'truncated', opcode: 'BININT', offset: 807 });
  await assert.rejects(read('e', { limits: { maxMemory: 2000 } }), { name: 'LimitError' });
});

test('the integers and strings of protocol 0 may be spelt in any way', () => {
  const read = (lines, options) => loads(bytes(`(${lines.join('\n')}\nl.`), options);
  assert.deepEqual(read(['I-0', 'I-12', 'L-12345678L', 'I-123456789', 'I+1']), [0, -12, -12345678, -123456789, 1]);
  assert.deepEqual(read(["S''", 'S"it\'s"', "S'a\\tb'", "S'\xc3\xa9'", "S'a'\r"]), ['', "it's", 'a\tb', 'é', 'a']);
  assert.deepEqual(read(["S'a'"], { encoding: 'bytes' }), [bytes('a')]);
  for (const line of ['I-', 'I--1', "S'", 'S\'a"', 'Saa']) assert.throws(() => read([line]), { code: 'malformed' });
});

test('wide records keep their own keys, in order', () => {
  const record = (width, prefix) =>
    Object.fromEntries([...Array.from({ length: width }, (_, i) => [`${prefix}${i}`, i]), ['last', 0]]);
  const records = [16, 17, 40, 40, 40, 127, 128, 129, 300].flatMap((width) => [record(width, 'a'), record(width, 'b')]);
  assert.deepEqual(loads(dumps(records)).map(Object.entries), records.map(Object.entries));
});

test('long text may hold U+FFFD, and may not hold a fault', () => {
  const text = `${'x'.repeat(100)}\ufffd`;
  assert.equal(loads(dumps(text)), text);
  for (const fault of ['\xff', '\xc0\x80', '\xe6\x9d', '\xf4\x90\x80\x80']) {
    const data = bytes(`\x80\x04\x8c${String.fromCharCode(100 + fault.length)}${'x'.repeat(100)}${fault}.`);
    assert.throws(() => loads(data), /not valid UTF-8/);
  }
});

test('an instance gets every field, however many and however named', () => {
  const options = withRow();
  const numbered = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`f${i}`, null]));
  const odd = JSON.parse('{ "__proto__": 1, "constructor": 2, "7": 3, "": 4 }');
  for (const fields of [numbered(2), numbered(1000), numbered(1002), odd]) {
    const json = JSON.stringify(JSON.stringify(fields));
    const data = python.dumps(`[row(**__import__('json').loads(${json})) for _ in range(3)]`);
    const rows = readBothWays(data, options);
    for (const row of [...rows, ...readBothWays(dumps(rows, options), options)]) {
      assert.deepEqual(Object.entries(row), Object.entries(fields));
    }
  }
});

test('no setter runs, whether the class has it or a hook has put it on the instance', () => {
  const refuse = { set: () => assert.fail('a setter ran'), configurable: true };
  class Guarded {}
  Object.defineProperty(Guarded.prototype, 'b', refuse);
  const rows = readBothWays(python.dumps('[row(a=1, b=2), row(a=3, b=4)]'), withRow(Guarded));
  assert.deepEqual(Object.entries(rows[1]).flat(), ['a', 3, 'b', 4]);

  const persistentLoad = (row) => Object.defineProperty(row, 'b', refuse) && null;
  const data = bytes(`${NEW_ROW}}${FIELDS}b${NEW_ROW.slice(2)}2Q0}${FIELDS}b.`);
  assert.deepEqual({ ...readBothWays(data, { ...withRow(), persistentLoad }) }, { a: 1, b: 2 });
});

test('an instance that a hook has frozen is an error that names its class', () => {
  const options = { ...withRow(), persistentLoad: (row) => Object.freeze(row) && null };
  assert.throws(() => loads(bytes(`${NEW_ROW}2Q0}${FIELDS}b.`), options), { code: 'hook', message: /__main__.Row/ });
});

test("an instance's state is a dict of its own when the pickle refers to it again", () => {
  const options = withRow();
  const [row, state, again] = readBothWays(python.dumps('(r := row(a=1, b=[2]), r.__dict__, r.__dict__)'), options);
  assert.deepEqual(state, { a: 1, b: [2] });
  assert.equal(again, state);
  assert.equal(state.b, row.b);

  const twiceNumbered = readBothWays(bytes(`${NEW_ROW}}\x94\x94${FIELDS}bh\x00h\x01\x86.`), options);
  assert.deepEqual(twiceNumbered[0], { a: 1, b: 2 });
  assert.equal(twiceNumbered[1], twiceNumbered[0]);

  const holdsItself = readBothWays(bytes(`${NEW_ROW}}\x94(\x8c\x01ah\x00\x8c\x01bK\x02ub.`), options);
  assert.equal(holdsItself.a.a, holdsItself.a);
});

test('a state that is no dict, or has a key without a value, is refused', () => {
  assert.throws(() => loads(bytes(`${NEW_ROW}]\x94${FIELDS}b.`), withRow()), /can't set an item of a list/);
  assert.throws(() => loads(bytes(`${NEW_ROW}}(\x8c\x01aub.`), withRow()), /a key without a value/);
});

test('each date and time has its own fields and zone', () => {
  const zones = '[None, D.timezone.utc, D.timezone(D.timedelta(hours=2))]';
  const each = '(D.date(2020, 1, i + 1), D.time(i, tzinfo=z), D.datetime(2000 + i, 2, 3, 4, 5, 6, i, z))';
  for (const protocol of [3, 4, 5]) {
    const data = python.dumps(`[${each} for i, z in enumerate(${zones} * 8)] * 2`, protocol);
    const values = readBothWays(data);
    assert.deepEqual(values[23].map(String), ['2020-01-24', '23:00:00+02:00', '2023-02-03 04:05:06.000023+02:00']);
    assert.deepEqual(readBothWays(dumps(values, { protocol })), values);
  }
});

test("a date's bytes and arguments can be fetched from the memo", () => {
  const date = (day) => `h\x00C\x04\x07\xe4\x01${day}\x94\x85\x94R`;
  const data = bytes(
    `\x80\x04cdatetime\ndate\n\x940(${date('\x01')}${date('\x02')}h\x02h\x01h\x03h\x00h\x02Rl.${' '.repeat(20)}`,
  );
  const [first, second, args, packed, otherPacked, again] = readBothWays(data);
  assert.deepEqual([first, second, again].map(String), ['2020-01-01', '2020-01-02', '2020-01-01']);
  assert.deepEqual([packed, otherPacked], [bytes('\x07\xe4\x01\x01'), bytes('\x07\xe4\x01\x02')]);
  assert.ok(Object.isFrozen(args));
  assert.equal(args[0], packed);
});

/** A list of numpy scalars as Python writes it, and then `more`. Scalar `i` has the memo entries from `3 * i + 2` on. */
function scalarList(dtype, payloads, more = '') {
  const names = `cnumpy.core.multiarray\nscalar\n\x940cnumpy\ndtype\n(V${dtype}\ntR\x940`;
  const call = (payload) => `h\x00h\x01C${String.fromCharCode(payload.length)}${payload}\x94\x86\x94R\x94`;
  return bytes(`\x80\x04${names}(${payloads.map(call).join('')}${more}l.${' '.repeat(20)}`);
}
const payloadsOf = (numbers) =>
  Array.from(numbers, (_, i) => String.fromCharCode(...new Uint8Array(numbers.slice(i, i + 1).buffer)));

test('a run of numpy scalars gives each its value', () => {
  const cases = [
    ['f8', Float64Array.from({ length: 2500 }, (_, i) => i / 4)],
    ['f4', Float32Array.of(0.5, Number.NaN, -0, 3, 4, 5)],
    ['i8', BigInt64Array.of(1n, -2n, 2n ** 60n, 4n, 5n, 6n), [1, -2, 2n ** 60n, 4, 5, 6]],
    ['b1', Uint8Array.of(1, 0, 1, 1, 0), [true, false, true, true, false]],
    ['M8[D]', BigInt64Array.of(0n, 1n, 2n, 3n), ['1970-01-01', '1970-01-02', '1970-01-03', '1970-01-04']],
  ];
  for (const [dtype, numbers, expected = [...numbers]] of cases) {
    const data = scalarList(dtype, payloadsOf(numbers));
    assert.deepEqual(readBothWays(data), expected);
    for (const options of [{ exact: true }, { forDisplay: true }]) readBothWays(data, options);
  }
});

test('the bytes, arguments and value of each scalar in a run can be fetched from the memo', () => {
  const fetches = Array.from({ length: 18 }, (_, i) => `h${String.fromCharCode(i + 2)}`).join('');
  const fetched = readBothWays(scalarList('u1', [...'abcdef'], fetches)).slice(6);
  for (const [i, letter] of [...'abcdef'].entries()) {
    const [packed, args, value] = fetched.slice(3 * i);
    assert.deepEqual([packed, value], [bytes(letter), letter.charCodeAt(0)]);
    assert.equal(args[1], packed);
  }
});

test('a run of scalars whose bytes do not fit the dtype is refused', () => {
  for (const payload of ['abcd', 'abc', 'a', '']) {
    assert.throws(() => loads(scalarList('i2', Array(9).fill(payload))), /a scalar has \d bytes, not 2/);
  }
});

test('a short string may end a pickle of any length', () => {
  for (let padding = 980; padding < 1030; padding++) {
    for (const last of ['a', 'ab', 'abc', 'abcd', 'abcde']) {
      const value = ['x'.repeat(padding), 1, last];
      assert.deepEqual(loads(dumps(value)), value);
    }
  }
});

test('a setter that the program adds between two instances does not run', () => {
  const row = `${NEW_ROW.slice(2)}}${FIELDS}b`;
  const guard = (Row) => Object.defineProperty(Row.prototype, 'b', { set: () => assert.fail('a setter ran') });

  class Between {}
  const unpickler = new Unpickler(bytes(`${row}.${row}.`), withRow(Between));
  unpickler.load();
  guard(Between);
  assert.deepEqual({ ...unpickler.load() }, { a: 1, b: 2 });

  class Within {}
  const findClass = (module) => void (module === 'other' && guard(Within));
  assert.deepEqual(
    { ...loads(bytes(`${row}cother\nName\n${row}.`), { ...withRow(Within), findClass }) },
    { a: 1, b: 2 },
  );
});
