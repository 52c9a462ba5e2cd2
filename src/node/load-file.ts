import type { ExtractedPickle } from '../files/extract.js';
import { Job } from '../files/job.js';
import type { ExtractOptions, LoadAnyOptions, LoadedAny } from '../files/options.js';
import { type Medium, memoryMedium, Source } from '../files/source.js';
import { loadSource, valuesOf } from '../files/values.js';
import { type SigningKeys, secretsIn } from '../sign/signature.js';
import { OpenFile } from './open-file.js';

/** How to read a file. */
export interface LoadFileOptions<Output = unknown> extends LoadAnyOptions<Output> {
  /** The key that `dumpFile` signed the file with, or several to try. The signature is checked before anything is parsed. */
  key?: SigningKeys;
}

/** A smaller checkpoint is read whole, and so checked whole. */
const LAZY_FROM = 2 ** 25;

/** What is parsed has to be what was checked, so a signed file is read once, into memory. */
async function verified(signed: Source, keys: SigningKeys): Promise<Medium> {
  const { verifyInPlace } = await import('./signed.js');
  return memoryMedium(verifyInPlace(await signed.take(0, signed.size, 'the signed file'), keys));
}

/** The file as a source, which is good until the file is closed. */
async function openSource(path: string | URL, options: LoadFileOptions): Promise<[Source, OpenFile]> {
  const job = new Job(options);
  const keys = secretsIn(options);
  const file = await OpenFile.open(path);
  try {
    const source = Source.open(job, file.isSeekable ? file : await file.drain(job));
    return [keys ? await source.decode((signed) => verified(signed, keys)) : source, file];
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Reads a file or a named pipe, in any form that `loadAny` opens. The result does not depend on the file afterwards. */
export async function loadFile<Output = unknown, All extends boolean = false>(
  path: string | URL,
  options?: LoadFileOptions<Output> & { all?: All },
): Promise<NoInfer<LoadedAny<Output, All>>> {
  const [source, file] = await openSource(path, options ?? {});
  try {
    return (await loadSource(source)) as LoadedAny<Output, All>;
  } finally {
    await file.close();
  }
}

/** Each value in a file, as it is asked for. A large checkpoint's tensors stay in the file until they are looked at. */
export async function* readValues(path: string, options: LoadFileOptions = {}): AsyncGenerator<unknown, void> {
  const [source, file] = await openSource(path, options);
  source.job.isLazy = source.size > LAZY_FROM;
  try {
    for await (const value of valuesOf(source)) {
      yield value;
      source.job.budget.reset();
    }
  } finally {
    await file.close();
  }
}

/** `extractPickles` for a file, of which only the pickles are read. */
export async function readPickles(path: string, options: ExtractOptions = {}): Promise<ExtractedPickle[]> {
  const { extractFrom } = await import('../files/extract.js');
  const [source, file] = await openSource(path, { ...options, copy: false });
  try {
    return await extractFrom(source);
  } finally {
    await file.close();
  }
}
