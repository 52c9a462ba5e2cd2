import { createReader } from '../inspect/create-reader.js';
import { inputBytes, refuseThenable } from '../read/checks.js';
import type { LoadOptions } from '../read/options.js';
import type { Reader } from '../read/reader.js';
import type { BytesLike } from '../wire/bytes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { checkSequence, nextUnlessAborted, startIteration } from './iteration.js';

/** Bytes that come in chunks: a web stream, a Node stream or any iterable. */
export type ByteStream = ReadableStream<BytesLike> | AsyncIterable<BytesLike> | Iterable<BytesLike>;

/** How to read a stream. The `limits` hold for each pickle in it. */
export interface LoadStreamOptions<Output = unknown> extends LoadOptions<Output> {
  /** Ends the reading with the signal's reason, also while it waits for a chunk. */
  signal?: AbortSignal;
}

/**
 * Yields the value of each pickle in a stream as soon as its last byte arrives. Leaving early closes the source.
 *
 * @example
 * for await (const reading of loadStream(createReadStream('readings.pkl'))) console.log(reading);
 * @throws `UnpicklingError` at a pickle that is damaged or cut short, after the values before it.
 */
export function loadStream<Output = unknown>(
  source: ByteStream,
  options?: LoadStreamOptions<Output>,
): AsyncGenerator<NoInfer<Output>, void> {
  checkSequence(source, 'loadStream takes a stream or an iterable of chunks');
  checkOptionNames(options, 'loadStream');
  const reader = createReader(new Uint8Array(0), options ?? {});
  return readChunks(source, reader, options?.signal) as AsyncGenerator<Output, void>;
}

async function* readChunks(source: ByteStream, reader: Reader, signal?: AbortSignal): AsyncGenerator<unknown, void> {
  const iteration = startIteration(source);
  try {
    for (;;) {
      const { done, value } = await nextUnlessAborted(iteration, signal);
      if (done) break;
      if (!reader.feed(inputBytes(value))) continue;
      while (!reader.isIdle) {
        const result = reader.read();
        if (!result) break;
        yield refuseThenable(result.value);
        signal?.throwIfAborted();
      }
    }
    if (!reader.isIdle) throw reader.cutShort();
  } finally {
    // A failure to close must not hide why the reading ended, and after an abort the source may never answer.
    const closing = iteration.close(signal?.reason).catch(() => {});
    if (!signal?.aborted) await closing;
  }
}
