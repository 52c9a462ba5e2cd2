import { describe, isObject } from '../values/fields.js';

/** One way to go through a web stream, a Node stream or any iterable. */
export interface Iteration {
  next(): { done?: boolean; value?: unknown } | Promise<{ done?: boolean; value?: unknown }>;
  /** Tells the source that no more is wanted, also while `next` is waiting. */
  close(reason?: unknown): Promise<void>;
}

type Sequence = Partial<ReadableStream & AsyncIterable<unknown> & Iterable<unknown> & { destroy(): void }>;

/** Throws unless the source is a stream or an iterable. `expected` starts the error's message. */
export function checkSequence(source: unknown, expected: string): void {
  const isSequence =
    isObject(source) && ('getReader' in source || Symbol.asyncIterator in source || Symbol.iterator in source);
  if (!isSequence || ArrayBuffer.isView(source)) throw new TypeError(`${expected}, not ${describe(source)}`);
}

export function startIteration(source: object): Iteration {
  const sequence = source as Sequence;
  // Safari's streams are not iterable, and only a reader can cancel a read that is waiting.
  if (sequence.getReader) {
    const reader = (source as ReadableStream).getReader();
    return {
      next: () => reader.read(),
      close: (reason) => reader.cancel(reason).finally(() => reader.releaseLock()),
    };
  }
  const iterator = sequence[Symbol.asyncIterator]?.() ?? (source as Iterable<unknown>)[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    async close(reason) {
      // A Node stream's iterator would hear of `return` only after the next chunk.
      if (reason !== undefined) sequence.destroy?.();
      await iterator.return?.();
    },
  };
}

/** The next item, unless the signal comes first. `Promise.race` would leak a little with each item. */
export function nextUnlessAborted(
  iteration: Iteration,
  signal: AbortSignal | undefined,
): ReturnType<Iteration['next']> {
  if (!signal) return iteration.next();
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    (async () => iteration.next())()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}
