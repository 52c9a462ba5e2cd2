// What the user is told when a command fails.
import { messageOf } from '../../wire/errors.js';
import { escapeText } from './terminal.js';

/** Node words a failed call as `ENOENT: no such file or directory, open 'a.pkl'`. */
const SYSTEM_MESSAGE = /^E[A-Z]+: ([^,]+), \w+(?: .*)?$/s;

/** One line for standard error. */
export function failureLine(error: unknown): string {
  return errorLine(reasonOf(error));
}

/** What went wrong, in the CLI's terms rather than the library's. It is not escaped yet. */
export function reasonOf(error: unknown): string {
  const { code, syscall, path } = Object(error) as NodeJS.ErrnoException;
  const message = messageOf(error);
  const reason = syscall && SYSTEM_MESSAGE.exec(message)?.[1];
  if (code === 'EISDIR' && path) return `${path} is a folder`;
  if (reason) return path ? `${path}: ${reason}` : reason;
  if (code === 'container') return message.replace(/;.*/, '; unpack it first');
  return message.replace(/\blimits\.(max\w+)/, (_, limit) => flagOf(limit)).replace(/\bsharedMemo\b/, flagOf);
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
