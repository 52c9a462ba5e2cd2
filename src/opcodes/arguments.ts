// The value of an opcode's argument.

import { Budget } from '../limits/budget.js';
import { concatBytes, dataViewOf } from '../wire/bytes.js';
import { LimitError, malformed, quote } from '../wire/errors.js';
import { unescapeUnicode, unquoteBytes } from '../wire/escapes.js';
import { decodeLong } from '../wire/integers.js';
import { parseFloatLiteral, parseInteger } from '../wire/literals.js';
import { Op } from '../wire/opcodes.js';
import { decodeLatin1, decodeUtf8, tryDecodeUtf8 } from '../wire/text.js';
import { type Cursor, LINE_FEED } from './cursor.js';

/** What an opcode's argument can be; `undefined` where it has none. */
export type Argument = number | bigint | boolean | string | Uint8Array | undefined;

const CARRIAGE_RETURN = 0x0d;
const BACKSLASH = 0x5c;
const QUOTE = /* @__PURE__ */ Uint8Array.of(0x27);
const DIGITS_PER_BYTE = 2.41;
const defaultBudget = /* @__PURE__ */ new Budget(undefined);

/** The argument as `pickletools` gives it. Python 2's `str` is text with a character for each byte. */
export function argumentOf(cursor: Cursor): Argument {
  const { bytes, start, end } = cursor;
  switch (cursor.op) {
    case Op.INT:
    case Op.GET:
    case Op.PUT:
      if (end - start === 2 && /^0[01]$/.test(decodeLatin1(bytes, start, end))) return bytes[start + 1] === 0x31;
      return integerLine(cursor);
    case Op.LONG:
      return integerLine(cursor);
    case Op.BININT:
    case Op.EXT4:
    case Op.LONG1:
    case Op.LONG4:
      defaultBudget.checkInteger(end - start);
      return decodeLong(bytes, start, end);
    case Op.FRAME:
      return decodeLong(concatBytes([cursor.payload, new Uint8Array(1)]), 0, 9);
    case Op.FLOAT:
      return parseFloatLiteral(decodeLatin1(bytes, start, end));
    case Op.BINFLOAT:
      return dataViewOf(bytes).getFloat64(start);
    case Op.STRING:
      return decodeLatin1(unquoteBytes(withoutReturn(cursor.payload)));
    case Op.BINSTRING:
    case Op.SHORT_BINSTRING:
      return decodeLatin1(bytes, start, end);
    case Op.UNICODE:
      return unescapeUnicode(decodeLatin1(bytes, start, end));
    case Op.SHORT_BINUNICODE:
    case Op.BINUNICODE:
    case Op.BINUNICODE8:
      return decodeUtf8(bytes, start, end);
    case Op.SHORT_BINBYTES:
    case Op.BINBYTES:
    case Op.BINBYTES8:
    case Op.BYTEARRAY8:
      return cursor.payload;
    case Op.PERSID:
      return unescapeName(cursor.payload);
    case Op.GLOBAL:
    case Op.INST:
      return linesOf(cursor).map(unescapeName).join(' ');
    default:
      return start === end ? undefined : cursor.unsigned;
  }
}

/** The memo index of a GET or PUT of any width. */
export function memoIndexOf(cursor: Cursor): number {
  if (cursor.op !== Op.GET && cursor.op !== Op.PUT) return cursor.unsigned;
  // Python stops at a NUL and skips underscores, and an index read otherwise would fetch another value.
  const line = decodeLatin1(cursor.bytes, cursor.start, cursor.end);
  const digits = /^\s*([+-]?\d[\d_]*)\s*(\0|$)/.exec(line)?.[1];
  if (!digits) throw malformed(`${quote(line)} is not a memo index`);
  const index = Number(digits.includes('_') ? digits.replaceAll('_', '') : digits);
  if (!Number.isSafeInteger(index)) throw new LimitError('engine', 'a memo index is too large');
  return index;
}

export const isGet = (op: Op): boolean => op === Op.BINGET || op === Op.LONG_BINGET || op === Op.GET;
export const isPut = (op: Op): boolean =>
  op === Op.MEMOIZE || op === Op.BINPUT || op === Op.LONG_BINPUT || op === Op.PUT;

/** The module and the name of GLOBAL or INST. */
export function linesOf({ bytes, start, end }: Cursor): [Uint8Array, Uint8Array] {
  const middle = bytes.indexOf(LINE_FEED, start);
  return [bytes.subarray(start, middle), bytes.subarray(middle + 1, end)];
}

/** Git on Windows turns each line break of a text pickle into two bytes. */
export function withoutReturn(line: Uint8Array): Uint8Array {
  return line.at(-1) === CARRIAGE_RETURN ? line.subarray(0, -1) : line;
}

function integerLine({ bytes, start, end, op }: Cursor): number | bigint {
  defaultBudget.checkInteger(Math.floor((end - start) / DIGITS_PER_BYTE));
  const line = decodeLatin1(bytes, start, end);
  return parseInteger(op === Op.LONG ? line.replace(/L\r?$/, '') : line);
}

/** `pickletools` undoes backslash escapes in a name, though an unpickler does not. */
function unescapeName(line: Uint8Array): string {
  let name = line;
  try {
    if (line.includes(BACKSLASH)) name = unquoteBytes(concatBytes([QUOTE, line, QUOTE]));
  } catch {
    // A broken escape is shown as it stands.
  }
  return tryDecodeUtf8(name) ?? decodeLatin1(name);
}
