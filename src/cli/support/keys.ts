// Where the signing keys come from. Never from an argument, which other users of the machine can see.
import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import type { SigningKeys } from '../../sign/signature.js';
import { collect } from './flags.js';

/** What commander makes of the flags that `addKeyFlags` adds. */
export interface KeyFlags {
  keyFile?: string[];
  keyEnv?: string[];
}

const USUAL_VARIABLE = 'PICKLEKIT_KEY';

export function addKeyFlags(command: Command): Command {
  return command
    .option('--key-file <path>', 'the signing key is in this file; may be repeated', collect)
    .option('--key-env <name>', 'the signing key is in this environment variable; may be repeated', collect);
}

/** The keys that the flags name, those of files first; `undefined` if they name none. */
export async function keysOf({ keyFile = [], keyEnv = [] }: KeyFlags): Promise<SigningKeys | undefined> {
  const keys = [...(await Promise.all(keyFile.map(keyInFile))), ...keyEnv.map(keyInVariable)];
  return keys.length > 0 ? keys : undefined;
}

/** The same, with the usual variable for a command that can't do without a key. */
export async function requiredKeysOf(flags: KeyFlags): Promise<SigningKeys> {
  const keys = (await keysOf(flags)) ?? process.env[USUAL_VARIABLE];
  if (keys) return keys;
  throw new Error(`there is no key; give --key-file or --key-env, or set ${USUAL_VARIABLE}`);
}

/** An editor or `echo` ends a line of text with a break that is no part of the key. Random bytes may end as they like. */
async function keyInFile(path: string): Promise<Uint8Array> {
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
