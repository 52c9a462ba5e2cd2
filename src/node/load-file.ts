import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ByteRange, type Medium, memoryMedium } from '../files/byte-range.js';
import { Job } from '../files/job.js';
import type { LoadAnyOptions, LoadedAny } from '../files/options.js';
import { type Layer, outermost } from '../files/parts.js';
import { loadLayer } from '../files/values.js';
import { type SigningKeys, secretsIn } from '../sign/signature.js';
import { checkOptionNames } from '../wire/option-names.js';
import { OpenFile } from './open-file.js';

/** How to read a file. */
export interface LoadFileOptions<Output = unknown> extends LoadAnyOptions<Output> {
  /**
   * The key that `dumpFile` signed the file with, or several to try. The signature is checked before anything is parsed.
   * By default, the file is taken to be unsigned.
   */
  key?: SigningKeys;
}

/** Reads every pickle in a file, whatever wrapper or container it is in, and gives their values in order. */
export function loadFile<Output = unknown>(
  path: string | URL,
  options: LoadFileOptions<Output> & { all: true },
): Promise<NoInfer<Output>[]>;
/**
 * Reads a file or a named pipe, in any form that `loadAny` opens, or a shelf on `dbm.dumb`. The result does not depend
 * on the file afterwards.
 *
 * @example
 * const prices = await loadFile<Record<string, number>>('prices.pkl.gz');
 * @throws UnpicklingError if the file is damaged, passes a limit, or is something else, which the message then names.
 * @throws SignatureError if there is a `key`, and the file was not signed with it.
 */
export function loadFile<Output = unknown, All extends boolean = false>(
  path: string | URL,
  options?: LoadFileOptions<Output> & { all?: All },
): Promise<NoInfer<LoadedAny<Output, All>>>;
export async function loadFile(path: string | URL, options?: LoadFileOptions): Promise<unknown> {
  // Node takes bytes for a path too, but no path has a zero, and hardly a pickle lacks one.
  if (path instanceof Uint8Array && path.includes(0))
    throw new TypeError('loadFile takes a path; loadAny from picklekit/formats takes bytes');
  const { key: _, ...rest } = options ?? {};
  checkOptionNames(rest, 'loadFile');
  const { layer, close } = await openPath(path, options ?? {});
  try {
    return await loadLayer(layer);
  } finally {
    await close();
  }
}

/** A file's content, which is good until it is closed. */
export interface OpenedInput {
  readonly layer: Layer;
  close(): Promise<void>;
}

/** `mediumOf` says how a regular file is read, such as lazily. */
export async function openPath(
  path: string | URL,
  options: LoadFileOptions,
  mediumOf = (file: OpenFile): Medium => file,
): Promise<OpenedInput> {
  const job = new Job(options);
  const keys = secretsIn(options);
  // A signature covers one file, so no other may have a say in the value.
  const shelf = keys ? undefined : await findShelf(path instanceof URL ? fileURLToPath(path) : String(path), job);
  const file = await OpenFile.open(shelf?.dataPath ?? path);
  try {
    const source = ByteRange.open(job, file.isSeekable ? mediumOf(file) : await file.drain(job));
    return { layer: outermost(keys ? await verified(source, keys) : source, shelf?.index), close: () => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** What is parsed has to be what was checked, so a signed file is read once, into memory. */
export async function verified(file: ByteRange, keys: SigningKeys): Promise<ByteRange> {
  const { verifyInPlace } = await import('./signed.js');
  return file.decode(async (signed) =>
    memoryMedium(verifyInPlace(await signed.take(0, signed.size, 'the signed file'), keys)),
  );
}

/** A shelf `s` is the files `s.dat` and `s.dir`, and goes by any of these three names. */
async function findShelf(path: string, job: Job): Promise<{ dataPath: string; index: ByteRange } | undefined> {
  const stem = path.replace(/\.(dat|dir)$/, '');
  const [dataPath, indexPath] = [`${stem}.dat`, `${stem}.dir`];
  if ((stem === path && existsSync(path)) || !existsSync(dataPath) || !existsSync(indexPath)) return undefined;
  const [{ readFile, stat }, { isShelfIndex }] = await Promise.all([
    import('node:fs/promises'),
    import('../files/shelf.js'),
  ]);
  if (!(await stat(indexPath)).isFile()) return undefined;
  const index = ByteRange.beside(job, memoryMedium(await readFile(indexPath)));
  return isShelfIndex(await index.head()) ? { dataPath, index } : undefined;
}
