import { UnpicklingError } from '../../wire/errors.js';
import { HEAD_SIZE } from '../../wire/sniff.js';
import { decodeLatin1 } from '../../wire/text.js';
import type { ByteRange } from '../byte-range.js';
import type { Content } from '../parts.js';
import { faultIn } from '../probe.js';
import { startsStreamOf } from '../recognise.js';
import { Spool } from '../spool.js';
import { CodecInput, type Decoder } from './codec.js';

const DECODERS = {
  gzip: async () => (await import('./deflate.js')).gunzip,
  zlib: async () => (await import('./deflate.js')).inflate,
  zfile: async () => (await import('./deflate.js')).inflateZFile,
  deflate: async () => (await import('./deflate.js')).inflateRaw,
  bzip2: async () => (await import('./bzip2.js')).bunzip,
  xz: async () => (await import('./xz.js')).unxz,
  lzma: async () => (await import('./xz.js')).unlzma,
  zipLzma: async () => (await import('./xz.js')).unlzmaMember,
  zstd: async () => (await import('./zstd.js')).unzstd,
  lz4: async () => (await import('./lz4.js')).unlz4,
  base64: async () => (await import('./base64.js')).decodeBase64,
} satisfies Record<string, () => Promise<Decoder>>;

const PADDING = [0x00, 0x09, 0x0a, 0x0d, 0x20];

export type Codec = keyof typeof DECODERS;

export function isCodec(kind: string | undefined): kind is Codec {
  return kind !== undefined && kind in DECODERS;
}

/** The content, decoded to its end so that no value comes from a file that proves to be damaged further on. */
export async function decode(compressed: ByteRange, codec: Codec): Promise<Content> {
  let fault: UnpicklingError | undefined;
  const source = await compressed.decode(async (whole) => {
    const output = new Spool((added) => whole.job.expand(added));
    fault = await faultIn(() => decodeStreams(new CodecInput(whole, codec), codec, output));
    if (fault?.code === 'limit') throw fault;
    return output;
  });
  return { source, fault };
}

/** Streams may follow each other, as `cat a.gz b.gz` leaves them. */
async function decodeStreams(input: CodecInput, codec: Codec, output: Spool): Promise<void> {
  const decodeStream = await DECODERS[codec]();
  for (;;) {
    await input.fill(HEAD_SIZE);
    await decodeStream(input, output);
    const left = input.source.size - input.offset;
    if (!(await skipPadding(input))) return;
    await input.fill(HEAD_SIZE);
    const head = decodeLatin1(input.bytes.subarray(input.position, input.position + HEAD_SIZE));
    if (startsStreamOf(codec, head)) continue;
    const problem = `${left === 1 ? '1 other byte follows' : `${left} other bytes follow`} the ${codec} data`;
    throw new UnpicklingError('damaged', `${problem}, which ends at byte ${input.source.size - left}`);
  }
}

/** Tapes and disks pad with zeros, and `print` and redis-cli add a line break. This tells whether anything else is left. */
async function skipPadding(input: CodecInput): Promise<boolean> {
  for (await input.fill(1); !input.isAtEnd; await input.fill(1)) {
    const rest = input.bytes.subarray(input.position);
    const other = rest.findIndex((byte) => !PADDING.includes(byte));
    input.skip(other < 0 ? rest.length : other);
    if (other >= 0) return true;
  }
  return false;
}
