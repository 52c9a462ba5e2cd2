// The containers of LZMA: .xz, the older .lzma that joblib writes, and zip's method 14.
import { toHex } from '../../wire/bytes.js';
import { crc32, crc64 } from '../../wire/checksums.js';
import { UnpicklingError } from '../../wire/errors.js';
import type { Spool } from '../spool.js';
import { type CodecInput, Cursor, type Decoder, damaged } from './codec.js';
import { LzmaDecoder } from './lzma.js';

/** Without chunks, the content is decoded in steps of this size, and no byte of it takes more input than the second. */
const STEP = 2 ** 15;
const MOST_INPUT_PER_BYTE = 21;
const LONGEST_HEADER = 1024;
const LONGEST_CHUNK = 6 + 2 ** 16;
const LZMA2_FILTER = 0x21;

enum Check {
  None = 0,
  Crc32 = 1,
  Crc64 = 4,
  Sha256 = 10,
}
/** From these values up, the first byte of an LZMA2 chunk means more. */
enum Chunk {
  StoredAfterReset = 1,
  Stored = 2,
  Coded = 0x80,
  ResetsState = 0xa0,
  HasSettings = 0xc0,
  ResetsDictionary = 0xe0,
}

function check(isSound: boolean, problem: string): void {
  if (!isSound) throw damaged('xz', problem);
}

function unsupported(feature: string): UnpicklingError {
  return new UnpicklingError('unsupported', `xz data with ${feature} can't be read`, {
    advice: 'unpack it with xz first',
  });
}

/** The next `size` bytes, which their CRC-32 follows. */
function takeChecked(input: Cursor, size: number): Cursor {
  const bytes = input.take(size);
  check(input.unsigned(4) === crc32(bytes), 'a header is not valid');
  return new Cursor(bytes, 'xz');
}

/** Seven bits to a byte, lowest first. */
function readNumber(input: Cursor): number {
  let [value, scale, byte] = [0, 1, 0x80];
  for (; byte >= 0x80; scale *= 128) {
    byte = input.byte();
    value += (byte & 0x7f) * scale;
    check(scale <= 2 ** 56, 'a number is too long');
  }
  return value;
}

function skipZerosToMultipleOfFour(input: CodecInput, start: number): void {
  check(!input.take((start - input.offset) & 3).some(Boolean), 'its padding is not zeros');
}

/** Gives the size of the dictionary. */
function readBlockHeader(input: Cursor): number {
  const header = takeChecked(input, input.bytes[input.position] * 4);
  const [, flags] = header.take(2);
  // The two sizes that may come here are in the index too.
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) readNumber(header);
  if (flags & 3 || readNumber(header) !== LZMA2_FILTER) throw unsupported('a filter other than LZMA2');
  const [, dictionary] = header.take(2);
  return (2 + (dictionary & 1)) * 2 ** ((dictionary >> 1) + 11);
}

async function decodeChunks(input: CodecInput, decoder: LzmaDecoder): Promise<void> {
  const readSize = (): number => input.byte() * 256 + input.byte() + 1;
  let hasSettings = false;
  for (;;) {
    await input.fill(LONGEST_CHUNK);
    const kind = input.byte();
    if (kind === 0) return;
    if (kind === Chunk.StoredAfterReset || kind >= Chunk.ResetsDictionary) {
      decoder.resetDictionary();
      hasSettings = false;
    }
    if (kind <= Chunk.Stored) {
      decoder.copy(input, readSize());
      continue;
    }
    hasSettings ||= kind >= Chunk.HasSettings;
    check(kind >= Chunk.Coded && hasSettings, 'a chunk is not valid');
    const [size, codedSize] = [(kind & 0x1f) * 2 ** 16 + readSize(), readSize()];
    if (kind >= Chunk.HasSettings) decoder.configure(input.byte());
    else if (kind >= Chunk.ResetsState) decoder.resetState();
    const end = input.position + codedSize;
    decoder.start(input);
    decoder.decode(input, size);
    check(
      decoder.isFinished && !decoder.hasMetEndMark && input.position === end,
      'a chunk does not end where it should',
    );
  }
}

