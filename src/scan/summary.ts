// What to tell a person about a report first, and what to suggest.
import type { ScanFinding, ScanReport } from './report.js';

/** The statuses that fail, the worst first. */
const FAILING = ['dangerous', 'misused', 'unknown'] as const;

export const HEADLINES = {
  data: 'plain data',
  known: 'known types only',
  damaged: 'cannot be read',
  dangerous: 'imports dangerous code',
  misused: 'uses a known name in a way that can run other code',
  unknown: 'only unknown names fail, but an unknown name can run anything',
  unknownAndDamaged: 'imports unknown names, which can run anything, and cannot be read to its end',
};

export function headlineKindOf(report: ScanReport): keyof typeof HEADLINES {
  if (report.verdict !== 'code') return report.verdict;
  const worst = FAILING.find((status) => report.findings.some((finding) => finding.status === status)) ?? 'unknown';
  return worst === 'unknown' && report.damage.length > 0 ? 'unknownAndDamaged' : worst;
}

/** The findings that fail, the worst first. */
export function failingIn({ findings }: ScanReport): ScanFinding[] {
  return FAILING.flatMap((status) => findings.filter((finding) => finding.status === status));
}

/**
 * The unknown classes that the file does nothing with but make instances, and whose names are plain dotted words. There
 * are none if the file has anything worse, or more than the report lists.
 */
export function classesToAllow(report: ScanReport): string[] {
  if (headlineKindOf(report) !== 'unknown' || report.truncated) return [];
  const failing = failingIn(report);
  const names = new Set(failing.map(({ name }) => name));
  for (const { name, onlyInstantiated } of failing) if (!onlyInstantiated) names.delete(name);
  return [...names].filter((name) => /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name));
}
