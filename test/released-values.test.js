// What each release wrote has to open in every later one.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loads, Registry } from 'picklekit';
import { Account, VALUES } from './fixtures/released/values.js';
import { PROTOCOLS } from './support/bytes.js';

for (const release of readdirSync('test/fixtures/released').filter((name) => name.startsWith('values-'))) {
  const read = (name) => readFileSync(`test/fixtures/released/${release}/${name}.pkl`);

  test(`${release} opens at every protocol`, () => {
    for (const protocol of PROTOCOLS) assert.deepEqual(loads(read(`values-${protocol}`)), VALUES);
  });

  test(`${release} has a versioned class that migrates`, () => {
    const registry = new Registry();
    const up = ({ cents, ...state }) => ({ ...state, amount: cents / 100 });
    registry.register(Account, 'bank.Account', { version: 2, migrations: [{ from: 1, to: 2, up }] });
    assert.deepEqual({ ...loads(read('account'), { registry }) }, { owner: 'Ada', amount: 12.5 });
  });
}
