// Keeps one process's `prune` from removing what another has just written, with no lock to wait for or to go stale.
//
// While an entry is being changed, a work folder stands beside it. A writer makes a file there and then removes every
// pruner's folder. A pruner makes a folder there, gives up if it sees a writer's file, and otherwise judges the entry
// and removes it by moving it into its folder. Whichever comes second sees the first; and a pruner that is overtaken
// finds its folder gone, so that its move fails.
import { randomBytes } from 'node:crypto';
import { type FileHandle, lstat, mkdir, open, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { withFile } from '../atomic.js';
import { ignoring } from '../errno.js';
import { pathFrom } from '../paths.js';
import { checksumOf } from './entry-file.js';

type Role = 'write' | 'prune';

/** A work file that is unchanged for this long counts as abandoned, even if its process may be alive. */
const ABANDONED_AFTER = 60 * 60 * 1000;
const WORK_NAME = /^(?:write|prune)-(\w+)-(\d+)-\w+$/;
const ignoringGoneOrUsed = ignoring('ENOENT', 'ENOTEMPTY', 'EEXIST');

const thisHost = (): string => checksumOf(Buffer.from(hostname()));

/** Runs `write` with a new file in the work folder. No pruner removes the entry until that file is moved or `write` ends. */
export function asWriter<T>(folder: string, write: (file: FileHandle, path: string) => Promise<T>): Promise<T> {
  return withWorkPath(folder, 'write', async (path) => {
    const opening = createInWorkFolder(path, () => open(path, 'wx'));
    return withFile(opening, async (file) => {
      for (const name of await namesOf('prune', folder)) await rmdir(pathFrom(folder, name)).catch(ignoringGoneOrUsed);
      return write(file, path);
    });
  });
}

/** Removes the entry if `isExpired` says so and no writer comes between. Says whether it did. */
export function asPruner(folder: string, entry: string, isExpired: () => Promise<boolean>): Promise<boolean> {
  return withWorkPath(folder, 'prune', async (path) => {
    await createInWorkFolder(path, () => mkdir(path));
    if ((await namesOf('write', folder)).length > 0 || !(await isExpired())) return false;
    return (await rename(entry, pathFrom(path, 'expired')).then(() => true, ignoring('ENOENT'))) ?? false;
  });
}

/** Removes what killed processes have left in a work folder. */
export async function sweep(folder: string): Promise<void> {
  for (const name of await namesIn(folder)) {
    if (await isAbandoned(folder, name)) await rm(pathFrom(folder, name), { recursive: true, force: true });
  }
  await rmdir(folder).catch(ignoringGoneOrUsed);
}

/** The names in a folder, and none if the folder is not there. */
export async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(ignoring('ENOENT'))) ?? [];
}

async function namesOf(role: Role, folder: string): Promise<string[]> {
  return (await namesIn(folder)).filter((name) => name.startsWith(role));
}

async function withWorkPath<T>(folder: string, role: Role, action: (path: string) => Promise<T>): Promise<T> {
  const path = pathFrom(folder, [role, thisHost(), process.pid, randomBytes(8).toString('hex')].join('-'));
  try {
    return await action(path);
  } finally {
    // What is left here is swept later, so a failure need not hide how the action ended.
    await rm(path, { recursive: true, force: true })
      .then(() => rmdir(folder))
      .catch(() => {});
  }
}

/** Whoever leaves the work folder last removes it, which may be just after we have made sure of it. */
async function createInWorkFolder<T>(path: string, make: () => Promise<T>): Promise<T> {
  const folder = dirname(path);
  for (;;) {
    await mkdir(folder).catch(ignoring('EEXIST'));
    try {
      return await make();
    } catch (error) {
      if ((await lstat(folder).catch(ignoring('ENOENT')))?.isSymbolicLink()) throw error;
      ignoring('ENOENT')(error);
    }
  }
}

async function isAbandoned(folder: string, name: string): Promise<boolean> {
  const [, host, pid] = WORK_NAME.exec(name) ?? [];
  if (!host) return false;
  if (host === thisHost() && !isRunning(Number(pid))) return true;
  const stats = await lstat(pathFrom(folder, name)).catch(ignoring('ENOENT'));
  return stats !== undefined && Date.now() - stats.mtimeMs > ABANDONED_AFTER;
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 is never delivered; it only checks that the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
