// Values with nothing inside them, in the shortest form that each protocol has.
import { PicklingError } from '../wire/errors.js';
import { escapeUnicode, quoteBytes } from '../wire/escapes.js';
import { encodeLong, isInt, isShortLong, putShortLong, SHORT_LONG } from '../wire/integers.js';
import { formatFloat } from '../wire/literals.js';
import { Op } from '../wire/opcodes.js';
import { encodeUtf8, writeLongUtf8, writeUtf8 } from '../wire/text.js';
import { FRAME_SIZE, type Output } from './output.js';

export function writeBoolean(out: Output, protocol: number, value: boolean): void {
  if (protocol >= 2) out.op(value ? Op.NEWTRUE : Op.NEWFALSE);
  else out.line(Op.INT, value ? '01' : '00');
}

export function writeNumber(out: Output, protocol: number, value: number): void {
  if (protocol > 0 && isInt32(value)) {
    out.reserve(5);
    out.pos = putInt32(out.view, out.pos, value);
  } else if (isInt(value)) writeRareInteger(out, protocol, value);
  else writeFloat(out, protocol, value);
}

// The next two write the numbers that follow in a long list, up to `end`, and return the index of the first item
// that they left. They are apart because V8 stores the two kinds of list differently, and a loop is fast for one.

export function writeInt32s(out: Output, items: readonly unknown[], start: number, end: number): number {
  out.reserve((end - start) * 5);
  const { view } = out;
  let { pos } = out;
  let index = start;
  for (; index < end; index++) {
    const value = items[index];
    if (typeof value !== 'number' || !isInt32(value)) break;
    pos = putInt32(view, pos, value);
  }
  out.pos = pos;
  return index;
}

export function writeNumbers(out: Output, items: readonly unknown[], start: number, end: number): number {
  out.reserve((end - start) * 9);
  const { view } = out;
  let { pos } = out;
  let index = start;
  for (; index < end; index++) {
    const value = items[index];
    if (typeof value !== 'number') break;
    if (Math.floor(value) !== value) {
      view.setUint8(pos, Op.BINFLOAT);
      view.setFloat64(pos + 1, value);
      pos += 9;
    } else if (isInt32(value)) pos = putInt32(view, pos, value);
    else break;
  }
  out.pos = pos;
  return index;
}

function isInt32(value: number): boolean {
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}

function putInt32(view: DataView, pos: number, value: number): number {
  // All four bytes go down; the opcode says how many of them count.
  view.setInt32(pos + 1, value, true);
  if (value >>> 16 !== 0) {
    view.setUint8(pos, Op.BININT);
    return pos + 5;
  }
  view.setUint8(pos, value < 256 ? Op.BININT1 : Op.BININT2);
  return value < 256 ? pos + 2 : pos + 3;
}

/** A safe integer as text, or one beyond 32 bits, such as a time in milliseconds. */
function writeRareInteger(out: Output, protocol: number, value: number): void {
  if (protocol < 2) {
    if (isInt32(value)) out.line(Op.INT, String(value));
    else out.line(Op.LONG, `${value}L`);
    return;
  }
  const high = Math.floor(value / 2 ** 32);
  const size = high >= -0x80 && high < 0x80 ? 5 : high >= -0x8000 && high < 0x8000 ? 6 : 7;
  out.reserve(10);
  const { bytes, view, pos } = out;
  bytes[pos] = Op.LONG1;
  bytes[pos + 1] = size;
  view.setUint32(pos + 2, value >>> 0, true);
  view.setInt32(pos + 6, high, true);
  out.pos = pos + 2 + size;
}

/** An integer that is not a safe one. */
export function writeBigInt(out: Output, protocol: number, value: bigint): void {
  if (protocol < 2) out.line(Op.LONG, `${value}L`);
  else if (isShortLong(value)) {
    out.reserve(2 + SHORT_LONG);
    const { bytes, pos } = out;
    bytes[pos] = Op.LONG1;
    bytes[pos + 1] = putShortLong(out.view, pos + 2, value);
    out.pos = pos + 2 + bytes[pos + 1];
  } else {
    const bytes = encodeLong(value);
    if (bytes.length < 256) out.counted(Op.LONG1, 1, bytes);
    else out.counted(Op.LONG4, 4, bytes);
  }
}

export function writeFloat(out: Output, protocol: number, value: number): void {
  if (protocol === 0) {
    out.line(Op.FLOAT, formatFloat(value));
    return;
  }
  out.reserve(9);
  out.bytes[out.pos] = Op.BINFLOAT;
  out.view.setFloat64(out.pos + 1, value);
  out.pos += 9;
}

export function writeText(out: Output, protocol: number, text: string): void {
  if (protocol === 0) out.line(Op.UNICODE, escapeUnicode(text));
  else if (text.length >= FRAME_SIZE / 3) out.counted(Op.BINUNICODE, 4, encodeUtf8(text));
  else {
    out.reserve(5 + text.length * 3);
    const { bytes, pos } = out;
    const start = pos + (protocol >= 4 && text.length < 256 ? 2 : 5);
    closeText(out, start, text.length > 80 ? writeLongUtf8(text, bytes, start) : writeUtf8(text, bytes, start));
  }
}

/** Puts the header before UTF-8 that was written 2 or 5 bytes past the position. */
function closeText(out: Output, start: number, end: number): void {
  const { bytes, pos } = out;
  const size = end - start;
  if (start === pos + 2 && size < 256) {
    bytes[pos] = Op.SHORT_BINUNICODE;
    bytes[pos + 1] = size;
    out.pos = end;
    return;
  }
  if (start === pos + 2) bytes.copyWithin(pos + 5, start, end);
  bytes[pos] = Op.BINUNICODE;
  out.view.setUint32(pos + 1, size, true);
  out.pos = pos + 5 + size;
}

/** `bytes`, from protocol 3 on. */
export function writeBytes(out: Output, protocol: number, bytes: Uint8Array): void {
  if (bytes.length < 256) out.counted(Op.SHORT_BINBYTES, 1, bytes);
  else if (bytes.length < 2 ** 32) out.counted(Op.BINBYTES, 4, bytes);
  else if (protocol >= 4) out.counted(Op.BINBYTES8, 8, bytes);
  else throw new PicklingError('protocol', 'bytes of 4 GiB or more need protocol 4');
}

export function writePython2String(out: Output, protocol: number, bytes: Uint8Array): void {
  if (protocol === 0) out.line(Op.STRING, quoteBytes(bytes));
  else if (bytes.length < 256) out.counted(Op.SHORT_BINSTRING, 1, bytes);
  else out.counted(Op.BINSTRING, 4, bytes);
}
