import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { test } from 'node:test';
import { dumpStream, loadStream } from 'picklekit/stream';
import { PROTOCOLS } from '../support/bytes.js';
import { SCIENTIFIC_PYTHON } from '../support/python.js';

const startPython = (code) =>
  spawn(SCIENTIFIC_PYTHON, ['-c', `import pickle, sys\n${code}`], { stdio: ['pipe', 'pipe', 'inherit'] });

test('a conversation with Python, in which each side waits for the other', async () => {
  const python = startPython(`
while sys.stdin.buffer.peek(1):
    request = pickle.load(sys.stdin.buffer)
    pickle.dump({'echo': request['data']}, sys.stdout.buffer, request['protocol'])
    sys.stdout.buffer.flush()`);
  const requests = new PassThrough({ objectMode: true });
  const sending = pipeline(dumpStream(requests), python.stdin);
  const replies = loadStream(python.stdout);
  for (const protocol of PROTOCOLS) {
    for (const data of ['é\n', [1, 2.5, null], new Uint8Array(500_000).fill(0x2e)]) {
      requests.write({ protocol, data });
      assert.deepEqual((await replies.next()).value, { echo: data });
    }
  }
  requests.end();
  await sending;
  assert.equal((await replies.next()).done, true);
});

test('a Python that dies in the middle of a pickle is an error after the whole ones', async () => {
  const python = startPython(`
for n in range(20000): pickle.dump({'n': n}, sys.stdout.buffer)
sys.stdout.buffer.write(pickle.dumps('the last')[:-3])`);
  let count = 0;
  const reading = async () => {
    for await (const { n } of loadStream(python.stdout)) assert.equal(n, count++);
  };
  await assert.rejects(reading, { code: 'truncated' });
  assert.equal(count, 20000);
});

test('a Python that reads nothing holds the values back', async () => {
  const python = startPython('import time; print(flush=True); time.sleep(0.5)');
  let taken = 0;
  function* endless() {
    for (; ; taken++) yield new Uint8Array(50_000);
  }
  await once(python.stdout, 'data');
  await assert.rejects(pipeline(dumpStream(endless()), python.stdin));
  assert.ok(taken > 0 && taken < 100, `${taken} values were taken`);
});
