// PyTorch's first format: five pickles (a magic number, a version, facts about the machine, the value, and the keys of
// its storages), then each storage as a count of elements and their bytes. A tensor in a plain pickle holds one too.

import { createReader } from '../../inspect/create-reader.js';
import { dumps } from '../../pickle.js';
import type { ReadContext } from '../../registry/definition.js';
import { tuple } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { concatBytes } from '../../wire/bytes.js';
import { malformed, quote } from '../../wire/errors.js';
import { readUnsigned } from '../../wire/integers.js';
import { storageTensor } from './rebuild.js';
import { parseStorageId, type StorageId, storageIn } from './storage.js';
import type { Tensor } from './tensor.js';

const MAGIC_NUMBER = 0x1950a86a20f9469cfc6cn;
const VERSION = 1001;
/** The bytes of the count that comes before a storage's elements. */
export const COUNT_SIZE = 8;
/** More than the five pickles of a single storage ever take. */
const LONGEST_PREAMBLE = 4096;

/** Throws unless the count in front of a storage's elements is the one in its id. */
export function checkCount(count: Uint8Array, { key, length }: StorageId): void {
  if (count.length === COUNT_SIZE && readUnsigned(count, 0, COUNT_SIZE) === length) return;
  throw malformed(`the storage ${quote(key)} does not have the ${length} elements that the pickle says`);
}

export function checkVersion(version: unknown): void {
  if (version !== VERSION) throw malformed('the version of this PyTorch file is not known');
}

/** `torch.storage._load_from_bytes`, whose argument is such a file with one storage as its value. */
export function loadFromBytes([saved]: readonly unknown[], context: ReadContext): Tensor {
  const bytes = context.bytesOf(saved);
  let id: StorageId | undefined;
  const options = { registry: [], persistentLoad: (given: unknown) => (id = parseStorageId(given)) };
  // The five values are dropped at once, so they cost the outer pickle only work.
  const account = { chargeWork: (work: number) => context.chargeWork(work), chargeMemory: () => {} };
  const reader = createReader(bytes.subarray(0, LONGEST_PREAMBLE), options, { account });
  const [magic, version, , value] = Array.from({ length: 5 }, () => reader.readWhole());
  if (magic !== MAGIC_NUMBER || !id || value !== id) throw malformed('the bytes of a tensor hold no PyTorch storage');
  checkVersion(version);
  const start = reader.position + COUNT_SIZE;
  checkCount(bytes.subarray(reader.position, start), id);
  context.chargeWork(bytes.length + LONGEST_PREAMBLE);
  // A copy, since the elements are seldom aligned where they stand.
  return storageTensor(id, storageIn(new Uint8Array(bytes.subarray(start)), false));
}

/** The call by which a plain pickle holds these little-endian bytes as a storage. */
export function inertStorage({ type, dtype, part }: StorageId, bytes: Uint8Array): PyObject {
  const storage = {};
  const id = tuple('storage', type, '0', 'cpu', part.length, null);
  const facts = { protocol_version: VERSION, little_endian: true, type_sizes: { short: 2, int: 4, long: 4 } };
  const pickles = [MAGIC_NUMBER, VERSION, facts, storage, ['0']].map((value) =>
    dumps(value, { protocol: 2, hints: false, persistentId: (object) => (object === storage ? id : undefined) }),
  );
  const count = new DataView(new ArrayBuffer(COUNT_SIZE));
  count.setBigUint64(0, BigInt(part.length), true);
  const elements = bytes.subarray(part.offset * dtype.size, (part.offset + part.length) * dtype.size);
  const saved = concatBytes([...pickles, new Uint8Array(count.buffer), elements]);
  return PyObject.call('torch.storage._load_from_bytes', [saved]);
}
