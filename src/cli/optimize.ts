import type { Command } from 'commander';
import { UnpicklingError } from '../format/errors.js';
import { type OptimizeOptions, optimize } from '../tools/optimize.js';
import { readInput } from './support/input.js';
import { writeOutput } from './support/output.js';

export function define(program: Command): void {
  program
    .command('optimize')
    .description('write a smaller pickle of the same value, without the memo entries that nothing uses')
    .argument('<file>', 'bare pickles, or - for standard input')
    .argument('[out]', 'where to write; it may be FILE itself', '-')
    .option('--shared-memo', "the file's pickles came from one reused Pickler")
    .action(async (file: string, out: string, flags: OptimizeOptions) => {
      const bytes = await readInput(file, {});
      try {
        await writeOutput(out, [optimize(bytes, flags)]);
      } catch (error) {
        if (error instanceof UnpicklingError && error.code === 'container') {
          error.message = error.message.replace(/;.*/, '; unpack it first');
        }
        throw error;
      }
    });
}
