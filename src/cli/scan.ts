import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { toJSON } from '../export/json.js';
import type { ScanFinding, ScanReport } from '../scan/report.js';
import { type ScanOptions, scan } from '../scan/scanner.js';
import { mayHoldPickle, PICKLE_NAME } from './scan/search.js';
import { reasonOf } from './support/failure.js';
import { addLimitFlags, collect, loadOptionsOf, type ReadingFlags, sharedMemoFlag } from './support/flags.js';
import { picklesIn } from './support/input.js';
import { recoveredFrom } from './support/members.js';
import { counted, escapeText, type Palette, paletteFor, type Style, writeLines } from './support/terminal.js';

interface Flags extends ReadingFlags {
  allow?: string[];
  json?: boolean;
}

interface FileReport extends ScanReport {
  file: string;
}

const EXIT_CODES = { data: 0, known: 0, code: 1, damaged: 2 };
const VERDICTS: Record<ScanReport['verdict'], [string, Style]> = {
  data: ['plain data', 'green'],
  known: ['known types only', 'green'],
  code: ['names other code', 'red'],
  damaged: ['cannot be read', 'red'],
};
const STATUS_STYLES: Record<ScanFinding['status'], Style> = {
  known: 'dim',
  allowed: 'dim',
  unknown: 'yellow',
  misused: 'red',
  dangerous: 'red',
};

export function define(program: Command): void {
  const command = program
    .command('scan')
    .description('tell what Python would import and call on loading')
    .argument('<paths...>', 'files in any wrapper or container, folders, or - for standard input')
    .option('--allow <name>', "also pass this name, such as app.User or 'sklearn.*'; may be repeated", collect)
    .option('--json', 'print a list of reports, one for each file')
    .addOption(sharedMemoFlag())
    .addHelpText(
      'after',
      '\nExit status: 0 for data and known types only, 1 for other code, 2 if a file cannot be read.',
    )
    // A mistake in the command line must not look like a verdict.
    .exitOverride(({ exitCode }) => process.exit(exitCode && 2));
  addLimitFlags(command).action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const options = { ...loadOptionsOf(flags), allow: flags.allow?.flatMap((names) => names.split(',').filter(Boolean)) };
  const palette = paletteFor();
  const reports: FileReport[] = [];
  // Until every file is judged, nothing that ends the program may pass for success.
  process.exitCode = EXIT_CODES.damaged;
  for (const path of paths) {
    for await (const report of reportsOn(path, options)) {
      reports.push(report);
      if (!flags.json) await writeLines(linesOf(report, palette));
    }
  }
  if (flags.json) await writeLines([toJSON(reports, { indent: 2 })]);
  else if (reports.length !== 1) {
    const failed = reports.filter(({ passed }) => !passed).length;
    await writeLines([`${counted(reports.length, 'file')} scanned, ${failed} not passed`]);
  }
  process.exitCode = reports.reduce((worst, { verdict }) => Math.max(worst, EXIT_CODES[verdict]), 0);
}

async function* reportsOn(root: string, options: ScanOptions): AsyncGenerator<FileReport, void> {
  const pending = [root];
  const visited = new Set<string>();
  for (let file = pending.pop(); file !== undefined; file = pending.pop()) {
    try {
      const stats = file === '-' ? undefined : await stat(file);
      if (stats?.isDirectory()) {
        // Links are followed, as Python would follow them, but each folder is entered once.
        const folder = await realpath(file);
        if (visited.has(folder)) continue;
        visited.add(folder);
        const names = (await readdir(file)).filter((name) => name !== '.git');
        for (const name of names.sort().reverse()) pending.push(join(file, name));
      } else if (file === root || (stats?.isFile() && (await mayHoldPickle(file)))) {
        yield { file, ...scan(await picklesIn(file, options), options) };
      }
    } catch (error) {
      const isStrayLink = file !== root && Object(error).code === 'ENOENT' && !PICKLE_NAME.test(file);
      if (!isStrayLink) yield { file, ...reportOnFailure(error, options) };
    }
  }
}

/** Python would run what came before the damage, so whatever was recovered is still scanned. */
function reportOnFailure(error: unknown, options: ScanOptions): ScanReport {
  const { offset = 0 } = Object(error) as { offset?: number };
  const report = scan(recoveredFrom(error), options);
  const damage = [...report.damage, { member: '', offset, message: reasonOf(error) }];
  return { ...report, verdict: report.verdict === 'code' ? 'code' : 'damaged', passed: false, damage };
}

function* linesOf(report: FileReport, palette: Palette): Generator<string, void> {
  const [verdict, style] = VERDICTS[report.verdict];
  yield `${palette.bold(escapeText(report.file))}: ${palette[style](verdict)}`;
  let member = '';
  const members = [...new Set(['', ...report.findings.map((finding) => finding.member)])];
  for (const finding of members.flatMap((name) => report.findings.filter((found) => found.member === name))) {
    if (finding.member !== member) yield `  in ${escapeText(finding.member)}`;
    member = finding.member;
    const { status, name, offset, called, reason } = finding;
    const isQuiet = status === 'known' || status === 'allowed';
    const [first = called ? '(…)' : palette.dim(' (not called)'), ...others] = finding.arguments;
    const start = `${String(offset).padStart(9)}  ${palette[STATUS_STYLES[status]](status.padEnd(9))}  `;
    const margin = ' '.repeat(22);
    yield start + name + first;
    if (!isQuiet) for (const view of others) yield margin + name + view;
    if (reason) yield margin + palette.red(`it ${reason}`);
  }
  for (const { member, message } of report.damage) {
    yield `  ${palette.red('error')}${member && ` in ${escapeText(member)}`}: ${escapeText(reasonOf(message))}`;
  }
  if (report.truncated) yield '  and more, too many to list';
}
