// What bytes are if they are no bare pickle. This is in the root entry, so the long list of formats is in files/.
import { UnpicklingError } from './errors.js';
import { decodeLatin1 } from './text.js';

/** How many bytes at the start of some content are looked at. A tar header is that long. */
export const HEAD_SIZE = 512;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
export const MAGIC_NUMBERS = {
  gzip: /^\x1f\x8b/,
  safetensors: /^.{4}\0{4}\{"/s,
  zlib: /^\x78[\x01\x5e\x9c\xda]/,
  bzip2: /^BZh[1-9]/,
  xz: /^\xfd7zXZ\0/,
  zstd: /^\x28\xb5\x2f\xfd/,
  lz4: /^\x04\x22\x4d\x18/,
  zip: /^PK(\x03\x04|\x05\x06)/,
  npy: /^\x93NUMPY/,
  lfs: /^version https:\/\/git-lfs/,
  html: /^(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml)/i,
  parquet: /^PAR1/,
  hdf5: /^\x89HDF/,
  json: /^(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*([-\d"[\]{]|true|false|null))/,
  mangled: /^((\xef\xbf\xbd|\xc2\x80)[\x02-\x05]|\xef\xbb\xbf|\xff\xfe|\xfe\xff)/,
  hex: /^(\\x|0x)?800[2-5][\da-f\s]+$/i,
  escaped: /^b?['"]?\\x80\\x0/,
  base64: /^(gA[I-X][\w+/=\r\n-]*|[\w+/=-]{16}[\w+/=\r\n-]*)$/,
  /** The first line of a pickle has a space or a comma only within a string. */
  text: /^(?![(VP]|S['"])[!-~]{2,}[ ,;\t][ -~\s\xa0-\xff]{6,}$/,
};
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: magic numbers are control characters

/** What a file may be instead of a bare pickle. */
export type Disguise = keyof typeof MAGIC_NUMBERS;

/** Content that is no pickle. */
export interface OtherFormat {
  /** What it is, to follow "this is". */
  readonly format: string;
  readonly advice?: string;
  /** Whether there may be pickles in it all the same, so that passing over it deserves a word. */
  readonly mayHoldPickles?: boolean;
}

/** The disguises that are no wrapper around a pickle. */
export const OTHER_FORMATS: Partial<Record<Disguise, OtherFormat>> = {
  mangled: {
    format: 'a pickle that was decoded as text on the way, or saved with a byte-order mark',
    advice: 'fetch or copy it again as bytes',
  },
  json: { format: 'JSON', advice: 'JSON.parse reads it' },
  html: { format: 'an HTML page', advice: 'the download probably failed' },
  lfs: { format: 'a Git LFS pointer', advice: '"git lfs pull" fetches the file itself' },
  parquet: { format: 'a Parquet file' },
  hdf5: { format: 'an HDF5 file' },
  safetensors: { format: 'a safetensors file' },
  text: { format: 'text' },
};

/** What the bytes look like. A text pickle can look like base64, so ask only of bytes that failed to load. */
export function sniff(bytes: Uint8Array): Disguise | undefined {
  const head = decodeLatin1(bytes, 0, Math.min(bytes.length, HEAD_SIZE));
  return (Object.keys(MAGIC_NUMBERS) as Disguise[]).find((disguise) => MAGIC_NUMBERS[disguise].test(head));
}

export function otherFormatError({ format, advice, mayHoldPickles }: OtherFormat): UnpicklingError {
  const problem = format.includes('pickle') ? `this is ${format}` : `this is ${format}, not a pickle`;
  return new UnpicklingError(mayHoldPickles ? 'unsupported' : 'not-a-pickle', problem, { advice });
}

/** The error for bytes that failed to load, if they never were a bare pickle. `opener` is what takes wrappers off. */
export function notAPickleError(bytes: Uint8Array, opener = 'loadAny'): UnpicklingError | undefined {
  const disguise = sniff(bytes);
  if (!disguise) return undefined;
  const wrapper = {
    format: `${disguise} data, not a bare pickle`,
    advice: `${opener} from picklekit/formats opens it`,
  };
  return otherFormatError(OTHER_FORMATS[disguise] ?? wrapper);
}

const TAR_CHECKSUM = { start: 148, end: 156 };

/** Old tar files have no magic number, so Python's `tarfile` goes by the checksum, signed or unsigned. */
export function hasTarHeader(bytes: Uint8Array): boolean {
  if (bytes.length < HEAD_SIZE) return false;
  const { start, end } = TAR_CHECKSUM;
  const field = bytes.subarray(start, end);
  const stated =
    field[0] === 0x80
      ? field.subarray(1).reduce((value, byte) => value * 256 + byte, 0)
      : parseOctal(decodeLatin1(field).split('\0')[0]);
  if (Number.isNaN(stated)) return false;
  const header = new Uint8Array(bytes.subarray(0, HEAD_SIZE)).fill(0x20, start, end);
  return [header, new Int8Array(header.buffer)].some((view) => [...view].reduce((sum, byte) => sum + byte) === stated);
}

/** As leniently as Python's `int`. */
function parseOctal(text: string): number {
  const digits = /^[^!-~]*\+?(?:0o)?([0-7_]+)[^!-~]*$/i.exec(text)?.[1] ?? '';
  return Number.parseInt(digits.replaceAll('_', ''), 8);
}
