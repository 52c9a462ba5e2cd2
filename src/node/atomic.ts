// Replaces a file so that, whenever the process or the machine stops, the old one or the new one is there, whole.
import { randomBytes } from 'node:crypto';
import { type Stats, write } from 'node:fs';
import { type FileHandle, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { TaskQueues } from '../store/task-queues.js';
import { ignoring } from './errno.js';
import { absolutePath, destinationOf, pathFrom } from './paths.js';

export type ByteChunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Node's writes, hashes and compressors each refuse 2 GiB at once. */
const SLICE_SIZE = 2 ** 24;
/** What a file system says when it has no owners or modes, or the process may not give them. */
const NOT_SETTABLE = ['EPERM', 'EINVAL', 'ENOSYS', 'ENOTSUP'];

const writes = /* @__PURE__ */ new TaskQueues();

export function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_SIZE) yield bytes.subarray(start, start + SLICE_SIZE);
}

/** Writes every byte at the descriptor's position. A disk that is nearly full takes only part of a write, silently. */
export async function writeChunks(descriptor: number, chunks: ByteChunks): Promise<void> {
  for await (const chunk of chunks) {
    for (let done = 0; done < chunk.length; ) {
      const size = Math.min(chunk.length - done, SLICE_SIZE);
      const result = await promisify(write)(descriptor, chunk, done, size).catch(ignoring('EAGAIN'));
      if (result) done += result.bytesWritten;
      // A full pipe in non-blocking mode refuses the write, and Node can't wait on a bare descriptor.
      else await sleep(1);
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

/**
 * Puts the chunks in the file's place, with its owner and mode. Of several calls for one path, the last wins.
 * An open descriptor, a pipe or a device is written into instead.
 */
export function writeAtomically(path: string, chunks: ByteChunks): Promise<void> {
  const absolute = absolutePath(path);
  return writes.run(resolve(path), async () => {
    const old = await stat(absolute).catch(ignoring('ENOENT'));
    const destination = await destinationOf(absolute);
    if (destination.kind === 'own descriptor') return writeChunks(destination.descriptor, chunks);
    if (destination.kind === 'name' && (!old || old.isFile())) return replace(destination.path, old, chunks);
    // Another process's position in its file can't be shared, so the chunks go after what it has written.
    await withFile(open(absolute, old?.isFile() ? 'a' : 'w'), (file) => writeChunks(file.fd, chunks));
  });
}

async function replace(path: string, old: Stats | undefined, chunks: ByteChunks): Promise<void> {
  const temporary = pathFrom(dirname(path), `.picklekit-${randomBytes(8).toString('hex')}.tmp`);
  try {
    await withFile(open(temporary, 'wx', old ? 0o600 : 0o666), async (file) => {
      await writeChunks(file.fd, chunks);
      if (old) await copyPermissions(old, file);
      await file.sync();
    });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw withCallersPath(error, temporary, path);
  }
  await syncFolder(dirname(path));
}

async function copyPermissions({ uid, gid, mode }: Stats, file: FileHandle): Promise<void> {
  // Only root may give a file away, but anyone may give it a group of theirs.
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(ignoring(...NOT_SETTABLE));
  await file.chmod(mode & 0o7777).catch(ignoring(...NOT_SETTABLE));
}

/** Makes a system error name the file that the caller knows, in place of the temporary one. */
function withCallersPath(thrown: unknown, temporary: string, path: string): unknown {
  const error = thrown as NodeJS.ErrnoException | undefined;
  if (error?.path !== temporary) return thrown;
  // The message of a failed rename has both names already.
  if (error.syscall !== 'open') return Object.assign(error, { path });
  const [message, stack] = [error.message, error.stack].map((text) => text?.replace(temporary, () => path));
  return Object.assign(error, { message, stack, path });
}
