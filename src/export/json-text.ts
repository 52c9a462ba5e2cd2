// The JSON text of the values that hold no others.

import { PyFloat } from '../values/float.js';
import { isInt } from '../wire/integers.js';
import { formatFloat } from '../wire/literals.js';
import { decodeLatin1 } from '../wire/text.js';

/** What JSON has a literal for. Bytes are a string of base64. */
export type Leaf = null | boolean | number | bigint | string | PyFloat | Uint8Array;

/** Controls, line and paragraph separators, lone surrogates, and what is invisible or turns the direction of text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
export const HIDDEN = /[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\ud800-\udfff]/gu;

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;
/** A multiple of three, so that pieces of base64 join with no padding between them. */
const PIECE_LENGTH = 3 << 14;

/** A string literal that is safe to print: JSON itself asks only for the first 32 controls to be escaped. */
export function quoteString(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(HIDDEN, escapeUnit);
}

export function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** A number that is not a safe integer is spelled as a float, so that no reader takes it for a long integer. */
export function spellNumber(value: number): string {
  return isInt(value) ? String(value) : formatFloat(value);
}

/** Whether a leaf is to be written with `piecesOf` rather than `spellLeaf`. */
export function isLong(leaf: Leaf): leaf is string | Uint8Array {
  return (typeof leaf === 'string' || leaf instanceof Uint8Array) && leaf.length > PIECE_LENGTH;
}

export function spellLeaf(leaf: Leaf): string {
  if (typeof leaf === 'string') return quoteString(leaf);
  if (typeof leaf === 'number') return spellNumber(leaf);
  if (leaf instanceof PyFloat) return formatFloat(leaf.value);
  return leaf instanceof Uint8Array ? `"${btoa(decodeLatin1(leaf))}"` : String(leaf);
}

/** A long literal bit by bit, since the whole may be more than a string can hold. */
export function* piecesOf(leaf: string | Uint8Array): Generator<string, void> {
  yield '"';
  for (let start = 0; start < leaf.length; ) {
    const splitsPair = typeof leaf === 'string' && (leaf.codePointAt(start + PIECE_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + PIECE_LENGTH + (splitsPair ? 1 : 0);
    yield spellLeaf(leaf.slice(start, end)).slice(1, -1);
    start = end;
  }
  yield '"';
}
