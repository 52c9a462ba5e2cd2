// A string has to be interned before it can name a property, which costs more than decoding it. Programs read the
// same few keys over and over, so those of recent pickles are kept, and found by their bytes.
import type { Strings } from './strings.js';

export const LONGEST_CACHED_KEY = 32;
const SLOTS = 1024;
const WORDS = LONGEST_CACHED_KEY / 4;

const texts: string[] = /* @__PURE__ */ new Array(SLOTS).fill('');
const spellings = /* @__PURE__ */ new Int32Array(SLOTS * WORDS);
const lengths = /* @__PURE__ */ new Uint8Array(SLOTS);

/** The text of from 1 to `LONGEST_CACHED_KEY` bytes of UTF-8. They go four at a time, so three more have to follow. */
export function cachedKey(strings: Strings, view: DataView, start: number, length: number): string {
  const last = (length - 1) >> 2;
  const tail = view.getInt32(start + 4 * last, true) << (8 * (-length & 3));
  const head = last > 0 ? view.getInt32(start, true) : 0;
  const slot = Math.imul(Math.imul(head, 31) + (tail ^ (tail >>> 16)) + length, 0x9e3779b1) >>> 22;
  const spelling = slot * WORDS;
  let same = 0;
  while (same < last && spellings[spelling + same] === view.getInt32(start + 4 * same, true)) same++;
  if (same === last && spellings[spelling + last] === tail && lengths[slot] === length) return texts[slot];

  const text = strings.utf8(start, start + length);
  for (let i = same; i < last; i++) spellings[spelling + i] = view.getInt32(start + 4 * i, true);
  spellings[spelling + last] = tail;
  lengths[slot] = length;
  texts[slot] = text;
  return text;
}
