// The wrappers and containers that can be opened, told by their first bytes.
import { hasTarHeader, MAGIC_NUMBERS } from '../wire/sniff.js';
import { encodeLatin1 } from '../wire/text.js';

const { gzip, zlib, bzip2, xz, zip, npy } = MAGIC_NUMBERS;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const SIGNS = {
  /** A pickle of PyTorch's magic number, in any protocol. */
  torch:
    /^(\x80[\x02-\x05](\x95.{8})?\x8a\x0a\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19|L119547037146038801333356L\n)\./s,
  /** Django's file cache: a pickle of when the entry expires, and then a compressed one of its value. */
  django: /^\x80[\x02-\x05](\x95.{8})?(G.{8}|J.{4}|K.|N)\.(?=\x78[\x01\x5e\x9c\xda])/s,
  /** A header with a wrong checksum, or a part of one, is still told by the magic number that all but the oldest have. */
  tar: {
    test: (head: string) =>
      /^[^\x80].{256}ustar(\x0000| {2}\0)/s.test(head) || (head[0] !== '\x80' && hasTarHeader(encodeLatin1(head))),
  },
  /** The length at the start of a safetensors file can pass for zlib's header. */
  zlib: new RegExp(`${zlib.source}(?!\\0{6}\\{")`),
  /** With a skippable frame, as pzstd starts, or without. */
  zstd: /^(\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18)/,
  /** The frame format, or the legacy one of `lz4 -l`. */
  lz4: /^(\x04\x22\x4d|\x02\x21\x4c)\x18/,
  lzma: /^\x5d\0\0.{2}(.{5}\0{3}|\xff{8})\0/s,
  zfile: /^ZF0x[\da-f]+L? /,
  gzip,
  bzip2,
  xz,
  zip,
  npy,
};
/** Any settings, a dictionary of whole 4 KiB pages, a size or all ones, and the zero with which the data starts. */
const ANY_LZMA = /^[\0-\xe0]\0(?!\0{3}).{3}(.{5}\0{3}|\xff{8})\0/s;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: magic numbers are control characters

export type Kind = keyof typeof SIGNS;

/** What the head of some content says that it is. It says nothing of a bare pickle. */
export function recognise(head: string): Kind | undefined {
  return (Object.keys(SIGNS) as Kind[]).find((kind) => SIGNS[kind].test(head));
}

/** With unusual settings, zlib and lzma start in ways that a pickle can too. Only decoding tells whether a guess is right. */
export function guessCodec(head: string): 'zlib' | 'lzma' | undefined {
  const [method, flags] = [head.charCodeAt(0), head.charCodeAt(1)];
  const isDeflate = (method & 0x8f) === 8;
  const needsDictionary = (flags & 0x20) !== 0;
  if (isDeflate && !needsDictionary && (method * 256 + flags) % 31 === 0) return 'zlib';
  return ANY_LZMA.test(head) ? 'lzma' : undefined;
}

/** Whether the bytes after one stream of a codec start another. */
export function startsStreamOf(codec: string, head: string): boolean {
  const isSkippableFrame = (codec === 'zstd' || codec === 'lz4') && /^[\x50-\x5f]\x2a\x4d/.test(head);
  return isSkippableFrame || (codec in SIGNS && SIGNS[codec as Kind].test(head)) || guessCodec(head) === codec;
}

/** Where the compressed pickle starts in a file of Django's cache. */
export function djangoValueStart(head: string): number {
  return SIGNS.django.exec(head)?.[0].length ?? 0;
}
