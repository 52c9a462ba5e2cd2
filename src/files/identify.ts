// Content that is in no wrapper and does not start as Python's pickles do: is it a pickle all the same, or else what?
import { type OtherFormat, otherFormatError } from '../wire/sniff.js';
import { otherFormatOf } from './other-formats.js';
import type { Layer, Parts } from './parts.js';
import { findPickleStart, prefixError } from './prefix.js';
import { endOfPickles, isText, startsLikePickle } from './probe.js';

/** Text that is so short, or is single words up to a STOP, is more likely a pickle that was written by hand. */
const HAND_WRITTEN = /^(\S{0,2}|[^ ,]*\.)$/;

export async function* identify(layer: Layer, head: string): Parts {
  const { source, isExpected } = layer;
  const other = otherFormatOf(head);
  const start = other && !isText(head) ? undefined : await findPickleStart(source);
  if (start !== undefined && (isExpected || !isText(head))) {
    yield { ...layer, kind: 'raw' };
    throw prefixError(start);
  }
  const isHandWritten = other?.format === 'text' && HAND_WRITTEN.test(head) && head.length === source.size;
  // What was recovered from a damaged wrapper need not be whole.
  const mayBePickle = !other || isHandWritten || layer.fault !== undefined;
  if ((isExpected && mayBePickle) || (await isAllPickles(layer, head))) return yield { ...layer, kind: 'stream' };

  const isDamagedPickle = startsLikePickle(head) || start !== undefined;
  const found = isDamagedPickle ? DAMAGED_TEXT : (other ?? { format: 'binary data' });
  yield { ...layer, kind: 'other', ...found };
  if (isExpected) throw otherFormatError(found);
}

const DAMAGED_TEXT: OtherFormat = { format: 'text that is only in part a pickle', mayHoldPickles: true };

async function isAllPickles({ source, isExpected }: Layer, head: string): Promise<boolean> {
  const end = await endOfPickles(source);
  // A line such as "Mrs." is a pickle too, so text that nobody has called one has to end where its pickles end.
  return isExpected || !isText(head) ? end !== undefined : end === source.size;
}
