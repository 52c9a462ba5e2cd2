// pako rather than DecompressionStream, which does not tell where a member ends: Node's then drops a second zlib
// stream without a word, and browsers' refuse a second gzip member.
import { Inflate } from 'pako';
import { decodeLatin1 } from '../../format/text.js';
import { cutShort } from '../source.js';
import { type Decoder, damaged } from './codec.js';

/** Deflate expands a thousandfold at most, so that this much input is soon dealt with. */
const STEP = 2 ** 14;

/** An `Inflate`, with the members that its types leave out. */
type Inflater = Inflate & { readonly ended: boolean; readonly strm: { readonly avail_in: number } };

/** `windowBits` chooses the wrapper as it does in zlib. */
function inflater(format: string, windowBits: number): Decoder {
  return async (input, output) => {
    let member: Inflater | undefined;
    let position = 0;
    for await (const piece of input.pieces()) {
      for (let at = 0; at < piece.length; ) {
        // Tape drives and some tools pad a gzip file with zeros, which Python passes over too.
        if (format === 'gzip' && !member && piece[at] === 0) {
          at++;
          continue;
        }
        if (!member) {
          member = new Inflate({ windowBits, chunkSize: 4 * STEP }) as Inflater;
          member.onData = (chunk) => output.write(chunk as Uint8Array);
        }
        const step = piece.subarray(at, at + STEP);
        member.push(step);
        if (member.err) throw damaged(format, member.msg);
        at += step.length - member.strm.avail_in;
        if (member.ended) member = undefined;
        await input.reach(position + at);
      }
      position += piece.length;
    }
    if (member) throw cutShort(`the ${format} data`);
  };
}

export const gunzip = inflater('gzip', 16 + 15);
export const inflate = inflater('zlib', 15);
export const inflateRaw = inflater('zip', -15);

/** joblib before 0.10: `ZF`, the size in hexadecimal padded with spaces, and zlib data. */
export const inflateZFile: Decoder = async (input, output) => {
  const head = decodeLatin1(await input.read(0, 32));
  await inflate(input.slice(head.search(/(?<= )[^ ]|$/)), output);
};
