import { toHex } from './bytes.js';

const MAX_SAFE = 9007199254740991n;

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
  if (size <= 32) {
    // Six bytes at a time, which a number holds exactly.
    let at = end - 1 - ((size - 1) % 6);
    let value = BigInt(decodeLong(bytes, at, end));
    for (at -= 6; at >= start; at -= 6) value = (value << 48n) | BigInt(readUnsigned(bytes, at, 6));
    return narrow(value);
  }
  // Hexadecimal is the one way into a long bigint that takes linear time.
  const digits = toHex(new Uint8Array(bytes.subarray(start, end)).reverse());
  return narrow(BigInt.asIntN(size * 8, BigInt(`0x${digits}`)));
}

/** The shortest little-endian two's complement form. */
export function encodeLong(value: bigint): Uint8Array {
  if (value === 0n) return new Uint8Array(0);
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
