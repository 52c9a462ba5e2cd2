// Programs read what we convert, so the text stays as it was released unless it was wrong.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loadAny } from 'picklekit/formats';
import { toCSV, toJSON } from 'picklekit/tools';
import { COMMANDS, conversions } from '../fixtures/converted/cases.js';
import { picklekit } from '../support/cli.js';

const expected = JSON.parse(readFileSync(new URL('../fixtures/converted/expected.json', import.meta.url)));

test('the JSON and the CSV of the fixtures', async () => {
  let count = 0;
  for await (const [name, text] of conversions({ loadAny, toCSV, toJSON })) {
    assert.equal(text, expected[name], name);
    count++;
  }
  assert.equal(count + COMMANDS.length, Object.keys(expected).length);
});

for (const { name, args } of COMMANDS)
  test(`convert ${name}`, () => assert.equal(picklekit(args).stdout, expected[name]));
