// safetensors: the length of a JSON header, the header, and then the tensors' elements end to end.
import { pathOf } from '../inspect/path.js';
import { Tensor } from '../libraries/torch/tensor.js';
import { dataViewOf } from '../wire/bytes.js';
import { encodeUtf8 } from '../wire/text.js';
import type { EncodeOptions } from './encoders.js';
import { refusal } from './refusal.js';
import { chunksOf } from './small-pieces.js';
import { gatherValues } from './table-input.js';
import { type NamedArray, namedArraysIn } from './tensors/named-arrays.js';
import { byteLengthOf, piecesOf } from './tensors/stored-array.js';

const FORMAT = { title: 'a safetensors file', defaultName: 'tensor' };
const METADATA = '__metadata__';
/** The format's own library refuses a longer header. */
const LONGEST_HEADER = 100_000_000;
const ALIGNMENT = 8;

const DTYPE_CODES: Readonly<Record<string, string>> = {
  bool: 'BOOL',
  int8: 'I8',
  int16: 'I16',
  int32: 'I32',
  int64: 'I64',
  uint8: 'U8',
  uint16: 'U16',
  uint32: 'U32',
  uint64: 'U64',
  float16: 'F16',
  bfloat16: 'BF16',
  float32: 'F32',
  float64: 'F64',
  complex64: 'C64',
  float8_e4m3fn: 'F8_E4M3',
  float8_e4m3fnuz: 'F8_E4M3FNUZ',
  float8_e5m2: 'F8_E5M2',
  float8_e5m2fnuz: 'F8_E5M2FNUZ',
  float8_e8m0fnu: 'F8_E8M0',
};

export async function* encodeSafetensors(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const arrays = namedArraysIn(await gatherValues(values), FORMAT, options);
  // The format allows no padding, so the widest elements go first, which aligns them all.
  arrays.sort((a, b) => b.stored.elementSize - a.stored.elementSize);
  yield headerOf(arrays);
  const total = arrays.reduce((sum, { stored }) => sum + byteLengthOf(stored), 0);
  function* pieces(): Generator<Uint8Array, void> {
    for (const { stored } of arrays) yield* piecesOf(stored);
  }
  yield* chunksOf(pieces(), total, options.onProgress);
}

function headerOf(arrays: readonly NamedArray[]): Uint8Array {
  const entries = new Map<string, object>();
  // Hugging Face's loaders ask which framework the weights are laid out for.
  if (arrays.some(({ array }) => array instanceof Tensor)) entries.set(METADATA, { format: 'pt' });
  let end = 0;
  for (const { name, stored, place } of arrays) {
    const dtype = DTYPE_CODES[stored.dtype];
    if (!dtype) throw refusal(`${FORMAT.title} can't hold an array of ${stored.dtype}`, pathOf(place));
    if (name === METADATA) throw refusal(`${FORMAT.title} can't hold a tensor named ${METADATA}`, pathOf(place));
    const start = end;
    end += byteLengthOf(stored);
    entries.set(name, { dtype, shape: stored.shape, data_offsets: [start, end] });
  }
  const json = encodeUtf8(JSON.stringify(Object.fromEntries(entries)));
  if (json.length > LONGEST_HEADER) throw refusal(`${FORMAT.title} can't list ${arrays.length} tensors`, '$');
  const length = Math.ceil(json.length / ALIGNMENT) * ALIGNMENT;
  const header = new Uint8Array(8 + length).fill(' '.charCodeAt(0));
  dataViewOf(header).setBigUint64(0, BigInt(length), true);
  header.set(json, 8);
  return header;
}
