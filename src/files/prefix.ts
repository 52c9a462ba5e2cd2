// A pickle behind a signature, a length, or a marker such as Flask-Caching's "!".
import { malformed, type UnpicklingError } from '../wire/errors.js';
import type { ByteRange } from './byte-range.js';
import { decode, isCodec } from './codecs/index.js';
import { faultIn, startsLikePickle, trialReader } from './probe.js';
import { recognise } from './recognise.js';

const SIGNATURE_SIZE = 32;
const LONGEST_PREFIX = 256;
/** Short magic numbers turn up by chance, so compressed data is looked for only after a prefix of a usual size. */
const USUAL_SIZES = [1, 2, 4, 8, 16, 20, SIGNATURE_SIZE, 48, 64];
/** A pickle that is sound this far is no accident. */
const ENOUGH = 2 ** 16;

/** Where a pickle starts shortly after the start of the source, if none starts at it. */
export async function findPickleStart(source: ByteRange): Promise<number | undefined> {
  const head = await source.head();
  for (let start = 1; start <= Math.min(LONGEST_PREFIX, head.length); start++) {
    const rest = source.slice(start, Math.min(source.size, start + ENOUGH));
    const codec = USUAL_SIZES.includes(start) ? recognise(head.slice(start)) : undefined;
    if (!isCodec(codec) && !startsLikePickle(head.slice(start))) continue;
    const content = isCodec(codec) ? (await decode(rest, codec)).source : rest;
    if (!(await startsWithPickle(content, rest.size === ENOUGH))) continue;
    // What was found may be a part of a pickle, or follow one.
    return (await faultIn(() => trialReader(source, 0).next())) ? start : undefined;
  }
  return undefined;
}

async function startsWithPickle(source: ByteRange, mayBeCut: boolean): Promise<boolean> {
  const fault = await faultIn(() => trialReader(source, 0).next());
  return !fault || (mayBeCut && fault.code === 'truncated' && startsLikePickle(await source.head()));
}

/** The error's `offset` is where the pickle starts. */
export function prefixError(start: number): UnpicklingError {
  const problem = `this is not a pickle, but a pickle starts at byte ${start}`;
  const error =
    start === SIGNATURE_SIZE
      ? malformed(`${problem}, as it does after a signature`, {
          advice: "loadFile's key option checks the signature, and { offset: 32 } passes over it",
          option: 'key',
        })
      : malformed(problem, { advice: `the option { offset: ${start} } reads from there`, option: 'offset' });
  return Object.assign(error, { offset: start });
}
