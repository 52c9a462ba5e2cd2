// A little of each entry, for runtimes other than Node: `bun test/smoke.js`, `deno run -A test/smoke.js`.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dumps, loads, NDArray, PyDict } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { directory, dumpFile, loadFile } from 'picklekit/node';
import { DataFrame } from 'picklekit/pandas';
import { sign, verify } from 'picklekit/sign';
import { Store } from 'picklekit/store';
import { dumpStream, loadStream } from 'picklekit/stream';
import { dis, toJSON } from 'picklekit/tools';

const value = {
  text: ['é\ud800', 'x'.repeat(500), 'é'.repeat(500), 'é'.repeat(30), `${'x'.repeat(60)}\ud800\ufffd`],
  numbers: [1, 0.5, 2n ** 80n],
  others: [new Date(0), new Map([[1, new Set([2])]]), new PyDict([[[1], 2]]), new NDArray(Float32Array.of(1, 2))],
};
for (let protocol = 0; protocol <= 5; protocol++) assert.deepEqual(loads(dumps(value, { protocol })), value);
assert.ok(loads(dumps(new TypeError('bad'))) instanceof TypeError);
assert.deepEqual(loads(await verify(await sign(dumps(value), 'key'), 'key')), value);
assert.deepEqual((await loadAny(dumps(DataFrame.fromRecords([{ a: 1 }])))).toRecords(), [{ a: 1 }]);
assert.match(dis(dumps(1)), /BININT1/);
assert.equal(toJSON(2n ** 80n), String(2n ** 80n));

const streamed = [];
for await (const item of loadStream(dumpStream([1, value]))) streamed.push(item);
assert.deepEqual(streamed, [1, value]);

const folder = mkdtempSync(join(tmpdir(), 'picklekit-'));
try {
  await dumpFile(join(folder, 'value.pkl.gz'), value);
  assert.deepEqual(await loadFile(join(folder, 'value.pkl.gz')), value);
  const store = new Store(directory(join(folder, 'store')));
  await store.set('key', value);
  assert.deepEqual(await store.get('key'), value);
} finally {
  rmSync(folder, { recursive: true });
}
console.log('The smoke test passed.');
