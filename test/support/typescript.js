import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
const FLAGS = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module nodenext --types node'.split(
  ' ',
);

/** What the compiler says of these files under `strict`, which is nothing if they compile. */
export function typeErrorsIn(files, cwd) {
  const { stdout, stderr, status } = spawnSync(process.execPath, [TSC, ...FLAGS, ...files], { cwd, encoding: 'utf8' });
  return stdout + stderr || (status === 0 ? '' : `tsc ended with ${status}`);
}
