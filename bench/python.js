import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { geometricMean } from './measure.js';

export function runWorkloads(python, verb, path) {
  const output = execFileSync(python, ['bench/workloads.py', verb, path], { encoding: 'utf8' });
  return output && JSON.parse(output);
}

function versionOf(python) {
  try {
    const code = 'import pickle, platform; assert pickle.HIGHEST_PROTOCOL >= 5; print(platform.python_version())';
    return execFileSync(python, ['-c', code], { encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch {
    return undefined;
  }
}

/** Each installed CPython that has protocol 5. */
export function installedPythons() {
  const versions = join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions');
  const fromPyenv = existsSync(versions) ? readdirSync(versions).map((name) => join(versions, name, 'bin/python')) : [];
  const pythons = ['/usr/bin/python3', ...fromPyenv, 'python3'].map((path) => ({ path, version: versionOf(path) }));
  if (!pythons.some(({ version }) => version)) throw new Error('the benchmark needs Python 3.8 or later');
  return pythons.filter(({ version }) => version);
}

/** The one that reads and writes the files fastest. */
export function fastestOf(pythons, files) {
  const timeOf = ({ path }) => geometricMean(files.flatMap((file) => Object.values(runWorkloads(path, 'time', file))));
  return pythons.map((python) => ({ ...python, time: timeOf(python) })).sort((a, b) => a.time - b.time)[0];
}
