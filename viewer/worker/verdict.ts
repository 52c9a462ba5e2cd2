// The scanner's report, in the words of the banner.
import { counted, escapeText, formatCount, shorten, spellName } from '../../src/inspect/text.js';
import { reportOnFile } from '../../src/scan/file-report.js';
import type { ScanFinding, ScanReport } from '../../src/scan/report.js';
import { failingIn, headlineKindOf } from '../../src/scan/summary.js';
import type { Verdict, VerdictLine } from '../protocol.js';
import { reasonOf } from '../words.js';
import type { Extraction } from './extraction.js';

const MOST_LINES = 200;
const MOST_NAMED = 2;
const LEVELS = {
  dangerous: 'dangerous',
  misused: 'dangerous',
  unknown: 'doubtful',
  allowed: 'passed',
  known: 'passed',
} as const;

export function verdictOn({ members, error }: Extraction): Verdict {
  if (error && members.length === 0) throw new Error('No pickle could be taken out of this file.');
  const report = reportOnFile({ file: '', members, error }, {}, reasonOf);
  const { findings, damage, skipped = [], truncated } = report;
  const lines = [
    ...failingIn(report).map(lineOf),
    ...damage.map(({ member, message }) => remarkOn(member, `can’t be read: ${message}`, 'doubtful')),
    ...skipped.map(({ member, reason }) => remarkOn(member, `skipped: ${reason}`, 'skipped')),
    ...findings.filter(({ status }) => LEVELS[status] === 'passed').map(lineOf),
  ];
  const [level, title, explanation] = headlineOf(report);
  const skipNote = skipped.length > 0 ? ` ${counted(skipped.length, 'part was', 'parts were')} skipped.` : '';
  return {
    level,
    title,
    explanation: explanation + skipNote,
    lines: lines.slice(0, MOST_LINES),
    isPartial: truncated || lines.length > MOST_LINES,
  };
}

function headlineOf(report: ScanReport): [level: Verdict['level'], title: string, explanation: string] {
  const unknownNames = `Python would import ${namesIn(report, 'unknown')}. An unknown name can run anything`;
  switch (headlineKindOf(report)) {
    case 'data':
      return ['passed', 'Plain data', 'Python would import nothing to load this file.'];
    case 'known':
      return ['passed', 'Known types only', 'Python would import only types that hold data.'];
    case 'damaged':
      return ['doubtful', 'Damaged', 'What lies past the damage can’t be judged, so the file does not pass.'];
    case 'unknown':
      return ['doubtful', 'Unknown names', `${unknownNames}, so load it there only if you trust its source.`];
    case 'unknownAndDamaged':
      return ['doubtful', 'Unknown names, and damaged', `${unknownNames}, and so can what lies past the damage.`];
    case 'misused':
      return [
        'dangerous',
        'A known name is misused',
        `It uses ${namesIn(report, 'misused')} in a way that can run other code. Nothing was run here.`,
      ];
    case 'dangerous':
      return [
        'dangerous',
        'Dangerous',
        `It imports ${namesIn(report, 'dangerous')}. Do not load it in Python. Nothing was run here.`,
      ];
  }
}

function namesIn({ findings }: ScanReport, wanted: ScanFinding['status']): string {
  const names = [...new Set(findings.filter(({ status }) => status === wanted).map(({ name }) => shorten(name, 80)))];
  const others = names.length > MOST_NAMED ? ` and ${counted(names.length - MOST_NAMED, 'other name')}` : '';
  return (names.slice(0, MOST_NAMED).join(', ') || 'other code') + others;
}

function lineOf({ name, status, reason, member, offset, called, arguments: calls }: ScanFinding): VerdictLine {
  const use = called ? `called${calls.length > 0 ? ` with ${calls.join(', ')}` : ''}` : 'imported';
  return {
    name: shorten(name, 200),
    remark: `${status}${reason ? `, since it ${reason}` : ''}; ${shorten(use, status === 'known' ? 60 : 400)}`,
    place: `${escapeText(shorten(member, 40))} byte ${formatCount(offset)}`.trim(),
    level: LEVELS[status],
  };
}

function remarkOn(member: string, remark: string, level: VerdictLine['level']): VerdictLine {
  return { name: spellName(member) || 'the file', remark: escapeText(remark), place: '', level };
}
