import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
const FLAGS =
  '--ignoreConfig --strict --skipLibCheck --target es2022 --lib esnext,dom,dom.iterable,dom.asynciterable --module nodenext --types node'.split(
    ' ',
  );

/** What the compiler says of these files under `strict`, which is nothing if they compile. `emits` writes JavaScript beside them. */
export function typeErrorsIn(files, { cwd, emits = false } = {}) {
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    [TSC, ...FLAGS, ...(emits ? [] : ['--noEmit']), ...files],
    { cwd, encoding: 'utf8' },
  );
  return stdout + stderr || (status === 0 ? '' : `tsc ended with ${status}`);
}
