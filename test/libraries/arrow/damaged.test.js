import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { dumps, LimitError, loads, PickleError, PyObject } from 'picklekit';
import { arrow } from 'picklekit/arrow';
import { arrow as arrowArray } from '../pandas/layouts.js';
import { describe } from './describe.js';

const fixture = (file) => loads(readFileSync(new URL(`../../fixtures/arrow/${file}.pkl`, import.meta.url)));
const stateOf = (file, name) => loads(fixture(file)[name][0]).state;
const read = (value) => loads(dumps(value), { registry: arrow });
const polars = (type, state) =>
  PyObject.instance(`polars.${type.toLowerCase()}.${type === 'Series' ? 'series' : 'frame'}.${type}`, { state });

/** One view of so many bytes, at the start of the first buffer. */
const viewOf = (length) => Int32Array.of(length, 0, 0, 0);

test('a view that points outside its buffers, or at what is not UTF-8, is an error', () => {
  const text = (length, bytes) => read(arrowArray('string_view', 1, [viewOf(length), bytes])).get(0);
  assert.equal(text(13, new Uint8Array(13).fill(97)), 'a'.repeat(13));
  assert.throws(() => text(14, new Uint8Array(13)), { code: 'malformed', message: /outside its buffers/ });
  assert.throws(() => text(13, new Uint8Array(13).fill(255)), { code: 'malformed', message: /not valid UTF-8/ });
});

test('views that all show one long text do not fit in memory at once', () => {
  const [count, length] = [2 ** 16, 2 ** 20];
  const views = new Int32Array(count * 4).map((_, i) => (i % 4 === 0 ? length : 0));
  const series = read(arrowArray('string_view', count, [views, new Uint8Array(length)]));
  assert.equal(series.get(-1).length, length);
  assert.throws(() => series.toList(), LimitError);
});

test('a time with nanoseconds is text', () => {
  assert.equal(read(arrowArray('time64[ns]', 1, [BigInt64Array.of(1n)])).get(0), '00:00:00.000000001');
});

test('a stream that is cut short stays inert', () => {
  const stream = stateOf('cases', 'polars series');
  for (let length = 0; length < stream.length; length += 8)
    assert.ok(read(polars('Series', stream.subarray(0, length))) instanceof PyObject, `${length} bytes`);
});

for (const [type, file, name] of [
  ['DataFrame', 'cases', 'polars slice'],
  ['Series', 'polars-0.18', 'polars series'],
]) {
  test(`a ${type} from ${file}.pkl with a wrong size in it gives values or a PickleError`, () => {
    const state = stateOf(file, name);
    const sizes = fc.constantFrom(0, 1, 16, 1000, 2 ** 24, 2 ** 31 - 1, -1, -8, -(2 ** 31));
    const property = fc.property(fc.nat(Math.floor(state.length / 4) - 1), sizes, (word, size) => {
      const damaged = state.slice();
      new DataView(damaged.buffer).setInt32(word * 4, size, true);
      try {
        const value = read(polars(type, damaged));
        if (value.index?.length < 1000) describe(value);
      } catch (error) {
        if (!(error instanceof PickleError)) throw error;
      }
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });
}
