// The frames of Zstandard. The packages for it check no checksum, or miss damage, and believe any size that they are told.
import { xxh64 } from '../../wire/checksums.js';
import { UnpicklingError } from '../../wire/errors.js';
import { Cursor, type Decoder, damaged, skipForeignFrame } from './codec.js';
import { History } from './history.js';
import { LiteralDecoder } from './zstd-literals.js';
import { SequenceDecoder } from './zstd-sequences.js';

const LARGEST_BLOCK = 2 ** 17;
enum Flag {
  DictionarySize = 3,
  Checksum = 4,
  Reserved = 8,
  SingleSegment = 32,
}
enum Block {
  Stored,
  Repeated,
  Compressed,
}

function check(isSound: boolean, problem: string): void {
  if (!isSound) throw damaged('zstd', problem);
}

function readHeader(cursor: Cursor): { hasChecksum: boolean; reach: number; contentSize: number | undefined } {
  const flags = cursor.byte();
  check(!(flags & Flag.Reserved), 'its header is not valid');
  const window = flags & Flag.SingleSegment ? undefined : cursor.byte();
  if (cursor.unsigned([0, 1, 2, 4][flags & Flag.DictionarySize]) !== 0)
    throw new UnpicklingError('unsupported', 'the zstd data needs a dictionary', {
      advice: 'unpack it with zstd first',
    });
  const sizeBytes = [window === undefined ? 1 : 0, 2, 4, 8][flags >> 6];
  const contentSize = sizeBytes ? cursor.unsigned(sizeBytes) + (sizeBytes === 2 ? 256 : 0) : undefined;
  const reach = window === undefined ? Infinity : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
  return { hasChecksum: Boolean(flags & Flag.Checksum), reach, contentSize };
}

export const unzstd: Decoder = async (input, output) => {
  if (skipForeignFrame(input, input.unsigned(4))) return;
  const { hasChecksum, reach, contentSize } = readHeader(input);
  const start = output.size;
  const history = new History(output, reach);
  const [literals, sequences] = [new LiteralDecoder(), new SequenceDecoder()];
  for (let isLast = false; !isLast; ) {
    // With a block come its header and perhaps the content's checksum.
    await input.fill(LARGEST_BLOCK + 7);
    const header = input.unsigned(3);
    const [kind, size] = [(header >> 1) & 3, header >> 3];
    isLast = Boolean(header & 1);
    check(kind in Block && size <= LARGEST_BLOCK, 'a block is not valid');
    if (kind === Block.Stored) history.addStored(input.take(size));
    else if (kind === Block.Repeated) history.add(size, (window, at) => window.fill(input.byte(), at).length);
    else {
      const block = new Cursor(input.take(size), 'zstd');
      const room = Math.min(LARGEST_BLOCK, contentSize ?? Infinity);
      history.add(room, (window, at) => sequences.decode(block, literals.decode(block), window, at));
    }
  }
  check(contentSize === undefined || contentSize === output.size - start, 'its size is not the stated one');
  if (hasChecksum) check(input.unsigned(4) === xxh64(output.since(start)), 'a checksum does not match');
};
