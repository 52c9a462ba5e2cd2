import { extname } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import { dump } from '../pickle.js';
import type { WithSchema } from '../registry/schema.js';
import { type SigningKeys, secretsIn } from '../sign/signature.js';
import { checkOptionNames } from '../wire/option-names.js';
import type { DumpOptions } from '../write/options.js';
import { type ByteChunks, slices, writeAtomically } from './atomic.js';
import { signatureOf } from './signed.js';

/** How to write a file. */
export interface DumpFileOptions extends DumpOptions {
  /** Signs the file, so that `loadFile` with the same key can tell whether it has changed. Unsigned by default. */
  key?: SigningKeys;
  /** Stops the writing, and leaves the old file. */
  signal?: AbortSignal;
}

const GZIP_EXTENSIONS = ['.gz', '.gzip'];
/** A reader that goes by the name, as pandas does, would fail on a bare pickle in one of these. */
const REFUSED_EXTENSIONS = '.bz2 .xz .lzma .zst .zstd .lz4 .z .zlib .br .zip .7z .tar .tgz .tbz2 .txz'.split(' ');

/**
 * Writes a pickle to a file, atomically and durably. A name that ends in `.gz` gets gzip.
 *
 * @example
 * await dumpFile('model.pkl.gz', { weights: [0.5, 0.25] });
 * @throws `PicklingError` for a value that can't be pickled, or the system's error. The old file then stays.
 */
export async function dumpFile<Input = unknown>(
  path: string | URL,
  value: NoInfer<Input>,
  options: DumpFileOptions & WithSchema<Input> = {},
): Promise<void> {
  // Python's `pickle.dump` takes them the other way round.
  if (typeof path !== 'string' && !(path instanceof URL))
    throw new TypeError('dumpFile takes the path first, and then the value');
  const secrets = secretsIn(options);
  const pickleOptions = secrets ? { ...options, key: undefined } : options;
  checkOptionNames(pickleOptions, 'dumpFile');
  const name = path instanceof URL ? fileURLToPath(path) : path;
  if (/\.npz$/i.test(name)) throw new TypeError("dumpFile can't write .npz files; exportAs(value, 'npz') makes one");
  const isGzip = wantsGzip(name);
  const pickle: Uint8Array[] = [];
  dump(value, { write: (chunk) => pickle.push(...slices(chunk)) }, pickleOptions);
  const stored = isGzip ? gzipped(pickle) : pickle;
  await writeAtomically(name, untilAborted(secrets ? signed(stored, secrets) : stored, options.signal));
}

/** Whether the file's name asks for gzip. Throws for a name that promises another compression. */
export function wantsGzip(path: string): boolean {
  const extension = /\.tar\.gz$/i.test(path) ? '.tar' : extname(path).toLowerCase();
  if (!REFUSED_EXTENSIONS.includes(extension)) return GZIP_EXTENSIONS.includes(extension);
  throw new TypeError(
    `picklekit can't write ${extension} files; end the name in .gz for gzip, or leave that ending out`,
  );
}

export async function* gzipped(
  chunks: Iterable<Uint8Array> | AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Uint8Array> {
  // An error reaches the reader through the last stream, which leaves the callback nothing to do.
  yield* pipeline(Readable.from(chunks), createGzip({ chunkSize: 2 ** 18 }), () => {});
}

/** The signature covers the stored bytes, so that it is checked before even the decompressor sees them. */
async function* signed(chunks: ByteChunks, keys: SigningKeys): AsyncGenerator<Uint8Array> {
  // Copies, since a view of the value could change between being signed and being written.
  const copies: Uint8Array[] = [];
  for await (const chunk of chunks) copies.push(new Uint8Array(chunk));
  yield signatureOf(copies, keys);
  yield* copies;
}

async function* untilAborted(chunks: ByteChunks, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    yield chunk;
  }
  signal?.throwIfAborted();
}
