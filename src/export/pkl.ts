import { Pickler } from '../pickle.js';
import { concatBytes } from '../wire/bytes.js';
import type { EncodeOptions } from './encoders.js';

/** Each write has its cost, so chunks smaller than this are joined. */
const SMALL_CHUNK = 512;
const MOST_JOINED = 128;

/** Pickles that shared a memo still do. */
export async function* encodePickles(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const { protocol, sharedMemo } = options;
  const chunks: Uint8Array[] = [];
  const sink = { write: (chunk: Uint8Array) => chunks.push(chunk) };
  const shared = new Pickler(sink, { protocol });
  const small: Uint8Array[] = [];
  for await (const value of values) {
    (sharedMemo ? shared : new Pickler(sink, { protocol })).dump(value);
    for (const chunk of chunks.splice(0)) {
      const isSmall = chunk.length < SMALL_CHUNK;
      if (isSmall && small.push(chunk) < MOST_JOINED) continue;
      yield concatBytes(small.splice(0));
      if (!isSmall) yield chunk;
    }
  }
  yield concatBytes(small);
}
