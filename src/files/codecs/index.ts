import type { UnpicklingError } from '../../wire/errors.js';
import type { Content } from '../parts.js';
import { faultIn } from '../probe.js';
import type { Source } from '../source.js';
import { Spool } from '../spool.js';
import type { Decoder } from './codec.js';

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

/** The content, decoded to its end so that no value comes from a file that proves to be damaged further on. */
export async function decode(compressed: Source, codec: Codec): Promise<Content> {
  let fault: UnpicklingError | undefined;
  const source = await compressed.decode(async (input) => {
    const output = new Spool((added) => input.job.expand(added));
    const decoder = await DECODERS[codec]();
    fault = await faultIn(() => decoder(input, output));
    if (fault?.code === 'limit') throw fault;
    return output;
  });
  return { source, fault };
}
