import { inputBytes } from '../pickle.js';
import type { BytesLike } from '../wire/bytes.js';
import type { ExtractedPickle } from './extract.js';
import { Job } from './job.js';
import type { ExtractOptions, LoadAnyOptions, LoadedAny } from './options.js';
import { blobMedium, memoryMedium, Source } from './source.js';
import { loadSource } from './values.js';

function open(input: BytesLike | Blob, options: LoadAnyOptions): Source {
  // By its tag, since a Blob may come from another realm.
  const isBlob = /^\[object (Blob|File)]$/.test(Object.prototype.toString.call(input));
  return Source.open(new Job(options), isBlob ? blobMedium(input as Blob) : memoryMedium(inputBytes(input)));
}

/**
 * Reads a pickle in any wrapper or container, which it tells by content: gzip, zlib, bzip2, xz, lzma, zstd, lz4, base64,
 * zip, .npy, .npz, joblib and PyTorch. The pandas, SciPy and PyTorch registries are on, unless `exact` is.
 */
export async function loadAny<Output = unknown, All extends boolean = false>(
  input: BytesLike | Blob,
  options?: LoadAnyOptions<Output> & { all?: All },
): Promise<NoInfer<LoadedAny<Output, All>>> {
  return (await loadSource(open(input, options ?? {}))) as LoadedAny<Output, All>;
}

/** Every pickle inside the same wrappers and containers, as bytes for `scan` and `dis`. They may be views of the input. */
export async function extractPickles(
  input: BytesLike | Blob,
  options: ExtractOptions = {},
): Promise<ExtractedPickle[]> {
  const { extractFrom } = await import('./extract.js');
  return extractFrom(open(input, { ...options, copy: false }));
}
