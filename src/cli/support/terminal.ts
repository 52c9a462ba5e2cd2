// Text on its way to a person: escaped, coloured, and written no faster than it is read.

import { escapeUnit, HIDDEN } from '../../export/json-text.js';
import type { Chunks } from '../../node/write-output.js';

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The text with whatever a terminal would obey or hide spelled as Python's escapes. It is one line. */
export function escapeText(text: string): string {
  return text.replace(HIDDEN, (character) => {
    return SHORT_ESCAPES[character] ?? escapeUnit(character).replace('u00', 'x');
  });
}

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

/** A count with its thousands marked. `toLocaleString` would take longer to load than the rest of the program. */
export function formatCount(count: number | bigint): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A count and its noun: `1 item`, `2,000 items`. */
export function counted(count: number | bigint, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${Number(count) === 1 ? noun : plural}`;
}

/** A size such as `12 B` or `3.4 MiB`. */
export function formatSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB`;
}
