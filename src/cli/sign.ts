import type { Command } from 'commander';
import { signatureOf } from '../node/signed.js';
import { addKeyFlags, type KeyFlags } from './support/flags.js';
import { readInput } from './support/input.js';
import { readRequiredKeys } from './support/keys.js';
import { writeOutput } from './support/output.js';

export function define(program: Command): void {
  const command = program
    .command('sign')
    .description('put an HMAC-SHA256 signature in front of a file')
    .argument('<file>', 'its bytes are signed as they are; - for standard input')
    .argument('[out]', 'where the signed file goes', '-')
    .addHelpText('after', '\nWithout a flag, the key is in PICKLEKIT_KEY. Of several keys, the first signs.');
  addKeyFlags(command).action(async (file: string, out: string, flags: KeyFlags) => {
    const { keys } = await readRequiredKeys(flags);
    const bytes = await readInput(file);
    await writeOutput(out, [signatureOf([bytes], keys), bytes]);
  });
}
