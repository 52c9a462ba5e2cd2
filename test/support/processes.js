import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

/** Arguments and options for a Node process that runs the code as a module, which may import picklekit. */
export function nodeCommand(code, args = []) {
  return [['--input-type=module', '-e', code, ...args], { cwd: new URL('.', import.meta.url) }];
}

/** Runs the code in a process of its own, and gives its output. It rejects if the process fails. */
export async function runNode(code, args) {
  const child = spawn(process.execPath, ...nodeCommand(code, args));
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  if (status !== 0) throw new Error(`the process failed: ${stderr}`);
  return stdout;
}

/** Runs the code, and kills it this many milliseconds after its first output. */
export async function killNode(code, args, delay) {
  const child = spawn(process.execPath, ...nodeCommand(code, args));
  child.stdout.once('data', () => setTimeout(() => child.kill('SIGKILL'), delay));
  const [stderr] = await Promise.all([text(child.stderr), once(child, 'close')]);
  if (!child.killed) throw new Error(`the process ended by itself: ${stderr}`);
}
