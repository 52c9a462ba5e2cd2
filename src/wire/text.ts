import { NativeBuffer } from './bytes.js';
import { malformed } from './errors.js';

/** Below this many bytes, a loop is faster than a call into the runtime. */
const SHORT_TEXT = 48;
/** How many code units go into one `String.fromCharCode` call. */
const BATCH = 4096;

const HIGH_SURROGATES = 0xd800 >> 10;

const { latin1Slice, latin1Write, utf8Slice } = NativeBuffer?.prototype ?? {};
const strictUtf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

const { charCodeAt } = String.prototype;

/** `text.charCodeAt(index)` for hot loops. V8 stores strings in many ways, and stops inlining a method that has met five. */
export function unitAt(text: string, index: number): number {
  return charCodeAt.call(text, index);
}

/** Each byte as the character of that number. `TextDecoder('latin1')` is windows-1252, so it won't do. */
export function decodeLatin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  if (end - start < 12) {
    for (let i = start; i < end; i++) text += String.fromCharCode(bytes[i]);
    return text;
  }
  if (latin1Slice) return latin1Slice.call(bytes, start, end);
  for (let i = start; i < end; i += BATCH) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, Math.min(end, i + BATCH)));
  }
  return text;
}

/** Each character as one byte. */
export function encodeLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0xff) throw malformed(`text that stands for bytes holds U+${unit.toString(16).toUpperCase()}`);
    bytes[i] = unit;
  }
  return bytes;
}

/** Strict UTF-8, or `undefined` if the bytes are not that. */
export function tryDecodeUtf8(bytes: Uint8Array): string | undefined {
  if (bytes.length < SHORT_TEXT) return decodeByHand(bytes, 0, bytes.length, false);
  return decodeNatively(bytes, 0, bytes.length) ?? decodeByHand(bytes, 0, bytes.length, false);
}

/** UTF-8 as pickle has it: lone surrogates are allowed, and a leading U+FEFF is a character. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const native = end - start < SHORT_TEXT ? undefined : decodeNatively(bytes, start, end);
  const text = native ?? decodeByHand(bytes, start, end, true);
  if (text === undefined) throw malformed('a string is not valid UTF-8');
  return text;
}

function decodeNatively(bytes: Uint8Array, start: number, end: number): string | undefined {
  try {
    // This does not check the bytes, but every fault leaves a replacement character.
    const text = utf8Slice?.call(bytes, start, end);
    return text === undefined || text.includes('\ufffd') ? strictUtf8.decode(bytes.subarray(start, end)) : text;
  } catch {
    return undefined;
  }
}

/** Code units on their way to `String.fromCharCode`, which takes them fastest from an array of the right length. */
const units = /* @__PURE__ */ new Uint16Array(BATCH + 1);
const argumentLists: number[][] = [];

function takeUnits(count: number): string {
  if (count >= SHORT_TEXT) return Reflect.apply(String.fromCharCode, null, units.subarray(0, count));
  while (argumentLists.length <= count) argumentLists.push(Array.from(argumentLists, () => 0));
  const list = argumentLists[count];
  for (let i = 0; i < count; i++) list[i] = units[i];
  return String.fromCharCode.apply(null, list);
}

function decodeByHand(bytes: Uint8Array, start: number, end: number, allowSurrogates: boolean): string | undefined {
  let text = '';
  let count = 0;
  for (let i = start; i < end; ) {
    let point = bytes[i++];
    if (point >= 0x80) {
      if (point < 0xc2 || point > 0xf4) return undefined;
      const following = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
      if (i + following > end) return undefined;
      point &= 0x3f >> following;
      for (const stop = i + following; i < stop; i++) {
        if ((bytes[i] & 0xc0) !== 0x80) return undefined;
        point = (point << 6) | (bytes[i] & 0x3f);
      }
      if (following === 2 && (point < 0x800 || (!allowSurrogates && point >> 11 === 0x1b))) return undefined;
      if (following === 3) {
        if (point < 0x10000 || point > 0x10ffff) return undefined;
        units[count++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[count++] = point;
    if (count >= BATCH) {
      text += takeUnits(count);
      count = 0;
    }
  }
  return text + takeUnits(count);
}

/** Writes UTF-8 with lone surrogates kept, and returns where it ends. It needs room for three bytes a code unit. */
export function writeUtf8(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let i = 0, { length } = text; i < length; i++) {
    let point = unitAt(text, i);
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    if (point >> 10 === HIGH_SURROGATES) point = text.codePointAt(i) as number;
    if (point < 0x800) bytes[at++] = 0xc0 | (point >> 6);
    else {
      if (point < 0x10000) bytes[at++] = 0xe0 | (point >> 12);
      else {
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f);
        i++;
      }
      bytes[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

export const utf8Encoder = /* @__PURE__ */ new TextEncoder();

/** As `writeUtf8`, through the runtime, which is faster for long text. */
export function writeLongUtf8(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  if (latin1Write && NativeBuffer?.byteLength(text) === length)
    return start + latin1Write.call(bytes, text, start, length);
  if (!isWellFormed(text)) return writeUtf8(text, bytes, start);
  return start + utf8Encoder.encodeInto(text, bytes.subarray(start, start + length * 3)).written;
}

/** Whether `TextEncoder` would keep the text whole: it replaces lone surrogates. */
export function isWellFormed(text: string): boolean {
  return text.isWellFormed?.() ?? !/\p{Surrogate}/u.test(text);
}

/** UTF-8 with lone surrogates kept. */
export function encodeUtf8(text: string): Uint8Array {
  if (isWellFormed(text)) return utf8Encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  return bytes.subarray(0, writeUtf8(text, bytes, 0));
}
