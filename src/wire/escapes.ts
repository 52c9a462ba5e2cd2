// The escaped strings of protocol 0.
import { malformed } from './errors.js';
import { decodeLatin1 } from './text.js';

const BACKSLASH = 0x5c;
const ESCAPE_LETTERS = '\\\'"abfnrtv';
const ESCAPED = '\\\'"\x07\b\f\n\r\t\v';

export function isQuoted(bytes: Uint8Array, start: number, end: number): boolean {
  return end - start > 1 && bytes[start] === bytes[end - 1] && (bytes[start] === 0x27 || bytes[start] === 0x22);
}

/** The bytes that the argument of STRING stands for: a quoted Python 2 literal. */
export function unquoteBytes(literal: Uint8Array): Uint8Array {
  if (!isQuoted(literal, 0, literal.length)) throw malformed('the argument of STRING is not in quotes');
  const last = literal.length - 1;
  const bytes = new Uint8Array(last - 1);
  let size = 0;
  for (let i = 1; i < last; ) {
    const byte = literal[i++];
    if (byte !== BACKSLASH) {
      bytes[size++] = byte;
      continue;
    }
    if (i === last) throw malformed('a string ends in a backslash');
    const ahead = decodeLatin1(literal, i, Math.min(last, i + 3));
    const simple = ESCAPE_LETTERS.indexOf(ahead[0]);
    if (simple >= 0) {
      bytes[size++] = ESCAPED.charCodeAt(simple);
      i += 1;
    } else if (ahead[0] === 'x') {
      if (!/^x[\da-f]{2}/i.test(ahead)) throw malformed('a string has a broken \\x escape');
      bytes[size++] = Number.parseInt(ahead.slice(1), 16);
      i += 3;
    } else {
      // Python keeps the backslash of an escape that it does not know.
      const octal = /^[0-7]*/.exec(ahead)?.[0] ?? '';
      bytes[size++] = octal ? Number.parseInt(octal, 8) : BACKSLASH;
      i += octal.length;
    }
  }
  return bytes.slice(0, size);
}

/** The argument of STRING for these bytes. */
export function quoteBytes(bytes: Uint8Array): string {
  return `'${decodeLatin1(bytes).replace(/[^ -&(-[\]-~]/g, (byte) => `\\x${hex(byte.charCodeAt(0), 2)}`)}'`;
}

/** The text that the argument of UNICODE stands for: Python's `raw-unicode-escape`. */
export function unescapeUnicode(line: string): string {
  let text = '';
  let copied = 0;
  for (let at = line.indexOf('\\'); at >= 0; at = line.indexOf('\\', at + 2)) {
    const width = line[at + 1] === 'u' ? 4 : line[at + 1] === 'U' ? 8 : 0;
    if (width === 0) continue;
    const digits = line.slice(at + 2, at + 2 + width);
    const point = digits.length === width && /^[\da-f]+$/i.test(digits) ? Number.parseInt(digits, 16) : Infinity;
    if (point > 0x10ffff) throw malformed('a string has a broken \\u escape');
    text += line.slice(copied, at) + String.fromCodePoint(point);
    copied = at + 2 + width;
  }
  return text + line.slice(copied);
}

/** The argument of UNICODE for this text, in printable ASCII so that it survives as a text file. */
export function escapeUnicode(text: string): string {
  return text.replace(/[^ -[\]-~]/gu, (character) => {
    const point = character.codePointAt(0) as number;
    return point > 0xffff ? `\\U${hex(point, 8)}` : `\\u${hex(point, 4)}`;
  });
}

function hex(value: number, width: number): string {
  return value.toString(16).padStart(width, '0');
}
