// OUT or `-`.
import { writeAtomically } from '../../node/atomic.js';
import { type Chunks, writeOut } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes to standard output for `-`, and otherwise replaces the file once all of it is written. */
export function writeOutput(out: string, chunks: Chunks): Promise<void> {
  return out === '-' ? writeOut(notBinary(chunks)) : writeOutputFile(out, chunks);
}

/** An interruption waits until the temporary file is gone. Before the first chunk there is none, so it need not. */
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

async function* asBytes(chunks: Chunks): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of chunks) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}

/** A terminal would obey the control characters in raw bytes. */
async function* notBinary(chunks: Chunks): AsyncGenerator<string | Uint8Array, void> {
  for await (const chunk of chunks) {
    if (typeof chunk !== 'string' && process.stdout.isTTY)
      throw new Error('the output is binary and not for a terminal; name a file, or pipe it');
    yield chunk;
  }
}
