import { toHex } from './bytes.js';

const MAX_SAFE = 9007199254740991n;
/** Up to this many bytes, which hold 256 bits and a sign, an integer is taken apart by shifting. */
export const SHORT_LONG = 33;
const PAST_SHORT = 2n ** 256n;
const words = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(SHORT_LONG + 7));

/** A `number` if that is safe, else the `bigint`. */
export function narrow(value: bigint): number | bigint {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** Whether a number is written as Python's `int`. */
export function isInt(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

/** An unsigned little-endian integer; past 2⁵³ it is rounded, which no real length reaches. */
export function readUnsigned(bytes: Uint8Array, start: number, size: number): number {
  let value = 0;
  for (let i = start + size - 1; i >= start; i--) value = value * 256 + bytes[i];
  return value;
}

/** A little-endian two's complement integer of any length. */
export function decodeLong(bytes: Uint8Array, start: number, end: number): number | bigint {
  const size = end - start;
  if (size === 0) return 0;
  if (size <= 7) {
    let value = (bytes[end - 1] << 24) >> 24;
    for (let i = end - 2; i >= start; i--) value = value * 256 + bytes[i];
    if (Number.isSafeInteger(value)) return value;
  }
  if (size <= SHORT_LONG) return narrow(decodeWords(bytes, start, size));
  // Hexadecimal is the one way into a long bigint that takes linear time.
  const digits = toHex(new Uint8Array(bytes.subarray(start, end)).reverse());
  return narrow(BigInt.asIntN(size * 8, BigInt(`0x${digits}`)));
}

function decodeWords(bytes: Uint8Array, start: number, size: number): bigint {
  const sign = bytes[start + size - 1] < 0x80 ? 0 : 0xff;
  let at = (size - 1) & ~7;
  for (let i = 0; i < at + 8; i++) words.setUint8(i, i < size ? bytes[start + i] : sign);
  let value = words.getBigInt64(at, true);
  for (at -= 8; at >= 0; at -= 8) value = (value << 64n) | words.getBigUint64(at, true);
  return value;
}

/** Whether `putShortLong` takes the value. */
export function isShortLong(value: bigint): boolean {
  return value < PAST_SHORT && value > -PAST_SHORT;
}

/** Writes the shortest little-endian two's complement form, in `SHORT_LONG` bytes of room. Returns its size. */
export function putShortLong(view: DataView, start: number, value: bigint): number {
  const isNegative = value < 0n;
  const sign = isNegative ? -1n : 0n;
  let last = start;
  for (let rest = value; rest !== sign; rest >>= 64n, last += 8) view.setBigUint64(last, rest, true);
  const fill = isNegative ? -1 : 0;
  view.setInt8(last, fill);
  while (last > start && view.getInt8(last) === fill && view.getInt8(last - 1) >> 7 === fill) last--;
  return last + 1 - start;
}

/** The shortest little-endian two's complement form, of any length. */
export function encodeLong(value: bigint): Uint8Array {
  const isNegative = value < 0n;
  const magnitude = (isNegative ? ~value : value).toString(16);
  const signRoom = magnitude.length % 2 ? '0' : magnitude[0] >= '8' ? '00' : '';
  const digits = signRoom + magnitude;
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0, at = digits.length; at > 0; i++, at -= 2) {
    const byte = Number.parseInt(digits.slice(at - 2, at), 16);
    bytes[i] = isNegative ? ~byte : byte;
  }
  return bytes;
}
