// The report on a whole file, which may have failed to open.
import { isExhausted } from '../opcodes/cursor.js';
import { inputBytes } from '../read/checks.js';
import { PickleError } from '../wire/errors.js';
import { layoutOf } from '../wire/opcodes.js';
import type { ScanReport } from './report.js';
import { type ScanMembers, Scanner, type ScanOptions } from './scanner.js';

export interface FileReport extends ScanReport {
  file: string;
  /** Set where the file proved to be no pickle. The first of `skipped` then says what it is. */
  scanned?: false;
}

/** What came of opening a file. Python would run what comes before an error, so there may be members as well. */
export interface OpenedFile {
  readonly file: string;
  readonly members: ScanMembers;
  readonly error?: unknown;
  /** Whether the file was picked on a guess, so that it is no fault if it proves to be no pickle. */
  readonly isGuess?: boolean;
}

/** Endings that other programs use too, for formats that can't be told by their first bytes. */
const SHARED_ENDING = /\.(sav|pck|pcl|pk|p|ckpt)$/i;

/** `describe` words an error. */
export function reportOnFile(
  opened: OpenedFile,
  options: ScanOptions,
  describe: (error: unknown) => string,
): FileReport {
  const { file, members, error, isGuess } = opened;
  const reason = isGuess ? whyNoPickle(opened) : undefined;
  const toScan = reason && error === undefined ? [] : members;
  const report = { file, ...new Scanner(options, describe).scanAll(toScan) };
  if (reason) {
    const others = report.skipped?.filter(({ member }) => member !== '') ?? [];
    return report.passed ? { ...report, scanned: false, skipped: [{ member: '', reason }, ...others] } : report;
  }
  if (error === undefined) return report;
  const { offset = 0 } = Object(error) as { offset?: number };
  const damage = [...report.damage, { member: '', offset, message: describe(error) }];
  return { ...report, verdict: report.verdict === 'code' ? 'code' : 'damaged', passed: false, damage };
}

function whyNoPickle({ file, members, error }: OpenedFile): string | undefined {
  if (error instanceof PickleError && error.code === 'not-a-pickle') {
    return error.messageWith(undefined).replace(/^this is (.*), not a pickle$/, 'it is $1');
  }
  if (error !== undefined || members.length !== 1 || members[0].name !== '') return undefined;
  const bytes = inputBytes(members[0].bytes);
  if (isExhausted(bytes, 0)) return 'it is empty';
  return SHARED_ENDING.test(file) && !layoutOf(bytes[0]) ? 'it does not start with an opcode' : undefined;
}
