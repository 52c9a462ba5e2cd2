import { open, readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { ScanFinding, ScanReport } from '../tools/scan/report.js';
import { type ScanOptions, scan } from '../tools/scan/scanner.js';
import { failureLine } from './support/failure.js';
import { addLimitFlags, loadOptionsOf, picklesIn, type ReadingFlags } from './support/input.js';
import { escapeJson } from './support/json-text.js';
import { recoveredFrom } from './support/members.js';
import { counted, escapeText, type Palette, paletteFor, type Style, writeLines } from './support/terminal.js';

interface Flags extends ReadingFlags {
  allow?: string[];
  json?: boolean;
}

interface FileReport extends ScanReport {
  file: string;
}

/** What is scanned in a folder: these endings, alone or before that of a compressor. */
const PICKLE_FILE =
  /\.(pkl|pickle|pck|pcl|pk|p|gpickle|cpkl|dill|cloudpickle|joblib|jbl|sav|pt|pth|ckpt|npy|npz)(\.(gz|z|bz2|xz|lzma|zst|lz4|zip|tar))?$|_model(-\d+-of-\d+)?\.bin$/i;
/** Any other file is scanned if it starts as a binary pickle does, or as PyTorch's archives do. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const PICKLE_START = /^(\x80[\x02-\x05]|PK\x03\x04.{26}[^/]*\/data\.pkl)/s;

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
    .option('--allow <name>', "also pass this name, such as app.User or 'sklearn.*'; repeatable", collect)
    .option('--json', 'print a list of reports, one for each file')
    .option('--shared-memo', "each file's pickles will be read by one reused Unpickler")
    .addHelpText('after', '\nExit code: 0 for data and known types only, 1 for other code, 2 if a file cannot be read.')
    // A mistake in the command line must not look like a verdict.
    .exitOverride(({ exitCode }) => process.exit(exitCode && 2));
  addLimitFlags(command).action(run);
}

function collect(name: string, names: string[] = []): string[] {
  return [...names, ...name.split(',').filter(Boolean)];
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const options = { ...loadOptionsOf(flags), allow: flags.allow };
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
  if (flags.json) await writeLines([escapeJson(JSON.stringify(reports, null, 2))]);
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
        if (visited.size === visited.add(await realpath(file)).size) continue;
        const names = (await readdir(file)).filter((name) => name !== '.git');
        for (const name of names.sort().reverse()) pending.push(join(file, name));
      } else if (file === root || (stats?.isFile() && (PICKLE_FILE.test(file) || (await startsAsPickle(file))))) {
        yield { file, ...scan(await picklesIn(file, options), options) };
      }
    } catch (error) {
      const isStrayLink = file !== root && Object(error).code === 'ENOENT' && !PICKLE_FILE.test(file);
      if (!isStrayLink) yield { file, ...reportOnFailure(error, options) };
    }
  }
}

async function startsAsPickle(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(512));
    return PICKLE_START.test(buffer.toString('latin1', 0, bytesRead));
  } finally {
    await file.close();
  }
}

/** Python would run what came before the damage, so whatever was recovered is still scanned. */
function reportOnFailure(error: unknown, options: ScanOptions): ScanReport {
  const { offset = 0 } = Object(error) as { offset?: number };
  const report = scan(recoveredFrom(error), options);
  const damage = [...report.damage, { member: '', offset, message: failureText(error) }];
  return { ...report, verdict: report.verdict === 'code' ? 'code' : 'damaged', passed: false, damage };
}

/** A message in the command line's terms. */
function failureText(error: unknown): string {
  return failureLine(error).replace(/^picklekit: |\n$/g, '');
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
    yield `  ${palette.red('error')}${member && ` in ${escapeText(member)}`}: ${failureText(message)}`;
  }
  if (report.truncated) yield '  and more, too many to list';
}
