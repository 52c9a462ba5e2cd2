import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { dumps, LimitError, loadAll, Pickler, PyByteArray, PyObject, Registry, Unpickler } from 'picklekit';
import { loadStream } from 'picklekit/stream';
import { bytes, cut, PROTOCOLS } from '../support/bytes.js';
import { nodeCommand } from '../support/processes.js';

async function collect(values, into = []) {
  for await (const value of values) into.push(value);
  return into;
}

const cycle = { name: 'café 🥒' };
cycle.self = [cycle];
const VALUES = [1, 'two\nlines', cycle, 2n ** 80n, new Map([[1, 2.5]]), Uint8Array.of(46, 10), undefined, [1, 2, 3]];
const MIXED = Buffer.concat(PROTOCOLS.flatMap((protocol) => VALUES.map((value) => dumps(value, { protocol }))));
const EXPECTED = PROTOCOLS.flatMap(() => VALUES);

test('reads every protocol a byte at a time', async () => {
  assert.deepEqual(await collect(loadStream(cut(MIXED, 1))), EXPECTED);
});

test('gives the same values however the chunks fall', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(MIXED.length), { maxLength: 30 }), async (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), MIXED.length];
    const chunks = edges.slice(1).map((end, i) => MIXED.subarray(edges[i], end));
    assert.deepEqual(await collect(loadStream(chunks)), EXPECTED);
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

test('takes web streams, Node streams and async iterables', async () => {
  const buffers = async function* () {
    for (const chunk of cut(MIXED, 50)) yield new Uint8Array(chunk).buffer;
  };
  for (const source of [new Blob([MIXED]).stream(), Readable.from(cut(MIXED, 7)), buffers()]) {
    assert.deepEqual(await collect(loadStream(source)), EXPECTED);
  }
  assert.deepEqual(await collect(loadStream([])), []);
});

test('large values cross many chunks, and own their memory', async () => {
  const large = Uint8Array.from({ length: 700_001 }, (_, i) => i % 251);
  const value = [large, new PyByteArray(large), large, 'é'.repeat(300_000), Array.from(large.subarray(0, 90_000))];
  for (const protocol of [3, 5]) {
    const data = Buffer.concat([dumps(value, { protocol }), dumps('next', { protocol })]);
    for (const size of [999, 65536, 700_010]) {
      const values = await collect(loadStream(cut(data, size)));
      assert.deepEqual(values, [value, 'next']);
      assert.equal(values[0][0], values[0][2]);
      assert.equal(values[0][0].buffer.byteLength, large.length);
    }
  }
});

test('an Unpickler takes no byte past large bytes, and offsets after them are right', async () => {
  const pickle = dumps(new Uint8Array(400_000));
  let taken = 0;
  const read = (size) => {
    const chunk = Buffer.concat([pickle, pickle]).subarray(taken, taken + Math.min(size, 100_000));
    taken += chunk.length;
    return chunk;
  };
  assert.equal(new Unpickler({ read }).load().length, 400_000);
  assert.equal(taken, pickle.length);
  await assert.rejects(collect(loadStream(cut(Buffer.concat([pickle, bytes('\xff')]), 65536))), {
    offset: pickle.length,
  });
  await assert.rejects(collect(loadStream(cut(pickle.subarray(0, 300_000), 65536))), { code: 'truncated', offset: 2 });
});

test('a source may use one buffer for all its chunks', async () => {
  const reused = function* () {
    const buffer = new Uint8Array(5);
    for (const chunk of cut(MIXED, 5)) {
      buffer.set(chunk);
      yield buffer.subarray(0, chunk.length);
    }
  };
  assert.deepEqual(await collect(loadStream(reused(), { copy: false })), EXPECTED);
});

test('yields a value as soon as its STOP arrives', async () => {
  const source = new PassThrough();
  const values = loadStream(source);
  for (const protocol of PROTOCOLS) {
    source.write(dumps({ protocol }, { protocol }));
    assert.deepEqual((await values.next()).value, { protocol });
  }
  source.end();
  assert.equal((await values.next()).done, true);
});

test('a cut last pickle is an error after the whole ones, wherever the cut is', async () => {
  for (const protocol of PROTOCOLS) {
    const last = dumps({ key: 'some text', n: [1, 2] }, { protocol });
    for (let length = 1; length < last.length; length++) {
      const seen = [];
      const data = Buffer.concat([dumps(1), dumps(2), last.subarray(0, length)]);
      await assert.rejects(collect(loadStream(cut(data, 4)), seen), { name: 'UnpicklingError', code: 'truncated' });
      assert.deepEqual(seen, [1, 2]);
    }
  }
});

