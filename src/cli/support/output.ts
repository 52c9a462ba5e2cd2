// Where a command's output goes: to the file that OUT names, or to standard output for `-`.
import { fstatSync } from 'node:fs';
import { writeChunks } from '../../node/atomic.js';
import { ignoring } from '../../node/errno.js';
import { asBytes, type Chunks, writeOutputFile } from '../../node/write-output.js';
import { writeOut } from './terminal.js';

/** Writes to standard output for `-`, and otherwise replaces the file once all of it is written. */
export async function writeOutput(out: string, chunks: Chunks): Promise<void> {
  // A reader that has had enough, as `head` does, is no failure.
  if (out !== '-') return writeOutputFile(out, chunks).catch(ignoring('EPIPE'));
  // Node's own stream does not notice when a full disk takes only part of the last chunk.
  if (fstatSync(process.stdout.fd).isFile()) return writeChunks(process.stdout.fd, asBytes(chunks));
  return writeOut(notBinary(chunks));
}

/** A terminal would obey the control characters in raw bytes. */
async function* notBinary(chunks: Chunks): AsyncGenerator<string | Uint8Array, void> {
  for await (const chunk of chunks) {
    if (typeof chunk !== 'string' && process.stdout.isTTY)
      throw new Error('the output is binary and not for a terminal; name a file, or pipe it');
    yield chunk;
  }
}
