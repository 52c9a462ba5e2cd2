import { inputBytes } from '../read/checks.js';
import type { BytesLike } from '../wire/bytes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { ByteRange, blobMedium, memoryMedium } from './byte-range.js';
import type { ExtractedPickles } from './extract.js';
import { Job } from './job.js';
import type { ExtractOptions, LoadAnyOptions, LoadedAny } from './options.js';
import { type Layer, outermost } from './parts.js';
import { loadLayer, type NamedValue, valuesOf } from './values.js';

function open(input: BytesLike | Blob, options: LoadAnyOptions): Layer {
  // By its tag, since a Blob may come from another realm.
  const isBlob = /^\[object (Blob|File)]$/.test(Object.prototype.toString.call(input));
  return outermost(
    ByteRange.open(new Job(options), isBlob ? blobMedium(input as Blob) : memoryMedium(inputBytes(input))),
  );
}

/** Reads every pickle in the input, whatever wrapper or container it is in, and gives their values in order. */
export function loadAny<Output = unknown>(
  input: BytesLike | Blob,
  options: LoadAnyOptions<Output> & { all: true },
): Promise<NoInfer<Output>[]>;
/**
 * Reads a pickle in any wrapper or container, which it tells by content: gzip, zlib, bzip2, xz, lzma, zstd, lz4, base64,
 * hex, `b'…'`, zip, tar, .npy, .npz, joblib and PyTorch. The pandas, SciPy and PyTorch registries are on, unless `exact` is.
 *
 * @example
 * const response = await fetch('/models/prices.pkl.gz');
 * const prices = await loadAny<Record<string, number>>(await response.blob());
 * @throws UnpicklingError if the input is damaged, passes a limit, or is something else, which the message then names.
 */
export function loadAny<Output = unknown, All extends boolean = false>(
  input: BytesLike | Blob,
  options?: LoadAnyOptions<Output> & { all?: All },
): Promise<NoInfer<LoadedAny<Output, All>>>;
export async function loadAny(input: BytesLike | Blob, options: LoadAnyOptions = {}): Promise<unknown> {
  checkOptionNames(options, 'loadAny');
  return loadLayer(open(input, options ?? {}));
}

/** Each value in the input as it is asked for, with the name of the member that it is in. */
export function namedValuesIn(input: BytesLike | Blob, options: LoadAnyOptions): AsyncGenerator<NamedValue, void> {
  return valuesOf(open(input, options));
}

/**
 * Every pickle inside the wrappers and containers that `loadAny` opens, as bytes for `scan` and `dis`. They may be views
 * of the input.
 *
 * @example
 * const { passed } = scan(await extractPickles(upload));
 * @throws UnpicklingError if the input is damaged or is something else. Its `pickles` has what could be recovered.
 */
export async function extractPickles(input: BytesLike | Blob, options: ExtractOptions = {}): Promise<ExtractedPickles> {
  checkOptionNames(options, 'extractPickles');
  const { extractFrom } = await import('./extract.js');
  return extractFrom(open(input, { ...options, copy: false }));
}
