// OUT or `-`.
import { type Chunks, writeOutputFile } from '../../node/write-output.js';
import { writeOut } from './terminal.js';

/** Writes to standard output for `-`, and otherwise replaces the file once all of it is written. */
export function writeOutput(out: string, chunks: Chunks): Promise<void> {
  return out === '-' ? writeOut(notBinary(chunks)) : writeOutputFile(out, chunks);
}

/** A terminal would obey the control characters in raw bytes. */
async function* notBinary(chunks: Chunks): AsyncGenerator<string | Uint8Array, void> {
  for await (const chunk of chunks) {
    if (typeof chunk !== 'string' && process.stdout.isTTY)
      throw new Error('the output is binary and not for a terminal; name a file, or pipe it');
    yield chunk;
  }
}
