import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkAnyInput, comparisonWithPython } from './checks.js';
import { generate, mutate, randomFrom, validFiles } from './inputs.js';
import { checkOutputs } from './outputs.js';

const randoms = (count) => Array.from({ length: count }, (_, seed) => randomFrom(seed));

test('a damaged file gives a value or a PickleError', async () => {
  const files = validFiles();
  for (const random of randoms(1000)) await checkAnyInput(mutate(random, files), random);
});

test('a damaged file is shown, converted and scanned, or gives a PickleError', async () => {
  const files = validFiles();
  for (const random of randoms(200)) await checkOutputs(mutate(random, files), random);
});

test('a generated pickle gives a value or a PickleError', async () => {
  for (const random of randoms(1000)) await checkAnyInput(generate(random, { withCalls: true }), random);
});

test('CPython reads generated plain data as we do', async () => {
  const compare = await comparisonWithPython();
  let compared = 0;
  for (const random of randoms(2000)) compared += await compare(generate(random, { withCalls: false }));
  assert.ok(compared > 200, `only ${compared} pickles were valid`);
});
