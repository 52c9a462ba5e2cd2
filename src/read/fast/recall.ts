// Most memo entries are never fetched, so the memo holds what is cheapest to keep, and the value is made if it is asked
// for. Where the input stays at hand, a short string is its position there, which the garbage collector passes over.

import type { Fields } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { Op } from '../../wire/opcodes.js';
import { decodeUtf8 } from '../../wire/text.js';
import { setFields } from '../fields.js';
import type { Machine } from '../machine.js';
import { UnmadeArguments } from './packed-arguments.js';

/** A number that is no position. */
class BoxedNumber {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

/** A state whose items went straight to its instance. */
export class UnmadeDict {
  readonly items: readonly unknown[];

  constructor(items: readonly unknown[]) {
    this.items = items;
  }
}

/** What the memo holds for a value. */
export function entryFor(value: unknown): unknown {
  return typeof value === 'number' ? new BoxedNumber(value) : value;
}

/** GET: the value of a memo entry. */
export function recall(machine: Machine, index: number): unknown {
  let entry = machine.memo.get(index);
  if (entry instanceof PyObject) return entry;
  if (entry instanceof BoxedNumber) return entry.value;
  if (entry instanceof UnmadeArguments) return entry.valueAt(index);
  if (typeof entry === 'number') entry = machine.memo.dense[index] = textAt(machine.bytes, entry);
  else if (entry instanceof UnmadeDict) entry = machine.memo.dense[index] = dictOf(entry.items);
  return machine.refer(entry);
}

/** The string, of under 256 bytes, whose opcode is at the position. */
function textAt(bytes: Uint8Array, pos: number): string {
  const start = pos + (bytes[pos] === Op.BINUNICODE ? 5 : 2);
  return decodeUtf8(bytes, start, start + bytes[pos + 1]);
}

function dictOf(items: readonly unknown[]): Fields {
  const dict = {};
  setFields(dict, items, 0, items.length);
  return dict;
}