test('takes a chunk only when a value is wanted, and closes the source when left', async () => {
  let pulled = 0;
  let isCancelled = false;
  const pull = (controller) => controller.enqueue(dumps(pulled++));
  const source = new ReadableStream({ pull, cancel: () => (isCancelled = true) }, { highWaterMark: 0 });
  for await (const value of loadStream(source)) {
    await new Promise(setImmediate);
    assert.equal(pulled, value + 1);
    if (value === 3) break;
  }
  assert.deepEqual([isCancelled, source.locked], [true, false]);

  const damaged = new PassThrough();
  damaged.write(bytes('\xff'));
  await assert.rejects(collect(loadStream(damaged)), { code: 'malformed' });
  assert.equal(damaged.destroyed, true);
});

test('an abort ends a read that is waiting, and closes the source', async () => {
  const reason = new Error('enough');
  let cancelled;
  const node = new PassThrough();
  const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
  for (const source of [new ReadableStream({ cancel: (why) => (cancelled = why) }), node, silent]) {
    const controller = new AbortController();
    setImmediate(() => controller.abort(reason));
    await assert.rejects(collect(loadStream(source, { signal: controller.signal })), reason);
  }
  assert.deepEqual([cancelled, node.destroyed], [reason, true]);
});

test('an abort is heard between two values of one chunk, and a signal keeps no listener', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await collect(loadStream(cut(MIXED, 9), { signal }));
  assert.equal(getEventListeners(signal, 'abort').length, 0);
  const values = loadStream([MIXED], { signal });
  await values.next();
  controller.abort();
  await assert.rejects(values.next(), { name: 'AbortError' });
  await assert.rejects(collect(loadStream([MIXED], { signal })), { name: 'AbortError' });
});

test("the source's own error arrives as it is", async () => {
  const failure = new Error('connection lost');
  const source = new ReadableStream({ pull: (controller) => controller.error(failure) });
  await assert.rejects(collect(loadStream(source)), (error) => error === failure);
});

test('each pickle has a new memo, unless sharedMemo is set', async () => {
  const chunks = [];
  const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) });
  pickler.dump(cycle);
  pickler.dump(cycle);
  const [first, second] = await collect(loadStream(chunks, { sharedMemo: true }));
  assert.equal(first, second);
  await assert.rejects(collect(loadStream(chunks)), /sharedMemo/);
});

test('limits hold for each pickle, and a declared length is not waited for', async () => {
  const limits = { maxBytes: 200 };
  assert.deepEqual(await collect(loadStream(cut(MIXED, 64), { limits })), [...loadAll(MIXED)]);
  for (const start of ['B\xff\xff\xff\x7f', 'V']) {
    const endless = function* () {
      for (yield bytes(start); ; ) yield new Uint8Array(64);
    };
    await assert.rejects(collect(loadStream(endless(), { limits })), LimitError);
  }
});

test('never calls a then that a pickle has put together', async () => {
  const registry = new Registry();
  const then = registry.registerGlobal(() => assert.fail('called'), 'app.hook');
  await assert.rejects(collect(loadStream([dumps({ then }, { registry })], { registry })), { code: 'thenable' });
  const [inert] = await collect(loadStream([dumps(PyObject.call('os.system', ['ls']))]));
  assert.equal(String(inert.type), 'os.system');
});

test('says what was passed instead of a stream of bytes', async () => {
  for (const source of [MIXED, 'text', null, Promise.resolve()]) assert.throws(() => loadStream(source), TypeError);
  assert.throws(() => loadStream([], { dicts: 'maps' }), TypeError);
  await assert.rejects(collect(loadStream(Readable.from(['text']))), /bytes, not a string/);
});

test('a million records pass in a small heap', () => {
  const program = `
    import { dumps } from 'picklekit';
    import { loadStream } from 'picklekit/stream';
    const thousand = Buffer.concat(Array.from({ length: 1000 }, (_, id) => dumps({ id, name: 'user ' + id })));
    let count = 0;
    for await (const { id } of loadStream(Array(1000).fill(thousand))) if (id === count % 1000) count++;
    console.log(count);`;
  const [args, options] = nodeCommand(program);
  const { stdout, stderr } = spawnSync(process.execPath, ['--max-old-space-size=32', ...args], options);
  assert.equal(String(stdout).trim(), '1000000', String(stderr));
});
