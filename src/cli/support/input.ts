// FILE or `-`.

import type { ExtractedPickle } from '../../files/extract.js';
import { Job } from '../../files/job.js';
import type { ExtractOptions, LoadAnyOptions } from '../../files/options.js';
import { memoryMedium, Source } from '../../files/source.js';
import { valuesOf } from '../../files/values.js';
import { DEFAULT_MAX_BYTES } from '../../limits/budget.js';
import { readPickles, readValues } from '../../node/load-file.js';
import type { LoadOptions } from '../../read/options.js';
import { LimitError } from '../../wire/errors.js';

/** All the bytes of a file, or for `-` of standard input, as they are. */
export async function readInput(file: string, { limits }: LoadOptions = {}): Promise<Uint8Array> {
  const { createReadStream } = await import('node:fs');
  const { maxBytes = DEFAULT_MAX_BYTES } = limits ?? {};
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      if (size > maxBytes) throw new LimitError('maxBytes', `the input is longer than ${maxBytes} bytes`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw Object.assign(error as Error, { path: file });
  }
  return Buffer.concat(chunks);
}

/** The value of each pickle in a file, in standard input for `-`, or in bytes that have been read already. */
export async function* valuesIn(input: string | Uint8Array, options: LoadAnyOptions): AsyncGenerator<unknown, void> {
  if (typeof input === 'string' && input !== '-') yield* readValues(input, options);
  else {
    const bytes = typeof input === 'string' ? await readInput(input, options) : input;
    yield* valuesOf(Source.open(new Job(options), memoryMedium(bytes)));
  }
}

/** The bytes of the pickles in a file, or for `-` in standard input, out of their wrappers and containers. */
export async function picklesIn(file: string, options: ExtractOptions): Promise<ExtractedPickle[]> {
  if (file !== '-') return readPickles(file, options);
  const { extractPickles } = await import('../../files/load-any.js');
  return extractPickles(await readInput(file, options), options);
}

/** Each value, and whether it is the only one. A failure in the second still lets the first through. */
export async function* withCompany(
  values: AsyncIterable<unknown>,
): AsyncGenerator<{ value: unknown; isAlone: boolean }, void> {
  const held: unknown[] = [];
  let count = 0;
  try {
    for await (const value of values) {
      if (++count === 1) held.push(value);
      else for (const next of [...held.splice(0), value]) yield { value: next, isAlone: false };
    }
  } catch (error) {
    if (held.length > 0) yield { value: held[0], isAlone: false };
    throw error;
  }
  if (held.length > 0) yield { value: held[0], isAlone: true };
}
