import type { Command } from 'commander';
import { escapeText } from '../inspect/text.js';
import { verifyInPlace } from '../node/signed.js';
import { addKeyFlags, type KeyFlags } from './support/flags.js';
import { readInput } from './support/input.js';
import { readRequiredKeys } from './support/keys.js';
import { writeOutput } from './support/output.js';
import { writeLines } from './support/terminal.js';

export function define(program: Command): void {
  const command = program
    .command('verify')
    .description("check a file's signature, and exit with 1 if it does not match")
    .argument('<file>', 'a signed file; - for standard input')
    .argument('[out]', 'where what was signed goes, if the signature matches; - for standard output')
    .addHelpText('after', '\nWithout a flag, the key is in PICKLEKIT_KEY. Of several keys, any will do.');
  addKeyFlags(command).action(async (file: string, out: string | undefined, flags: KeyFlags) => {
    const { keys, explain } = await readRequiredKeys(flags);
    const bytes = await readInput(file)
      .then((signed) => verifyInPlace(signed, keys))
      .catch((error) => Promise.reject(explain(error)));
    await (out === undefined ? writeLines([escapeText(`${file}: the signature matches`)]) : writeOutput(out, [bytes]));
  });
}
