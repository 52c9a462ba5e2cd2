// Compiles and runs the code blocks of the docs. A line `expression; // => value` is an assertion.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from './cli.js';
import { typeErrorsIn } from './typescript.js';

export const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** `ts` runs in `npm test`, `ts interop` needs Python or Redis, and `ts unrun` needs a browser or the user's own files. */
const FENCES = ['ts', 'ts interop', 'ts unrun', 'js', 'js interop'];
/** Node's own assertion would narrow the type of what it is given. */
const PREAMBLE = {
  ts: "import { deepStrictEqual } from 'node:assert'; const assertEqual = (a: unknown, b: unknown) => deepStrictEqual(a, b);",
  js: "import { deepStrictEqual as assertEqual } from 'node:assert';",
};

/** The blocks of a page whose opening fence says exactly one of these. */
export function blocksOf(page, ...fences) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)];
  return blocks.filter(([, fence]) => fences.includes(fence)).map(([, fence, code]) => ({ fence, code }));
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
 * Compiles the blocks of some pages under `strict`, each as a module of its own. Gives what the compiler says, and a
 * function that runs those of one page that have the given fences, in order and in one folder.
 */
export function compileExamples(pages) {
  const project = newProject();
  const examples = pages.flatMap((page) => {
    const folder = join(project, basename(page, '.md'));
    cpSync('examples', join(folder, 'examples'), { recursive: true });
    return blocksOf(page, ...FENCES).map(({ fence, code }, i) => {
      const file = join(folder, `block-${i + 1}.${fence.slice(0, 2)}`);
      const checked = code.replace(/^(\s*)(\S.*); \/\/ => (.*)$/gm, '$1assertEqual(($2), ($3));');
      writeFileSync(file, `${PREAMBLE[fence.slice(0, 2)]} ${checked}`);
      return { page, fence, folder, file };
    });
  });
  const typed = examples.map(({ file }) => file).filter((file) => file.endsWith('.ts'));
  async function run(page, fences, env = {}) {
    for (const { folder, file } of examples.filter(
      (example) => example.page === page && fences.includes(example.fence),
    ))
      await promisify(execFile)(process.execPath, [file.replace(/ts$/, 'js')], {
        cwd: folder,
        env: { ...process.env, ...env },
      });
  }
  return { typeErrors: typeErrorsIn(typed, { cwd: project, emits: true }), run };
}
