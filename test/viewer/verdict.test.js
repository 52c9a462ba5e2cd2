// The banner's words for the scanner's report.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, PyDecimal, PyObject } from 'picklekit';
import { zip } from '../files/support.js';
import './open.js';

const { extract } = await import('../../viewer/worker/extraction.ts');
const { verdictOn } = await import('../../viewer/worker/verdict.ts');

const verdictOf = async (data) => verdictOn(await extract(new Blob([data])));
const USER = PyObject.instance('app.User');

test('the headline tells unknown from dangerous', async () => {
  const cases = [
    [dumps([1]), 'passed', 'Plain data'],
    [dumps(new PyDecimal('1')), 'passed', 'Known types only'],
    [dumps([1, 2]).subarray(0, -2), 'doubtful', 'Damaged'],
    [dumps(USER), 'doubtful', 'Unknown names'],
    [dumps([USER, 1], { protocol: 2 }).subarray(0, -2), 'doubtful', 'Unknown names, and damaged'],
    [dumps([USER, PyObject.call('os.system', ['ls'])]), 'dangerous', 'Dangerous'],
  ];
  for (const [data, level, title] of cases) {
    const verdict = await verdictOf(data);
    assert.equal(verdict.title, title);
    assert.equal(verdict.level, level, title);
  }
  assert.match((await verdictOf(dumps(USER))).explanation, /app\.User\. An unknown name can run anything/);
});

test('failing names come first, then what was skipped, then the known names', async () => {
  const model = dumps([new PyDecimal('1'), USER, PyObject.call('os.system', ['ls'])]);
  const { lines, explanation } = await verdictOf(
    zip(Object.entries({ 'a.pkl': model, 'b.png': Buffer.from('\x89PNG\r\n\x1a\n', 'latin1') })),
  );
  assert.deepEqual(
    lines.map(({ name, level }) => [name, level]),
    [
      ['os.system', 'dangerous'],
      ['app.User', 'doubtful'],
      ['b.png', 'skipped'],
      ['decimal.Decimal', 'passed'],
    ],
  );
  assert.equal(lines[2].remark, 'skipped: it is a PNG image');
  assert.match(explanation, /1 part was skipped\.$/);
});
