// Python's kinds of class, as real Pythons write them: read plain, read with a schema, and written back.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dumps, loads } from 'picklekit';
import { generate } from '../schema/support.js';
import { startPython } from '../support/pyodide.js';
import { installedPythons, runPython } from '../support/python.js';
import { SAMPLES } from './classes/samples.js';
import { pythonOf } from './releases.js';

const source = JSON.stringify(readFileSync('test/interop/classes/shop.py', 'utf8'));
const SETUP = `import json, pickle, sys, types
shop = sys.modules['shop'] = types.ModuleType('shop')
exec(${source}, vars(shop))
`;
const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** A function that gives the value of an expression, in which `data` is its second argument. Both go as JSON. */
function evaluatorOf(python, setup = '') {
  return (expression, data = null) => {
    const code = `${SETUP}${setup}\ndata = json.load(sys.stdin)\nprint(json.dumps(${expression}))`;
    return JSON.parse(runPython(code, { python, input: JSON.stringify(data) }));
  };
}

async function pyodideEvaluator() {
  const python = await startPython(SETUP);
  return (expression, data = null) =>
    JSON.parse(python.run(`data = json.loads(data)\njson.dumps(${expression})`, Buffer.from(JSON.stringify(data))));
}

const PYTHONS = [
  ...installedPythons()
    .filter(({ version: [major, minor] }) => major === 3 && minor >= 8)
    .map(({ path }) => [path, () => evaluatorOf(path)]),
  ['Python 3.14', pyodideEvaluator],
  ['attrs, pydantic and Django', () => evaluatorOf(pythonOf('everyday'), 'shop.add_libraries()')],
];

for (const [title, start] of PYTHONS) {
  test(title, async (t) => {
    const evaluate = await start();
    const pickles = evaluate('shop.pickles()').map(([name, protocol, data]) => [
      name,
      protocol,
      Buffer.from(data, 'hex'),
    ]);
    const isByName = evaluate("b'getattr' in pickle.dumps(shop.Status.NEW)");

    await t.test('plain', () => {
      for (const [name, , bytes] of pickles) {
        const { plain, byName = plain } = SAMPLES[name];
        assert.deepEqual(loads(bytes, { plain: true }), isByName ? byName : plain);
      }
    });

    await t.test('a schema reads each, and writes both what it read and a new value', () => {
      const written = [];
      for (const [name, protocol, bytes] of pickles) {
        const { schema, plain, typed = plain, input = typed } = SAMPLES[name];
        if (!schema) continue;
        const value = loads(bytes, { schema });
        assert.deepEqual(value, typed);
        written.push([name, protocol, hex(dumps(value, { schema, protocol }))]);
        // A new Django model has to be told the release, which its state holds.
        if (input !== null && name !== 'permission')
          written.push([name, protocol, hex(dumps(input, { schema, protocol }))]);
      }
      assert.deepEqual(evaluate('shop.check(data)', written), []);
    });

    await t.test('a generated schema compiles, reads each and writes it back', async () => {
      const protocols = [0, 1, 2, 3, 4, 5];
      const code = 'pickle.dumps({k: v for k, v in shop.SAMPLES.items() if p > 1 or k != "slotted"}, p).hex()';
      const files = evaluate(`[${code} for p in data]`, protocols).map((data) => Buffer.from(data, 'hex'));
      const { schema, source } = await generate(files);
      assert.match(
        source,
        /export const Order = py\.dataclass\('shop\.Order', {\n {2}number: py\.int,\n {2}total: py\.float,/,
      );
      const written = files.flatMap((bytes, protocol) => {
        const back = loads(dumps(loads(bytes, { schema }), { schema, protocol }), { exact: true });
        return Object.entries(back).map(([name, value]) => [name, protocol, hex(dumps(value, { protocol }))]);
      });
      assert.deepEqual(evaluate('shop.check(data)', written), []);
    });
  });
}
