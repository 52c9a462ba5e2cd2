// Where the signing keys come from. Never from an argument, which other users of the machine can see.
import { readFile } from 'node:fs/promises';
import { SignatureError, type SigningKeys } from '../../sign/signature.js';
import type { KeyFlags } from './flags.js';

const USUAL_VARIABLE = 'PICKLEKIT_KEY';

/** What editors and shells add to a key unseen. Python would use it as it is, so it stays, and a failure names it. */
const ODDITIES: readonly [RegExp, string][] = [
  [/^(\xff\xfe|\xfe\xff|([ -~]\0){4})/, "is in UTF-16, as PowerShell's > writes it"],
  [/^\xef\xbb\xbf/, 'starts with a byte-order mark'],
  [/^[ -~\x80-\xff]*[ \t](\r?\n)*$/, 'ends in a space or a tab'],
  [/^[ \t][ -~]*\s*$/, 'starts with a space or a tab'],
  [/^\s*[ -~]*[\r\n][ -~\s]*$/, 'has more than one line'],
  [/^(['"])[ -~]*\1$/, 'has quotes around the key'],
];

export interface Keys {
  /** Those of files first; `undefined` if the flags name none. */
  readonly keys: SigningKeys | undefined;
  /** The error to throw for one that checking a signature threw: the same, or one that says what is odd about a key file. */
  explain(error: unknown): unknown;
}

export async function readKeys({ keyFile = [], keyEnv = [] }: KeyFlags): Promise<Keys> {
  const inFiles = await Promise.all(keyFile.map(keyInFile));
  const keys = [...inFiles, ...keyEnv.map(keyInVariable)];
  function explain(error: unknown): unknown {
    const oddities = inFiles.flatMap((key, i) => {
      const oddity = ODDITIES.find(([pattern]) => pattern.test(key.toString('latin1')))?.[1];
      return oddity ? [`the key file ${keyFile[i]} ${oddity}`] : [];
    });
    if (!(error instanceof SignatureError) || oddities.length === 0) return error;
    return new SignatureError(`the signature does not match, perhaps because ${oddities.join(', and ')}`, {
      cause: error,
    });
  }
  return { keys: keys.length > 0 ? keys : undefined, explain };
}

/** `readKeys` for a command that can't do without a key, which falls back on the usual variable. */
export async function readRequiredKeys(flags: KeyFlags): Promise<Keys & { keys: SigningKeys }> {
  const { keys = process.env[USUAL_VARIABLE], explain } = await readKeys(flags);
  if (keys) return { keys, explain };
  throw new Error(`there is no key; give --key-file or --key-env, or set ${USUAL_VARIABLE}`);
}

/** An editor or `echo` ends a line of text with a break that is no part of the key. Random bytes may end as they like. */
async function keyInFile(path: string): Promise<Buffer> {
  const bytes = await readFile(path);
  const line = /^([^\p{Cc}\ufffd]*)\r?\n$/u.exec(bytes.toString())?.[1];
  const key = line === undefined ? bytes : Buffer.from(line);
  if (key.length === 0) throw new Error(`${path}: the key is empty`);
  return key;
}

/** The name is not repeated, in case it is the key itself, given by mistake. */
function keyInVariable(name: string): string {
  const key = process.env[name];
  if (!key) throw new Error('the variable that --key-env names is unset or empty');
  return key;
}
