// Pythons with releases that are newer than Debian's. Each is a virtual environment, made once under .cache/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SCIENTIFIC_PYTHON } from './python.js';

const CACHE = fileURLToPath(new URL('../../.cache/pip', import.meta.url));

/** The path of a Python that has these packages, such as `'pandas==3.0.*'`, and with `inherits` the system's too. */
export function pythonWith(requirements, { inherits = false } = {}) {
  const home = join(CACHE, requirements.map((requirement) => requirement.replace(/==|\.\*/g, '')).join('+'));
  if (!existsSync(home)) install(home, requirements, inherits);
  return join(home, process.platform === 'win32' ? 'Scripts' : 'bin', 'python');
}

/** The folder gets its name last, so that neither a failed run nor a test beside this one finds it half made. */
function install(home, requirements, inherits) {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, 'draft-'));
  const run = (...args) => execFileSync(SCIENTIFIC_PYTHON, ['-m', ...args], { stdio: 'pipe', encoding: 'utf8' });
  try {
    run('venv', '--without-pip', ...(inherits ? ['--system-site-packages'] : []), draft);
    // Without a network, pip's retries take a minute before it turns to the local wheels.
    run('pip', '--python', draft, 'install', '--quiet', '--retries=0', ...requirements);
    renameSync(draft, home);
  } catch (error) {
    if (!existsSync(home)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
