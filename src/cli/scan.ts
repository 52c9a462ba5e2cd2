import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Command, Option } from 'commander';
import { toJSON } from '../export/json.js';
import { findPickles } from '../node/find-pickles.js';
import { parseAllowFile } from '../scan/allow.js';
import { type FileReport, type OpenedFile, reportOnFile } from '../scan/file-report.js';
import { toSarif } from '../scan/sarif.js';
import { reportLines, totalsLine } from './scan/text.js';
import { reasonOf } from './support/failure.js';
import {
  addKeyFlags,
  addLimitFlags,
  collect,
  loadOptionsOf,
  type ReadingFlags,
  sharedMemoFlag,
} from './support/flags.js';
import { picklesIn } from './support/input.js';
import { recoveredFrom } from './support/members.js';
import { paletteFor, writeLines, writeNotice } from './support/terminal.js';

interface Flags extends ReadingFlags {
  allow?: string[];
  allowFile?: string[];
  exclude?: string[];
  verbose?: boolean;
  json?: boolean;
  sarif?: boolean;
}

const EXIT_CODES = { data: 0, known: 0, code: 1, damaged: 2 };

export function define(program: Command): void {
  const command = program
    .command('scan')
    .description('tell what Python would import and call on loading')
    .argument('<paths...>', 'files in any wrapper or container, folders, or - for standard input')
    .option('--allow <name>', "also pass this name, such as app.User or 'app.models.*'; may be repeated", collect)
    .option('--allow-file <file>', 'also pass the names in this file, one on each line', collect)
    .option('--exclude <pattern>', "leave these paths out of a folder, such as .venv or 'test/**/*.pkl'", collect)
    .option('-v, --verbose', 'list the names that pass too')
    .option('--json', 'print a list of reports, one for each file')
    .addOption(new Option('--sarif', 'print the results as SARIF, for code scanning').conflicts('json'))
    .addOption(sharedMemoFlag())
    .addHelpText(
      'after',
      '\nExit status: 0 for data and known types only, 1 for other code, 2 if a file cannot be read.',
    )
    // A mistake in the command line must not look like a verdict.
    .exitOverride(({ exitCode }) => process.exit(exitCode && EXIT_CODES.damaged));
  addLimitFlags(addKeyFlags(command)).action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  // Until every file is judged, nothing that ends the program may pass for success.
  process.exitCode = EXIT_CODES.damaged;
  const options = { ...loadOptionsOf(flags), allow: await allowedNames(flags) };
  const isText = !flags.json && !flags.sarif;
  const palette = paletteFor();
  const reports: FileReport[] = [];
  for await (const opened of openFiles(paths, flags)) {
    const report = reportOnFile(opened, options, reasonOf);
    reports.push(report);
    if (isText) await writeLines(reportLines(report, palette, flags.verbose));
  }
  if (!isText) await writeLines([toJSON(flags.json ? reports : toSarif(reports, version(), uriOf), { indent: 2 })]);
  else if (reports.length !== 1) await writeLines([totalsLine(reports)]);
  if (reports.every(({ scanned }) => scanned === false)) writeNotice('warning: found nothing to scan');
  process.exitCode = reports.reduce((worst, { verdict }) => Math.max(worst, EXIT_CODES[verdict]), 0);
}

async function* openFiles(paths: readonly string[], flags: Flags): AsyncGenerator<OpenedFile, void> {
  for (const path of paths) {
    for await (const found of findPickles(path, flags.exclude ?? [])) {
      try {
        yield { ...found, members: found.error ? [] : await picklesIn(found.file, loadOptionsOf(flags), flags) };
      } catch (error) {
        yield { ...found, members: recoveredFrom(error), error };
      }
    }
  }
}

async function allowedNames({ allow = [], allowFile = [] }: Flags): Promise<string[]> {
  const lists = allow.map((names) => names.split(',').filter(Boolean));
  for (const file of allowFile) {
    try {
      const bytes = await readFile(file);
      // Windows PowerShell writes UTF-16, with a byte-order mark.
      lists.push(parseAllowFile(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes)));
    } catch (error) {
      const reason = Object(error).path ? reasonOf(error) : `${file}: ${reasonOf(error)}`;
      throw Object.assign(new Error(`--allow-file ${reason}`), { exitCode: EXIT_CODES.damaged });
    }
  }
  return lists.flat();
}

/** Code hosts match a result to a file by its path from the working folder. */
function uriOf(file: string): string {
  const path = relative('.', file);
  const parts = path.split(sep);
  return parts[0] === '..' || isAbsolute(path) ? pathToFileURL(file).href : parts.map(encodeURIComponent).join('/');
}

function version(): string {
  return createRequire(import.meta.url)('picklekit/package.json').version;
}
