// Properties that hold for seeded frames of every dtype and kind of index, with real pandas as the judge.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads } from 'picklekit';
import { pandas } from 'picklekit/pandas';
import { scan, toCSV, toJSON } from 'picklekit/tools';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const RELEASES = { debian: 'pandas 1.5', pandas2: 'pandas 2.3', newest: 'pandas 3.0' };
const COUNT = 400;
const cwd = fileURLToPath(new URL('../fixtures/pandas', import.meta.url));

/** The value of an expression, in which `given` is the input. */
function ask(release, expression, given = null) {
  const code = `
import pickle, sys
from comparisons import *
from generated import frames
given = pickle.load(sys.stdin.buffer)
sys.stdout.buffer.write(pickle.dumps(${expression}))`;
  return loads(runPython(code, { python: pythonOf(release), cwd, input: dumps(given) }));
}

function framesOf(release, call) {
  const pickles = ask(release, `[pickle.dumps(frame, 2 + seed % 4) for seed, frame in enumerate(${call})]`);
  return pickles.map((bytes) => loads(bytes, { registry: pandas }));
}

for (const [release, title] of Object.entries(RELEASES)) {
  describe(title, () => {
    test('a frame or a slice of it, written back, equals the original and passes scan', () => {
      const frames = framesOf(release, `frames(${COUNT})`);
      const reread = (frame) => loads(dumps(frame), { registry: pandas });
      const written = frames.map((frame, seed) => [
        dumps(frame, { protocol: seed % 6 }),
        dumps(reread(frame).slice(1, -1)),
      ]);
      assert.deepEqual(ask(release, `failures(check_written, frames(${COUNT}), given)`, written), []);
      const findings = written.flatMap(([bytes]) => scan(bytes).findings);
      assert.deepEqual(
        findings.filter(({ status }) => status !== 'known'),
        [],
      );
    });

    test('the levels of value_counts() are plain values in CSV and JSON', () => {
      const [counts] = framesOf(release, "[pd.DataFrame({'g': ['a', 'a', 'b']}).value_counts().rename('n')]");
      assert.equal(toCSV(counts), 'g,n\na,2\nb,1\n');
      assert.equal(toJSON(counts).trim(), '[{"g":"a","n":2},{"g":"b","n":1}]');
    });

    test("read_csv gets the same from our CSV as from to_csv's", () => {
      const call = `frames(${COUNT}, has_arrow=True)`;
      const texts = framesOf(release, call).map((frame) => toCSV(frame, { formulaGuard: false }));
      assert.deepEqual(ask(release, `failures(check_csv, ${call}, given)`, texts), []);
    });
  });
}
