import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dis, optimize } from 'picklekit/tools';
import { startPython } from '../support/pyodide.js';

const python = await startPython(readFileSync(new URL('../fixtures/tools/samples.py', import.meta.url), 'utf8'));
// Characters on which every version of Unicode agrees.
const samples = JSON.parse(
  python.run(String.raw`samples(20, 'ab \'"\\\n\t\0\x7f\xa0\xe9\u2028\u4e2d\ud800\U0001f952')`),
);

test('dis prints what pickletools prints', () => {
  for (const sample of samples) assert.equal(dis(Buffer.from(sample.data, 'base64')), sample.dis);
});

test('optimize is no larger than pickletools, and keeps the value and its sharing', () => {
  for (const { data, optimizedSize } of samples) {
    const optimized = optimize(Buffer.from(data, 'base64'));
    assert.ok(optimized.length <= optimizedSize, `${optimized.length} > ${optimizedSize} for ${data.slice(0, 200)}`);
    assert.ok(python.run(`fingerprint('${data}') == fingerprint(base64.b64encode(data))`, optimized));
    assert.deepEqual(optimize(optimized), optimized);
  }
});
