import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { dumps, loadAll, loads } from 'picklekit';
import { dumpStream } from 'picklekit/stream';

const tick = () => new Promise(setImmediate);

function counter() {
  const seen = { taken: 0, isClosed: false };
  function* count() {
    try {
      for (;;) yield seen.taken++;
    } finally {
      seen.isClosed = true;
    }
  }
  return [count(), seen];
}

test('writes each value as dumps does, from any kind of source', async () => {
  const values = [{ a: 1 }, 'two', [3]];
  const expected = Buffer.concat(values.map((value) => dumps(value, { protocol: 2 })));
  for (const source of [values, new Set(values), Readable.from(values), Readable.toWeb(Readable.from(values))]) {
    assert.deepEqual(await buffer(dumpStream(source, { protocol: 2 })), expected);
  }
  assert.equal((await buffer(dumpStream([]))).length, 0);
});

test('each pickle stands alone, and holds the value as it was when it was taken', async () => {
  function* changing() {
    const record = { n: 0 };
    for (; record.n < 3; record.n++) yield record;
  }
  assert.deepEqual([...loadAll(await buffer(dumpStream(changing())))], [{ n: 0 }, { n: 1 }, { n: 2 }]);
});

test('takes a value only when the reader asks, and closes the source on cancel', async () => {
  const [values, seen] = counter();
  const reader = dumpStream(values).getReader();
  await tick();
  assert.equal(seen.taken, 0);
  assert.equal(loads((await reader.read()).value), 0);
  await tick();
  assert.equal(seen.taken, 1);
  await reader.cancel();
  assert.equal(seen.isClosed, true);
});

test('an abort fails the stream and closes the source, also one that is waiting', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await buffer(dumpStream([1], { signal }));
  assert.equal(getEventListeners(signal, 'abort').length, 0);

  const [values, seen] = counter();
  const busy = dumpStream(values, { signal }).getReader();
  await busy.read();
  const silent = new PassThrough({ objectMode: true });
  const waiting = dumpStream(silent, { signal }).getReader().read();
  await tick();
  controller.abort();
  await assert.rejects(waiting, { name: 'AbortError' });
  await assert.rejects(busy.read(), { name: 'AbortError' });
  assert.deepEqual([seen.isClosed, silent.destroyed], [true, true]);
  await assert.rejects(buffer(dumpStream([1], { signal })), { name: 'AbortError' });
});

test("a value that can't be pickled fails the stream after the ones before it", async () => {
  const reader = dumpStream([1, { onSave() {} }, 3]).getReader();
  assert.equal(loads((await reader.read()).value), 1);
  await assert.rejects(reader.read(), { name: 'PicklingError', path: '$.onSave' });
});

test('refuses at once what is no sequence of values', () => {
  for (const values of ['text', { a: 1 }, new Uint8Array(2), undefined]) {
    assert.throws(() => dumpStream(values), TypeError);
  }
  assert.throws(() => dumpStream([], { protocol: 6 }), /no protocol 6/);
});
