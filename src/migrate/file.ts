import { constants } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { deflateSync, gunzipSync, gzipSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { DEFAULT_MAX_BYTES } from '../limits/budget.js';
import { destinationOf } from '../node/paths.js';
import { signatureOf, verifyInPlace } from '../node/signed.js';
import { writeOutputFile } from '../node/write-output.js';
import type { SigningKeys } from '../sign/signature.js';
import { concatBytes, viewBytes } from '../wire/bytes.js';
import { LimitError, messageOf } from '../wire/errors.js';
import { type Disguise, sniff } from '../wire/sniff.js';
import type { Outcome, Rewriter } from './rewrite.js';

interface FileOptions {
  keys: SigningKeys | undefined;
  dryRun?: boolean;
  maxBytes?: number;
}

interface Codec {
  expand(bytes: Uint8Array, options: ZlibOptions): unknown;
  compress(bytes: Uint8Array): Uint8Array;
}

const CODECS: Partial<Record<Disguise, Codec>> = {
  gzip: { expand: gunzipSync, compress: gzipSync },
  zlib: { expand: inflateSync, compress: deflateSync },
};
/** What `loadFile` opens and nothing here can write back. */
const UNWRITTEN: readonly unknown[] = ['bzip2', 'xz', 'zstd', 'lz4', 'zip', 'npy', 'base64'];

/** Replaces the file if it holds something old, and otherwise does not touch it. */
export async function migrateFile(path: string, rewriter: Rewriter, options: FileOptions): Promise<Outcome> {
  const { keys, dryRun, maxBytes = DEFAULT_MAX_BYTES } = options;
  if (/[0-9a-f]{64}\.entry\.pkl$/.test(path)) throw new Error("it is a store's entry, which migrates as it is read");
  const before = await stat(path, { bigint: true });
  if (!before.isFile() || (await destinationOf(path)).kind !== 'name') throw new Error('it is not a regular file');
  const stored = viewBytes(await readFile(path));
  const packed = keys ? verifyInPlace(stored, keys) : stored;
  const disguise = sniff(packed);
  const codec = disguise && CODECS[disguise];
  let outcome: Outcome;
  try {
    outcome = rewriter.rewrite(codec ? expand(codec, packed, maxBytes) : packed);
  } catch (cause) {
    if (!UNWRITTEN.includes(disguise) || (cause as { code?: string }).code !== 'not-a-pickle') throw cause;
    throw new Error(`it is ${disguise} data, and only bare, gzip and zlib pickles can be written back`, { cause });
  }
  if (dryRun || !hasChanged(outcome)) return outcome;

  const pickles = concatBytes(outcome.chunks);
  const body = codec ? codec.compress(pickles) : pickles;
  const now = await stat(path, { bigint: true });
  if (now.mtimeNs !== before.mtimeNs || now.size !== before.size || now.ino !== before.ino) {
    throw new Error('something else has changed it meanwhile');
  }
  await writeOutputFile(path, keys ? [signatureOf([body], keys), body] : [body]);
  return outcome;
}

export function hasChanged({ upgraded, renamed }: Outcome): boolean {
  return upgraded.size + renamed.size > 0;
}

function expand(codec: Codec, packed: Uint8Array, maxBytes: number): Uint8Array {
  let result: { buffer: Uint8Array; engine: { bytesWritten: number } };
  try {
    const maxOutputLength = Math.min(Math.max(maxBytes, 1), constants.MAX_LENGTH);
    result = codec.expand(packed, { info: true, maxOutputLength }) as typeof result;
  } catch (cause) {
    if (cause instanceof RangeError) throw new LimitError('maxBytes', `it expands to more than ${maxBytes} bytes`);
    throw new Error(`its compression is damaged: ${messageOf(cause)}`, { cause });
  }
  // zlib passes over what follows without a word, and it would be lost.
  if (result.engine.bytesWritten < packed.length) throw new Error('other data follows its compressed pickles');
  return viewBytes(result.buffer);
}