/** The check of the content from `start` on, in the bytes that the file has it in. */
async function checkOf(kind: Check, output: Spool, start: number): Promise<Uint8Array> {
  if (kind === Check.None) return new Uint8Array(0);
  if (kind === Check.Sha256) {
    if (!globalThis.crypto?.subtle) throw unsupported('a SHA-256 check, on a page without HTTPS,');
    return new Uint8Array(await crypto.subtle.digest('SHA-256', output.since(start) as Uint8Array<ArrayBuffer>));
  }
  let [low, high] = [0, 0];
  for (const piece of output.piecesSince(start))
    [low, high] = kind === Check.Crc32 ? [crc32(piece, low), 0] : crc64(piece, low, high);
  return Uint8Array.from({ length: kind === Check.Crc32 ? 4 : 8 }, (_, i) => (i < 4 ? low : high) >> (8 * (i & 3)));
}

/** The index has the stored size and the content's size of each block. Gives its own size. */
async function checkIndex(input: CodecInput, sizes: readonly number[]): Promise<number> {
  await input.fill(LONGEST_HEADER + sizes.length * 9);
  const [start, first] = [input.offset, input.skip(1)];
  for (const expected of [sizes.length / 2, ...sizes]) check(readNumber(input) === expected, 'its index is wrong');
  skipZerosToMultipleOfFour(input, start);
  const crc = crc32(input.bytes.subarray(first, input.position));
  check(input.unsigned(4) === crc, 'its index is wrong');
  return input.offset - start;
}

export const unxz: Decoder = async (input, output) => {
  input.skip(6);
  const kind = takeChecked(input, 2).bytes[1];
  if (!(kind in Check)) throw unsupported('an unknown kind of check');
  const sizes: number[] = [];
  // A zero in place of the size of a block's header starts the index.
  for (; input.bytes[input.position]; await input.fill(LONGEST_HEADER)) {
    const [start, contentStart] = [input.offset, output.size];
    await decodeChunks(input, new LzmaDecoder('xz', readBlockHeader(input), output));
    const expected = await checkOf(kind, output, contentStart);
    input.source.job.budget.chargeMemory(16);
    sizes.push(input.offset - start + expected.length, output.size - contentStart);
    skipZerosToMultipleOfFour(input, start);
    check(toHex(input.take(expected.length)) === toHex(expected), 'a checksum does not match');
  }
  const indexSize = await checkIndex(input, sizes);
  const footer = new Cursor(input.take(12), 'xz');
  const isSound =
    footer.unsigned(4) === crc32(footer.bytes.subarray(4, 10)) && footer.unsigned(4) === indexSize / 4 - 1;
  check(isSound && toHex(footer.take(4)) === toHex(Uint8Array.of(0, kind, 0x59, 0x5a)), 'its end is not valid');
};

/** Decodes `size` bytes, or up to the end mark. The settings and the size of the dictionary come first. */
async function decodeWhole(input: CodecInput, output: Spool, readSize: () => number): Promise<void> {
  const settings = input.byte();
  const decoder = new LzmaDecoder('lzma', input.unsigned(4), output);
  const size = readSize();
  const end = output.size + size;
  decoder.configure(settings);
  decoder.start(input);
  while (output.size < end && !decoder.hasMetEndMark) {
    await input.fill(STEP * MOST_INPUT_PER_BYTE);
    decoder.decode(input, Math.min(STEP, end - output.size));
  }
  // An end mark may follow content of a stated size too.
  if (!decoder.isFinished) decoder.decode(input, 1);
  if (!decoder.isFinished || (size !== Infinity && output.size !== end))
    throw damaged('lzma', 'it does not end where it should');
}

/** An .lzma file states the size of its content, or else has all ones there. */
export const unlzma: Decoder = (input, output) =>
  decodeWhole(input, output, () => {
    const size = input.unsigned(8);
    return size > Number.MAX_SAFE_INTEGER ? Infinity : size;
  });

/** A member of a zip starts with a version and the length of the settings. */
export const unlzmaMember: Decoder = (input, output) => {
  input.skip(4);
  return decodeWhole(input, output, () => Infinity);
};
