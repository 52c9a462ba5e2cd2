// fzstd decodes the blocks. The frames are read here, because it checks no checksum and believes any window size.
import { Decompress } from 'fzstd';
import { xxh64 } from '../../wire/checksums.js';
import { UnpicklingError } from '../../wire/errors.js';
import { type Cursor, type Decoder, damaged, forEachFrame } from './codec.js';
import { BlockMeter } from './zstd-sequences.js';

const MAGIC = 0xfd2fb528;
const MAGIC_BYTES = [0x28, 0xb5, 0x2f, 0xfd];
const LARGEST_BLOCK = 2 ** 17;
/** fzstd can misread a distance that is longer than this. */
const SAFE_WINDOW = 2 ** 25;
/** zstd's own default limit. */
const LARGEST_WINDOW = 2 ** 27;
/** fzstd moves its whole window after each block. This much of that is free, and the rest is earned by output. */
const FREE_WINDOW = 2 ** 23;
enum Block {
  Raw,
  Repeated,
  Compressed,
}

interface Frame {
  readonly window: number;
  readonly contentSize: number | undefined;
  /** Where each block starts, and where the last one ends. */
  readonly bounds: readonly number[];
  readonly checksum: number | undefined;
}

const typeOf = (header: number): Block => (header >> 1) & 3;

function unsupported(feature: string): UnpicklingError {
  return new UnpicklingError('unsupported', `zstd data with ${feature} can't be read; unpack it with zstd first`);
}

function readFrame(cursor: Cursor): Frame {
  const flags = cursor.byte();
  if (flags & 8) throw damaged('zstd', 'its header is not valid');
  const descriptor = flags & 32 ? undefined : cursor.byte();
  if (flags & 3 && cursor.unsigned(2 ** ((flags & 3) - 1)) !== 0) throw unsupported('a dictionary');
  const sizeBytes = flags >> 6 ? 2 ** (flags >> 6) : descriptor === undefined ? 1 : 0;
  const contentSize = sizeBytes ? cursor.unsigned(sizeBytes) + (sizeBytes === 2 ? 256 : 0) : undefined;
  const stated = descriptor === undefined ? Infinity : 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7));

  const bounds = [cursor.position];
  let mostContent = 0;
  for (let isLast = false; !isLast; bounds.push(cursor.position)) {
    const header = cursor.unsigned(3);
    const type = typeOf(header);
    if (header >> 3 > LARGEST_BLOCK) throw damaged('zstd', 'a block is too long');
    cursor.skip(type === Block.Repeated ? 1 : header >> 3);
    mostContent += type === Block.Compressed ? LARGEST_BLOCK : header >> 3;
    isLast = Boolean(header & 1);
  }
  const window = Math.min(stated, contentSize ?? Infinity, mostContent);
  return { window, contentSize, bounds, checksum: flags & 4 ? cursor.unsigned(4) : undefined };
}

/** The start of a frame that asks for no larger a window than its blocks can need. */
function plainHeader(window: number): Uint8Array {
  return Uint8Array.of(...MAGIC_BYTES, 0, Math.ceil(Math.log2(Math.max(window, 1024)) - 10) << 3);
}

export const unzstd: Decoder = (input, output) => {
  let credit = 8 * LARGEST_WINDOW;
  return forEachFrame(input, 'zstd', MAGIC, async (cursor) => {
    const { window, contentSize, bounds, checksum } = readFrame(cursor);
    if (window > (checksum === undefined ? SAFE_WINDOW : LARGEST_WINDOW)) throw unsupported('so long a window');
    const start = output.size;
    const meter = new BlockMeter();
    const blocks: Uint8Array[] = [];
    const decoder = new Decompress((block) => blocks.push(block));
    decoder.push(plainHeader(window));
    for (let i = 1; i < bounds.length; i++) {
      credit += FREE_WINDOW - window;
      if (credit < 0) throw unsupported('a long window and short blocks');
      const stored = cursor.bytes.subarray(bounds[i - 1], bounds[i]);
      const size = typeOf(stored[0]) === Block.Compressed ? meter.measure(stored.subarray(3)) : 0;
      if (size > Math.min(window, LARGEST_BLOCK)) throw damaged('zstd', 'a block is too long');
      try {
        decoder.push(stored, i === bounds.length - 1);
      } catch (thrown) {
        throw damaged('zstd', thrown);
      }
      for (const block of blocks.splice(0)) {
        output.write(block);
        credit += block.length * (LARGEST_WINDOW / LARGEST_BLOCK);
      }
      await input.reach(bounds[i]);
    }
    if (contentSize !== undefined && contentSize !== output.size - start) {
      throw damaged('zstd', 'its size is not the stated one');
    }
    if (checksum !== undefined && checksum !== xxh64(output.since(start))) {
      throw damaged('zstd', 'a checksum does not match');
    }
  });
};
