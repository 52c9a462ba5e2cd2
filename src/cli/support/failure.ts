// What the user is told when a command fails.
import { escapeText } from '../../inspect/text.js';
import { LimitError, messageOf, PickleError, type UnpicklingError } from '../../wire/errors.js';

/** Node words a failed call as `ENOENT: no such file or directory, open 'a.pkl'`. */
const SYSTEM_MESSAGE = /^E[A-Z]+: ([^,]+), \w+(?: .*)?$/s;

/** An option that is not here has no flag, so advice about it is left out. */
const ADVICE_BY_OPTION: Record<string, string> = {
  dicts: 'add --dicts map',
  encoding: 'read it with --encoding latin1, bytes or auto',
  key: '--key-file or --key-env checks the signature, and --offset 32 passes over it',
  sharedMemo: 'if these pickles came from one reused Pickler, read them with --shared-memo',
};
const ADVICE_BY_CODE: Record<string, string> = {
  container: 'unpack it first',
  'merged-keys': 'if they are Python 2 strings, read them with --encoding bytes',
};

/** One line for standard error. */
export function failureLine(error: unknown): string {
  return errorLine(reasonOf(error));
}

/** What went wrong, in the CLI's terms rather than the library's. It is not escaped yet. */
export function reasonOf(error: unknown): string {
  if (error instanceof PickleError) return error.messageWith(adviceFor(error));
  const { code, syscall, path } = Object(error) as NodeJS.ErrnoException;
  const message = messageOf(error);
  const reason = syscall && SYSTEM_MESSAGE.exec(message)?.[1];
  if (code === 'EISDIR' && path) return `${path} is a folder`;
  if (!reason) return message;
  return path ? `${path}: ${reason}` : reason;
}

/** The library's advice speaks of options and functions, and a user of the CLI has only flags. */
function adviceFor(error: PickleError): string | undefined {
  if (error instanceof LimitError) return error.advice && `raise ${flagOf(error.limit)} if you trust the data`;
  if (error.option === 'offset') return `--offset ${(error as UnpicklingError).offset} reads from there`;
  if (error.option) return ADVICE_BY_OPTION[error.option];
  return ADVICE_BY_CODE[error.code] ?? error.advice;
}

/** One line for commander's complaints, which put a suggestion on a line of its own. */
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
