// FILE or `-`, and the flags that say how to read it.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { LimitError } from '../../format/errors.js';
import type { ExtractedPickle } from '../../formats/extract.js';
import { Job } from '../../formats/job.js';
import type { ExtractOptions, LoadAnyOptions } from '../../formats/options.js';
import { memoryMedium, Source } from '../../formats/source.js';
import { valuesOf } from '../../formats/values.js';
import { readPickles, readValues } from '../../node/load-file.js';
import { DEFAULT_MAX_BYTES } from '../../read/budget.js';
import type { Limits, LoadOptions } from '../../read/options.js';

/** What commander makes of the flags that `addReadingFlags` adds. */
export type ReadingFlags = Pick<LoadOptions, 'encoding' | 'sharedMemo'> & Limits;

/** Reads a flag's value as a whole number, zero or more. */
export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

/** Reads a flag's value as bytes: `4096`, `64K`, `1.5GiB`. */
export function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text);
  if (!match) throw new InvalidArgumentError('It takes a size, such as 4096, 64M or 8G.');
  return Math.floor(Number(match[1]) * 1024 ** ' KMGT'.indexOf((match[2] ?? ' ').toUpperCase()));
}

/** Adds the flags of the limits. */
export function addLimitFlags(command: Command): Command {
  const flags = [
    new Option('--max-bytes <size>', 'of a pickle, after decompression (default: 4G)').argParser(parseSize),
    new Option('--max-memory <size>', 'of the result (default: what the heap can give)').argParser(parseSize),
    new Option('--max-int-bytes <size>', 'of one integer (default: 1M)').argParser(parseSize),
    new Option('--max-key-depth <n>', 'of tuples in a dict key (default: 256)').argParser(parseCount),
    new Option('--max-expansion <n>', 'work and output per byte of input (default: 256)').argParser(parseCount),
  ];
  for (const flag of flags) command.addOption(flag.helpGroup('Limits:'));
  return command;
}

/** Adds the flags of every command that reads values. */
export function addReadingFlags(command: Command): Command {
  const encoding = new Option('--encoding <name>', "how Python 2's str is decoded");
  command.addOption(encoding.choices(['auto', 'ascii', 'utf-8', 'latin1', 'bytes']));
  command.option('--shared-memo', "the file's pickles came from one reused Pickler");
  return addLimitFlags(command);
}

/** The library's options for those flags. */
export function loadOptionsOf(flags: ReadingFlags): LoadOptions {
  const { encoding, sharedMemo, maxBytes, maxMemory, maxIntBytes, maxKeyDepth, maxExpansion } = flags;
  return { encoding, sharedMemo, limits: { maxBytes, maxMemory, maxIntBytes, maxKeyDepth, maxExpansion } };
}

/** The same for commands that print values, where 1.0 is not 1 and keys stay in Python's order. */
export function printingOptionsOf(flags: ReadingFlags): LoadOptions {
  return { ...loadOptionsOf(flags), forDisplay: true };
}

/** All the bytes of a file, or for `-` of standard input, as they are. */
export async function readInput(file: string, { limits }: LoadOptions = {}): Promise<Uint8Array> {
  const { createReadStream } = await import('node:fs');
  const { maxBytes = DEFAULT_MAX_BYTES } = limits ?? {};
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      if (size > maxBytes) throw new LimitError('maxBytes', `the input is longer than ${maxBytes} bytes`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw Object.assign(error as Error, { path: file });
  }
  return Buffer.concat(chunks);
}

/** The value of each pickle in a file, in standard input for `-`, or in bytes that have been read already. */
export async function* valuesIn(input: string | Uint8Array, options: LoadAnyOptions): AsyncGenerator<unknown, void> {
  if (typeof input === 'string' && input !== '-') yield* readValues(input, options);
  else {
    const bytes = typeof input === 'string' ? await readInput(input, options) : input;
    yield* valuesOf(Source.open(new Job(options), memoryMedium(bytes)));
  }
}

/** The bytes of the pickles in a file, or for `-` in standard input, out of their wrappers and containers. */
export async function picklesIn(file: string, options: ExtractOptions): Promise<ExtractedPickle[]> {
  if (file !== '-') return readPickles(file, options);
  const { extractPickles } = await import('../../formats/load-any.js');
  return extractPickles(await readInput(file, options), options);
}

/** Each value, and whether it is the only one. A failure in the second still lets the first through. */
export async function* withCompany(
  values: AsyncIterable<unknown>,
): AsyncGenerator<{ value: unknown; isAlone: boolean }, void> {
  const held: unknown[] = [];
  let count = 0;
  try {
    for await (const value of values) {
      if (++count === 1) held.push(value);
      else for (const next of [...held.splice(0), value]) yield { value: next, isAlone: false };
    }
  } catch (error) {
    if (held.length > 0) yield { value: held[0], isAlone: false };
    throw error;
  }
  if (held.length > 0) yield { value: held[0], isAlone: true };
}
