// Paths as the system resolves them. Node's `resolve` and `join` cancel `link/..` as text, where the system follows
// the link first and so arrives in another folder.
import { readlink, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { ignoring } from './errno.js';

/** Where Linux lists the open descriptors of a process, and where macOS and the BSDs list one's own. */
const DESCRIPTOR_FOLDER = /^(\/proc\/\d+)(?:\/task\/\d+)?\/fd$|^\/dev\/fd$/;

/** Where a path leads, once its symbolic links are followed. */
export type Destination =
  { kind: 'name'; path: string } | { kind: 'own descriptor'; descriptor: number } | { kind: 'foreign descriptor' };

/** The path that `path` means for someone who stands in the folder. */
export function pathFrom(folder: string, path: string): string {
  // Windows itself cancels `..` as text.
  if (process.platform === 'win32') return resolve(folder, path);
  return isAbsolute(path) ? path : `${folder.replace(/\/$/, '')}/${path}`;
}

/** A path that keeps its meaning when the working folder changes. */
export function absolutePath(path: string): string {
  return pathFrom(isAbsolute(path) ? '' : process.cwd(), path);
}

/** Follows links to a name, which need not exist yet, or to an open descriptor, as from `/dev/stdout`. */
export async function destinationOf(path: string): Promise<Destination> {
  const folder = dirname(path);
  const [isDescriptor, owner] = DESCRIPTOR_FOLDER.exec(await realpath(folder).catch(() => '')) ?? [];
  if (isDescriptor && /^\d+$/.test(basename(path))) {
    const isOwn = owner === undefined || owner === (await realpath('/proc/self'));
    return isOwn ? { kind: 'own descriptor', descriptor: Number(basename(path)) } : { kind: 'foreign descriptor' };
  }
  const target = await readlink(path).catch(ignoring('ENOENT', 'EINVAL'));
  return target === undefined ? { kind: 'name', path } : destinationOf(pathFrom(folder, target));
}
