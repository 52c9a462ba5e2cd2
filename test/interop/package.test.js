// The package as someone else installs it. It needs the npm registry, for the dependencies.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { temporaryFolder } from '../support/cli.js';

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const entries = Object.keys(JSON.parse(readFileSync('package.json')).exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `picklekit${path.slice(1)}`);

const TYPED_USE = `
${entries.map((entry, i) => `export * as entry${i} from '${entry}';`).join('\n')}
import { dumps, loads, picklable, register } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { z } from ${JSON.stringify(resolve('node_modules/zod/index.js'))};

@picklable('bank.Account', {
  version: 2,
  migrations: [{ from: null, to: 2, up: (old: { cents: number }) => ({ amount: old.cents / 100 }) }],
})
class Account { amount = 0; }
register(Account, 'bank.Account', { getState: (account) => ({ amount: account.amount.toFixed() }), fields: ['amount'] });
export const id: number = loads(dumps({ id: 1 }), { schema: z.object({ id: z.number() }) }).id;
// @ts-expect-error Without a schema the type is unknown.
loads(dumps(1)).id;
// @ts-expect-error There is no such option.
loads(dumps(1), { exact: true, encodng: 'bytes' });
// @ts-expect-error The type does not follow from what it is assigned to.
export const guess: number = loads(dumps(1));
export const all: number[] = await loadAny(dumps(1), { all: true, schema: z.number() });
export const first: number = await loadAny(dumps(1), { schema: z.number() });
// @ts-expect-error There is no such choice.
loads(dumps(1), { dicts: 'object' });
`;

function install(source) {
  const project = temporaryFolder();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', source);
  const use = `console.log(kit.loads(kit.dumps('ok')))`;
  const imports = entries.map((entry) => `import '${entry}';`).join('');
  assert.equal(
    run(project, process.execPath, '--input-type=module', '-e', `${imports} import * as kit from 'picklekit'; ${use}`),
    'ok\n',
  );
  const requires = entries.map((entry) => `require('${entry}');`).join('');
  assert.equal(
    run(
      project,
      process.execPath,
      '--input-type=commonjs',
      '-e',
      `${requires} const kit = require('picklekit'); ${use}`,
    ),
    'ok\n',
  );
  assert.match(run(project, 'npx', '--no', 'picklekit', resolve('examples/orders.pkl')), /shop\.Order/);
  return project;
}

test('the tarball works by import, require and npx, and its types check', () => {
  // Packing builds anew, so it is done in a clone, away from the dist/ that other tests are using.
  const folder = temporaryFolder();
  const tarball = run(folder, 'npm', 'pack', '--silent', '--prefer-offline', `git+${pathToFileURL('.')}`)
    .trim()
    .split('\n')
    .at(-1);
  const project = install(join(folder, tarball));
  writeFileSync(join(project, 'use.ts'), TYPED_USE);
  run(
    project,
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  );
});

test('a git URL works by import, require and npx', () => {
  install(`git+${pathToFileURL('.')}`);
});
