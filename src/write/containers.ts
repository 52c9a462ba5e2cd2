// Writes the items of a container, giving way whenever one of them starts a task of its own.
import { Op } from '../format/opcodes.js';
import type { Fields } from '../values/plain.js';
import { writeInt32s, writeNumbers } from './scalars.js';
import { Kind, type Task } from './task.js';
import type { Writer } from './writer.js';

/** How many items go between a MARK and the opcode that takes them, as in CPython. */
const BATCH_SIZE = 1000;
const LONG_BATCH = 16;
const MOST_KNOWN_KEYS = 64;

/** Closes the open batch and opens the next. Returns `false`, with the task finished, if there is none. */
function nextBatch(writer: Writer, task: Task): boolean {
  const { kind, index, closer } = task;
  if (closer !== 0) writer.out.op(closer);
  const stride = kind === Kind.Entries ? 2 : 1;
  const left = task.length - index;
  if (left === 0) {
    writer.finish();
    return false;
  }
  const isSingle = kind !== Kind.Set && (left === stride || writer.protocol === 0);
  if (!isSingle) writer.out.op(Op.MARK);
  task.batchEnd = index + (isSingle ? stride : Math.min(left, BATCH_SIZE * stride));
  if (kind === Kind.List) task.closer = isSingle ? Op.APPEND : Op.APPENDS;
  else if (kind === Kind.Set) task.closer = Op.ADDITEMS;
  else task.closer = isSingle ? Op.SETITEM : Op.SETITEMS;
  return true;
}

function writeLeadingNumbers({ out }: Writer, task: Task): void {
  const { items, batchEnd } = task;
  const first = items[task.index];
  if (Number.isInteger(first)) task.index = writeInt32s(out, items, task.index, batchEnd);
  if (typeof first === 'number' && task.index < batchEnd) task.index = writeNumbers(out, items, task.index, batchEnd);
}

export function continueItems(writer: Writer, task: Task): void {
  const { items } = task;
  do {
    const startsLongList =
      task.kind === Kind.List && task.index % BATCH_SIZE === 0 && task.batchEnd - task.index >= LONG_BATCH;
    if (startsLongList && writer.protocol > 0 && !writer.asksFirst) writeLeadingNumbers(writer, task);
    while (task.index < task.batchEnd) if (writer.save(items[task.index++])) return;
  } while (nextBatch(writer, task));
}

export function continueFields(writer: Writer, task: Task): void {
  const { known } = task;
  const keys = task.items as readonly string[];
  const fields = task.fields as Fields;

  do {
    while (task.index < task.batchEnd) {
      const at = task.index++;
      const key = keys[at];
      if (known && at < known.count && known.keys[at] === key) writer.memo.get(writer.out, known.indexes[at]);
      else {
        const index = writer.writeString(key);
        if (known && index >= 0 && at <= known.count && at < MOST_KNOWN_KEYS) {
          known.keys[at] = key;
          known.indexes[at] = index;
          if (at === known.count) known.count++;
        }
      }
      if (writer.save(fields[key])) return;
    }
  } while (nextBatch(writer, task));
}

/** A tuple or frozenset exists only after its items, so one that holds itself is made further in, and fetched here. */
export function continueImmutable(writer: Writer, task: Task): void {
  const { out, protocol } = writer;
  const { items, length, owner } = task;
  while (task.index < length) if (writer.save(items[task.index++])) return;
  const isMarked = task.kind === Kind.FrozenSet || length > 3 || protocol < 2;
  const index = writer.memo.count === task.memoCount ? undefined : writer.memo.find(owner);
  if (index === undefined) {
    out.op(task.kind === Kind.FrozenSet ? Op.FROZENSET : isMarked ? Op.TUPLE : Op.TUPLE1 + length - 1);
    writer.remember(owner);
  } else {
    if (isMarked && protocol > 0) out.op(Op.POP_MARK);
    else for (let left = isMarked ? length + 1 : length; left > 0; left--) out.op(Op.POP);
    writer.memo.get(out, index);
  }
  writer.finish();
}
