import { Pickler } from '../pickle.js';
import type { EncodeOptions } from './encoders.js';
import { PieceJoiner } from './small-pieces.js';

/** Pickles that shared a memo still do. */
export async function* encodePickles(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const { protocol, sharedMemo } = options;
  const chunks: Uint8Array[] = [];
  const sink = { write: (chunk: Uint8Array) => chunks.push(chunk) };
  const shared = new Pickler(sink, { protocol });
  const joiner = new PieceJoiner();
  for await (const value of values) {
    (sharedMemo ? shared : new Pickler(sink, { protocol })).dump(value);
    for (const chunk of joiner.add(chunks.splice(0))) yield chunk;
  }
  yield* joiner.flush();
}
