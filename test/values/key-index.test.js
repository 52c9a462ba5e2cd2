import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { PyComplex, PyDecimal, PyDict, PyFloat, PyFraction, PyFrozenSet, PySet } from 'picklekit';

/** Strings that start with this have one hash. */
const PREFIX = 'x'.repeat(300);

/** Python finds the values of each row equal, and those of different rows unequal. */
const EQUALS = [
  [0, -0, false, 0n, new PyFloat(0), new PyDecimal('0.0')],
  [1, true, 1n, new PyFloat(1), new PyDecimal('1.00'), new PyFraction(2, 2), new PyComplex(1, 0)],
  [0.5, new PyFloat(0.5), new PyComplex(0.5, 0)],
  [new PyDecimal('0.1'), new PyDecimal('0.10')],
  [2 ** 31, 2n ** 31n, new PyDecimal('2147483648')],
  [2 ** 70, 2n ** 70n],
  [null, undefined],
  ['1'],
  [''],
  [`${PREFIX}a`],
  [`${PREFIX}b`],
  [`${PREFIX}c`],
  [Uint8Array.of(49), Buffer.from('1')],
  [[], Object.freeze([])],
  [[1], [true]],
  [new PyFrozenSet([1, 'a']), new PyFrozenSet(['a', true])],
];

const anyItem = fc.tuple(fc.nat(EQUALS.length - 1), fc.nat(6));
const anyChange = fc.record({ isAdded: fc.boolean(), items: fc.array(anyItem, { maxLength: 2 }) });

test('tuple keys are found as Python finds them, whatever has been added and deleted', () => {
  const property = fc.property(fc.array(anyChange, { minLength: 200, maxLength: 400 }), (changes) => {
    const [dict, set, model] = [new PyDict(), new PySet(), new Map()];
    for (const [step, { isAdded, items }] of changes.entries()) {
      const key = items.map(([row, form]) => EQUALS[row][form % EQUALS[row].length]);
      const name = String(items.map(([row]) => row));
      assert.deepEqual([dict.get(key), set.has(key)], [model.get(name), model.has(name)]);
      if (isAdded) {
        dict.set(key, step);
        set.add(key);
        model.set(name, step);
      } else assert.deepEqual([dict.delete(key), set.delete(key)], Array(2).fill(model.delete(name)));
    }
    assert.deepEqual([[...dict.values()], set.size], [[...model.values()], model.size]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a cleared dict keeps none of its tuple keys', () => {
  const dict = new PyDict([[[1], 'old']]);
  dict.clear();
  dict.set([true], 'new');
  assert.deepEqual([...dict], [[[true], 'new']]);
});
