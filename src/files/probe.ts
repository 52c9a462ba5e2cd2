// Telling whether bytes are pickles, without running anything of the caller's.

import type { LoadOptions } from '../read/options.js';
import { UnpicklingError } from '../wire/errors.js';
import type { ByteRange } from './byte-range.js';
import { PickleReader } from './pickle-reader.js';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: opcodes are control characters
/** Protocols 0 and 1 have no magic number, but Python starts them in few ways. */
const PICKLE_STARTS = [
  // Two zeros after PROTO are the rest of a 32-bit length that stands before something else.
  /^\x80[\x02-\x05](?!\0\0)/,
  // A list or a dict.
  /^\(+[dl](p\d|[(.NILFSV]|$)|^\(*[}\]]q[\0\x01]/,
  // A number or a string, alone or first in a tuple.
  /^\(*([ILF]-?\d[\d.e+-]*L?(\r?\n|$)|S['"]|V[^\n]*\np\d|V[^\n]{500})/,
  // A class.
  /^\(*[ci][\w.]+\r?\n[\w.]+\r?\n(p\d|q[\0\x01]|[().]|S['"])/,
];
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x19\x1c-\x1f]/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: opcodes are control characters

/** Whether the head of some content is that of a pickle, which may still be damaged further on. */
export function startsLikePickle(head: string): boolean {
  return PICKLE_STARTS.some((start) => start.test(head));
}

/** Whether the head of some content is text, in UTF-8 or in any encoding of single bytes. */
export function isText(head: string): boolean {
  return !head.startsWith('\x80') && !CONTROL_CHARACTER.test(head);
}

/** A reader whose values are only looked at and dropped. */
export function trialReader(source: ByteRange, start: number, hooks: LoadOptions = {}): PickleReader {
  const { limits, sharedMemo } = source.job.options;
  const persistentLoad = (id: unknown) => id;
  return new PickleReader(source, start, { registry: [], copy: false, limits, sharedMemo, persistentLoad, ...hooks });
}

/** The error that the data brings about, if any. An abort, or a failure to read the file, is thrown on. */
export async function faultIn(action: () => Promise<unknown>): Promise<UnpicklingError | undefined> {
  try {
    await action();
    return undefined;
  } catch (thrown) {
    if (thrown instanceof UnpicklingError) return thrown;
    throw thrown;
  }
}

/** Whether only a few line breaks or spaces are left, as an editor or `print` puts after a pickle. */
export async function isExhausted(source: ByteRange, position: number): Promise<boolean> {
  if (source.size - position > 8) return false;
  return (await source.read(position)).every((byte) => byte === 0x0a || byte === 0x0d || byte === 0x20);
}

/** Where the pickles end, if the source has nothing else but a line break after them. */
export async function endOfPickles(source: ByteRange): Promise<number | undefined> {
  const reader = trialReader(source, 0);
  const fault = await faultIn(async () => {
    do await reader.next();
    while (!(await isExhausted(source, reader.position)));
  });
  // To pass over a pickle that is only too large would be to drop it.
  if (fault?.code === 'limit' && startsLikePickle(await source.head())) throw fault;
  return fault ? undefined : reader.position;
}
