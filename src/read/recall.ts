// Most strings are memoized and never fetched, and each reference from the memo is work for the garbage collector. So
// where the input stays at hand, the memo holds a short string's position instead. A number as such is then boxed.
import { Op } from '../format/opcodes.js';
import { decodeUtf8 } from '../format/text.js';
import type { Machine } from './machine.js';

class Boxed {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

/** What the memo holds for a value. */
export function entryFor(value: unknown): unknown {
  return typeof value === 'number' ? new Boxed(value) : value;
}

/** GET: the value of a memo entry. */
export function recall(machine: Machine, index: number): unknown {
  const { memo, bytes } = machine;
  const entry = memo.get(index);
  if (typeof entry !== 'number') return entry instanceof Boxed ? entry.value : machine.refer(entry);
  const start = entry + (bytes[entry] === Op.BINUNICODE ? 5 : 2);
  memo.dense[index] = decodeUtf8(bytes, start, start + bytes[entry + 1]);
  return memo.dense[index];
}
