// What the commands read: a file, or for `-` standard input.

import { ByteRange, memoryMedium } from '../../files/byte-range.js';
import type { ExtractedPickles } from '../../files/extract.js';
import { Job } from '../../files/job.js';
import type { ExtractOptions, LoadAnyOptions } from '../../files/options.js';
import { type Layer, outermost } from '../../files/parts.js';
import { type NamedValue, valuesOf } from '../../files/values.js';
import { DEFAULT_MAX_BYTES } from '../../limits/budget.js';
import { type OpenedInput, openPath, verified } from '../../node/load-file.js';
import type { OpenFile } from '../../node/open-file.js';
import type { LoadOptions } from '../../read/options.js';
import { LimitError, quote } from '../../wire/errors.js';
import type { InputFlags } from './flags.js';
import { readKeys } from './keys.js';
import { writeNotice } from './terminal.js';

/** A smaller checkpoint is read whole, and so checked whole. The tensors of a larger one stay in the file until needed. */
const LAZY_FROM = 2 ** 25;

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

async function open(input: string | Uint8Array, given: LoadAnyOptions, flags: InputFlags): Promise<OpenedInput> {
  const options = { ...given, member: flags.member, offset: flags.offset };
  const { keys, explain } = await readKeys(flags);
  try {
    if (typeof input === 'string' && input !== '-') {
      const mediumOf = (file: OpenFile) => (file.size > LAZY_FROM ? file.lazily() : file);
      return await openPath(input, keys ? { ...options, key: keys } : options, mediumOf);
    }
    const bytes = typeof input === 'string' ? await readInput(input, options) : input;
    const source = ByteRange.open(new Job(options), memoryMedium(bytes));
    return { layer: outermost(keys ? await verified(source, keys) : source), close: async () => {} };
  } catch (error) {
    throw explain(error);
  }
}

/** A README in an archive goes without saying, but not a member that may have held values. */
function warnOfSkipped(member: string, reason: string): void {
  writeNotice(`passed over ${quote(member)}: ${reason}`);
}

async function* readValues(
  input: string | Uint8Array,
  options: LoadAnyOptions,
  flags: InputFlags,
  read: (file: Layer) => AsyncIterable<NamedValue>,
): AsyncGenerator<NamedValue, void> {
  const { layer, close } = await open(input, { ...options, onDoubtfulSkip: warnOfSkipped }, flags);
  try {
    for await (const named of read(layer)) {
      yield named;
      // A command is done with one value before it takes the next.
      layer.source.job.budget.reset();
    }
  } finally {
    await close();
  }
}

/** Each value in a file as it is asked for, with the name of the archive's member that it is in. */
export function namedValuesIn(
  file: string,
  options: LoadAnyOptions,
  flags: InputFlags,
): AsyncGenerator<NamedValue, void> {
  return readValues(file, options, flags, valuesOf);
}

/** `namedValuesIn` for a command that also takes JSON and JSON Lines. */
export function namedValuesOrJSONIn(
  file: string,
  options: LoadAnyOptions,
  flags: InputFlags,
): AsyncGenerator<NamedValue, void> {
  return readValues(file, options, flags, async function* (layer) {
    const { encodingOfJSON, jsonValues } = await import('../../files/json-input.js');
    const { source } = layer;
    const encoding = flags.offset || flags.member ? undefined : encodingOfJSON(await source.read(0, 512));
    if (!encoding) return yield* valuesOf(layer);
    const bytes = await source.take(0, source.size, 'the input');
    for (const value of jsonValues(bytes, encoding, options.limits)) yield { value, member: '' };
  });
}

/** The values alone. */
export async function* valuesIn(input: string | Uint8Array, options: LoadAnyOptions): AsyncGenerator<unknown, void> {
  for await (const { value } of readValues(input, options, {}, valuesOf)) yield value;
}

/** The bytes of the pickles in a file, out of their wrappers and containers. Nothing else of the file is read. */
export async function picklesIn(
  file: string,
  options: ExtractOptions,
  flags: InputFlags = {},
): Promise<ExtractedPickles> {
  const { extractFrom } = await import('../../files/extract.js');
  const { layer, close } = await open(file, { ...options, copy: false }, flags);
  try {
    return await extractFrom(layer);
  } finally {
    await close();
  }
}
