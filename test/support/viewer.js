import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { CLI } from './cli.js';

/** Starts `picklekit view`, and gives the address that it prints and a way to stop it. */
export async function startViewer(args = [], input = '') {
  const child = spawn(process.execPath, [CLI, 'view', ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
  child.stdin.end(input);
  const exit = once(child, 'exit');
  for await (const address of createInterface(child.stdout)) {
    return { address, stop: () => child.kill() && exit };
  }
  throw new Error('picklekit view printed no address');
}
