// numpy's .npz: a zip with an .npy file for each array.
import { pathOf } from '../inspect/path.js';
import type { TorchDType } from '../libraries/torch/dtypes.js';
import { readNumbers, storageIn } from '../libraries/torch/storage.js';
import { Tensor } from '../libraries/torch/tensor.js';
import { bytesOfArray } from '../types/numpy/contents.js';
import { nameOf } from '../types/numpy/element-type.js';
import { bytesOfNumbers } from '../types/typed-arrays.js';
import type { EncodeOptions } from './encoders.js';
import { npyHeader } from './npy.js';
import { refusal } from './refusal.js';
import { chunksOf } from './small-pieces.js';
import { gatherValues } from './table-input.js';
import { type NamedArray, namedArraysIn } from './tensors/named-arrays.js';
import { piecesOf } from './tensors/stored-array.js';
import { type ZipMember, zipOf } from './tensors/zip-writer.js';

const FORMAT = { title: 'an .npz file', defaultName: 'arr_0' };
/** A name that would lead out of the folder that it is unzipped into, or that Python would cut short. */
const UNSAFE_NAME = /^([/\\]|[a-z]:[/\\])|(^|[/\\])\.\.[/\\]|\0/i;
/** A zip's names have at most 65,535 bytes, and a character takes up to three. */
const LONGEST_NAME = 20_000;

export async function* encodeNpz(values: AsyncIterable<unknown>, options: EncodeOptions): AsyncGenerator<Uint8Array> {
  const arrays = namedArraysIn(await gatherValues(values), FORMAT, options);
  const members = arrays.map(memberOf);
  const widened = new Set(arrays.map(({ array }) => widenedDTypeOf(array)));
  for (const dtype of widened) {
    if (dtype) options.onNotice?.(`wrote ${dtype.name} as ${nameOf(dtype.shown)}, since numpy has no such dtype`);
  }
  const total = members.reduce((sum, { size }) => sum + size, 0);
  yield* chunksOf(zipOf(members), total, options.onProgress);
}

function memberOf(named: NamedArray): ZipMember {
  const { name, array, place } = named;
  // numpy keeps objects as a pickle, which would run whatever the first one named.
  if (array.elementType.hasObjects) throw refusal(`${FORMAT.title} can't hold Python objects safely`, pathOf(place));
  if (UNSAFE_NAME.test(name) || name.length > LONGEST_NAME) {
    throw refusal(`${FORMAT.title} can't hold an array whose name is no safe file name`, pathOf(place));
  }
  const header = npyHeader(array, () => pathOf(place));
  function* pieces(): Generator<Uint8Array, void> {
    yield header;
    if (array instanceof Tensor) yield* tensorPieces(named);
    else yield bytesOfArray(array);
  }
  return { name: `${name}.npy`, size: header.length + array.size * array.elementType.size, pieces: pieces() };
}

/** The dtype of a tensor whose numbers numpy lacks, such as bfloat16. A float32 holds each of them exactly. */
function widenedDTypeOf(array: NamedArray['array']): TorchDType | undefined {
  if (!(array instanceof Tensor) || array.view.adjust) return undefined;
  const { dtype } = array.view;
  return dtype.size < dtype.shown.size ? dtype : undefined;
}

function* tensorPieces({ array, stored }: NamedArray): Generator<Uint8Array, void> {
  const dtype = widenedDTypeOf(array);
  for (const piece of piecesOf(stored)) yield dtype ? widen(piece, dtype) : piece;
}

function widen(piece: Uint8Array, dtype: TorchDType): Uint8Array {
  const narrow = readNumbers(storageIn(piece, false), dtype, 0, piece.length / dtype.size) as Uint16Array;
  const toFloat = dtype.widen as (bits: number) => number;
  const floats = new Float32Array(narrow.length);
  for (let i = 0; i < narrow.length; i++) floats[i] = toFloat(narrow[i]);
  return bytesOfNumbers(floats, dtype.shown.isBigEndian);
}
