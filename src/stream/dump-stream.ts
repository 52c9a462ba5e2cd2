import { dumps } from '../pickle.js';
import type { WithSchema } from '../registry/schema.js';
import { checkOptionNames } from '../wire/option-names.js';
import { chooseProtocol, type DumpOptions } from '../write/options.js';
import { checkSequence, startIteration } from './iteration.js';

/** How to write a stream. */
export interface DumpStreamOptions extends DumpOptions {
  /** Makes the stream fail with the signal's reason, and closes the source of the values. */
  signal?: AbortSignal;
}

/**
 * A stream with one chunk for each value: its pickle. A value is taken only when the reader asks for more.
 * The stream fails with a `PicklingError` at a value that can't be pickled.
 *
 * @example
 * await pipeline(dumpStream([{ id: 1 }, { id: 2 }]), createWriteStream('readings.pkl'));
 */
export function dumpStream<Input = unknown>(
  values: Iterable<NoInfer<Input>> | AsyncIterable<NoInfer<Input>> | ReadableStream<NoInfer<Input>>,
  options: DumpStreamOptions & WithSchema<Input> = {},
): ReadableStream<Uint8Array<ArrayBuffer>> {
  checkSequence(values, 'dumpStream takes an iterable of values');
  checkOptionNames(options, 'dumpStream');
  chooseProtocol(options);
  const { signal } = options;
  const iteration = startIteration(values);
  let output: ReadableStreamDefaultController;
  let isOpen = true;

  async function release(reason?: unknown): Promise<void> {
    isOpen = false;
    signal?.removeEventListener('abort', abort);
    await iteration.close(reason).catch(() => {});
  }

  function fail(reason: unknown): void {
    output.error(reason);
    release(reason);
  }

  function abort(): void {
    fail(signal?.reason);
  }

  return new ReadableStream(
    {
      start(controller) {
        output = controller;
        if (signal?.aborted) abort();
        else signal?.addEventListener('abort', abort);
      },
      async pull() {
        try {
          const { done, value } = await iteration.next();
          if (!isOpen) return;
          if (!done) return output.enqueue(dumps(value as Input, options));
          output.close();
          release();
        } catch (error) {
          if (isOpen) fail(error);
        }
      },
      // The source may be waiting for a value that never comes, so this does not wait for it.
      cancel: (reason) => void release(reason ?? null),
    },
    { highWaterMark: 0 },
  );
}
