// Node's zlib, or else pako. DecompressionStream does not tell where a member ends: Node's drops a second zlib stream
// without a word, and browsers' refuse a second gzip member.
import type { Inflate } from 'pako';
import { crc32 } from '../../wire/checksums.js';
import { type NativeInflater, nativeZlib } from '../../wire/native-zlib.js';
import { decodeLatin1 } from '../../wire/text.js';
import { cutShort } from '../byte-range.js';
import { type CodecInput, type Decoder, damaged } from './codec.js';

/** Deflate expands a thousandfold at most, so that pako, which blocks, is soon done with this much input. */
const PAKO_STEP = 2 ** 14;
const NATIVE_STEP = 2 ** 19;
const LARGEST_CHUNK = 2 ** 18;

/** How each of the two is told which wrapper to expect. */
const WRAPPERS = {
  gzip: { create: 'createInflateRaw', windowBits: -15 },
  zlib: { create: 'createInflate', windowBits: 15 },
  zip: { create: 'createInflateRaw', windowBits: -15 },
} as const;
type Format = keyof typeof WRAPPERS;

enum GzipFlag {
  HeaderChecksum = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
}
const LONGEST_GZIP_HEADER = 2 ** 17;

type Write = (piece: Uint8Array) => void;

interface PakoStream {
  readonly avail_in: number;
  readonly avail_out: number;
  readonly output: Uint8Array;
  readonly next_out: number;
}

/** Tells whether the stream was sound. */
async function inflateNatively(input: CodecInput, write: Write, stream: NativeInflater): Promise<boolean> {
  const start = input.offset;
  let refusal: { thrown: unknown } | undefined;
  const isSound = new Promise<boolean>((resolve) => {
    stream.on('end', () => resolve(true));
    stream.on('close', () => resolve(false));
    stream.on('error', () => resolve(false));
  });
  stream.on('data', (piece) => {
    try {
      write(piece);
    } catch (thrown) {
      refusal = { thrown };
      stream.destroy();
    }
  });
  try {
    // The stream leaves some of a piece unused when it has come to its end.
    for (await input.fill(NATIVE_STEP); !input.isAtEnd; await input.fill(NATIVE_STEP)) {
      const piece = input.take(input.bytes.length - input.position);
      await Promise.race([isSound, new Promise((resolve) => stream.write(piece, resolve))]);
      if (stream.destroyed || start + stream.bytesWritten < input.offset) break;
    }
    stream.end();
    await isSound;
  } finally {
    stream.destroy();
  }
  if (refusal) throw refusal.thrown;
  input.offset = start + stream.bytesWritten;
  return isSound;
}

async function inflateWithPako(input: CodecInput, format: Format, write: Write): Promise<void> {
  const pako = await import('pako');
  // Its types leave these two members out.
  const stream = new pako.Inflate(WRAPPERS[format]) as Inflate & { ended: boolean; strm: PakoStream };
  stream.onData = (piece) => write(piece as Uint8Array);
  while (!stream.ended) {
    await input.fill(PAKO_STEP);
    const step = input.bytes.subarray(input.position, input.position + PAKO_STEP);
    stream.push(step);
    input.skip(step.length - stream.strm.avail_in);
    const isCut = !stream.ended && input.offset === input.source.size;
    if (!stream.err && !isCut) continue;
    if (stream.strm.avail_out > 0) write(stream.strm.output.subarray(0, stream.strm.next_out));
    throw isCut ? cutShort(`the ${format} data`) : damaged(format, stream.msg);
  }
}

async function inflateStream(input: CodecInput, format: Format, write: Write): Promise<void> {
  const start = input.offset;
  const chunkSize = Math.min(LARGEST_CHUNK, PAKO_STEP + (input.source.size - start) * 4);
  const native = nativeZlib()?.[WRAPPERS[format].create]({ chunkSize });
  let written = 0;
  const writeAndCount: Write = (piece) => {
    written += piece.length;
    write(piece);
  };
  if (native && (await inflateNatively(input, writeAndCount, native))) return;
  // At damage, Node's zlib keeps back the last of what it has made. pako goes over the stream again, and gives that too.
  input.offset = start;
  await inflateWithPako(input, format, (piece) => {
    write(piece.subarray(Math.max(0, written)));
    written -= piece.length;
  });
}

export const inflate: Decoder = (input, output) => inflateStream(input, 'zlib', (piece) => output.write(piece));
export const inflateRaw: Decoder = (input, output) => inflateStream(input, 'zip', (piece) => output.write(piece));

/** The header and the end are read here, since both libraries take whatever follows a member for another one. */
export const gunzip: Decoder = async (input, output) => {
  await input.fill(LONGEST_GZIP_HEADER);
  const [, , method, flags] = input.take(10);
  if (method !== 8) throw damaged('gzip', 'its header is not valid');
  if (flags & GzipFlag.Extra) input.skip(input.unsigned(2));
  for (const text of [GzipFlag.Name, GzipFlag.Comment]) while (flags & text && input.byte() !== 0);
  if (flags & GzipFlag.HeaderChecksum) input.skip(2);
  const start = output.size;
  let crc = 0;
  await inflateStream(input, 'gzip', (piece) => {
    output.write(piece);
    crc = crc32(piece, crc);
  });
  await input.fill(8);
  if (input.unsigned(4) !== crc) throw damaged('gzip', 'a checksum does not match');
  if (input.unsigned(4) !== (output.size - start) % 2 ** 32) throw damaged('gzip', 'its size is not the stated one');
};

/** joblib before 0.10: `ZF`, the size in hexadecimal padded with spaces, and zlib data. */
export const inflateZFile: Decoder = async (input, output) => {
  input.skip(decodeLatin1(input.bytes.subarray(input.position, input.position + 32)).search(/(?<= )[^ ]|$/));
  await inflate(input, output);
};
