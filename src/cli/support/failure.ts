// What the user is told when a command fails.
import { messageOf } from '../../format/errors.js';
import { escapeText } from './terminal.js';

/** Node words a failed call as `ENOENT: no such file or directory, open 'a.pkl'`. */
const SYSTEM_MESSAGE = /^E[A-Z]+: ([^,]+), \w+(?: .*)?$/s;

/** One line for standard error, in the CLI's terms rather than the library's. */
export function failureLine(error: unknown): string {
  const { syscall, path } = Object(error) as NodeJS.ErrnoException;
  const message = messageOf(error);
  const reason = syscall && SYSTEM_MESSAGE.exec(message)?.[1];
  if (reason) return errorLine(path ? `${path}: ${reason}` : reason);
  return errorLine(
    message.replace(/\blimits\.(max\w+)/, (_, limit) => flagOf(limit)).replace(/\bsharedMemo\b/, flagOf),
  );
}

/** The same for commander's complaints, which put a suggestion on a line of its own. */
export function usageLine(complaint: string): string {
  return errorLine(
    complaint
      .trim()
      .replace(/^error: /, '')
      .replace('\n(Did you mean', ' (did you mean'),
  );
}

function errorLine(message: string): string {
  return `picklekit: ${escapeText(message)}\n`;
}

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
