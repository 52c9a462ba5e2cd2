import type { Command } from 'commander';
import { inferDescription } from '../schema/infer/infer.js';
import { printModule } from '../schema/infer/print.js';
import { addReadingFlags, loadOptionsOf, type ReadingFlags } from './support/flags.js';
import { valuesIn } from './support/input.js';
import { writeOutput } from './support/output.js';

const EXAMPLES = `
Examples:
  picklekit types orders.pkl > orders.ts
  picklekit types cache/*.pkl > entry.ts    more samples find more optional fields and enum members`;

export function define(program: Command): void {
  const command = program
    .command('types')
    .description('print a TypeScript module with the types of sample files, and a schema to read and write them')
    .argument('<files...>', 'samples of the same kind of data, or - for standard input');
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(printTypes);
}

async function printTypes(files: readonly string[], flags: ReadingFlags): Promise<void> {
  const samples: unknown[] = [];
  for (const file of files) {
    for await (const value of valuesIn(file, { ...loadOptionsOf(flags), exact: true })) samples.push(value);
  }
  await writeOutput('-', [printModule(inferDescription(samples))]);
}
