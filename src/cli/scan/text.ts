// A scan's reports, laid out for a terminal.

import { counted, escapeText } from '../../inspect/text.js';
import type { FileReport } from '../../scan/file-report.js';
import type { ScanFinding, ScanSkip } from '../../scan/report.js';
import { classesToAllow, failingIn, HEADLINES, headlineKindOf } from '../../scan/summary.js';
import type { Palette, Style } from '../support/terminal.js';

const STATUS_STYLES: Record<ScanFinding['status'], Style> = {
  known: 'dim',
  allowed: 'dim',
  unknown: 'yellow',
  misused: 'red',
  dangerous: 'red',
};
/** Without `--verbose`, this many members are named for each reason to skip. */
const MOST_SKIPPED = 10;
const MARGIN = ' '.repeat(22);

export function* reportLines(report: FileReport, palette: Palette, isVerbose = false): Generator<string, void> {
  const file = palette.bold(escapeText(report.file));
  const reason = report.scanned === false && report.skipped?.[0].reason;
  if (reason) return yield `${file}: ${palette.dim(`skipped: ${escapeText(reason)}`)}`;
  const kind = headlineKindOf(report);
  yield `${file}: ${palette[report.passed ? 'green' : kind === 'unknown' ? 'yellow' : 'red'](HEADLINES[kind])}`;

  const passing = report.findings.filter(({ status }) => status === 'known' || status === 'allowed');
  yield* findingLines([...failingIn(report), ...(isVerbose ? passing : [])], palette);
  for (const { member, message } of report.damage) {
    yield `  ${palette.red('error')}${member && ` in ${escapeText(member)}`}: ${escapeText(message)}`;
  }
  if (report.truncated) yield '  and more, too many to list';
  if (!isVerbose && passing.length > 0) yield palette.dim(`  ${countsOf(passing)}`);
  for (const line of skippedLines(report.skipped ?? [], isVerbose)) yield palette.dim(line);

  const classes = classesToAllow(report);
  if (classes.length === 0) return;
  const flags = classes.map((name) => `--allow '${name}'`).join(' ');
  yield `  if you trust ${classes.length === 1 ? 'this class' : 'these classes'}, add: ${flags}`;
}

function* findingLines(findings: readonly ScanFinding[], palette: Palette): Generator<string, void> {
  let lastMember = '';
  for (const { status, name, member, offset, called, reason, arguments: previews } of findings) {
    if (member !== lastMember) yield `  in ${member ? escapeText(member) : 'the file itself'}`;
    lastMember = member;
    const [first = called ? '(…)' : palette.dim(' (not called)'), ...others] = previews;
    const paint = palette[STATUS_STYLES[status]];
    yield `${String(offset).padStart(9)}  ${paint(status.padEnd(9))}  ${name}${first}`;
    if (status !== 'known' && status !== 'allowed') for (const preview of others) yield MARGIN + name + preview;
    if (reason) yield MARGIN + paint(`it ${reason}`);
  }
}

function countsOf(passing: readonly ScanFinding[]): string {
  const counts = ['known', 'allowed'].flatMap((wanted) => {
    const { size } = new Set(passing.filter(({ status }) => status === wanted).map(({ name }) => name));
    return size > 0 ? [counted(size, `${wanted} name`)] : [];
  });
  return counts.join(', ');
}

function* skippedLines(skipped: readonly ScanSkip[], isVerbose: boolean): Generator<string, void> {
  const membersByReason = new Map<string, string[]>(skipped.map(({ reason }) => [reason, []]));
  for (const { member, reason } of skipped) membersByReason.get(reason)?.push(member || 'the file itself');
  for (const [reason, members] of membersByReason) {
    const named = isVerbose ? members : members.slice(0, MOST_SKIPPED);
    const more = named.length < members.length ? ` and ${members.length - named.length} more, which -v lists` : '';
    yield escapeText(`  skipped ${named.join(', ')}${more}: ${reason}`);
  }
}

export function totalsLine(reports: readonly FileReport[]): string {
  const skipped = reports.filter(({ scanned }) => scanned === false).length;
  const failed = reports.filter(({ passed }) => !passed).length;
  const totals = `${counted(reports.length - skipped, 'file')} scanned, ${failed} not passed`;
  return skipped > 0 ? `${totals}, ${skipped} skipped` : totals;
}
