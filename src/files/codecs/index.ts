import type { Source } from '../source.js';
import { Spool } from '../spool.js';
import { type Decoder, isDamage } from './codec.js';

const DECODERS = {
  gzip: async () => (await import('./deflate.js')).gunzip,
  zlib: async () => (await import('./deflate.js')).inflate,
  zfile: async () => (await import('./deflate.js')).inflateZFile,
  deflate: async () => (await import('./deflate.js')).inflateRaw,
  bzip2: async () => (await import('./bzip2.js')).bunzip,
  xz: async () => (await import('./xz.js')).unxz,
  lzma: async () => (await import('./lzma.js')).unlzma,
  zipLzma: async () => (await import('./lzma.js')).unlzmaMember,
  zstd: async () => (await import('./zstd.js')).unzstd,
  lz4: async () => (await import('./lz4.js')).unlz4,
  base64: async () => (await import('./base64.js')).decodeBase64,
} satisfies Record<string, () => Promise<Decoder>>;

export type Codec = keyof typeof DECODERS;

export function isCodec(kind: string | undefined): kind is Codec {
  return kind !== undefined && kind in DECODERS;
}

/** The content, whole and checked, so that no value comes from a file that proves to be damaged further on. */
export function decode(source: Source, codec: Codec): Promise<Source> {
  return source.decode(async (input) => {
    const output = new Spool((added) => input.job.expand(added));
    try {
      await (await DECODERS[codec]())(input, output);
    } catch (thrown) {
      // For base64, failing is how other text is told from it.
      if (!input.job.isSalvaging || codec === 'base64' || !isDamage(thrown)) throw thrown;
    }
    return output;
  });
}
