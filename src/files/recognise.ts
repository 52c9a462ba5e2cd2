import { type Disguise, sniff } from '../wire/sniff.js';
import { decodeLatin1 } from '../wire/text.js';
import type { Source } from './source.js';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
/** What matters only to those who open files, and so is not in the root entry's `sniff`. */
const SIGNS = {
  /** A pickle of PyTorch's magic number, in any protocol. */
  torch:
    /^(\x80[\x02-\x05](\x95[\s\S]{8})?\x8a\x0a\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19|L119547037146038801333356L\n)\./,
  zfile: /^ZF0x[\da-f]+L? /,
  lzma: /^\x5d\0\0[\s\S]{2}([\s\S]{5}\0{3}|\xff{8})\0/,
  /** A skippable frame, with which pzstd starts. */
  zstd: /^\x50\x2a\x4d\x18/,
  tar: /^[^\x80][\s\S]{256}ustar(\x0000| {2}\0)/,
  /** Every pickle has a full stop, which base64 lacks; but it may come after the bytes that are looked at. */
  base64: /^\s*[\w+/-]{3}[\w+/=\s-]+$/,
};
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: magic numbers are control characters

export type Kind = Disguise | keyof typeof SIGNS;

/** What the first bytes say that the content is. They say nothing of a pickle. */
export async function recognise(source: Source): Promise<Kind | undefined> {
  const head = await source.read(0, 512);
  const text = decodeLatin1(head);
  return (Object.keys(SIGNS) as (keyof typeof SIGNS)[]).find((kind) => SIGNS[kind].test(text)) ?? sniff(head);
}
