// The wording that the page and the workers share, beyond what `show` has too.
import { escapeText, shorten } from '../src/inspect/text.js';
import { LimitError, messageOf, PickleError } from '../src/wire/errors.js';

const LONGEST_MESSAGE = 1000;

/** A number to six digits, for statistics and axes. */
export function formatRounded(value: number | bigint): string {
  return typeof value === 'bigint' || Number.isSafeInteger(value) ? String(value) : String(+value.toPrecision(6));
}

/** An error's message, without advice about limits and options, which the page does not have. */
export function reasonOf(thrown: unknown): string {
  const advisesPrograms = thrown instanceof LimitError || (thrown instanceof PickleError && thrown.option);
  return escapeText(shorten(advisesPrograms ? thrown.messageWith(undefined) : messageOf(thrown), LONGEST_MESSAGE));
}
