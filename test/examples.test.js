import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';

const PRINTS = {
  'text-reader': /^1: \/\/ An open file.*\n2: import/,
  'account-versions': /^Ada has 12\.5 EUR and 0 tags\nGrace has 9 USD and 0 tags\n$/,
  'persistent-ids': /^water the plants twice\n$/,
  'restricted-loader': /^2024-02-29\nos\.getcwd is not allowed\n$/,
};

for (const [name, expected] of Object.entries(PRINTS)) {
  test(`examples/${name}.js`, () =>
    assert.match(String(execFileSync(process.execPath, [`examples/${name}.js`])), expected));
}
