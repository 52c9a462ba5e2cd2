// A string has to be interned before it can name a property, which costs more than decoding it. Programs read the
// same few keys over and over, so those of recent pickles are kept, and found by their bytes.
import type { Strings } from './strings.js';

export const LONGEST_CACHED_KEY = 32;
const SLOTS = 1024;

const texts: string[] = /* @__PURE__ */ new Array(SLOTS).fill('');
const spellings = /* @__PURE__ */ new Uint8Array(SLOTS * LONGEST_CACHED_KEY);
const lengths = /* @__PURE__ */ new Uint8Array(SLOTS);

/** The text of the UTF-8 bytes, of which there are from 1 to `LONGEST_CACHED_KEY`. */
export function cachedKey(strings: Strings, bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  const hash = (bytes[start] << 24) ^ (bytes[start + (length >> 1)] << 16) ^ (bytes[end - 1] << 8) ^ length;
  const slot = Math.imul(hash, 0x9e3779b1) >>> 22;
  const spelling = slot * LONGEST_CACHED_KEY;
  let same = 0;
  if (lengths[slot] === length) while (same < length && spellings[spelling + same] === bytes[start + same]) same++;
  if (same === length) return texts[slot];

  const text = strings.utf8(start, end);
  for (let i = same; i < length; i++) spellings[spelling + i] = bytes[start + i];
  lengths[slot] = length;
  texts[slot] = text;
  return text;
}
