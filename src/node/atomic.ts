// Replaces a file so that, whenever the process or the machine stops, the old one or the new one is there, whole.
import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import { type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Turns } from '../store/turns.js';
import { ignoring } from './errno.js';

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Node's writes, hashes and compressors each refuse 2 GiB at once. */
const SLICE_SIZE = 2 ** 24;
/** What a file system says when it has no owners or modes, or the process may not give them. */
const NOT_SETTABLE = ['EPERM', 'EINVAL', 'ENOSYS', 'ENOTSUP'];

const writes = /* @__PURE__ */ new Turns();

export function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_SIZE) yield bytes.subarray(start, start + SLICE_SIZE);
}

/** Writes every byte: on a disk that is nearly full, one write takes only some of them and reports no error. */
export async function writeChunks(file: FileHandle, chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    for (let done = 0; done < chunk.length; ) {
      done += (await file.write(chunk, done, Math.min(chunk.length - done, SLICE_SIZE))).bytesWritten;
    }
  }
}

/** Opens a file for as long as the action takes. */
export async function withFile<T>(opening: Promise<FileHandle>, action: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await opening;
  try {
    return await action(file);
  } finally {
    await file.close();
  }
}

/** Makes a change of names in the folder survive a power cut, where the system has a way to. */
export async function syncFolder(folder: string): Promise<void> {
  await withFile(open(folder, 'r'), (file) => file.sync()).catch(ignoring('EISDIR', 'EACCES', ...NOT_SETTABLE));
}

/** Puts the chunks in the file's place, with its owner and mode. Of several calls for one path, the last wins. */
export function writeAtomically(path: string, chunks: Chunks): Promise<void> {
  const absolute = resolve(path);
  return writes.take(absolute, async () => {
    const old = await stat(absolute).catch(ignoring('ENOENT'));
    // A pipe or a device, such as /dev/stdout, has no contents to keep and must not be replaced.
    if (old && !old.isFile()) await withFile(open(absolute, 'w'), (file) => writeChunks(file, chunks));
    else await replace(await followLinks(absolute), old, chunks);
  });
}

async function replace(path: string, old: Stats | undefined, chunks: Chunks): Promise<void> {
  const temporary = join(dirname(path), `.picklekit-${randomBytes(8).toString('hex')}.tmp`);
  try {
    await withFile(open(temporary, 'wx', old ? 0o600 : 0o666), async (file) => {
      await writeChunks(file, chunks);
      if (old) await copyPermissions(old, file);
      await file.sync();
    });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw blame(error, temporary, path);
  }
  await syncFolder(dirname(path));
}

/** The file that a symbolic link leads to, also when it does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const target = await readlink(path).catch(ignoring('ENOENT', 'EINVAL'));
  return target === undefined ? path : followLinks(resolve(await realpath(dirname(path)), target));
}

async function copyPermissions({ uid, gid, mode }: Stats, file: FileHandle): Promise<void> {
  // Only root may give a file away, but anyone may give it a group of theirs.
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(ignoring(...NOT_SETTABLE));
  await file.chmod(mode & 0o7777).catch(ignoring(...NOT_SETTABLE));
}

/** Makes a system error name the file that the caller knows. */
function blame(thrown: unknown, temporary: string, path: string): unknown {
  const error = thrown as NodeJS.ErrnoException | undefined;
  if (error?.path !== temporary || error.syscall !== 'open') return thrown;
  const [message, stack] = [error.message, error.stack].map((text) => text?.replace(temporary, () => path));
  return Object.assign(error, { message, stack, path });
}
