// Runs the code blocks of the docs. A line `expression; // => value` is an assertion.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from './cli.js';

export const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The blocks of a page whose opening fence says exactly this, such as `js` or `js interop`. */
export function blocksOf(page, ...fences) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)];
  return blocks.filter(([, fence]) => fences.includes(fence)).map(([, fence, code]) => ({ fence, code }));
}

/** An empty project that has picklekit installed, with the packages that the docs use. */
export function newProject() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  mkdirSync(join(folder, 'examples'));
  copyFileSync('examples/orders.pkl', join(folder, 'examples/orders.pkl'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  symlinkSync(resolve('.'), join(folder, 'node_modules/picklekit'), 'junction');
  for (const name of ['zod', 'redis', 'ioredis', 'tsx']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  return folder;
}

/** Runs each block as a module of its own, in order, in one new project. */
export async function runBlocks(blocks, env = {}) {
  const cwd = newProject();
  for (const [i, { fence, code }] of blocks.entries()) {
    const file = `block-${i + 1}.${fence === 'ts' ? 'ts' : 'js'}`;
    const checked = code.replace(/^(\s*)(\S.*); \/\/ => (.*)$/gm, '$1assertEqual(($2), ($3));');
    writeFileSync(join(cwd, file), `import { deepStrictEqual as assertEqual } from 'node:assert'; ${checked}`);
    const args = fence === 'ts' ? ['--import', 'tsx', file] : [file];
    await promisify(execFile)(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  }
}
