import { extname } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import { dump } from '../pickle.js';
import { type SigningKeys, secretsIn } from '../sign/signature.js';
import type { DumpOptions } from '../write/options.js';
import { type Chunks, slices, writeAtomically } from './atomic.js';
import { signatureOf } from './signed.js';

/** How to write a file. */
export interface DumpFileOptions extends DumpOptions {
  /** Signs the file, so that `loadFile` with the same key can tell whether it has changed. */
  key?: SigningKeys;
  /** Stops the writing, and leaves the old file. */
  signal?: AbortSignal;
}

const GZIP = ['.gz', '.gzip'];
/** A reader that goes by the name, as pandas does, would fail on a bare pickle in one of these. */
const UNWRITTEN = '.bz2 .xz .lzma .zst .zstd .lz4 .z .zlib .br .zip .7z .npz .tar .tgz .tbz2 .txz'.split(' ');

/** Writes a pickle to a file, atomically and durably. A name that ends in `.gz` gets gzip. */
export async function dumpFile(path: string | URL, value: unknown, options: DumpFileOptions = {}): Promise<void> {
  const name = path instanceof URL ? fileURLToPath(path) : path;
  const isGzip = wantsGzip(name);
  const secrets = secretsIn(options);
  const pickle: Uint8Array[] = [];
  dump(value, { write: (chunk) => pickle.push(...slices(chunk)) }, options);
  const stored = isGzip ? gzipped(pickle) : pickle;
  await writeAtomically(name, untilAborted(secrets ? signed(stored, secrets) : stored, options.signal));
}

/** Throws for a name that promises another compression. */
export function wantsGzip(path: string): boolean {
  const extension = /\.tar\.gz$/i.test(path) ? '.tar' : extname(path).toLowerCase();
  if (!UNWRITTEN.includes(extension)) return GZIP.includes(extension);
  throw new TypeError(`picklekit can't write ${extension} files; end the name in .gz for gzip, or in .pkl`);
}

export async function* gzipped(
  chunks: Iterable<Uint8Array> | AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Uint8Array> {
  // An error reaches the reader through the last stream, which leaves the callback nothing to do.
  yield* pipeline(Readable.from(chunks), createGzip({ chunkSize: 2 ** 18 }), () => {});
}

/** The signature covers the stored bytes, so that it is checked before even the decompressor sees them. */
async function* signed(chunks: Chunks, keys: SigningKeys): AsyncGenerator<Uint8Array> {
  // Copies, since a view of the value could change between being signed and being written.
  const copies: Uint8Array[] = [];
  for await (const chunk of chunks) copies.push(new Uint8Array(chunk));
  yield signatureOf(copies, keys);
  yield* copies;
}

async function* untilAborted(chunks: Chunks, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    yield chunk;
  }
  signal?.throwIfAborted();
}
