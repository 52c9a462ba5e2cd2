// Telling the files that hold pickles from pickles.
import { UnpicklingError } from '../wire/errors.js';
import { hasTarHeader, notAPickleError, sniff } from '../wire/sniff.js';
import { LINE_FEED } from './cursor.js';

const CONTAINERS = ['gzip', 'zlib', 'bzip2', 'xz', 'zstd', 'lz4', 'zip', 'npy'];
const TEXT_WRAPPERS = ['base64', 'hex', 'escaped'];

export function containerError(kind: string): UnpicklingError {
  const advice = 'extractPickles from picklekit/formats takes the pickles out';
  const error = new UnpicklingError('container', `this is ${kind} data, not a bare pickle`, { advice });
  return Object.assign(error, { offset: 0 });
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
  // A text pickle that is cut short can look like base64.
  if (kind === 'base64' && error.code === 'truncated' && bytes.includes(LINE_FEED)) return error;
  if (TEXT_WRAPPERS.includes(kind)) return containerError(kind);
  const explained = notAPickleError(bytes, 'extractPickles') ?? error;
  // The code stays that of the failure, since programs tell errors by it.
  const { code, offset, opcode } = error;
  return Object.assign(explained, { code, offset, opcode });
}
