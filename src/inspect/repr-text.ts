// Python's `repr` of text and bytes. It comes in pieces, since the whole may be longer than a string can be.
import { decodeLatin1 } from '../wire/text.js';
import { isPrintable } from './printable-characters.js';

const PIECE = 1 << 16;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' };
const NOT_PLAIN = /[^ -&(-[\]-~]/gu;

function escapeCharacter(character: string): string {
  const point = character.codePointAt(0) as number;
  const [letter, width] = point < 0x100 ? ['x', 2] : point < 0x10000 ? ['u', 4] : ['U', 8];
  return SHORT_ESCAPES[character] ?? `\\${letter}${point.toString(16).padStart(width, '0')}`;
}

function escapePiece(piece: string, isText: boolean, escapesQuote: boolean): string {
  return piece.replace(NOT_PLAIN, (character) => {
    if (character === "'") return escapesQuote ? "\\'" : character;
    const isShown = isText && character !== '\\' && isPrintable(character.codePointAt(0) as number);
    return isShown ? character : escapeCharacter(character);
  });
}

/** The `repr` of the parts joined. Surrogates on the two sides of a joint stay two characters, as Python has them. */
export function* reprText(parts: readonly string[]): Generator<string, void> {
  const has = (character: string): boolean => parts.some((part) => part.includes(character));
  const quote = has("'") && !has('"') ? '"' : "'";
  yield quote;
  for (const part of parts) {
    for (let start = 0, end = 0; start < part.length; start = end) {
      end = start + PIECE;
      if ((part.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      yield escapePiece(part.slice(start, end), true, quote === "'");
    }
  }
  yield quote;
}

export function* reprBytes(bytes: Uint8Array, isByteArray = false): Generator<string, void> {
  const quote = bytes.includes(0x27) && !bytes.includes(0x22) ? '"' : "'";
  yield `${isByteArray ? 'bytearray(' : ''}b${quote}`;
  for (let start = 0; start < bytes.length; start += PIECE) {
    const piece = decodeLatin1(bytes, start, Math.min(bytes.length, start + PIECE));
    // A bytearray escapes an apostrophe even between double quotes.
    yield escapePiece(piece, false, isByteArray || quote === "'");
  }
  yield isByteArray ? `${quote})` : quote;
}

/** Short text with what Python would not print escaped, and no quotes around it. */
export function escapeUnprintable(text: string): string {
  return escapePiece(text, true, false);
}
