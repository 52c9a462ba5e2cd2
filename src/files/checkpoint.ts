// PyTorch's two file formats. The pickle is read twice: first to learn which storages it needs, and then, with those at
// hand, for its value, so that the caller's own hooks never see a tensor that is not filled yet.

import { COUNT_SIZE, checkCount, checkVersion, inertStorage } from '../libraries/torch/legacy.js';
import { storageTensor } from '../libraries/torch/rebuild.js';
import { torch } from '../libraries/torch/registry.js';
import { asText, parseStorageId, type Storage, type StorageId, storageIn } from '../libraries/torch/storage.js';
import type { LoadOptions } from '../read/options.js';
import { listRegistries } from '../registry/scope.js';
import { crc32 } from '../wire/checksums.js';
import { malformed, quote, UnpicklingError } from '../wire/errors.js';
import { decodeLatin1 } from '../wire/text.js';
import { allocate, type ByteRange, cutShort, PIECE_SIZE } from './byte-range.js';
import type { Checkpoint } from './parts.js';
import { PickleReader } from './pickle-reader.js';
import { trialReader } from './probe.js';
import { checkCrc, locateMember, openMember, type ZipEntry } from './zip.js';

/** Where the pieces of a legacy checkpoint lie. */
interface LegacyLayout {
  readonly valueStart: number;
  readonly picklesEnd: number;
  readonly end: number;
  readonly storages: ReadonlyMap<string, ByteRange>;
}

/** The legacy format also saves the source code of each `nn.Module` class, as `('module', class, file, source)`. */
function persistentLoader(loadStorage: (id: StorageId) => unknown): LoadOptions['persistentLoad'] {
  return (id) => (Array.isArray(id) && asText(id[0]) === 'module' ? id[1] : loadStorage(parseStorageId(id)));
}

/** The storages that the pickle at `start` refers to, and where it ends. */
async function listStorages(source: ByteRange, start: number): Promise<{ ids: Map<string, StorageId>; end: number }> {
  const ids = new Map<string, StorageId>();
  const persistentLoad = persistentLoader((id) => {
    if (!ids.has(id.key)) ids.set(id.key, id);
    return null;
  });
  const reader = trialReader(source, start, { persistentLoad });
  await reader.next();
  return { ids, end: reader.position };
}

/** A storage that stays in its file, and is checked when more than a glance at it is wanted. */
function storageOnDisk(source: ByteRange, isBigEndian: boolean, entry?: ZipEntry): Storage | undefined {
  const readInto = source.medium.retain?.();
  if (!readInto) return undefined;
  const fill = (target: Uint8Array, start: number): Uint8Array => {
    readInto(target, source.start + start);
    return target;
  };
  let unchecked = entry;
  return {
    byteLength: source.size,
    isBigEndian,
    isInMemory: false,
    read: (start, end) => fill(allocate(end - start), start),
    verify() {
      if (!unchecked) return;
      const piece = allocate(Math.min(PIECE_SIZE, source.size));
      let crc = 0;
      for (let at = 0; at < source.size; at += PIECE_SIZE)
        crc = crc32(fill(piece.subarray(0, source.size - at), at), crc);
      checkCrc(unchecked, crc);
      unchecked = undefined;
    },
  };
}

async function loadStorage(source: ByteRange, isBigEndian: boolean, entry?: ZipEntry): Promise<Storage> {
  const onDisk = storageOnDisk(source, isBigEndian, entry);
  if (onDisk) return onDisk;
  const bytes = await source.take(0, source.size, 'a storage');
  if (entry) checkCrc(entry, crc32(bytes));
  return storageIn(bytes, isBigEndian);
}

function readValue(source: ByteRange, start: number, storages: ReadonlyMap<string, Storage>, options: LoadOptions) {
  const makesTensors = listRegistries(options.registry).includes(torch);
  const made = new Map<string, unknown>();
  const make = (id: StorageId): unknown => {
    const storage = storages.get(id.key) as Storage;
    const tensor = storageTensor(id, storage);
    if (makesTensors) return tensor;
    if (storage.isBigEndian) throw new UnpicklingError('unsupported', "a big-endian checkpoint can't be read as exact");
    source.job.budget.chargeWork(storage.byteLength);
    storage.verify?.();
    return inertStorage(id, storage.read(0, storage.byteLength));
  };
  const persistentLoad = persistentLoader((id) => {
    const name = [id.type, id.length, id.part.offset, id.part.length, id.key].join();
    source.job.budget.chargeBoth(800 + name.length);
    if (!made.has(name)) made.set(name, make(id));
    return made.get(name);
  });
  return new PickleReader(source, start, { ...options, persistentLoad }).next();
}

/** The value of a zip checkpoint. Members that its pickle does not refer to are not read. */
export async function readZipCheckpoint(archive: ByteRange, { folder, entries }: Checkpoint, options: LoadOptions) {
  const members = new Map(entries.map((entry) => [entry.name.slice(folder.length), entry]));
  if (members.size < entries.length) throw malformed('the checkpoint has two members of one name');
  const byteOrder = members.get('byteorder');
  const isBigEndian = !!byteOrder && decodeLatin1(await (await openMember(archive, byteOrder)).read(0, 8)) === 'big';
  const pickle = await openMember(archive, members.get('data.pkl') as ZipEntry);
  const storages = new Map<string, Storage>();
  const needed = Array.from((await listStorages(pickle, 0)).ids.keys(), (key) => {
    const entry = members.get(`data/${key}`);
    if (!entry) throw malformed(`the checkpoint lacks the storage ${quote(key)}`);
    return { key, entry };
  });
  for (const { key, entry } of needed.sort((a, b) => a.entry.offset - b.entry.offset)) {
    storages.set(key, await loadStorage(await locateMember(archive, entry), isBigEndian, entry));
  }
  return readValue(pickle, 0, storages, options);
}

/** Finds the pieces of the legacy checkpoint at the start of the source. */
export async function layOutLegacy(source: ByteRange): Promise<LegacyLayout> {
  const preamble = trialReader(source, 0);
  await preamble.next();
  checkVersion((await preamble.next()).value);
  await preamble.next();
  const { ids, end: valueEnd } = await listStorages(source, preamble.position);
  const last = trialReader(source, valueEnd);
  const { value: keys } = await last.next();
  if (!Array.isArray(keys) || keys.length !== ids.size) throw malformed("the checkpoint's list of storages is wrong");
  const storages = new Map<string, ByteRange>();
  let end = last.position;
  for (const key of keys) {
    const id = ids.get(key);
    if (!id || storages.has(key)) throw malformed("the checkpoint's list of storages is wrong");
    const start = end + COUNT_SIZE;
    end = start + id.length * id.dtype.size;
    if (end > source.size) throw cutShort('the checkpoint');
    checkCount(await source.read(start - COUNT_SIZE, start), id);
    storages.set(key, source.slice(start, end));
  }
  return { valueStart: preamble.position, picklesEnd: last.position, end, storages };
}

/** The value of the legacy checkpoint at the start of the source, and where it ends. */
export async function readLegacyCheckpoint(source: ByteRange, options: LoadOptions) {
  const layout = await layOutLegacy(source);
  const storages = new Map<string, Storage>();
  for (const [key, stored] of layout.storages) storages.set(key, await loadStorage(stored, false));
  const { value } = await readValue(source, layout.valueStart, storages, options);
  return { value, end: layout.end };
}
