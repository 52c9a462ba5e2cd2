import type { Call, Reply } from '../protocol.js';
import type { Methods } from '../worker/main.js';

type Result<Name extends keyof Methods> = Awaited<ReturnType<Methods[Name]>>;

/** A worker, called like an object. */
export class Remote {
  onProgress: (share: number) => void = () => {};
  readonly #worker = new Worker('worker.js');
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  #lastId = 0;
  #failure: Error | undefined;

  /** The signal ends the worker at once, whatever it is doing. Calls that are under way then never settle. */
  constructor(signal: AbortSignal) {
    signal.addEventListener('abort', () => {
      this.#worker.terminate();
      this.#waiting.clear();
    });
    this.#worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.#receive(data));
    this.#worker.addEventListener('error', ({ message }) => {
      this.#failure = new Error(message ?? 'the viewer could not start its worker');
      for (const { reject } of this.#waiting.values()) reject(this.#failure);
    });
  }

  call<Name extends keyof Methods>(method: Name, ...args: Parameters<Methods[Name]>): Promise<Result<Name>> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      const id = ++this.#lastId;
      this.#waiting.set(id, { resolve, reject });
      this.#worker.postMessage({ id, method, args } satisfies Call);
    });
  }

  #receive(reply: Reply): void {
    if ('progress' in reply) {
      this.onProgress(reply.progress);
      return;
    }
    const caller = this.#waiting.get(reply.id);
    this.#waiting.delete(reply.id);
    if ('error' in reply) caller?.reject(new Error(reply.error));
    else caller?.resolve(reply.result as never);
  }
}

/** Runs a task one at a time. Calls made meanwhile become one more run, so that a worker never has a backlog. */
export function coalesced(task: () => Promise<void>): () => Promise<void> {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await task();
      }
    } finally {
      isRunning = false;
    }
  };
}
