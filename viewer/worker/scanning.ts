// The scanner's report, in the words of the banner.
import { type ScanFinding, type ScanReport, scan as scanPickles } from 'picklekit/tools';
import type { Verdict } from '../protocol.js';
import { counted, formatCount, shorten, visible } from '../words.js';
import { membersOf } from './members.js';

const MOST_FINDINGS = 200;
const LEVELS = { dangerous: 'dangerous', misused: 'code', unknown: 'code', allowed: 'known', known: 'known' } as const;
const WORST_FIRST = Object.keys(LEVELS);

export async function scan(file: Blob): Promise<Verdict> {
  const { pickles, fault } = await membersOf(file);
  if (fault && pickles.length === 0) throw new Error('No pickle could be taken out of this file.');
  const report = scanPickles(pickles);
  const findings = report.findings.toSorted((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
  return {
    ...headline(fault && report.passed ? 'damaged' : report.verdict, findings),
    findings: findings.slice(0, MOST_FINDINGS).map(describeFinding),
    isPartial: report.truncated || findings.length > MOST_FINDINGS,
  };
}

function headline(
  verdict: ScanReport['verdict'],
  findings: ScanFinding[],
): Pick<Verdict, 'level' | 'title' | 'explanation'> {
  const named = (level: string): string => {
    const names = [
      ...new Set(findings.filter(({ status }) => LEVELS[status] === level).map(({ name }) => shorten(name, 80))),
    ];
    return names.slice(0, 2).join(', ') + (names.length > 2 ? ` and ${counted(names.length - 2, 'other name')}` : '');
  };
  if (named('dangerous')) {
    return {
      level: 'dangerous',
      title: 'Dangerous',
      explanation: `It names ${named('dangerous')}. Do not load it in Python. Nothing was run here.`,
    };
  }
  switch (verdict) {
    case 'data':
      return { level: 'data', title: 'Plain data', explanation: 'Python would import nothing to load this file.' };
    case 'known':
      return {
        level: 'known',
        title: 'Known data types only',
        explanation: 'Python would import only types that hold data.',
      };
    case 'code':
      return {
        level: 'code',
        title: 'Names other code',
        explanation: `Python would import ${named('code') || 'code'}. Load it there only if you trust its source.`,
      };
    case 'damaged':
      return {
        level: 'damaged',
        title: 'Damaged',
        explanation: 'What lies past the damage can’t be judged, so the file does not pass.',
      };
  }
}

function describeFinding(finding: ScanFinding): Verdict['findings'][number] {
  const { name, status, reason, member, offset, called } = finding;
  const use = called
    ? `called${finding.arguments.length > 0 ? ` with ${finding.arguments.join(', ')}` : ''}`
    : 'imported';
  return {
    name: shorten(name, 200),
    use: shorten(use, status === 'known' ? 60 : 400) + (reason ? ` – ${reason}` : ''),
    place: `${visible(shorten(member, 40))} byte ${formatCount(offset)}`.trim(),
    level: LEVELS[status],
  };
}
