import { writeAtomically } from './atomic.js';

/** Output in pieces. Text is written as UTF-8. */
export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes a command's output atomically. From the first chunk on, Ctrl-C waits until the temporary file is removed. */
export async function writeOutputFile(path: string, output: Chunks): Promise<void> {
  const chunks = asBytes(output);
  let next = await chunks.next();
  let signal: NodeJS.Signals | undefined;
  const interrupt = (name: NodeJS.Signals): void => {
    signal = name;
  };
  async function* untilInterrupted(): AsyncGenerator<Uint8Array, void> {
    for (; !next.done && !signal; next = await chunks.next()) yield next.value;
    if (signal) throw new Error('interrupted');
  }
  for (const name of SIGNALS) process.once(name, interrupt);
  try {
    await writeAtomically(path, untilInterrupted());
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    if (signal) process.kill(process.pid, signal);
    await chunks.return();
  }
}

export async function* asBytes(chunks: Chunks): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of chunks) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}
