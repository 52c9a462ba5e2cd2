// The checksums of zip, xz, lz4 and zstd.

import { dataViewOf } from './bytes.js';
import { nativeZlib } from './native-zlib.js';

let crcTable: Int32Array | undefined;

/** CRC-32, carried on from that of the bytes before. Node's own is several times faster, where there is one. */
export function crc32(bytes: Uint8Array, before = 0): number {
  if (bytes.length === 0) return before;
  const native = nativeZlib()?.crc32;
  if (native) return native(bytes, before);
  crcTable ??= new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    return crc;
  });
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = crcTable[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

let crc64Table: Int32Array | undefined;

/** The low and the high half of each entry, for a byte that 0, 1, 2 and 3 more bytes follow. */
function makeCrc64Table(): Int32Array {
  const table = new Int32Array(4 * 512);
  for (let byte = 0; byte < 256; byte++) {
    let [low, high] = [byte, 0];
    for (let bit = 1; bit <= 32; bit++) {
      const mask = -(low & 1);
      [low, high] = [((low >>> 1) | (high << 31)) ^ (mask & 0xd7870f42), (high >>> 1) ^ (mask & 0xc96c5795)];
      if (bit % 8 === 0) table.set([low, high], (bit / 8 - 1) * 512 + byte * 2);
    }
  }
  return table;
}

/** xz's CRC-64 in two halves, carried on from that of the bytes before. It takes four bytes at a step. */
export function crc64(bytes: Uint8Array, lowBefore: number, highBefore: number): [low: number, high: number] {
  crc64Table ??= makeCrc64Table();
  const table = crc64Table;
  const view = dataViewOf(bytes);
  let low = ~lowBefore;
  let high = ~highBefore;
  let at = 0;
  for (; at < bytes.length % 4; at++) {
    const entry = ((low ^ bytes[at]) & 0xff) * 2;
    low = ((low >>> 8) | (high << 24)) ^ table[entry];
    high = (high >>> 8) ^ table[entry + 1];
  }
  for (; at < bytes.length; at += 4) {
    const word = low ^ view.getInt32(at, true);
    const first = 1536 + (word & 0xff) * 2;
    const second = 1024 + ((word >> 8) & 0xff) * 2;
    const third = 512 + ((word >> 16) & 0xff) * 2;
    const fourth = (word >>> 24) * 2;
    low = high ^ table[first] ^ table[second] ^ table[third] ^ table[fourth];
    high = table[first + 1] ^ table[second + 1] ^ table[third + 1] ^ table[fourth + 1];
  }
  return [~low, ~high];
}

const PRIMES_32 = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];

const turn = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

/** XXH32 with no seed, which is lz4's checksum. */
export function xxh32(bytes: Uint8Array): number {
  const [first, second, third, fourth, fifth] = PRIMES_32;
  const view = dataViewOf(bytes);
  const { length } = bytes;
  const bulk = length - (length % 16);
  const lanes = Int32Array.of(first + second, second, 0, -first);
  let at = 0;
  for (; at < bulk; at += 4) {
    const lane = (at >> 2) & 3;
    lanes[lane] = Math.imul(turn(lanes[lane] + Math.imul(view.getInt32(at, true), second), 13), first);
  }
  let hash = length + (bulk ? turn(lanes[0], 1) + turn(lanes[1], 7) + turn(lanes[2], 12) + turn(lanes[3], 18) : fifth);
  for (; at + 4 <= length; at += 4)
    hash = Math.imul(turn(hash + Math.imul(view.getInt32(at, true), third), 17), fourth);
  for (; at < length; at++) hash = Math.imul(turn(hash + Math.imul(bytes[at], fifth), 11), first);
  hash = Math.imul(hash ^ (hash >>> 15), second);
  hash = Math.imul(hash ^ (hash >>> 13), third);
  return (hash ^ (hash >>> 16)) >>> 0;
}

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap((value << bits) | (value >> (64n - bits)));
const round = (lane: bigint, input: bigint): bigint => wrap(rotate(wrap(lane + input * PRIME_2), 31n) * PRIME_1);

/** The upper half of the product of two unsigned 32-bit numbers. A double's rounding error is far below one in it. */
function carryOf(a: number, b: number): number {
  return Math.round(((a >>> 0) * b - (Math.imul(a, b) >>> 0)) / 2 ** 32);
}

/** `round` over every fourth 64-bit word from `start` to `end`, in 32-bit halves, since bigints are too slow for the bulk. */
function runLane(view: DataView, start: number, end: number, seed: bigint): bigint {
  let low = Number(wrap(seed) & 0xffffffffn) | 0;
  let high = Number(wrap(seed) >> 32n) | 0;
  for (let at = start; at < end; at += STRIPE) {
    const inputLow = view.getInt32(at, true);
    const inputHigh = view.getInt32(at + 4, true);
    const sum = (low >>> 0) + (Math.imul(inputLow, 0x27d4eb4f) >>> 0);
    const crossed = Math.imul(inputLow, 0xc2b2ae3d) + Math.imul(inputHigh, 0x27d4eb4f);
    const sumHigh = (high + crossed + carryOf(inputLow, 0x27d4eb4f) + (sum > 0xffffffff ? 1 : 0)) | 0;
    const turnedLow = (sum << 31) | (sumHigh >>> 1);
    const turnedHigh = (sumHigh << 31) | (sum >>> 1);
    low = Math.imul(turnedLow, 0x85ebca87);
    high = (Math.imul(turnedLow, 0x9e3779b1) + Math.imul(turnedHigh, 0x85ebca87) + carryOf(turnedLow, 0x85ebca87)) | 0;
  }
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

/** The lower 32 bits of XXH64 with no seed, which is zstd's checksum. */
export function xxh64(bytes: Uint8Array): number {
  const view = dataViewOf(bytes);
  const { length } = bytes;
  let at = length - (length % STRIPE);
  let hash = PRIME_5;
  if (at > 0) {
    const lanes = [PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1].map((seed, lane) => runLane(view, lane * 8, at, seed));
    hash = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
    for (const lane of lanes) hash = (hash ^ round(0n, lane)) * PRIME_1 + PRIME_4;
  }
  hash += BigInt(length);
  const mix = (input: bigint, bits: bigint): bigint => rotate(wrap(hash ^ input), bits);
  for (; at + 8 <= length; at += 8) hash = mix(round(0n, view.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
  for (; at + 4 <= length; at += 4) hash = mix(BigInt(view.getUint32(at, true)) * PRIME_1, 23n) * PRIME_2 + PRIME_3;
  for (; at < length; at++) hash = mix(BigInt(bytes[at]) * PRIME_5, 11n) * PRIME_1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return Number((hash ^ (hash >> 32n)) & 0xffffffffn);
}
