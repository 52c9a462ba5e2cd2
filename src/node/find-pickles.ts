// Which files in a folder are scanned.
import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { constants, unzipSync } from 'node:zlib';
import { ByteRange } from '../files/byte-range.js';
import { Job } from '../files/job.js';
import { listZip } from '../files/zip.js';
import { PickleError } from '../wire/errors.js';
import { sniff } from '../wire/sniff.js';
import { decodeLatin1 } from '../wire/text.js';
import { OpenFile } from './open-file.js';

const COMPRESSORS = 'gz|z|bz2|xz|lzma|zst|lz4';
const ENDINGS = 'pkl|pickle|pck|pcl|pk|p|gpickle|cpkl|dill|cloudpickle|joblib|jbl|sav|pt|pth|ckpt|npy|npz|djcache';
const BARE_NAME = new RegExp(`\\.(${ENDINGS})$|_model(-\\d+-of-\\d+)?\\.bin$`, 'i');
const WRAPPED_NAME = new RegExp(`\\.(${ENDINGS})\\.(${COMPRESSORS}|zip|tar(\\.(${COMPRESSORS}))?)$`, 'i');
const TAR_NAME = new RegExp(`\\.(tgz|tar(\\.(${COMPRESSORS}))?)$`, 'i');
/** joblib chooses a codec by the ending, as in `model.xz`. The first bytes of these can't be inflated by themselves. */
const JOBLIB_NAME = /(?<!\.[a-z]\w*)\.(bz2|xz|lzma|zst|lz4)$/i;
/** How a binary pickle starts, and PyTorch's archives. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const PICKLE_START = /^(\x80[\x02-\x05]|PK\x03\x04.{26}[^/]*\/data\.pkl)/s;
/** Stable-Baselines3 keeps pickles in the JSON of this member. */
const JSON_MEMBER = 'data';
const HEAD_SIZE = 1024;

export interface FoundFile {
  readonly file: string;
  /** Whether the file was picked on a guess, so that it is no fault if it proves to be no pickle. */
  readonly isGuess?: boolean;
  /** Why the file or folder could not be looked at. */
  readonly error?: unknown;
}

/** The root itself unless it is a folder, and otherwise the files at any depth in it that may hold pickles. */
export async function* findPickles(root: string, exclude: readonly string[]): AsyncGenerator<FoundFile, void> {
  const patterns = exclude.map(patternOf);
  const isExcluded = (path: string): boolean =>
    [path, relative(root, path)].some((form) => patterns.some((pattern) => pattern.test(form.replaceAll(sep, '/'))));
  const pending = [root];
  const visited = new Set<string>();
  for (let file = pending.pop(); file !== undefined; file = pending.pop()) {
    try {
      const stats = file === '-' ? undefined : await stat(file);
      if (stats?.isDirectory()) {
        // Links are followed, as Python would follow them, but each folder is entered once.
        const folder = await realpath(file);
        if (visited.has(folder)) continue;
        visited.add(folder);
        for (const name of (await readdir(file)).sort().reverse()) {
          if (name !== '.git' && !isExcluded(join(file, name))) pending.push(join(file, name));
        }
      } else if (file === root) yield { file };
      else if (stats?.isFile()) {
        const found = await examine(file);
        if (found) yield found;
      }
    } catch (error) {
      const isStrayLink = file !== root && Object(error).code === 'ENOENT' && !hasPickleName(file);
      if (!isStrayLink) yield { file, error };
    }
  }
}

/** As in `.gitignore`, a pattern with no slash but at its end matches a name at any depth. */
function patternOf(glob: string): RegExp {
  const wildcards: Record<string, string> = { '**/': '(.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };
  const path = glob.replaceAll(sep, '/').replace(/\/+$/, '');
  const source = path.replace(/^\.\//, '').replace(/\*\*\/?|[^\w/]/gu, (part) => {
    return wildcards[part] ?? `\\u{${part.codePointAt(0)?.toString(16)}}`;
  });
  return new RegExp(`${path.includes('/') ? '^' : '(^|/)'}${source}$`, 'su');
}

function hasPickleName(name: string): boolean {
  return BARE_NAME.test(name) || WRAPPED_NAME.test(name);
}

/** Goes by the name, the first bytes and a zip's directory, so that other large files cost little. */
async function examine(file: string): Promise<FoundFile | undefined> {
  // pandas unpacks such a file by its ending, whatever its first bytes say.
  if (WRAPPED_NAME.test(file)) return { file };
  // These two files are a shelf of Python's `shelve`.
  if (file.endsWith('.dat') && existsSync(`${file.slice(0, -4)}.dir`)) return { file, isGuess: true };
  const opened = await OpenFile.open(file);
  try {
    const source = ByteRange.open(new Job({}), opened);
    const head = await source.read(0, HEAD_SIZE);
    const disguise = sniff(head);
    // A pointer or a mangled file stands for a pickle that has not been judged.
    if (BARE_NAME.test(file)) return { file, isGuess: disguise !== 'lfs' && disguise !== 'mangled' };
    if (PICKLE_START.test(decodeLatin1(inflated(head)))) return { file };
    if (TAR_NAME.test(file) || JOBLIB_NAME.test(file)) return { file, isGuess: true };
    const members = disguise === 'zip' ? await listZip(source) : [];
    return members.some(({ name }) => hasPickleName(name) || name === JSON_MEMBER)
      ? { file, isGuess: true }
      : undefined;
  } catch (error) {
    if (error instanceof PickleError) return hasPickleName(file) ? { file } : undefined;
    throw error;
  } finally {
    await opened.close();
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
