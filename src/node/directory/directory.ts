import { mkdir, open, rename, unlink } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { type Backend, damaged } from '../../store/backend.js';
import { TaskQueues } from '../../store/task-queues.js';
import { encodeUtf8 } from '../../wire/text.js';
import { syncFolder, withFile, writeChunks } from '../atomic.js';
import { ignoring } from '../errno.js';
import { absolutePath, pathFrom } from '../paths.js';
import { checksumOf, EntryFile, encodeHeader, sha256 } from './entry-file.js';
import { asPruner, asWriter, namesIn, sweep } from './work-folder.js';

const ENTRY_SUFFIX = '.entry.pkl';
const WORK_SUFFIX = '.entry.tmp';
/** At most this many entries are worked on at once, so that thousands of calls do not run out of open files. */
const QUEUE_COUNT = 64;

const queues = /* @__PURE__ */ new TaskQueues();

/**
 * A backend with one file for each entry, which several processes may use at once. The folder is made when needed.
 *
 * @example
 * const store = new Store(directory('cache'));
 */
export function directory(path: string | URL): Backend {
  const folder = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof folder !== 'string' || folder === '') throw new TypeError('directory takes the path of a folder');
  return new Directory(absolutePath(folder));
}

/** A hash is a safe name on every file system, whatever the key's length, case and characters. */
function idOf(key: string): string {
  return sha256(encodeUtf8(key));
}

function enqueue<T>(id: string, action: (id: string) => Promise<T>): Promise<T> {
  return queues.run(String(Number.parseInt(id.slice(0, 2), 16) % QUEUE_COUNT), () => action(id));
}

class Directory implements Backend {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return enqueue(idOf(key), (id) => this.#withEntry(id, (entry) => (entry.isExpired ? undefined : entry.bytes())));
  }

  set(key: string, bytes: Uint8Array, ttl: number): Promise<void> {
    const checksum = checksumOf(bytes);
    return enqueue(idOf(key), async (id) => {
      await mkdir(this.#folder, { recursive: true });
      const write = (): Promise<boolean | undefined> =>
        asWriter(this.#path(id, WORK_SUFFIX), async (file, path) => {
          await writeChunks(file.fd, [encodeHeader({ key, expires: Date.now() + ttl, checksum }), bytes]);
          await file.sync();
          await file.close();
          return rename(path, this.#path(id, ENTRY_SUFFIX)).then(() => true, ignoring('ENOENT'));
        });
      // The file is gone only if a sweep took this process for dead, as one in another container may.
      while (!(await write()));
      await syncFolder(this.#folder);
    });
  }

  has(key: string): Promise<boolean> {
    return enqueue(idOf(key), (id) => this.#isLive(id));
  }

  delete(key: string): Promise<boolean> {
    return enqueue(idOf(key), async (id) => {
      const wasLive = await this.#isLive(id).catch(ignoring('damaged'));
      if (!(await this.#remove(id))) return false;
      await syncFolder(this.#folder);
      return wasLive ?? true;
    });
  }

  touch(key: string, ttl: number): Promise<boolean> {
    const renew = async (entry: EntryFile): Promise<boolean> => {
      if (entry.isExpired) return false;
      await entry.setExpiry(Date.now() + ttl);
      return true;
    };
    return enqueue(idOf(key), async (id) => {
      if (!(await this.#isLive(id))) return false;
      return (await asWriter(this.#path(id, WORK_SUFFIX), () => this.#withEntry(id, renew, 'r+'))) ?? false;
    });
  }

  async keys(): Promise<string[]> {
    const keys = await this.#mapIds(ENTRY_SUFFIX, (id) =>
      this.#withEntry(id, (entry) => (entry.isExpired ? undefined : entry.header.key)),
    );
    return keys.filter((key) => key !== undefined);
  }

  async clear(): Promise<void> {
    await this.#sweep();
    const removed = await this.#mapIds(ENTRY_SUFFIX, (id) => this.#remove(id));
    if (removed.length > 0) await syncFolder(this.#folder);
  }

  async prune(): Promise<number> {
    await this.#sweep();
    const removed = await this.#mapIds(ENTRY_SUFFIX, async (id) => {
      // Nobody can tell when a damaged entry expires, so it stays.
      const isExpired = async (): Promise<boolean> =>
        (await this.#withEntry(id, (entry) => entry.isExpired).catch(ignoring('damaged'))) ?? false;
      return (await isExpired()) && asPruner(this.#path(id, WORK_SUFFIX), this.#path(id, ENTRY_SUFFIX), isExpired);
    });
    return removed.filter(Boolean).length;
  }

  #path(id: string, suffix: string): string {
    return pathFrom(this.#folder, id + suffix);
  }

  /** Runs the action for each of the store's own names that has the suffix, in batches. */
  async #mapIds<T>(suffix: string, action: (id: string) => Promise<T>): Promise<T[]> {
    const names = (await namesIn(this.#folder)).filter((name) => name.endsWith(suffix));
    const ids = names.map((name) => name.slice(0, -suffix.length)).filter((id) => /^[0-9a-f]{64}$/.test(id));
    const results: T[] = [];
    for (let start = 0; start < ids.length; start += QUEUE_COUNT) {
      results.push(...(await Promise.all(ids.slice(start, start + QUEUE_COUNT).map((id) => enqueue(id, action)))));
    }
    return results;
  }

  async #sweep(): Promise<void> {
    await this.#mapIds(WORK_SUFFIX, (id) => sweep(this.#path(id, WORK_SUFFIX)));
  }

  async #isLive(id: string): Promise<boolean> {
    return (await this.#withEntry(id, (entry) => !entry.isExpired)) ?? false;
  }

  async #remove(id: string): Promise<boolean> {
    return (await unlink(this.#path(id, ENTRY_SUFFIX)).then(() => true, ignoring('ENOENT'))) ?? false;
  }

  /** Runs the action on the entry's open file. Gives `undefined` if there is no such file. */
  #withEntry<T>(id: string, action: (entry: EntryFile) => T | Promise<T>, flags = 'r'): Promise<T | undefined> {
    const path = this.#path(id, ENTRY_SUFFIX);
    return withFile(open(path, flags), async (file) => {
      const entry = await EntryFile.read(file);
      if (!entry) throw damaged(`the header of ${path} is damaged`);
      if (idOf(entry.header.key) !== id) throw damaged(`${path} was written for another key`);
      return action(entry);
    }).catch(ignoring('ENOENT'));
  }
}
