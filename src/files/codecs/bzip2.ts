// bzip2. The packages for it are either half as fast as this, or have to be told the size of the content beforehand.
import { UnpicklingError } from '../../wire/errors.js';
import type { Spool } from '../spool.js';
import { SortedBlock } from './burrows-wheeler.js';
import { BitReader, readSymbols } from './bzip2-symbols.js';
import { type Decoder, damaged } from './codec.js';

/** The digits of pi, and those of its square root. */
const BLOCK_MAGIC = 0x314159265359;
const END_MAGIC = 0x177245385090;
/** No symbol takes over 20 bits, and the tables take less than this. */
const MOST_BYTES_PER_SYMBOL = 2.5;
const LONGEST_TABLES = 2 ** 16;
const BATCH = 2 ** 16;

/** bzip2's CRC-32 takes the bits of a byte in the opposite order to zip's. */
const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

export const bunzip: Decoder = async (input, output) => {
  const blockSize = (input.take(4)[3] - 0x30) * 100_000;
  if (!(blockSize > 0 && blockSize <= 900_000)) throw damaged('bzip2', 'its header is not valid');
  const bits = new BitReader(input);
  const block = blockFor(output, blockSize);
  let streamCrc = 0;
  for (;;) {
    await input.fill(blockSize * MOST_BYTES_PER_SYMBOL + LONGEST_TABLES);
    const magic = bits.read(24) * 2 ** 24 + bits.read(24);
    const crc = (bits.read(16) << 16) | bits.read(16);
    if (magic === END_MAGIC && crc === streamCrc) return;
    if (magic !== BLOCK_MAGIC)
      throw damaged('bzip2', magic === END_MAGIC ? 'a checksum does not match' : 'a block is not valid');
    if (bits.read(1))
      throw new UnpicklingError('unsupported', 'the data is from a bzip2 before 0.9.5', { advice: 'unpack it first' });
    const origin = bits.read(24);
    const size = readSymbols(bits, block.bytes.subarray(0, blockSize));
    if (origin >= size) throw damaged('bzip2', 'a block is not valid');
    if (expandRuns(block.unsort(size, origin), output) !== crc) throw damaged('bzip2', 'a checksum does not match');
    streamCrc = ((streamCrc << 1) | (streamCrc >>> 31)) ^ crc;
  }
};

/** One for all the streams of a file, of which pbzip2 writes many. */
const blocks = new WeakMap<Spool, SortedBlock>();

function blockFor(output: Spool, size: number): SortedBlock {
  const earlier = blocks.get(output);
  const block = earlier && earlier.bytes.length >= size ? earlier : new SortedBlock(size);
  blocks.set(output, block);
  return block;
}

/** Four equal bytes are followed by how many more there are. Gives the checksum of what it writes. */
function expandRuns(bytes: Uint8Array, output: Spool): number {
  const batch = new Uint8Array(BATCH + 256);
  let [crc, size, previous, repeats] = [-1, 0, -1, 0];
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (repeats === 4) {
      for (const end = size + byte; size < end; size++) batch[size] = previous;
      repeats = 0;
    } else {
      repeats = repeats * +(byte === previous) + 1;
      previous = batch[size++] = byte;
    }
    if (size < BATCH && i + 1 < bytes.length) continue;
    for (let at = 0; at < size; at++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ batch[at]];
    output.write(batch.subarray(0, size));
    size = 0;
  }
  return ~crc;
}
