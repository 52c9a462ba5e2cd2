// A `shelve` on `dbm.dumb`. Its .dat file also keeps deleted and replaced values, so only the .dir file tells what is live.
import { malformed } from '../wire/errors.js';
import { decodeLatin1, encodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { type ByteRange, cutShort } from './byte-range.js';
import type { KeyedMembers, Member } from './parts.js';
import { parseLiteral } from './python-literal.js';

/** A line of the index: a key as a Python literal, and the start and the size of its value. */
const LINE = /^(['"].*['"]), \((\d+)L?, (\d+)L?\)$/;

/** Whether the head of a .dir file is that of a shelf's index, which is empty once every key has been deleted. */
export function isShelfIndex(head: string): boolean {
  return head === '' || /^['"]([^\n]*['"], \(\d|[^\n]*$)/.test(head);
}

/** The shelf's values by key. */
export async function listShelf(data: ByteRange, index: ByteRange): Promise<KeyedMembers> {
  const lines = decodeLatin1(await index.take(0, index.size, "the shelf's index")).split(/\r?\n/);
  const members = new Map<string, Member>();
  let claimed = 0;
  for (const [number, line] of lines.entries()) {
    if (line === '') continue;
    const [, literal, ...numbers] = LINE.exec(line) ?? [];
    const name = literal && keyOf(literal);
    if (name === undefined) throw malformed(`line ${number + 1} of the shelf's .dir file is damaged`);
    const [start, size] = numbers.map(Number);
    if (start + size > data.size) throw cutShort("the shelf's .dat file");
    data.job.budget.chargeMemory(300 + name.length);
    claimed += size;
    members.set(name, { name, read: async () => ({ source: data.slice(start, start + size) }) });
  }
  // Values that overlap would let a small shelf be read over and over.
  data.job.budget.chargeWork(claimed);
  return [...members];
}

/** The index spells the UTF-8 of a key as if it were Latin-1. */
function keyOf(literal: string): string | undefined {
  try {
    const spelt = parseLiteral(literal) as string;
    return tryDecodeUtf8(encodeLatin1(spelt)) ?? spelt;
  } catch {
    return undefined;
  }
}
