// Compiles and runs the code blocks of the docs. CONTRIBUTING.md says what each kind of block means.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from './cli.js';
import { typeErrorsIn } from './typescript.js';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const TYPESCRIPT_FENCES = ['ts', 'ts interop', 'ts browser'];
const FENCES = [...TYPESCRIPT_FENCES, 'console', 'python'];
/** Node's own assertion would narrow the type of what it is given. */
const PREAMBLE =
  "import { deepStrictEqual } from 'node:assert'; const assertEqual = (a: unknown, b: unknown) => deepStrictEqual(a, b);";
/** Spares each command the start of npx. */
const SHELL_PREAMBLE = `exec 2>&1; npx() { "$@"; }; picklekit() { "$NODE" "$CLI" "$@"; };`;
const runFile = promisify(execFile);

/** The blocks of a page whose opening fence says exactly one of these. `name` is the file that a first comment names. */
export function blocksOf(page, ...fences) {
  return [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)]
    .filter(([, fence]) => fences.includes(fence))
    .map(([, fence, code]) => ({ fence, code, name: /^(?:\/\/|#) ([\w/-]+\.(?:ts|py))\n/.exec(code)?.[1] }));
}

/** An empty project that has picklekit installed, with the packages that the docs use. */
export function newProject() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  symlinkSync(resolve('.'), join(folder, 'node_modules/picklekit'), 'junction');
  for (const name of ['zod', 'redis', 'ioredis', 'tsx', '@types']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  return folder;
}

/**
 * Writes the blocks of some pages into a folder for each page, and compiles them under `strict`. Gives what the compiler
 * says, and a function that runs the blocks of one page that have the given fences, in order.
 */
export function compileExamples(pages) {
  const project = newProject();
  const folderOf = (page) => join(project, page.replace(/\W/g, '-'));
  const blocks = pages.flatMap((page) => writeBlocks(page, folderOf(page)));
  const sources = new Set(blocks.map(({ file }) => file).filter((file) => file?.endsWith('.ts')));
  const blocksIn = (page, fences) => blocks.filter((block) => block.page === page && fences.includes(block.fence));

  async function run(page, fences, env = {}) {
    const options = {
      cwd: folderOf(page),
      env: { ...process.env, NODE: process.execPath, CLI: resolve('dist/cli.js'), ...env },
    };
    for (const { fence, code, name, file } of blocksIn(page, fences)) {
      if (fence === 'console') await runSession(code, options);
      else if (!name) await runFile(process.execPath, [file.replace(/ts$/, 'js')], options);
    }
  }
  return { typeErrors: typeErrorsIn([...sources], { cwd: project, emits: true }), run, folderOf, blocksIn };
}

function writeBlocks(page, folder) {
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  return blocksOf(page, ...FENCES).map((block, i) => {
    const { fence, code, name } = block;
    if (!name && !TYPESCRIPT_FENCES.includes(fence)) return { ...block, page };
    const file = join(folder, name ?? `block-${i + 1}.ts`);
    const checked = code.replace(/^(\s*)(\S.*); \/\/ => (.*)$/gm, '$1assertEqual(($2), ($3));');
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, checked === code ? code : `${PREAMBLE} ${checked}`);
    return { ...block, page, file };
  });
}

/** Runs each command after a `$`, and compares what it prints with the lines below it. */
async function runSession(session, options) {
  for (const [, command, printed] of session.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { stdout } = await runFile('sh', ['-c', SHELL_PREAMBLE + command], options).catch((failure) => failure);
    assert.equal(stdout, printed, `${command} printed:\n${stdout}`);
  }
}
