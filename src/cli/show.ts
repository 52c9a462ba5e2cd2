import type { Command } from 'commander';
import { markIfOnly } from '../inspect/sequences.js';
import { counted, spellName } from '../inspect/text.js';
import { oneLine, treeLines } from './show/tree.js';
import { ANY_FILE, addReadingFlags, parseCount, printingOptionsOf, type ReadingFlags } from './support/flags.js';
import { namedValuesIn } from './support/input.js';
import { addSelectionFlags, type SelectionFlags, selected } from './support/select.js';
import { paletteFor, writeLines } from './support/terminal.js';

interface ShowFlags extends ReadingFlags, SelectionFlags {
  depth?: number;
  limit?: number;
}

const PIPE_WIDTH = 120;
const LINES_FOR_ONE = 150;
/** A file's pickles get trees until this many lines are printed. Then a few more get a line each. */
const LINES_FOR_SEVERAL = 40;
const MOST_ON_ONE_LINE = 15;
/** With `--depth`, `--limit` or `--select`, at least this many pickles get trees. */
const MOST_TREES = 100;

const EXAMPLES = `
Examples:
  picklekit show model.joblib
  picklekit show data.pkl.gz --depth 2 --limit 100
  picklekit show checkpoint.pt --select model.fc.weight
  picklekit show log.pkl --slurp --select '[-1]'`;

export function define(program: Command): void {
  const command = program
    .command('show')
    .description('print what is in a file as a short tree')
    .argument('<file>', ANY_FILE)
    .option('-d, --depth <n>', 'levels to open (default: as many as stay short)', parseCount)
    .option('-l, --limit <n>', 'entries of each container (default: 40 keys, 10 items)', parseCount);
  addReadingFlags(addSelectionFlags(command)).addHelpText('after', EXAMPLES).action(show);
}

async function show(file: string, flags: ShowFlags): Promise<void> {
  const { depth, limit } = flags;
  const colours = paletteFor();
  const options = { depth, limit, width: process.stdout.columns || PIPE_WIDTH, colours };
  const wantsDetail = (depth ?? limit ?? flags.select) !== undefined;
  const values = selected(namedValuesIn(file, printingOptionsOf(flags), flags), flags);
  let [count, lineCount, oneLineCount, leftOut] = [0, 0, 0, 0];
  for await (const { value: named, isOnly } of markIfOnly(values)) {
    const { value, member } = named;
    const heading = `# ${member ? spellName(member) : `pickle ${count + 1}`}`;
    const getsTree = wantsDetail ? count < Math.max(MOST_TREES, limit ?? 0) : lineCount < LINES_FOR_SEVERAL;
    const gap = count++ > 0 && oneLineCount === 0 ? [''] : [];
    if (getsTree) {
      if (!isOnly || member) await writeLines([...gap, colours.dim(heading)]);
      const lines = treeLines(value, { ...options, lineCount: isOnly ? LINES_FOR_ONE : LINES_FOR_SEVERAL });
      const shown = wantsDetail ? lines : [...lines];
      await writeLines(shown);
      if (Array.isArray(shown)) lineCount += shown.length + 2;
    } else if (!wantsDetail && oneLineCount++ < MOST_ON_ONE_LINE) {
      await writeLines([...gap, oneLine(`${colours.dim(`${heading}:`)} `, value, options)]);
    } else leftOut++;
  }
  const advice = "--limit shows more, and --slurp --select '[-1]' the last";
  if (leftOut > 0) await writeLines(['', colours.dim(`… ${counted(leftOut, 'more pickle')}; ${advice}`)]);
}
