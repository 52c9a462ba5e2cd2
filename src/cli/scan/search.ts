// Which files in a folder are scanned.
import { constants, unzipSync } from 'node:zlib';
import { Job } from '../../files/job.js';
import { Source } from '../../files/source.js';
import { listZip } from '../../files/zip.js';
import { OpenFile } from '../../node/open-file.js';
import { PickleError } from '../../wire/errors.js';
import { sniff } from '../../wire/sniff.js';
import { decodeLatin1 } from '../../wire/text.js';

/** These endings, alone or before that of a compressor. */
export const PICKLE_NAME =
  /\.(pkl|pickle|pck|pcl|pk|p|gpickle|cpkl|dill|cloudpickle|joblib|jbl|sav|pt|pth|ckpt|npy|npz)(\.(gz|z|bz2|xz|lzma|zst|lz4|zip|tar))?$|_model(-\d+-of-\d+)?\.bin$/i;
/** How a binary pickle starts, and PyTorch's archives. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const PICKLE_START = /^(\x80[\x02-\x05]|PK\x03\x04.{26}[^/]*\/data\.pkl)/s;
const HEAD_SIZE = 1024;

/** Goes by the name, the first bytes and a zip's directory, so that other large files cost little. */
export async function mayHoldPickle(path: string): Promise<boolean> {
  if (PICKLE_NAME.test(path)) return true;
  const file = await OpenFile.open(path);
  try {
    const source = Source.open(new Job({}), file);
    const head = await source.read(0, HEAD_SIZE);
    if (PICKLE_START.test(decodeLatin1(inflated(head)))) return true;
    return sniff(head) === 'zip' && (await listZip(source)).some(({ name }) => PICKLE_NAME.test(name));
  } catch (error) {
    if (error instanceof PickleError) return false;
    throw error;
  } finally {
    await file.close();
  }
}

/** What the start of a gzip or zlib stream expands to. Any other bytes stay as they are. */
function inflated(head: Uint8Array): Uint8Array {
  try {
    return unzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return head;
  }
}
