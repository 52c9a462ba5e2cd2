// The arguments and flags that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ExtractOptions } from '../../files/options.js';
import type { Limits } from '../../limits/limits.js';
import type { LoadOptions } from '../../read/options.js';

export const ANY_FILE = 'a pickle in any wrapper or container, or - for standard input';

/** What commander makes of the flags that `addKeyFlags` adds. */
export interface KeyFlags {
  keyFile?: string[];
  keyEnv?: string[];
}

/** What commander makes of the flags that `addInputFlags` adds. */
export type InputFlags = Pick<ExtractOptions, 'member' | 'offset'> & KeyFlags;

/** What commander makes of the flags that `addReadingFlags` adds. */
export type ReadingFlags = Pick<LoadOptions, 'encoding' | 'sharedMemo'> & Limits & InputFlags;

/** Reads a flag's value as a whole number, zero or more. */
export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

/** Reads a flag's value as bytes: `4096`, `64K`, `1.5GiB`. */
function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text);
  if (!match) throw new InvalidArgumentError('It takes a size, such as 4096, 64M or 8G.');
  return Math.floor(Number(match[1]) * 1024 ** ' KMGT'.indexOf((match[2] ?? ' ').toUpperCase()));
}

/** Lets a flag be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function sharedMemoFlag(): Option {
  return new Option('--shared-memo', "a file's pickles share the memo of one reused Pickler");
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

export function addKeyFlags(command: Command): Command {
  return command
    .option('--key-file <path>', 'the signing key is in this file; may be repeated', collect)
    .option('--key-env <name>', 'the signing key is in this environment variable; may be repeated', collect);
}

/** Adds the flags that say where in a file the pickles are. */
export function addInputFlags(command: Command): Command {
  command
    .option('--member <name>', 'read only this member of an archive, or this key of an .npz or a shelf')
    .option('--offset <n>', 'pass over this many bytes before the pickle', parseCount);
  return addKeyFlags(command);
}

/** Adds the flags of every command that reads values. */
export function addReadingFlags(command: Command): Command {
  const encoding = new Option('--encoding <name>', "how Python 2's str is decoded");
  command.addOption(encoding.choices(['auto', 'ascii', 'utf-8', 'latin1', 'bytes']));
  return addLimitFlags(addInputFlags(command.addOption(sharedMemoFlag())));
}

/** The library's options for those flags. */
export function loadOptionsOf(flags: ReadingFlags): LoadOptions {
  const { encoding, sharedMemo, maxBytes, maxMemory, maxIntBytes, maxKeyDepth, maxExpansion } = flags;
  return { encoding, sharedMemo, limits: { maxBytes, maxMemory, maxIntBytes, maxKeyDepth, maxExpansion } };
}

/** The same for commands that print values, where 1.0 is not 1 and keys stay in Python's order. */
export function printingOptionsOf(flags: ReadingFlags): LoadOptions {
  return { ...loadOptionsOf(flags), forDisplay: true, isForOutput: true };
}
