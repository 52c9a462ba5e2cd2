import { decodeLatin1 } from './text.js';

/** What a file may be instead of a bare pickle, told by its first bytes. */
export type Disguise = keyof typeof SIGNS;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const SIGNS = {
  gzip: /^\x1f\x8b/,
  safetensors: /^[\s\S]{4}\0{4}\{"/,
  zlib: /^\x78[\x01\x5e\x9c\xda]/,
  bzip2: /^BZh[1-9]/,
  xz: /^\xfd7zXZ\0/,
  zstd: /^\x28\xb5\x2f\xfd/,
  lz4: /^\x04\x22\x4d\x18/,
  zip: /^PK(\x03\x04|\x05\x06)/,
  npy: /^\x93NUMPY/,
  'Git LFS pointer': /^version https:\/\/git-lfs/,
  HTML: /^(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml)/i,
  Parquet: /^PAR1/,
  HDF5: /^\x89HDF/,
  JSON: /^(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*[-\d"[\]{tfn])/,
  mangled: /^((\xef\xbf\xbd|\xc2\x80)[\x02-\x05]|\xef\xbb\xbf|\xff\xfe|\xfe\xff)/,
  base64: /^(gA[I-X][\w+/=\r\n-]*|[\w+/=-]{16}[\w+/=\r\n-]*)$/,
};
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: magic numbers are control characters

/** What the bytes look like. A text pickle can look like base64, so ask only of bytes that failed to load. */
export function sniff(bytes: Uint8Array): Disguise | undefined {
  const head = decodeLatin1(bytes, 0, Math.min(bytes.length, 512));
  return (Object.keys(SIGNS) as Disguise[]).find((disguise) => SIGNS[disguise].test(head));
}

/** What to tell someone who took such bytes for a pickle. */
export function explainDisguise(disguise: Disguise): string {
  switch (disguise) {
    case 'mangled':
      return 'this was decoded as text on the way, or saved with a byte-order mark; fetch or copy it again as bytes';
    case 'JSON':
      return 'this is JSON, not a pickle; JSON.parse reads it';
    case 'HTML':
      return 'this is an HTML page, not a pickle; the download probably failed';
    case 'Git LFS pointer':
      return 'this is a Git LFS pointer, not the file itself; "git lfs pull" fetches that';
    case 'Parquet':
    case 'HDF5':
    case 'safetensors':
      return `this is a ${disguise} file, which holds no pickle`;
    default:
      return `this is ${disguise} data, not a bare pickle; loadAny from picklekit/formats opens it`;
  }
}
