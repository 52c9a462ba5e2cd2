// Takes the wrappers off a file, by content alone, down to the parts that hold values.
import { extendMessage, PickleError, quote, UnpicklingError } from '../wire/errors.js';
import { type Disguise, explainDisguise } from '../wire/sniff.js';
import { decode, isCodec } from './codecs/index.js';
import { recognise } from './recognise.js';
import type { Source } from './source.js';
import { faultIn, importsAsText, looksLikePickle } from './survey.js';
import type { TarMember } from './tar.js';
import type { ZipEntry } from './zip.js';

/** A file can be made to decompress to itself. */
const MOST_LAYERS = 8;
/** Recognition is by content, but a member with such a name that proves to be no pickle is an error, not passed over. */
export const PICKLE_NAME = /\.(p|pk|pkl|pickle|joblib|dill|npy|npz|pt|pth)$/i;
/** What macOS adds to an archive for each file. */
const RESOURCE_FORK = /(^|\/)\._[^/]*$/;

/** Where in a file something lies. */
export interface Place {
  readonly source: Source;
  /** The names of the archives' members that it is in, joined by slashes. */
  readonly name: string;
  /** How many wrappers are around it. */
  readonly depth: number;
}

/** Pickles, .npy arrays and legacy checkpoints end to end; or an archive whose members make up one value. */
export type Part =
  | (Place & { readonly kind: 'stream' })
  | (Place & { readonly kind: 'npz'; readonly entries: readonly ZipEntry[] })
  | (Place & { readonly kind: 'checkpoint'; readonly entries: readonly ZipEntry[]; readonly folder: string });

const placed = new WeakSet<object>();

/** Adds to an error which member it is about. */
export function blame(error: unknown, name: string): unknown {
  if (!name || !(error instanceof PickleError) || placed.has(error)) return error;
  placed.add(error);
  extendMessage(error, ` in ${quote(name)}`);
  return error;
}

export function notAPickle(message: string): UnpicklingError {
  return new UnpicklingError('not-a-pickle', message);
}

export function memberName(archive: Place, entry: { readonly name: string }): string {
  return archive.name ? `${archive.name}/${entry.name}` : entry.name;
}

export async function enterMember(archive: Place, entry: ZipEntry): Promise<Place> {
  const { openMember } = await import('./zip.js');
  return {
    source: await openMember(archive.source, entry),
    name: memberName(archive, entry),
    depth: archive.depth + 1,
  };
}

/** The parts of a file in order. If `isOptional`, content that holds no pickle gives none, rather than an error. */
export async function* unwrap(place: Place, isOptional = false): AsyncGenerator<Part, void> {
  const { source, name, depth } = place;
  try {
    if (depth > MOST_LAYERS) throw new UnpicklingError('unsupported', `the data has more than ${MOST_LAYERS} wrappers`);
    const kind = await recognise(source);
    const content = isCodec(kind) ? await (kind === 'base64' ? tryBase64(source) : decode(source, kind)) : undefined;
    // `pickle.load` would take the text itself for opcodes.
    if (content && kind === 'base64' && source.job.isExtracting && (await importsAsText(source)))
      yield { ...place, kind: 'stream' };
    if (content) yield* unwrap({ source: content, name, depth: depth + 1 }, isOptional);
    else if (kind === 'zip') yield* unzip(place, isOptional);
    else if (kind === 'tar') yield* untar(place, isOptional);
    else if (kind === 'npy' || kind === 'torch') yield { ...place, kind: 'stream' };
    else if (kind === undefined || kind === 'base64') {
      if (!isOptional || (await looksLikePickle(source))) yield { ...place, kind: 'stream' };
    } else if (!isOptional) throw notAPickle(explainDisguise(kind as Disguise));
  } catch (error) {
    throw blame(error, name);
  }
}

/** The start of a text pickle, or any other text, can pass for base64. */
async function tryBase64(source: Source): Promise<Source | undefined> {
  let content: Source | undefined;
  const fault = await faultIn(async () => {
    content = await decode(source, 'base64');
  });
  if (fault?.code === 'limit') throw fault;
  return content && ((await recognise(content)) || (await looksLikePickle(content))) ? content : undefined;
}

async function* unzip(archive: Place, isOptional: boolean): AsyncGenerator<Part, void> {
  const { listZip } = await import('./zip.js');
  const entries: ZipEntry[] = [];
  for (const entry of await listZip(archive.source)) {
    if (!RESOURCE_FORK.test(entry.name)) entries.push(entry);
    else if (archive.source.job.isExtracting) yield* unwrap(await enterMember(archive, entry), true);
  }
  const folder = checkpointFolder(entries);
  if (folder !== undefined) return yield { ...archive, kind: 'checkpoint', entries, folder };
  if (entries.every(({ name }) => name.endsWith('.npy'))) return yield { ...archive, kind: 'npz', entries };
  yield* unwrapMembers('zip', entries, (entry) => enterMember(archive, entry), isOptional);
}

async function* untar(archive: Place, isOptional: boolean): AsyncGenerator<Part, void> {
  // `pickle.load` would run the name of the first member, and `torch.load` would read the members in its own way.
  if (archive.source.job.isExtracting) throw notAPickle('this is a tar archive; unpack it first');
  const members: TarMember[] = [];
  for await (const member of (await import('./tar.js')).listTar(archive.source)) {
    archive.source.job.budget.chargeMemory(200 + member.name.length);
    if (!RESOURCE_FORK.test(member.name)) members.push(member);
  }
  if (['pickle', 'storages', 'tensors'].every((name) => members.some((member) => member.name === name)))
    throw new UnpicklingError('unsupported', "this is a checkpoint in PyTorch's earliest format, a tar archive");
  const enter = (member: TarMember): Place => ({
    source: member.source,
    name: memberName(archive, member),
    depth: archive.depth + 1,
  });
  yield* unwrapMembers('tar', members, enter, isOptional);
}

async function* unwrapMembers<Member extends { readonly name: string }>(
  format: string,
  members: readonly Member[],
  enter: (member: Member) => Place | Promise<Place>,
  isOptional: boolean,
): AsyncGenerator<Part, void> {
  let isEmpty = true;
  for (const member of members) {
    for await (const part of unwrap(await enter(member), !PICKLE_NAME.test(member.name))) {
      isEmpty = false;
      yield part;
    }
  }
  if (!isEmpty || isOptional) return;
  const names = members.slice(0, 3).map(({ name }) => quote(name));
  const only = names.length > 0 ? `, only ${names.join(', ')}${members.length > 3 ? ' and more' : ''}` : '';
  throw notAPickle(`this ${format} archive holds no pickle${only}`);
}

/** PyTorch keeps everything in one folder: `data.pkl`, a version, and the storages under `data/`. */
function checkpointFolder(entries: readonly ZipEntry[]): string | undefined {
  const folder = entries[0]?.name.slice(0, entries[0].name.indexOf('/') + 1);
  if (folder === undefined || !entries.every(({ name }) => name.startsWith(folder))) return undefined;
  const names = entries.map(({ name }) => name.slice(folder.length));
  const isCheckpoint =
    names.includes('data.pkl') && names.some((name) => /^((\.data\/)?version|data\/\d+)$/.test(name));
  return isCheckpoint ? folder : undefined;
}
