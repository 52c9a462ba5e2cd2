// Node's zlib, or else pako. DecompressionStream does not tell where a member ends: Node's drops a second zlib stream
// without a word, and browsers' refuse a second gzip member.
import type { Inflate } from 'pako';
import { type NativeInflater, nativeZlib } from '../../wire/native-zlib.js';
import { decodeLatin1 } from '../../wire/text.js';
import { cutShort } from '../source.js';
import { type Decoder, damaged } from './codec.js';

/** Deflate expands a thousandfold at most, so that this much input is soon dealt with. */
const STEP = 2 ** 14;
const LARGEST_CHUNK = 2 ** 20;

/** How each of the two is told which wrapper to expect. */
const WRAPPERS = {
  gzip: { create: 'createGunzip', windowBits: 16 + 15 },
  zlib: { create: 'createInflate', windowBits: 15 },
  zip: { create: 'createInflateRaw', windowBits: -15 },
} as const;
type Format = keyof typeof WRAPPERS;

/** The pieces of one member's content, each with how much of the input has been used by then. */
type Pieces = AsyncGenerator<[piece: Uint8Array, used: number], void>;

interface PakoStream {
  readonly avail_in: number;
  readonly output: Uint8Array;
  readonly next_out: number;
}

async function* inflateNatively(bytes: Uint8Array, format: Format, member: NativeInflater): Pieces {
  let made = 0;
  member.end(bytes);
  try {
    for await (const piece of member) {
      made += piece.length;
      yield [piece, member.bytesWritten];
    }
  } catch (thrown) {
    // Node's zlib keeps back what it had made when it met the damage, and pako does not.
    for await (const [piece, used] of inflateWithPako(bytes, format)) {
      yield [piece.subarray(Math.max(0, made)), used];
      made -= piece.length;
    }
    throw (thrown as { code?: string }).code === 'Z_BUF_ERROR'
      ? cutShort(`the ${format} data`)
      : damaged(format, thrown);
  }
  yield [new Uint8Array(0), member.bytesWritten];
}

async function* inflateWithPako(bytes: Uint8Array, format: Format): Pieces {
  const pako = await import('pako');
  // Its types leave these two members out.
  const member = new pako.Inflate(WRAPPERS[format]) as Inflate & { ended: boolean; strm: PakoStream };
  const pieces: Uint8Array[] = [];
  member.onData = (piece) => pieces.push(piece as Uint8Array);
  let used = 0;
  while (!member.ended) {
    const step = bytes.subarray(used, used + STEP);
    member.push(step);
    used += step.length - member.strm.avail_in;
    for (const piece of pieces.splice(0)) yield [piece, used];
    const isCut = !member.ended && used === bytes.length;
    if (!member.err && !isCut) continue;
    yield [member.strm.output.subarray(0, member.strm.next_out), used];
    throw isCut ? cutShort(`the ${format} data`) : damaged(format, member.msg);
  }
  yield [new Uint8Array(0), used];
}

function inflater(format: Format): Decoder {
  return async (input, output) => {
    const bytes = await input.read();
    const create = nativeZlib()?.[WRAPPERS[format].create];
    const chunkSize = Math.min(LARGEST_CHUNK, STEP + bytes.length * 4);
    for (let position = 0; position < bytes.length; ) {
      const start = position;
      const rest = bytes.subarray(start);
      const pieces = create ? inflateNatively(rest, format, create({ chunkSize })) : inflateWithPako(rest, format);
      for await (const [piece, used] of pieces) {
        output.write(piece);
        position = start + used;
        await input.reach(position);
      }
      // Some tools pad a gzip file with zeros, which Python passes over too.
      while (format === 'gzip' && bytes[position] === 0) position++;
    }
  };
}

export const gunzip = inflater('gzip');
export const inflate = inflater('zlib');
export const inflateRaw = inflater('zip');

/** joblib before 0.10: `ZF`, the size in hexadecimal padded with spaces, and zlib data. */
export const inflateZFile: Decoder = async (input, output) => {
  const head = decodeLatin1(await input.read(0, 32));
  await inflate(input.slice(head.search(/(?<= )[^ ]|$/)), output);
};
