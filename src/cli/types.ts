import type { Command } from 'commander';
import { ANY } from '../schema/infer/description.js';
import { inferDescription } from '../schema/infer/infer.js';
import { printModule } from '../schema/infer/print.js';
import { addReadingFlags, loadOptionsOf, type ReadingFlags } from './support/flags.js';
import { valuesIn } from './support/input.js';
import { writeOutput } from './support/output.js';
import { writeNotice } from './support/terminal.js';

const EXAMPLES = `
Examples:
  picklekit types orders.pkl > orders.ts
  picklekit types cache/*.pkl > entry.ts    more samples find more optional fields and enum members`;

const UNDESCRIBED =
  'no schema describes this data, so its type is unknown; read a frame or a tensor with no schema, as a DataFrame or a Tensor';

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
  const description = inferDescription(samples);
  if (description === ANY) writeNotice(UNDESCRIBED);
  await writeOutput('-', [printModule(description)]);
}
