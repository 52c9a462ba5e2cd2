// LZ4, in frames and in the legacy format of `lz4 -l`.
import { xxh32 } from '../../wire/checksums.js';
import { UnpicklingError } from '../../wire/errors.js';
import { readUnsigned } from '../../wire/integers.js';
import type { Spool } from '../spool.js';
import { type CodecInput, type Cursor, type Decoder, damaged, skipForeignFrame } from './codec.js';
import { copyLiterals, copyMatch, History } from './history.js';

const LEGACY_MAGIC = 0x184c2102;
enum Flag {
  Dictionary = 1,
  ContentChecksum = 4,
  ContentSize = 8,
  BlockChecksum = 16,
}
const IS_STORED = 2 ** 31;
/** How far back a block may refer to those before it. */
const REACH = 2 ** 16;
const LARGEST_BLOCK = 2 ** 22;
const LEGACY_BLOCK = 2 ** 23;
/** A block of data that does not compress grows by a little. */
const LONGEST_LEGACY_BLOCK = LEGACY_BLOCK + 2 ** 16;

function check(isSound: boolean, problem: string): void {
  if (!isSound) throw damaged('lz4', problem);
}

/** A block is literals and matches in turn, and ends with literals. */
function decodeBlock(block: Uint8Array, window: Uint8Array, start: number): number {
  let [position, at] = [0, start];
  /** Four bits that are all ones go on in the following bytes. */
  function lengthFrom(bits: number): number {
    let length = bits;
    for (let more = bits === 15 ? 255 : 0; more === 255; length += more) more = block[position++];
    return length;
  }
  for (;;) {
    const token = block[position++];
    const count = lengthFrom(token >> 4);
    check(position + count <= block.length && at + count <= window.length, 'a block is not valid');
    at = copyLiterals(block, position, count, window, at);
    position += count;
    if (position === block.length) return at;
    const distance = block[position++] | (block[position++] << 8);
    const length = 4 + lengthFrom(token & 15);
    check(distance > 0 && distance <= at && at + length <= window.length, 'a block is not valid');
    at = copyMatch(window, at, distance, length);
  }
}

function addBlock(history: History, block: Uint8Array, blockSize: number): void {
  // No byte of a block makes more than 255, so a short frame needs no large window.
  history.add(Math.min(blockSize, block.length * 255), (window, start) => decodeBlock(block, window, start));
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

async function decodeFrame(input: CodecInput, output: Spool): Promise<void> {
  const { flags, blockSize, contentSize } = readHeader(input);
  const start = output.size;
  const history = new History(output, REACH);
  for (let word = input.unsigned(4); word !== 0; word = input.unsigned(4)) {
    const size = word % IS_STORED;
    check(size <= blockSize, 'a block is too long');
    // With the block come its checksum, the next block's size, and the content's checksum.
    await input.fill(size + 12);
    const block = input.take(size);
    if (flags & Flag.BlockChecksum) check(input.unsigned(4) === xxh32(block), 'a checksum does not match');
    if (word >= IS_STORED) history.addStored(block);
    else addBlock(history, block, blockSize);
  }
  check(contentSize === undefined || contentSize === output.size - start, 'its size is not the stated one');
  if (flags & Flag.ContentChecksum)
    check(input.unsigned(4) === xxh32(output.since(start)), 'a checksum does not match');
}

/** The legacy format has no mark at its end, but only its last block is short. */
async function decodeLegacy(input: CodecInput, output: Spool): Promise<void> {
  const history = new History(output, REACH);
  for (const start = output.size; (output.size - start) % LEGACY_BLOCK === 0; ) {
    const size = readUnsigned(input.bytes, input.position, 4);
    if (!(size > 0 && size <= LONGEST_LEGACY_BLOCK)) return;
    await input.fill(size + 8);
    addBlock(history, input.take(4 + size).subarray(4), LEGACY_BLOCK);
  }
}

export const unlz4: Decoder = async (input, output) => {
  const magic = input.unsigned(4);
  if (!skipForeignFrame(input, magic)) await (magic === LEGACY_MAGIC ? decodeLegacy : decodeFrame)(input, output);
};
