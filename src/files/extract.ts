// The pickles in a file's parts, as bytes. What can't be taken apart is given whole, for the caller to find the fault.
import { isDamage } from './codecs/codec.js';
import { recognise } from './recognise.js';
import { cutShort, type Source } from './source.js';
import { faultIn, surveyor } from './survey.js';
import { blame, enterMember, PICKLE_NAME, type Place, unwrap } from './unwrap.js';
import { isExhausted } from './values.js';

/** One or more pickles, end to end, as they were inside a file. */
export interface ExtractedPickle {
  /** The zip member that it comes from, or `''`. `#1`, `#2` and so on follow where one gives several. */
  name: string;
  bytes: Uint8Array;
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
      const reader = surveyor(source, start);
      if (!(await faultIn(() => reader.next()))) picklesEnd = end = reader.position;
    } else if (kind === 'torch') {
      const { layOutLegacy } = await import('./checkpoint.js');
      await faultIn(async () => ({ picklesEnd, end } = await layOutLegacy(source)));
    }
    yield await source.take(start, picklesEnd, 'the pickle');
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
        const members =
          part.kind === 'npz'
            ? part.entries
            : part.entries.filter(({ name }) => /pkl$/i.test(name) || PICKLE_NAME.test(name));
        for (const entry of members) yield* picklesIn(await enterMember(part, entry));
      }
    } catch (error) {
      throw blame(error, part.name);
    }
  }
}

async function collect(source: Source, pickles: ExtractedPickle[]): Promise<void> {
  for await (const pickle of picklesIn({ source, name: '', depth: 0 })) {
    source.job.budget.chargeMemory(300);
    pickles.push(pickle);
  }
}

/** Every pickle in a file. Python runs what comes before a damaged place, so an error has that as its `pickles`. */
export async function extractFrom(source: Source): Promise<ExtractedPickle[]> {
  const pickles: ExtractedPickle[] = [];
  source.job.isExtracting = true;
  const fault = await faultIn(() => collect(source, pickles));
  if (!fault) {
    source.job.finish();
    return pickles;
  }
  if (isDamage(fault)) {
    pickles.length = 0;
    source.job.isSalvaging = true;
    await faultIn(() => collect(source, pickles));
  }
  throw Object.assign(fault, { pickles });
}
