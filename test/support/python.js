// The installed Pythons, for the interop tests. `.ci/run` sets them up.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A Python with pandas, PyTorch, SciPy, joblib, scikit-learn and Django: on Debian, the system's. */
export const SCIENTIFIC_PYTHON = process.env.PICKLEKIT_PYTHON ?? '/usr/bin/python3';

const pyenvVersions = join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions');

/** Every Python that pyenv has, and the scientific one, as `{ path, version: [major, minor] }`. */
export function installedPythons() {
  const names = existsSync(pyenvVersions) ? readdirSync(pyenvVersions) : [];
  const paths = [...names.map((name) => join(pyenvVersions, name, 'bin', 'python')), SCIENTIFIC_PYTHON];
  return paths.filter(existsSync).map((path) => {
    const version = runPython('import sys; print("%d.%d" % sys.version_info[:2])', { python: path });
    return { path, version: String(version).split('.').map(Number) };
  });
}

/** Runs code and returns its standard output as a Buffer. */
export function runPython(code, { python = SCIENTIFIC_PYTHON, input, args = [], cwd } = {}) {
  return execFileSync(python, ['-c', code, ...args], { input, cwd, maxBuffer: 2 ** 30, stdio: 'pipe' });
}
