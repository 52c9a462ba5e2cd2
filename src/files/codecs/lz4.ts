// lz4js decodes the blocks. The frames are read here, because it checks neither their ends nor their checksums.
import lz4 from 'lz4js';
import { xxh32 } from '../../wire/checksums.js';
import { UnpicklingError } from '../../wire/errors.js';
import { type Cursor, type Decoder, damaged, forEachFrame } from './codec.js';

const MAGIC = 0x184d2204;
enum Flag {
  Dictionary = 1,
  ContentChecksum = 4,
  ContentSize = 8,
  BlockChecksum = 16,
}
const IS_STORED = 2 ** 31;
/** How far back a block may refer to those before it. */
const HISTORY = 2 ** 16;
const LARGEST_BLOCK = 2 ** 22;

function check(isSound: boolean, problem: string): void {
  if (!isSound) throw damaged('lz4', problem);
}

function readHeader(cursor: Cursor): { flags: number; blockSize: number; contentSize: number | undefined } {
  const start = cursor.position;
  const flags = cursor.byte();
  const blockSize = 2 ** (8 + 2 * (cursor.byte() >> 4));
  const contentSize = flags & Flag.ContentSize ? cursor.unsigned(8) : undefined;
  if (flags & Flag.Dictionary) cursor.skip(4);
  const expected = (xxh32(cursor.bytes.subarray(start, cursor.position)) >> 8) & 0xff;
  check(cursor.byte() === expected && flags >> 6 === 1 && blockSize <= LARGEST_BLOCK, 'its header is not valid');
  if (flags & Flag.Dictionary) throw new UnpicklingError('unsupported', 'the lz4 data needs a dictionary');
  return { flags, blockSize, contentSize };
}

export const unlz4: Decoder = (input, output) => {
  const window = new Uint8Array(2 * HISTORY + LARGEST_BLOCK);
  let filled = 0;
  return forEachFrame(input, 'lz4', MAGIC, async (cursor) => {
    const { flags, blockSize, contentSize } = readHeader(cursor);
    const start = output.size;
    for (let word = cursor.unsigned(4); word !== 0; word = cursor.unsigned(4)) {
      const block = cursor.take(word % IS_STORED);
      check(block.length <= blockSize, 'a block is too long');
      if (flags & Flag.BlockChecksum) check(cursor.unsigned(4) === xxh32(block), 'a checksum does not match');
      if (filled > 2 * HISTORY) {
        window.copyWithin(0, filled - HISTORY, filled);
        filled = HISTORY;
      }
      if (word >= IS_STORED) window.set(block, filled);
      const end =
        word >= IS_STORED ? filled + block.length : lz4.decompressBlock(block, window, 0, block.length, filled);
      check(end - filled <= blockSize, 'a block is too long');
      output.write(window.subarray(filled, end));
      filled = end;
      await input.reach(cursor.position);
    }
    check(contentSize === undefined || contentSize === output.size - start, 'its size is not the stated one');
    if (flags & Flag.ContentChecksum) {
      check(cursor.unsigned(4) === xxh32(output.since(start)), 'a checksum does not match');
    }
  });
};
