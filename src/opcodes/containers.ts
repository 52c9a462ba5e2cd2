// Telling the files that hold pickles from pickles.
import { UnpicklingError } from '../wire/errors.js';
import { explainDisguise, sniff } from '../wire/sniff.js';
import { decodeLatin1 } from '../wire/text.js';

const CONTAINERS = ['gzip', 'zlib', 'bzip2', 'xz', 'zstd', 'lz4', 'zip', 'npy'];
const TAR_HEADER = 512;
const TAR_CHECKSUM = 148;

export function containerError(kind: string): UnpicklingError {
  const message = `this is ${kind} data, not a bare pickle; extractPickles from picklekit/formats takes the pickles out`;
  return Object.assign(new UnpicklingError('container', message), { offset: 0 });
}

/** The start of a zip or tar file can also be a whole pickle, so this is asked before any opcode is read. */
export function refuseContainer(bytes: Uint8Array): void {
  const kind = hasTarHeader(bytes) ? 'tar' : sniff(bytes);
  if (kind && (kind === 'tar' || CONTAINERS.includes(kind))) throw containerError(kind);
}

/** The error, or a better one if the start of the bytes tells that they never were a pickle. */
export function explainFailure(bytes: Uint8Array, error: UnpicklingError): UnpicklingError {
  const kind = sniff(bytes);
  if (!kind || error.code === 'limit' || error.code === 'container') return error;
  if (kind === 'base64') return error.code === 'truncated' && bytes.includes(0x0a) ? error : containerError(kind);
  error.message = explainDisguise(kind).replace('loadAny', 'extractPickles');
  return error;
}

/** Old tar files have no magic number, so Python's `tarfile` goes by the checksum, signed or unsigned. */
function hasTarHeader(bytes: Uint8Array): boolean {
  if (bytes.length < TAR_HEADER) return false;
  const field = bytes.subarray(TAR_CHECKSUM, TAR_CHECKSUM + 8);
  const stated =
    field[0] === 0x80
      ? field.subarray(1).reduce((value, byte) => value * 256 + byte, 0)
      : parseOctal(decodeLatin1(field).split('\0')[0]);
  const header = new Uint8Array(bytes.subarray(0, TAR_HEADER)).fill(0x20, TAR_CHECKSUM, TAR_CHECKSUM + 8);
  return [header, new Int8Array(header.buffer)].some((view) => [...view].reduce((sum, byte) => sum + byte) === stated);
}

/** As leniently as Python's `int`. */
function parseOctal(text: string): number {
  const digits = /^[^!-~]*\+?(?:0o)?([0-7_]+)[^!-~]*$/i.exec(text)?.[1] ?? '';
  return Number.parseInt(digits.replaceAll('_', ''), 8);
}
