// Each folder's strict-use.ts is a program that a user might write. They are compiled together, and never run.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { typeErrorsIn } from './support/typescript.js';

test('the types take what a strict program gives them', () => {
  const programs = readdirSync('test', { recursive: true }).filter((path) => path.endsWith('strict-use.ts'));
  assert.ok(programs.length > 0);
  assert.equal(typeErrorsIn(programs.map((path) => join('test', path))), '');
});
