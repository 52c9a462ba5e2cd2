// Tables and arrays in both directions, against pyarrow and polars themselves.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads } from 'picklekit';
import { arrow } from 'picklekit/arrow';
import { scan } from 'picklekit/tools';
import { describe } from '../libraries/arrow/describe.js';
import { PROTOCOLS } from '../support/bytes.js';
import { picklekit } from '../support/cli.js';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const cwd = fileURLToPath(new URL('../fixtures/arrow', import.meta.url));

/** The value of an expression, in which `given` is the input. */
function ask(expression, given = null) {
  const code = `
import sys
import pyarrow as pa
from cases import *
given = pickle.load(sys.stdin.buffer)
sys.stdout.buffer.write(pickle.dumps(${expression}))`;
  return loads(runPython(code, { python: pythonOf('everyday'), cwd, input: dumps(given) }));
}

const CASES = ask('[dump_cases(cases(), protocol) for protocol in range(6)]').map((pickled) => loads(pickled));
const load = (pickled) => loads(pickled, { registry: arrow, unknown: 'error' });

for (const protocol of PROTOCOLS) {
  test(`reads what each library says is in its objects, which scan passes, at protocol ${protocol}`, () => {
    for (const [name, [pickled, expected]] of Object.entries(CASES[protocol])) {
      assert.deepEqual({ [name]: describe(load(pickled)) }, { [name]: expected });
      assert.ok(scan(pickled).passed, name);
    }
  });
}

test('each library gets its own objects back', () => {
  const written = Object.entries(CASES[5]).map(([name, [pickled]]) => [name, load(pickled)]);
  // The descriptions are compared as text, since NaN does not equal itself.
  const differing = `[name for known in [cases()] for name, value in given
    if type(value) is not type(known[name]) or repr(describe(value)) != repr(describe(known[name]))]`;
  assert.deepEqual(ask(differing, written), []);
});

test('the commands take them as tables', () => {
  const pickles = ask("[pickle.dumps(make({'a': [1, None], 'b': ['x', 'y']})) for make in (pl.DataFrame, pa.table)]");
  for (const [input, typeName] of [
    [pickles[0], 'polars.DataFrame'],
    [pickles[1], 'pyarrow.Table'],
  ]) {
    const convert = (...flags) => String(picklekit(['convert', '-', ...flags], { input }).stdout);
    assert.equal(convert('--to', 'csv'), 'a,b\n1,x\n,y\n');
    assert.deepEqual(JSON.parse(convert('--to', 'json', '--plain')), [
      { a: 1, b: 'x' },
      { a: null, b: 'y' },
    ]);
    assert.ok(String(picklekit(['show', '-'], { input }).stdout).startsWith(typeName));
  }
});

test('show says why a frame is not decoded', () => {
  const input = ask("pickle.dumps(pl.DataFrame({'a': pl.Series([1], dtype=pl.Int128)}))");
  assert.match(String(picklekit(['show', '-'], { input }).stdout), /not decoded.*128-bit integers/);
});

test('a column of a type that is not decoded spoils no other', () => {
  const pickled = ask(
    "pickle.dumps(pa.table({'good': [1], 'odd': pa.array([(1, 2, 3)], pa.month_day_nano_interval())}))",
  );
  const table = load(pickled);
  assert.deepEqual(table.numbers('good'), [1]);
  assert.throws(() => table.column('odd'), { code: 'dtype', message: /month_day_nano_interval/ });
});
