// Text on its way to a person: coloured, and written no faster than it is read.

import { escapeText } from '../../inspect/text.js';
import type { Chunks } from '../../node/write-output.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

/** The name of a colour or a weight. */
export type Style = keyof typeof STYLES;

/** A function for each style, which gives the text back unchanged where there is to be no colour. */
export type Palette = Readonly<Record<Style, (text: string) => string>>;

/** Colour is for terminals. `NO_COLOR` turns it off, and otherwise `FORCE_COLOR` decides. */
export function paletteFor(stream: { isTTY?: boolean } = process.stdout): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb';
  const painters = Object.entries(STYLES).map(([style, code]) => [
    style,
    (text: string) => (isWanted && !NO_COLOR && text ? `\x1b[${code}m${text}\x1b[0m` : text),
  ]);
  return Object.fromEntries(painters);
}

/** Writes to standard output, and takes the next chunk only when the last has gone. */
export async function writeOut(chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    // After a failure there is no draining: the stream's error ends the program.
    if (!process.stdout.write(chunk)) await new Promise((resolve) => process.stdout.once('drain', resolve));
  }
}

const BATCH_LENGTH = 1 << 16;

/** Writes small pieces to standard output in batches. If making them fails, those before are still written. */
export function writeText(pieces: Iterable<string>): Promise<void> {
  return writeOut(batches(pieces, ''));
}

/** The same, with a line break after each. */
export function writeLines(lines: Iterable<string>): Promise<void> {
  return writeOut(batches(lines, '\n'));
}

function* batches(pieces: Iterable<string>, ending: string): Generator<string, void> {
  let batch = '';
  try {
    for (const piece of pieces) {
      batch += piece + ending;
      if (batch.length < BATCH_LENGTH) continue;
      yield batch;
      batch = '';
    }
  } catch (error) {
    yield batch;
    throw error;
  }
  yield batch;
}

/** Tells the user of something that is no failure, on standard error. */
export function writeNotice(message: string): void {
  process.stderr.write(`picklekit: ${escapeText(message)}\n`);
}
