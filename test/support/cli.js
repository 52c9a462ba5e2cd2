import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Runs the built CLI. `output` is standard output as bytes, `stdout` as text. */
export function picklekit(args, { input, cwd, env, nodeArgs = [] } = {}) {
  const options = { input, cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 30 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeArgs, CLI, ...args], options);
  return { status, output: stdout, stdout: String(stdout), stderr: String(stderr) };
}

/** A new folder that is removed when the tests end. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'picklekit-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
