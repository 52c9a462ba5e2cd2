// Writes lists, tuples and dicts. The `save` functions start a container, and the `write` ones can also resume it.

import type { Fields } from '../values/fields.js';
import { Op } from '../wire/opcodes.js';
import { writeInt32s, writeNumbers } from './scalars.js';
import { Kind, Outcome } from './task.js';
import type { Writer } from './writer.js';

type Owner = object | undefined;

/** How many items go between a MARK and the opcode that takes them, as in CPython. */
const BATCH_SIZE = 1000;
const LONG_BATCH = 16;
/** Past this many, the keys of a dict are data rather than the names of fields. */
const WIDEST_RECORD = 256;

export function openDict(writer: Writer, owner: Owner, hint?: string): void {
  if (writer.protocol === 0) writer.out.op(Op.MARK);
  writer.out.op(writer.protocol === 0 ? Op.DICT : Op.EMPTY_DICT);
  if (hint !== undefined) writer.writeHint(hint);
  writer.remember(owner);
}

export function saveFields(writer: Writer, owner: Owner, fields: Fields, keys = Object.keys(fields)): Outcome {
  openDict(writer, owner);
  return keys.length > 0 ? writeFields(writer, owner, fields, keys, 0) : Outcome.Done;
}

export function saveArray(writer: Writer, array: readonly unknown[]): Outcome {
  return Object.isFrozen(array) ? saveTuple(writer, array, array) : saveList(writer, array, array);
}

export function saveList(writer: Writer, owner: object, items: readonly unknown[], hint?: string): Outcome {
  if (writer.protocol === 0) writer.out.op(Op.MARK);
  writer.out.op(writer.protocol === 0 ? Op.LIST : Op.EMPTY_LIST);
  if (hint !== undefined) writer.writeHint(hint);
  writer.remember(owner);
  return fill(writer, Kind.List, owner, items);
}

export function saveTuple(writer: Writer, owner: Owner, items: readonly unknown[]): Outcome {
  const { out, protocol, memo } = writer;
  const { length } = items;
  if (length === 0 && protocol > 0) {
    out.op(Op.EMPTY_TUPLE);
    return Outcome.Done;
  }
  if (length > 3 || protocol < 2) out.op(Op.MARK);
  return writeImmutable(writer, Kind.Tuple, length > 0 ? owner : undefined, items, length, memo.count, 0);
}

/** Writes the items of a container whose opening has been written. */
export function fill(writer: Writer, kind: Kind, owner: Owner, items: readonly unknown[]): Outcome {
  const { length } = items;
  return length > 0 ? writeItems(writer, kind, owner, items, length, 0) : Outcome.Done;
}

/** Where the batch starts that is open when `done` items have been begun. */
function batchStart(done: number, size: number): number {
  return done === 0 ? 0 : done - 1 - ((done - 1) % size);
}

export function writeItems(
  writer: Writer,
  kind: Kind,
  owner: Owner,
  items: readonly unknown[],
  length: number,
  done: number,
): Outcome {
  const { out, protocol } = writer;
  const stride = kind === Kind.Entries ? 2 : 1;
  const size = protocol === 0 ? stride : BATCH_SIZE * stride;
  let index = done;
  try {
    for (let start = batchStart(done, size); start < length; start += size) {
      const end = Math.min(start + size, length);
      const isSingle = end - start === stride && kind !== Kind.Set;
      if (index === start && !isSingle) out.op(Op.MARK);
      if (end - index >= LONG_BATCH && !writer.asksFirst) index = writeLeadingNumbers(writer, items, index, end);
      while (index < end) {
        if (writer.save(items[index++])) return writer.park({ kind, owner, items, index, length });
      }
      if (kind === Kind.List) out.op(isSingle ? Op.APPEND : Op.APPENDS);
      else out.op(kind === Kind.Set ? Op.ADDITEMS : isSingle ? Op.SETITEM : Op.SETITEMS);
    }
  } catch (thrown) {
    writer.park({ kind, owner, items, index });
    throw thrown;
  }
  return Outcome.Done;
}

/** Returns the index of the first item that it left. */
function writeLeadingNumbers({ out }: Writer, items: readonly unknown[], start: number, end: number): number {
  const first = items[start];
  if (typeof first !== 'number') return start;
  const index = Number.isInteger(first) ? writeInt32s(out, items, start, end) : start;
  return index < end ? writeNumbers(out, items, index, end) : index;
}

export function writeFields(
  writer: Writer,
  owner: Owner,
  fields: Fields,
  keys: readonly string[],
  done: number,
): Outcome {
  const { out } = writer;
  const { length } = keys;
  const size = writer.protocol === 0 ? 1 : BATCH_SIZE;
  let index = done;
  try {
    for (let start = batchStart(done, size); start < length; start += size) {
      const end = Math.min(start + size, length);
      if (index === start && end - start > 1) out.op(Op.MARK);
      while (index < end) {
        const key = keys[index++];
        if (length > WIDEST_RECORD || !writer.names?.write(writer, key)) writer.writeString(key);
        if (writer.save(fields[key])) return writer.park({ kind: Kind.Fields, owner, items: keys, index, fields });
      }
      out.op(end - start > 1 ? Op.SETITEMS : Op.SETITEM);
    }
  } catch (thrown) {
    writer.park({ kind: Kind.Fields, owner, items: keys, index });
    throw thrown;
  }
  return Outcome.Done;
}

/** A tuple or frozenset exists only after its items, so one that holds itself is made further in, and fetched here. */
export function writeImmutable(
  writer: Writer,
  kind: Kind,
  owner: Owner,
  items: readonly unknown[],
  length: number,
  memoCount: number,
  done: number,
): Outcome {
  const { out, protocol, memo } = writer;
  let index = done;
  try {
    while (index < length) {
      if (writer.save(items[index++])) return writer.park({ kind, owner, items, index, length, memoCount });
    }
  } catch (thrown) {
    writer.park({ kind, owner, items, index });
    throw thrown;
  }
  const isMarked = kind === Kind.FrozenSet || length > 3 || protocol < 2;
  const made = memo.count === memoCount || owner === undefined ? undefined : memo.find(owner);
  if (made === undefined) {
    out.op(kind === Kind.FrozenSet ? Op.FROZENSET : isMarked ? Op.TUPLE : Op.TUPLE1 + length - 1);
    writer.remember(owner);
  } else {
    if (isMarked && protocol > 0) out.op(Op.POP_MARK);
    else for (let left = isMarked ? length + 1 : length; left > 0; left--) out.op(Op.POP);
    memo.get(out, made);
  }
  return Outcome.Done;
}
