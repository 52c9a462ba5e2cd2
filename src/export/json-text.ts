// JSON's string literals.
import { escapeUnit, HIDDEN } from '../inspect/text.js';
import { decodeLatin1 } from '../wire/text.js';

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;
/** A multiple of three, so that pieces of base64 join with no padding between them. */
export const PIECE_LENGTH = 3 << 14;

/** A string literal that is safe to print: JSON itself asks only for the first 32 controls to be escaped. */
export function quoteString(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(HIDDEN, escapeUnit);
}

/** The literal of text, or of the base64 of bytes, bit by bit. The whole may be more than a string can hold. */
export function* piecesOf(value: string | Uint8Array): Generator<string, void> {
  yield '"';
  for (let start = 0; start < value.length; ) {
    const isText = typeof value === 'string';
    const splitsPair = isText && (value.codePointAt(start + PIECE_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + PIECE_LENGTH + (splitsPair ? 1 : 0);
    yield isText ? quoteString(value.slice(start, end)).slice(1, -1) : btoa(decodeLatin1(value.subarray(start, end)));
    start = end;
  }
  yield '"';
}
