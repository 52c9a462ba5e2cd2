// Takes the wrappers off a file, by content alone, down to the parts that hold values.
import { malformed, quote, UnpicklingError } from '../wire/errors.js';
import { decode, isCodec } from './codecs/index.js';
import { type Archive, blame, type Content, type Layer, type Member, memberName, type Parts } from './parts.js';
import { endOfPickles, isText, startsLikePickle } from './probe.js';
import { djangoValueStart, guessCodec, recognise } from './recognise.js';

/** A file can be made to decompress to itself. */
const MOST_LAYERS = 8;
/** Recognition is by content, but a member with such a name that proves to be no pickle is an error, not passed over. */
const PICKLE_NAME = /(^|\/)(?!\._)[^/]*\.(p|pk|pkl|pickle|joblib|dill|npy|npz|pt|pth)$/i;

/** The parts of a layer in order. A fault of the data comes as a part too, so that a caller may go on after it. */
export function unwrap(layer: Layer): Parts {
  return withErrorAsPart(layer, partsOf(layer));
}

/** The parts of an archive's member. */
export function unwrapMember(archive: Layer, member: Member, isExpected = true): Parts {
  const layer = { ...archive, name: memberName(archive, member.name), isExpected };
  async function* parts(): Parts {
    yield* unwrap(inside(layer, await member.read()));
  }
  return withErrorAsPart(layer, parts());
}

async function* withErrorAsPart(layer: Layer, parts: Parts): Parts {
  try {
    yield* parts;
  } catch (thrown) {
    const error = blame(thrown, layer.name);
    if (!(error instanceof UnpicklingError) || error.code === 'limit') throw error;
    yield { ...layer, kind: 'error', error };
  }
}

function inside({ name, depth, isExpected, wanted }: Layer, content: Content): Layer {
  if (depth === MOST_LAYERS) throw new UnpicklingError('unsupported', `the data has more than ${MOST_LAYERS} wrappers`);
  return { ...content, name, depth: depth + 1, isExpected, wanted };
}

async function* partsOf(layer: Layer): Parts {
  const { source, wanted } = layer;
  if (layer.fault) yield { ...layer, kind: 'error', error: blame(layer.fault, layer.name) };
  if (layer.shelfIndex) {
    const dict = await (await import('./shelf.js')).listShelf(source, layer.shelfIndex);
    return yield* partsOfArchive(layer, { format: 'shelf', members: [], dict });
  }

  const head = await source.head();
  const content = await decodeWrapper(layer, head);
  if (content) {
    yield { ...layer, kind: 'raw' };
    const parts = unwrap(inside(layer, content));
    return yield* isText(head) && !layer.isExpected ? onlyIfSound(parts) : parts;
  }

  const kind = recognise(head);
  const isArchive = kind === 'zip' || kind === 'tar';
  if (wanted.offset && !(isArchive && wanted.member !== undefined)) return yield* partsFrom(layer, wanted.offset);
  if (isArchive) return yield* partsOfArchive(layer, await (await import('./archive.js')).openArchive(source, kind));
  if (wanted.member !== undefined) throw noSuchMember(wanted.member, 'this is no archive');

  if (kind === 'django') {
    const start = djangoValueStart(head);
    yield { ...layer, source: source.slice(0, start), kind: 'stream' };
    yield* unwrap(inside(layer, { source: source.slice(start) }));
  } else if (kind === 'npy' || kind === 'torch' || (startsLikePickle(head) && (layer.isExpected || !isText(head)))) {
    yield { ...layer, kind: 'stream' };
  } else yield* (await import('./identify.js')).identify(layer, head);
}

/** What is inside, if the layer is compressed or spelt as text. */
async function decodeWrapper({ source, wanted }: Layer, head: string): Promise<Content | undefined> {
  const kind = recognise(head);
  const codec = kind ?? guessCodec(head);
  if (isCodec(codec)) {
    const content = await decode(source, codec);
    // Text can start with a magic number by chance, as "x^2" does with zlib's.
    const isCertain = kind !== undefined && !isText(head) && !wanted.offset;
    if (isCertain || !content.fault || startsLikePickle(await content.source.head())) return content;
  }
  // Base64 can start like a long string of protocol 0.
  const isKnown = kind ? !isText(head) : startsLikePickle(head) && !head.startsWith('V');
  if (isKnown) return undefined;
  return (await import('./pasted.js')).decodePasted(source);
}

/** Text in an archive may decode by chance, which is no reason to take it for a value or to refuse the archive. */
async function* onlyIfSound(parts: Parts): Parts {
  let isBroken = false;
  for await (const part of parts) {
    const isPickles = part.kind === 'stream' && !recognise(await part.source.head());
    isBroken ||= part.kind === 'error' || (isPickles && (await endOfPickles(part.source)) === undefined);
    yield isBroken ? { ...part, kind: 'other', format: 'the text of a damaged pickle', mayHoldPickles: true } : part;
  }
}

function partsFrom(layer: Layer, offset: number): Parts {
  const { source, wanted } = layer;
  if (offset >= source.size) throw malformed(`the offset ${offset} is not within the data's ${source.size} bytes`);
  return unwrap(inside({ ...layer, wanted: { member: wanted.member } }, { source: source.slice(offset) }));
}

async function* partsOfArchive(layer: Layer, archive: Archive): Parts {
  const { format, members, dict, checkpoint } = archive;
  yield { ...layer, kind: 'raw' };
  if (layer.wanted.member !== undefined) return yield* partsOfWantedMember(layer, archive, layer.wanted.member);
  if (dict) yield { ...layer, kind: 'dict', members: dict };
  if (checkpoint) yield { ...layer, kind: 'checkpoint', ...checkpoint };
  let isEmpty = !dict && !checkpoint;
  for (const member of members) {
    for await (const part of unwrapMember(layer, member, PICKLE_NAME.test(member.name))) {
      isEmpty &&= part.kind === 'raw' || part.kind === 'other';
      yield part;
    }
  }
  if (!isEmpty || !layer.isExpected) return;
  const only = members.length > 0 ? `, only ${listNames(members)}` : '';
  throw new UnpicklingError('not-a-pickle', `this ${format} holds no pickle${only}`);
}

/** `path` is a member's name, or goes on with a name inside that member. */
async function* partsOfWantedMember(layer: Layer, archive: Archive, path: string): Parts {
  const { format, members, dict = [], checkpoint } = archive;
  if (checkpoint && path === `${checkpoint.folder}data.pkl`)
    return yield { ...layer, kind: 'checkpoint', ...checkpoint };
  const all = [...dict.map(([, member]) => member), ...members];
  const [, ofKey] = dict.find(([key]) => key === path) ?? [];
  const named = ofKey ? [ofKey] : all.filter(({ name }) => name === path || name === `./${path}`);
  const found = named.length > 0 ? named : all.filter(({ name }) => path.startsWith(`${name}/`));
  if (found.length === 0) throw noSuchMember(path, `the ${format} has ${listNames(all, 10) || 'none'}`);
  for (const member of found) {
    const rest = named.length > 0 ? undefined : path.slice(member.name.length + 1);
    yield* unwrapMember({ ...layer, wanted: { ...layer.wanted, member: rest } }, member);
  }
}

function noSuchMember(path: string, reason: string): UnpicklingError {
  return new UnpicklingError('input', `there is no member ${quote(path)}: ${reason}`);
}

function listNames(members: readonly Member[], most = 3): string {
  const names = members.slice(0, most).map(({ name }) => quote(name));
  return names.join(', ') + (members.length > most ? ' and more' : '');
}
