// numpy's .npy: a magic string, a version, a header that is a Python dict, and then the elements or a pickle of them.

import { dumps } from '../pickle.js';
import { guarded } from '../read/objects.js';
import { list } from '../types/arguments.js';
import { type ArrayHeader, bytesOfArray, emptyArray, fillFromBytes } from '../types/numpy/contents.js';
import {
  codeOf,
  type ElementType,
  type Field,
  parseElementType,
  sizeOf,
  structuredType,
  subarrayType,
} from '../types/numpy/element-type.js';
import { MaskedArray } from '../types/numpy/masked.js';
import { checkShape, type NDArray } from '../types/numpy/ndarray.js';
import { dataViewOf } from '../wire/bytes.js';
import { malformed, messageOf, PicklingError } from '../wire/errors.js';
import { readUnsigned } from '../wire/integers.js';
import { decodeLatin1, decodeUtf8, encodeLatin1 } from '../wire/text.js';
import { parseLiteral, quoteLiteral } from './python-literal.js';
import { cutShort, type Source } from './source.js';

const MAGIC = '\x93NUMPY';
const VERSION_END = MAGIC.length + 2;
const LONGEST_HEADER = 2 ** 20;
const ALIGNMENT = 64;

/** What a header says, and where the contents lie. Those with objects are a pickle, which alone knows its end. */
export interface NpyHeader extends ArrayHeader {
  readonly start: number;
  readonly end: number;
}

export async function readNpyHeader(source: Source): Promise<NpyHeader> {
  const prefix = await source.read(0, VERSION_END + 4);
  if (prefix.length < VERSION_END + 4) throw cutShort('the .npy header');
  const version = prefix[MAGIC.length];
  if (version < 1 || version > 3) throw malformed(`version ${version} of the .npy format is not known`);
  const lengthSize = version === 1 ? 2 : 4;
  const start = VERSION_END + lengthSize + readUnsigned(prefix, VERSION_END, lengthSize);
  if (start > source.size) throw cutShort('the .npy header');
  if (start > LONGEST_HEADER) throw malformed(`the .npy header is longer than ${LONGEST_HEADER} bytes`);
  const text = await source.read(VERSION_END + lengthSize, start);
  try {
    const header = parseHeader(version === 3 ? decodeUtf8(text) : decodeLatin1(text));
    return { ...header, start, end: start + sizeOf(header.shape) * header.type.size };
  } catch (cause) {
    throw Object.assign(malformed(`the .npy header is damaged: ${messageOf(cause)}`), { cause });
  }
}

/** The array of a file whose elements are no objects. */
export async function readNpyElements(source: Source, header: NpyHeader): Promise<NDArray> {
  const bytes = await source.take(header.start, header.end, 'the .npy array');
  return guarded('reading the .npy array', () => fillFromBytes(emptyArray(), header, bytes, source.job.budget));
}

function parseHeader(text: string): ArrayHeader {
  const header = parseLiteral(text);
  if (!(header instanceof Map)) throw new TypeError('it is not a dict');
  const isFortran = header.get('fortran_order');
  if (typeof isFortran !== 'boolean') throw new TypeError('it does not give the order');
  return {
    type: parseDescr(header.get('descr')),
    shape: checkShape(header.get('shape')),
    order: isFortran ? 'F' : 'C',
  };
}

/** A code, or a list of `(name, type)` and `(name, type, shape)` in which a nameless void is padding. */
function parseDescr(descr: unknown): ElementType {
  if (typeof descr === 'string') return parseElementType(descr);
  const fields: Field[] = [];
  let offset = 0;
  for (const field of list('the dtype', descr)) {
    const [label, base, shape] = list('a field', field);
    const name = Array.isArray(label) ? label[1] : label;
    if (typeof name !== 'string') throw new TypeError('a field has no name');
    const type = shape === undefined ? parseDescr(base) : subarrayType(parseDescr(base), checkShape(shape));
    if (name !== '' || type.kind !== 'V' || type.fields) fields.push({ name, offset, type });
    offset += type.size;
  }
  return structuredType(fields, offset);
}

const formatShape = (shape: readonly number[]): string => `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;

function formatDescr(type: ElementType): string {
  if (!type.fields) return `'${codeOf(type)}'`;
  const parts: string[] = [];
  let end = 0;
  const padTo = (offset: number): void => {
    if (offset < end) throw new PicklingError('unsupported', "an .npy file can't hold fields that are out of order");
    if (offset > end) parts.push(`('', '|V${offset - end}')`);
  };
  for (const { name, offset, type: part } of type.fields) {
    padTo(offset);
    const { subarray } = part;
    const shape = subarray ? `, ${formatShape(subarray.shape)}` : '';
    parts.push(`(${quoteLiteral(name)}, ${formatDescr(subarray?.type ?? part)}${shape})`);
    end = offset + part.size;
  }
  padTo(type.size);
  return `[${parts.join(', ')}]`;
}

/** The pieces of an .npy file that holds the array. */
export function encodeNpy(array: NDArray): Uint8Array[] {
  if (array instanceof MaskedArray) throw new PicklingError('unsupported', "an .npy file can't hold an array's mask");
  const { elementType: type, shape, order } = array;
  const isFortran = order === 'F' ? 'True' : 'False';
  const text = `{'descr': ${formatDescr(type)}, 'fortran_order': ${isFortran}, 'shape': ${formatShape(shape)}, }`;
  const isLong = text.length + ALIGNMENT > 0xffff;
  const prefix = MAGIC + (isLong ? '\x02\0\0\0\0\0' : '\x01\0\0\0');
  const size = Math.ceil((prefix.length + text.length + 1) / ALIGNMENT) * ALIGNMENT;
  const header = encodeLatin1(`${(prefix + text).padEnd(size - 1)}\n`);
  dataViewOf(header)[isLong ? 'setUint32' : 'setUint16'](VERSION_END, size - prefix.length, true);
  return [header, type.hasObjects ? dumps(array, { protocol: 4 }) : bytesOfArray(array)];
}
