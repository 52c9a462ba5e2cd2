// The pickles in a file's parts, as bytes. What can't be taken apart is given whole, for the caller to find the fault.
import { concatBytes } from '../format/bytes.js';
import { decodeLatin1 } from '../format/text.js';
import { WRAPPER_CLASS } from './joblib.js';
import { recognise } from './recognise.js';
import { cutShort, type Source } from './source.js';
import { faultIn, noteNames, surveyor } from './survey.js';
import { blame, enterMember, type Place, unwrap } from './unwrap.js';
import { isExhausted } from './values.js';

/** One or more pickles, end to end, as they were inside a file. */
export interface ExtractedPickle {
  /** The zip member that it comes from, or `''`. `#1`, `#2` and so on follow where one gives several. */
  name: string;
  bytes: Uint8Array;
}

const SEARCH_PIECE = 2 ** 20;

function mentionsJoblib(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at += SEARCH_PIECE) {
    const end = Math.min(bytes.length, at + SEARCH_PIECE + WRAPPER_CLASS.length);
    if (decodeLatin1(bytes, at, end).includes(WRAPPER_CLASS)) return true;
  }
  return false;
}

/** The pickles with joblib's arrays cut out, and then those of its arrays of objects. */
async function withoutArrays(source: Source, bytes: Uint8Array): Promise<Uint8Array[]> {
  const opcodes: Uint8Array[] = [];
  const nested: Uint8Array[] = [];
  const names = new Set<string>();
  let kept = 0;
  const reader = surveyor(source, 0, { findClass: noteNames(names) });
  reader.onInline = (start, end, isPickle) => {
    opcodes.push(bytes.subarray(kept, start));
    if (isPickle) nested.push(bytes.subarray(start, end));
    kept = end;
  };
  await faultIn(async () => {
    while (reader.position < source.size) await reader.next();
  });
  if (opcodes.length === 0) return [bytes];
  const pickles = [concatBytes([...opcodes, bytes.subarray(kept)]), ...nested];
  // `pickle.load` takes an array's bytes for opcodes, so a file could hide a call there from those who read it as joblib does.
  const known = names.size;
  await faultIn(() =>
    surveyor(source, 0, { findClass: noteNames(names) })
      .ignoreJoblib()
      .next(),
  );
  return names.size > known ? [...pickles, bytes] : pickles;
}

async function* picklesInStream(whole: Source): AsyncGenerator<Uint8Array, void> {
  let source = whole;
  do {
    const kind = await recognise(source);
    let [start, picklesEnd, end] = [0, source.size, source.size];
    if (kind === 'npy') {
      const header = await (await import('./npy.js')).readNpyHeader(source);
      if (!header.type.hasObjects) {
        if (header.end > source.size) throw cutShort('the .npy array');
        source = source.slice(header.end);
        continue;
      }
      start = header.start;
      const reader = surveyor(source, start).ignoreJoblib();
      if (!(await faultIn(() => reader.next()))) picklesEnd = end = reader.position;
    } else if (kind === 'torch') {
      const { layOutLegacy } = await import('./checkpoint.js');
      await faultIn(async () => ({ picklesEnd, end } = await layOutLegacy(source)));
    }
    const bytes = await source.take(start, picklesEnd, 'the pickle');
    yield* kind !== 'npy' && kind !== 'torch' && mentionsJoblib(bytes) ? await withoutArrays(source, bytes) : [bytes];
    source = source.slice(end);
  } while (!(await isExhausted(source, 0)));
}

async function* picklesIn(place: Place): AsyncGenerator<ExtractedPickle, void> {
  for await (const part of unwrap(place)) {
    try {
      if (part.kind === 'stream') {
        let count = 0;
        for await (const bytes of picklesInStream(part.source)) {
          yield { name: count++ === 0 ? part.name : `${part.name}#${count - 1}`, bytes };
        }
      } else {
        const members = part.kind === 'npz' ? part.entries : part.entries.filter(({ name }) => /pkl$/i.test(name));
        for (const entry of members) yield* picklesIn(await enterMember(part, entry));
      }
    } catch (error) {
      throw blame(error, part.name);
    }
  }
}

/** Every pickle in a file. */
export async function extractFrom(source: Source): Promise<ExtractedPickle[]> {
  const pickles: ExtractedPickle[] = [];
  for await (const pickle of picklesIn({ source, name: '', depth: 0 })) {
    source.job.budget.hold(300);
    pickles.push(pickle);
  }
  source.job.finish();
  return pickles;
}
