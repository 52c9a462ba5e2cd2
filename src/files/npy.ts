// numpy's .npy: a magic string, a version, a header that is a Python dict, and then the elements or a pickle of them.

import { guarded } from '../read/objects.js';
import { list } from '../types/arguments.js';
import { type ArrayHeader, emptyArray, fillFromBytes } from '../types/numpy/contents.js';
import {
  type ElementType,
  type Field,
  parseElementType,
  sizeOf,
  structuredType,
  subarrayType,
} from '../types/numpy/element-type.js';
import { checkShape, type NDArray } from '../types/numpy/ndarray.js';
import { malformed, messageOf } from '../wire/errors.js';
import { readUnsigned } from '../wire/integers.js';
import { decodeLatin1, decodeUtf8 } from '../wire/text.js';
import { type ByteRange, cutShort } from './byte-range.js';
import { parseLiteral } from './python-literal.js';

const MAGIC = '\x93NUMPY';
const VERSION_END = MAGIC.length + 2;
const LONGEST_HEADER = 2 ** 20;

/** What a header says, and where the contents lie. Those with objects are a pickle, which alone knows its end. */
export interface NpyHeader extends ArrayHeader {
  readonly start: number;
  readonly end: number;
}

export async function readNpyHeader(source: ByteRange): Promise<NpyHeader> {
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
export async function readNpyElements(source: ByteRange, header: NpyHeader): Promise<NDArray> {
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
