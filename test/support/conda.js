// Pythons and libraries from conda-forge, which also has their older releases. Each is made once under .cache/.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../.cache/conda', import.meta.url));

/** For a test's `skip` option: `false` where micromamba is installed, and otherwise the reason. */
export const withoutConda = spawnSync('micromamba', ['--version']).status !== 0 && 'micromamba is not installed';

/** The path of a Python that has these packages, such as `['python=3.11', 'pydantic=1.10']`. */
export function condaPythonWith(packages) {
  const home = join(CACHE, packages.join('+').replace(/[^\w.+-]/g, ''));
  // An environment can't be renamed once it is made, so a file marks it as whole.
  const mark = join(home, 'complete');
  if (!existsSync(mark)) {
    execFileSync('micromamba', ['create', '-q', '-y', '-p', home, '-c', 'conda-forge', ...packages], { stdio: 'pipe' });
    writeFileSync(mark, '');
  }
  return join(home, 'bin', 'python');
}
