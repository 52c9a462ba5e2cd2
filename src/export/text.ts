// What `toJSON` and `toCSV` share.
import { availableHeap } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { LimitError } from '../wire/errors.js';

/** How to convert to text. */
export interface TextOptions {
  /** `maxExpansion` bounds the output for each byte of data, above a floor of 64 MiB. 256 by default. */
  limits?: Pick<Limits, 'maxExpansion'>;
}

/** V8's strings end just short of this. */
const LONGEST_TEXT = 2 ** 29 - 32;

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** The text of a chunk from one of the text encoders, which never split a character. */
export function decodeChunk(chunk: Uint8Array): string {
  return decoder.decode(chunk);
}

/** The chunks as one string, or a `LimitError` where the engine could not hold that. */
export function joinChunks(chunks: Iterable<Uint8Array>): string {
  const parts: string[] = [];
  let length = 0;
  for (const chunk of chunks) {
    parts.push(decodeChunk(chunk));
    length += parts[parts.length - 1].length;
    // The parts and the whole are there at once, at up to two bytes a character.
    const longest = parts.length > 1 ? Math.floor(Math.min(LONGEST_TEXT, availableHeap() / 4)) : LONGEST_TEXT;
    if (length > longest)
      throw new LimitError('engine', `the text is longer than ${longest} characters; exportAs can stream it`);
  }
  return parts.join('');
}
