import type { Command } from 'commander';
import { treeLines } from './show/tree.js';
import { ANY_FILE, addReadingFlags, parseCount, printingOptionsOf, type ReadingFlags } from './support/flags.js';
import { valuesIn, withCompany } from './support/input.js';
import { select, selectFlag } from './support/select.js';
import { counted, paletteFor, writeLines } from './support/terminal.js';

interface ShowFlags extends ReadingFlags {
  depth?: number;
  limit?: number;
  select?: string;
}

const USUAL_PICKLES = 100;
const PIPE_WIDTH = 120;

const EXAMPLES = `
Examples:
  picklekit show model.joblib
  picklekit show data.pkl.gz --depth 2 --limit 100
  picklekit show checkpoint.pt --select model.fc.weight`;

export function define(program: Command): void {
  const command = program
    .command('show')
    .description('print what is in a file as a short tree')
    .argument('<file>', ANY_FILE)
    .option('-d, --depth <n>', 'levels to open (default: as many as stay short)', parseCount)
    .option('-l, --limit <n>', 'entries of each container (default: 40 keys, 10 items)', parseCount)
    .addOption(selectFlag());
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(show);
}

async function show(file: string, flags: ShowFlags): Promise<void> {
  const colours = paletteFor();
  const options = { depth: flags.depth, limit: flags.limit, width: process.stdout.columns || PIPE_WIDTH, colours };
  const most = Math.max(USUAL_PICKLES, flags.limit ?? 0);
  let count = 0;
  for await (const { value, isAlone } of withCompany(valuesIn(file, printingOptionsOf(flags)))) {
    if (++count > most) continue;
    const lines = treeLines(select(value, flags.select), options);
    if (!isAlone) await writeLines([colours.dim(`${count > 1 ? '\n' : ''}# pickle ${count}`)]);
    await writeLines(lines);
  }
  if (count > most) await writeLines(['', colours.dim(`… ${counted(count - most, 'more pickle')}; raise --limit`)]);
}
