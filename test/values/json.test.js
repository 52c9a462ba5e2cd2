import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PickleBuffer, PyByteArray, PyDict, PyFloat, PyFrozenSet, PySet } from 'picklekit';

const dict = (...pairs) => new PyDict(pairs);

const CASES = [
  ['a PyDict with string keys', dict(['a', 1], ['__proto__', 2]), '{"a":1,"__proto__":2}'],
  ['a PyDict with other keys', dict([[1, 2], 'a'], ['b', null]), '[[[1,2],"a"],["b",null]]'],
  ['plain sets and maps in a PyDict', dict(['a', new Set([1])], ['b', new Map([[1, 2]])]), '{"a":[1],"b":[[1,2]]}'],
  ['a PySet', new PySet([[1, 2], new PyFrozenSet(['a'])]), '[[1,2],["a"]]'],
  ['a PyDict of large integers', dict([2n ** 64n, 2n ** 65n]), '[["18446744073709551616","36893488147419103232"]]'],
  ['a PyFloat', new PyFloat(2), '2'],
  ['a PyByteArray, as for any Uint8Array', new PyByteArray([7, 8]), '{"0":7,"1":8}'],
  ['a PickleBuffer', new PickleBuffer(Uint8Array.of(7, 8)), '{"0":7,"1":8}'],
];

for (const [name, value, json] of CASES) {
  test(`JSON.stringify keeps the contents of ${name}`, () => assert.equal(JSON.stringify(value), json));
}
