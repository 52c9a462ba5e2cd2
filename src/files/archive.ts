// What the members of a zip or tar archive are to each other.
import { asText } from '../libraries/torch/storage.js';
import { UnpicklingError } from '../wire/errors.js';
import type { ByteRange } from './byte-range.js';
import type { Archive, Checkpoint, Content, Member } from './parts.js';
import { faultIn, trialReader } from './probe.js';
import { isShelfIndex } from './shelf.js';
import { listTar } from './tar.js';
import { listZip, readMember, type ZipEntry } from './zip.js';

/** What macOS adds to an archive for each file. */
const RESOURCE_FORK = /(^|\/)\._[^/]*$/;
const STORAGE = /^data\/\d+$/;
const VERSION = /^(\.data\/)?version$/;
/** What PyTorch itself puts in a checkpoint's folder. The second line is TorchScript's. */
const OF_CHECKPOINT = [
  /^(data\.pkl|data\/[^/.]*|\.data\/.*|version|byteorder|\.format_version|\.storage_alignment)$/,
  /^(code\/.*|constants\/\d+|(constants|bytecode|traced_inputs|callstack_debug_map)\.pkl)$/,
];

export function openArchive(source: ByteRange, kind: 'zip' | 'tar'): Promise<Archive> {
  return kind === 'zip' ? openZip(source) : openTar(source);
}

async function openZip(source: ByteRange): Promise<Archive> {
  const format = 'zip archive';
  const entries = await listZip(source);
  const checkpoint = await findCheckpoint(source, entries);
  const taken = new Set(checkpoint?.entries);
  const members = entries
    .filter((entry) => !taken.has(entry))
    .map((entry): Member => ({ name: entry.name, read: () => readMember(source, entry) }));
  const files = members.filter(({ name }) => !RESOURCE_FORK.test(name));
  const isNpz = entries.length === 0 || (files.length > 0 && files.every(({ name }) => name.endsWith('.npy')));
  if (checkpoint || !isNpz) return { format, members: withShelfIndexes(members), checkpoint };
  const dict = files.map((member) => [member.name.slice(0, -'.npy'.length), member] as const);
  return { format, members: members.filter(({ name }) => RESOURCE_FORK.test(name)), dict };
}

async function openTar(source: ByteRange): Promise<Archive> {
  const members: Member[] = [];
  for await (const member of listTar(source)) {
    source.job.budget.chargeMemory(200 + member.name.length);
    members.push({ name: member.name, read: async () => ({ source: member.source }) });
  }
  if (['pickle', 'storages', 'tensors'].every((name) => members.some((member) => member.name === name)))
    throw new UnpicklingError('unsupported', "this is a checkpoint in PyTorch's earliest format, a tar archive");
  return { format: 'tar archive', members: withShelfIndexes(members) };
}

/** Gives each `.dat` member the `.dir` member of the same name. */
function withShelfIndexes(members: readonly Member[]): Member[] {
  const indexes = new Map(members.map((member) => [member.name, member]));
  return members.map((member) => {
    const index = member.name.endsWith('.dat') && indexes.get(member.name.replace(/dat$/, 'dir'));
    if (!index) return member;
    async function read(): Promise<Content> {
      const [data, { source, fault }] = [await member.read(), await (index as Member).read()];
      return isShelfIndex(await source.head()) ? { ...data, shelfIndex: source, fault: data.fault ?? fault } : data;
    }
    return { name: member.name, read };
  });
}

/** PyTorch keeps everything in one folder: `data.pkl`, a version, and the storages that the pickle refers to. */
async function findCheckpoint(archive: ByteRange, all: readonly ZipEntry[]): Promise<Checkpoint | undefined> {
  const pickle = all.find(({ name }) => /^([^/]*\/)?data\.pkl$/.test(name));
  if (!pickle) return undefined;
  const folder = pickle.name.slice(0, -'data.pkl'.length);
  const isNamed = ({ name }: ZipEntry, pattern: RegExp) =>
    name.startsWith(folder) && !RESOURCE_FORK.test(name) && pattern.test(name.slice(folder.length));
  const isCheckpoint = all.some((entry) => isNamed(entry, STORAGE))
    ? await refersToStorage((await readMember(archive, pickle)).source)
    : folder !== '' && all.some((entry) => isNamed(entry, VERSION));
  if (!isCheckpoint) return undefined;
  return { folder, entries: all.filter((entry) => OF_CHECKPOINT.some((pattern) => isNamed(entry, pattern))) };
}

async function refersToStorage(pickle: ByteRange): Promise<boolean> {
  let isFound = false;
  const persistentLoad = (id: unknown): null => {
    isFound = Array.isArray(id) && asText(id[0]) === 'storage';
    if (isFound) throw new Error('the rest need not be read');
    return null;
  };
  await faultIn(() => trialReader(pickle, 0, { persistentLoad }).next());
  return isFound;
}
