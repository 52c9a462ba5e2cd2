// Bytes that were copied out of a database or a terminal as text: base64, hex, or a string with escapes.
import { concatBytes } from '../wire/bytes.js';
import { unquoteBytes } from '../wire/escapes.js';
import { decodeLatin1, encodeLatin1, encodeUtf8 } from '../wire/text.js';
import { type ByteRange, cutShort, memoryMedium } from './byte-range.js';
import { decode } from './codecs/index.js';
import { withoutByteOrderMark } from './other-formats.js';
import type { Content } from './parts.js';
import { findPickleStart } from './prefix.js';
import { endOfPickles, isText, startsLikePickle } from './probe.js';
import { guessCodec, recognise } from './recognise.js';

/** What a JavaScript string holds with room to spare. Base64 is decoded in pieces, so it may be longer. */
const LONGEST_TEXT = 2 ** 28;
/** What marks hex as such, in SQL, Postgres, Node and source code, and what may stand between its bytes. */
const HEX_DECORATION = /^\s*(x'|<Buffer |E?['"]?\\+x)|0x|::bytea|[\s,:;'"[\]{}>-]/gim;
/** What stands before the quote: a label of redis-cli's or IPython's or an assignment, brackets, and Python's `b`. */
const BEFORE_QUOTE = /^\s*(\d+\) |Out\[\d+\]: |\w+ = )?(\[(?=[(b]))?(bytearray)?\(?b?(?=['"])/;

/** Each spelling, in the order in which they are tried, with a quick test of the head of the text. */
const SPELLINGS: readonly [fits: (head: string) => boolean, decode: (source: ByteRange) => Promise<Content>][] = [
  [(head) => /^[\da-f]{4,}x?$/i.test(hexDigitsOf(head)), (source) => decodeText(source, decodeHex)],
  [(head) => BEFORE_QUOTE.test(head) || /^[^\n]*\\/.test(head), (source) => decodeText(source, decodeEscapes)],
  [(head) => /^\s*[\w+/-]{3}[\w+/=\s-]+$/.test(head), (source) => decode(source, 'base64')],
];

/** The bytes that the text spells, if they look like a pickle. One spelling may be inside another, as in `b'gASV…'`. */
export async function decodePasted(file: ByteRange, mayNest = true): Promise<Content | undefined> {
  const head = withoutByteOrderMark(await file.head());
  if (!isText(head)) return undefined;
  for (const [fits, decodeSpelling] of SPELLINGS) {
    if (!fits(head)) continue;
    const content = await decodeSpelling(await inSingleBytes(file));
    const { source, fault } = content;
    const start = await source.head();
    if (recognise(start) || (startsLikePickle(start) && !(fault && isText(start)))) return content;
    if (!fault && (await holdsPickleFurtherIn(source, start, mayNest))) return content;
  }
  return undefined;
}

async function holdsPickleFurtherIn(source: ByteRange, head: string, mayNest: boolean): Promise<boolean> {
  const codec = guessCodec(head);
  if (codec && !(await decode(source, codec)).fault) return true;
  if (mayNest && (await decodePasted(source, false))) return true;
  return ((await endOfPickles(source)) ?? (await findPickleStart(source))) !== undefined;
}

/** Windows' editors start a file with a byte-order mark, and PowerShell's `>` writes UTF-16. */
async function inSingleBytes(file: ByteRange): Promise<ByteRange> {
  const head = await file.head();
  if (head.startsWith('\xef\xbb\xbf')) return file.slice(3);
  if (withoutByteOrderMark(head) === head || file.size > LONGEST_TEXT) return file;
  const decoder = new TextDecoder(head.startsWith('\xff') ? 'utf-16le' : 'utf-16be');
  return file.decode(async (input) => memoryMedium(encodeUtf8(decoder.decode(await input.read()))));
}

/** What a spelling stands for. Text that is not in that spelling stands for nothing. */
interface Spelt {
  readonly bytes: Uint8Array;
  readonly isCut?: boolean;
}

async function decodeText(file: ByteRange, parse: (text: string) => Spelt | undefined): Promise<Content> {
  const text = file.size > LONGEST_TEXT ? '' : decodeLatin1(await file.read()).trim();
  const { bytes = new Uint8Array(0), isCut } = (isJSON(text) ? undefined : parse(text)) ?? {};
  const source = await file.decode(async () => memoryMedium(bytes));
  return { source, fault: isCut ? cutShort('the text that spells the pickle') : undefined };
}

/** Only a string or a list in JSON could pass for one of the spellings. */
function isJSON(text: string): boolean {
  try {
    return /^["[]/.test(text) && JSON.parse(text.split('\n', 1)[0]) !== undefined;
  } catch {
    return false;
  }
}

function hexDigitsOf(text: string): string {
  // The lines of xxd and of hexdump -C start with an offset, and end with the same bytes as characters.
  const dumpEnd = text.startsWith('00000000: ') ? 49 : text.startsWith('00000000  ') ? 58 : undefined;
  const bytes = dumpEnd ? text.replace(/^[\da-f]{8}.*/gm, (line) => line.slice(10, dumpEnd)) : text;
  return bytes.replace(/\b0x([\da-f])\b/gi, '0$1').replace(HEX_DECORATION, '');
}

function decodeHex(text: string): Spelt | undefined {
  const digits = hexDigitsOf(text);
  if (/[^\da-f]/i.test(digits)) return undefined;
  // The lower four bits of a digit are its value, and those of a letter are nine less.
  const valueAt = (at: number) => (digits.charCodeAt(at) & 15) + (digits.charCodeAt(at) >> 6) * 9;
  const bytes = new Uint8Array(digits.length >> 1).map((_, i) => valueAt(2 * i) * 16 + valueAt(2 * i + 1));
  return { bytes, isCut: digits.length % 2 === 1 };
}

/** Python's `repr`, redis-cli's strings and Postgres's escape format all use escapes that Python knows. */
function decodeEscapes(text: string): Spelt | undefined {
  // Each of them escapes what is not ASCII, so such a character was put there by something that lost its bytes.
  if (/[\x80-\xff]/.test(text)) return undefined;
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const pieces: Uint8Array[] = [];
  for (const line of lines) {
    const hasQuotes = BEFORE_QUOTE.test(line);
    // A pickle of protocol 0 has escapes too, but in several lines, of which the first starts with an opcode.
    if (!hasQuotes && lines.length > 1 && !line.startsWith('\\')) return undefined;
    const literal = hasQuotes
      ? line
          .trimEnd()
          .replace(BEFORE_QUOTE, '')
          .replace(/[,)\]]{1,3}$/, '')
      : `'${line}'`;
    try {
      pieces.push(unquoteBytes(encodeLatin1(literal)));
    } catch {
      // Its first escapes are enough to tell whether it was a pickle.
      const start = /^.((?:\\x[\da-f]{2}|[^\\]){0,16})/i.exec(literal)?.[1];
      return { bytes: concatBytes([...pieces, unquoteBytes(encodeLatin1(`'${start}'`))]), isCut: true };
    }
  }
  return { bytes: concatBytes(pieces) };
}
