import type { Command } from 'commander';
import { type OptimizeOptions, optimize } from '../pickletools/optimize.js';
import { sharedMemoFlag } from './support/flags.js';
import { readInput } from './support/input.js';
import { writeOutput } from './support/output.js';

export function define(program: Command): void {
  program
    .command('optimize')
    .description('write a smaller pickle of the same value, without the memo entries that nothing uses')
    .argument('<file>', 'bare pickles, or - for standard input')
    .argument('[out]', 'where to write; it may be FILE itself', '-')
    .addOption(sharedMemoFlag())
    .action(async (file: string, out: string, { sharedMemo }: OptimizeOptions) => {
      await writeOutput(out, [optimize(await readInput(file), { sharedMemo })]);
    });
}
