// The elements of an array or a tensor as a tensor file has them: little-endian and in C order. They come in pieces,
// and nothing is kept, so a checkpoint that lies on the disk never has to fit in memory.
import { type Storage, storageIn } from '../../libraries/torch/storage.js';
import { spanOf, Tensor } from '../../libraries/torch/tensor.js';
import { bytesOfArray } from '../../types/numpy/contents.js';
import { nameOf, sizeOf } from '../../types/numpy/element-type.js';
import { stridesOf } from '../../types/numpy/elements.js';
import type { NDArray } from '../../types/numpy/ndarray.js';
import { swapBytes } from '../../wire/bytes.js';

/** Some elements of a storage. The offset and the strides count in elements. */
interface Block {
  readonly offset: number;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
}

/** Where an array's elements are, and what they are there. */
export interface StoredArray extends Block {
  /** numpy's or PyTorch's name, such as `'bfloat16'`. */
  readonly dtype: string;
  readonly elementSize: number;
  /** The size of one number, which is half a complex element. */
  readonly numberSize: number;
  /** Asked for only when the elements are wanted, since it may have to make them. */
  storage(): Storage;
}

const PIECE_SIZE = 2 ** 22;
/** A transposed matrix takes a read from every column for each piece, so its pieces are larger. */
const GATHERED_PIECE_SIZE = 2 ** 24;
/** Elements that lie within this many bytes are fetched with one read, together with whatever is between them. */
const NEARBY = 2 ** 15;

export function storedArrayOf(array: NDArray): StoredArray {
  if (array instanceof Tensor && !array.view.adjust) {
    const { dtype, storage, offset, shape, strides } = array.view;
    const sizes = { elementSize: dtype.size, numberSize: dtype.stored.size / (dtype.stored.kind === 'c' ? 2 : 1) };
    return { dtype: dtype.name, ...sizes, offset, shape, strides, storage: () => storage };
  }
  const { elementType: type, shape, order } = array;
  return {
    dtype: nameOf(type),
    elementSize: type.size,
    numberSize: type.size / (type.kind === 'c' ? 2 : 1),
    offset: 0,
    shape,
    strides: stridesOf(shape, order),
    // A quantized or conjugated tensor computes its values. A throwaway copy of it does not keep them.
    storage: () => storageIn(bytesOfArray(array instanceof Tensor ? new Tensor(array.view) : array), type.isBigEndian),
  };
}

export function byteLengthOf({ shape, elementSize }: StoredArray): number {
  return sizeOf(shape) * elementSize;
}

export function* piecesOf(array: StoredArray): Generator<Uint8Array, void> {
  if (byteLengthOf(array) === 0) return;
  const { elementSize, numberSize } = array;
  const storage = array.storage();
  storage.verify?.();
  const read = (block: Block): Uint8Array =>
    storage.read(block.offset * elementSize, (block.offset + spanOf(block)) * elementSize);
  const isInOrder = isContiguous(array);
  for (const block of split(array, (isInOrder ? PIECE_SIZE : GATHERED_PIECE_SIZE) / elementSize)) {
    const bytes = isInOrder ? read(block) : gather(block, elementSize, read);
    yield storage.isBigEndian ? swapBytes(bytes, numberSize) : bytes;
  }
}

function isContiguous({ shape, strides }: Block): boolean {
  return stridesOf(shape, 'C').every((stride, axis) => shape[axis] === 1 || stride === strides[axis]);
}

function halves(block: Block, axis: number): [Block, Block] {
  const { offset, shape, strides } = block;
  const half = Math.ceil(shape[axis] / 2);
  return [
    { offset, strides, shape: shape.with(axis, half) },
    { offset: offset + half * strides[axis], strides, shape: shape.with(axis, shape[axis] - half) },
  ];
}

/** Blocks of at most `most` elements, which follow one another in C order. */
function* split(block: Block, most: number): Generator<Block, void> {
  const outermost = block.shape.findIndex((length) => length > 1);
  if (sizeOf(block.shape) <= most || outermost < 0) yield block;
  else for (const half of halves(block, outermost)) yield* split(half, most);
}

/** Copies scattered elements into C order, halving the block until each part lies close together in the storage. */
function gather(whole: Block, elementSize: number, read: (block: Block) => Uint8Array): Uint8Array {
  const result = new Uint8Array(sizeOf(whole.shape) * elementSize);
  const Words = elementSize % 4 === 0 ? Uint32Array : elementSize % 2 === 0 ? Uint16Array : Uint8Array;
  const wordsPerElement = elementSize / Words.BYTES_PER_ELEMENT;
  const target = new Words(result.buffer);
  const targetStrides = stridesOf(whole.shape, 'C');

  function fill(block: Block, start: number): void {
    const { shape, strides } = block;
    if (spanOf(block) * elementSize > NEARBY) {
      const reaches = shape.map((length, axis) => (length - 1) * strides[axis]);
      const widest = reaches.indexOf(Math.max(...reaches));
      const [first, second] = halves(block, widest);
      fill(first, start);
      fill(second, start + first.shape[widest] * targetStrides[widest]);
      return;
    }
    // The copy is aligned, whatever the storage is.
    const source = new Words(new Uint8Array(read(block)).buffer);
    const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
    const copy = (depth: number, from: number, to: number): void => {
      if (depth === axes.length) {
        for (let i = 0; i < wordsPerElement; i++) target[to * wordsPerElement + i] = source[from * wordsPerElement + i];
        return;
      }
      const axis = axes[depth];
      for (let i = 0; i < shape[axis]; i++) copy(depth + 1, from + i * strides[axis], to + i * targetStrides[axis]);
    };
    copy(0, 0, start);
  }

  fill(whole, 0);
  return result;
}
