import { type Command, Option } from 'commander';
import { counted, escapeText, formatCount } from '../inspect/text.js';
import { Classes } from '../migrate/classes.js';
import { hasChanged, migrateFile } from '../migrate/file.js';
import { type Outcome, Rewriter } from '../migrate/rewrite.js';
import { failureLine, reasonOf } from './support/failure.js';
import {
  addKeyFlags,
  addLimitFlags,
  collect,
  type KeyFlags,
  loadOptionsOf,
  type ReadingFlags,
  sharedMemoFlag,
} from './support/flags.js';
import { readKeys } from './support/keys.js';
import { writeLines } from './support/terminal.js';

interface Flags extends ReadingFlags, KeyFlags {
  classes: string[];
  dicts?: 'auto' | 'map';
  dryRun?: boolean;
}

export function define(program: Command): void {
  const command = program
    .command('migrate')
    .description("rewrite files at their classes' current versions")
    .argument('<files...>', 'each is replaced atomically, and only if it holds something old')
    .requiredOption('--classes <module>', 'JavaScript that registers the classes; may be repeated', collect)
    .option('-n, --dry-run', 'say what would change, and write nothing')
    .addOption(new Option('--dicts <form>', 'as the program that has the migrations reads').choices(['auto', 'map']))
    .addOption(sharedMemoFlag());
  addLimitFlags(addKeyFlags(command)).action(migrate);
}

async function migrate(files: string[], flags: Flags): Promise<void> {
  const { keys, explain } = await readKeys(flags);
  const options = { ...flags, keys };
  const rewriter = new Rewriter(await Classes.import(flags.classes), { ...loadOptionsOf(flags), dicts: flags.dicts });
  for (const file of files) {
    try {
      const outcome = await migrateFile(file, rewriter, options);
      await writeLines([escapeText(`${file}: ${summary(outcome, flags)}`)]);
    } catch (error) {
      const reason = reasonOf(explain(error)).replace(`${file}: `, '');
      process.stderr.write(failureLine(`${file}: left alone: ${reason}`));
      process.exitCode = 1;
    }
  }
}

function summary(outcome: Outcome, { dryRun }: Flags): string {
  if (!hasChanged(outcome)) return 'up to date';
  const upgraded = Array.from(outcome.upgraded, ([name, count]) => `${formatCount(count)} ${name}`);
  const renamed = Array.from(outcome.renamed, (name) => `an old name of ${name}`);
  const done = `${dryRun ? 'would migrate' : 'migrated'} ${[...upgraded, ...renamed].join(', ')}`;
  const { doubts } = outcome;
  if (doubts.length === 0) return done;
  return `${done}; can't tell the old type of ${counted(doubts.length, 'moved value')}, such as ${doubts[0]}`;
}
