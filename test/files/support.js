import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { dumps, PyGlobal, PyObject } from 'picklekit';

export const fixturePath = (name) => fileURLToPath(new URL(`../fixtures/formats/${name}`, import.meta.url));
export const fixture = (name) => readFileSync(fixturePath(name));

/** The value in each `sample.*` fixture. */
export const SAMPLE = { words: Array(20).fill('spam'), squares: Array.from({ length: 12 }, (_, i) => i * i) };

/** Little-endian numbers, each given as `[size, value]`. */
function pack(...fields) {
  const bytesOf = ([size, value]) => Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256);
  return Buffer.from(fields.flatMap(bytesOf));
}

/** A zip of stored members, from `[name, bytes]` pairs. */
export function zip(members, { zip64 = false, flags = 0 } = {}) {
  const [body, directory] = [[], []];
  let offset = 0;
  const narrow = (value) => [4, zip64 ? 0xffffffff : value];
  for (const [name, content] of members) {
    const [label, data] = [Buffer.from(name), Buffer.from(content)];
    const extra = zip64 ? pack([2, 1], [2, 24], [8, data.length], [8, data.length], [8, offset]) : pack();
    const sizes = [narrow(data.length), narrow(data.length), [2, label.length], [2, extra.length]];
    const common = pack([2, 45], [2, flags], [6, 0], [4, crc32(data)], ...sizes);
    body.push(pack([4, 0x04034b50]), common, label, extra, data);
    directory.push(pack([4, 0x02014b50], [2, 45]), common, pack([10, 0], narrow(offset)), label, extra);
    offset += 30 + label.length + extra.length + data.length;
  }
  const [count, size] = [members.length, Buffer.concat(directory).length];
  const end64 = pack([4, 0x06064b50], [8, 44], [12, 0], [8, count], [8, count], [8, size], [8, offset]);
  const locator = pack([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]);
  const end = pack([4, 0x06054b50], [4, 0], [2, count], [2, count], narrow(size), narrow(offset), [2, 0]);
  return Buffer.concat([...body, ...directory, ...(zip64 ? [end64, locator] : []), end]);
}

/** A member of a tar archive. The oldest format, v7, has no magic number. */
export function tarMember(name, content, type = '0', magic = 'ustar\x0000') {
  const data = Buffer.from(content);
  const block = Buffer.alloc(512 + Math.ceil(data.length / 512) * 512);
  block.write(name);
  block.write(data.length.toString(8).padStart(11, '0'), 124);
  block.write(`        ${type}`, 148);
  block.write(magic, 257);
  const sum = block.reduce((total, byte) => total + byte);
  block.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  data.copy(block, 512);
  return block;
}

export const tar = (...members) => Buffer.concat([...members, Buffer.alloc(1024)]);
export const tuple = (...items) => Object.freeze(items);

/** What `checkpoint` writes as the persistent id of a storage. */
export class StorageId {
  constructor(key, length, type = 'FloatStorage') {
    const global = new PyGlobal(type === 'UntypedStorage' ? 'torch.storage' : 'torch', type);
    this.id = tuple('storage', global, key, 'cpu', length);
  }
}

/** The call that makes a tensor. `rest` are the arguments after the hooks. */
export function tensor(storage, offset, shape, strides, { version = 2, rest = [] } = {}) {
  const args = [storage, offset, tuple(...shape), tuple(...strides), false, {}, ...rest];
  return PyObject.call(`torch._utils._rebuild_tensor_v${version}`, args);
}

/** A zip checkpoint of the value, with typed arrays by key as its storages. */
export function checkpoint(value, storages, { members = [], ...options } = {}) {
  const pickle = dumps(value, {
    protocol: 2,
    persistentId: (item) => (item instanceof StorageId ? item.id : undefined),
  });
  const data = Object.entries(storages).map(([key, numbers]) => [`data/${key}`, numbers.buffer]);
  const all = [['data.pkl', pickle], ...data, ['version', '3\n'], ...members];
  return zip(
    all.map(([name, content]) => [`archive/${name}`, content]),
    options,
  );
}

/** An .npy file with this header. */
export function npy(header, contents = []) {
  const text = Buffer.from(`${header}\n`);
  return Buffer.concat([Buffer.from('\x93NUMPY\x03\0', 'latin1'), pack([4, text.length]), text, Buffer.from(contents)]);
}

/** A pickle of a list, as joblib writes it. Each array is `{ shape, dtype, contents }`, with the contents as they stand. */
export function joblibList(arrays, module = 'joblib.numpy_pickle') {
  const parts = arrays.flatMap(({ shape, dtype, contents }) => {
    const state = { shape: tuple(...shape), order: 'C', dtype: PyObject.call('numpy.dtype', [dtype]) };
    const wrapper = dumps(PyObject.instance(`${module}.NumpyArrayWrapper`, { state }), { protocol: 2, fast: true });
    return [wrapper.subarray(2, -1), contents];
  });
  return Buffer.concat([Buffer.from('\x80\x02](', 'latin1'), ...parts, Buffer.from('e.')]);
}

/** A copy with one bit changed. */
export function flipped(data, position, bit = position % 8) {
  const copy = Buffer.from(data);
  copy[position] ^= 1 << bit;
  return copy;
}
