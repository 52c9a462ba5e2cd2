// Writes a PyObject: how Python makes the object, and then what it puts into it.

import { describe, type Fields, isObject, tuple } from '../values/fields.js';
import { FieldsOf, PyGlobal, PyObject } from '../values/object.js';
import { PicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { fill, saveFields, saveTuple } from './containers.js';
import { Kind, Outcome, Phase, type Task } from './task.js';
import type { Writer } from './writer.js';

const NEWOBJ = /* @__PURE__ */ new PyGlobal('copyreg', '__newobj__');
const NEWOBJ_EX = /* @__PURE__ */ new PyGlobal('copyreg', '__newobj_ex__');
/** Arguments are memoized only if they are many: they are seldom shared, and Python can't tell. */
const MANY_ARGUMENTS = 8;

export function saveObject(writer: Writer, owner: object, object: PyObject, hint?: string): Outcome {
  const reduction = prepareObject(object, writer.protocol);
  const { args: items } = reduction;
  const memoCount = writer.memo.count;
  const index = Phase.Type;
  return writeObject(writer, { kind: Kind.Object, owner, items, index, memoCount, reduction, hint, closer: undefined });
}

/** The object, checked, and with `__new__` as a call where the protocol has no opcode for it. */
function prepareObject(object: PyObject, protocol: number): PyObject {
  const { type, called, args, kwargs } = object;
  if (!isObject(type)) throw new PicklingError('reduction', `the type of a PyObject is ${describe(type)}`);
  if (!Array.isArray(args)) throw new PicklingError('reduction', `the args of a PyObject are ${describe(args)}`);
  if (called && kwargs) throw new PicklingError('reduction', 'pickle has no way to call with keyword arguments');
  if (called || protocol >= (kwargs ? 4 : 2)) return object;
  const { state, items, entries, stateSetter } = object;
  const parts = { state, items, entries, stateSetter };
  return kwargs
    ? PyObject.call(NEWOBJ_EX, [type, tuple(...args), kwargs], parts)
    : PyObject.call(NEWOBJ, [type, ...args], parts);
}

/** Goes through the parts in order, from the task's phase on. */
export function writeObject(writer: Writer, task: Task): Outcome {
  try {
    if (writeParts(writer, task, task.reduction as PyObject)) return writer.park(task);
  } catch (thrown) {
    writer.park(task);
    throw thrown;
  }
  const { out } = writer;
  if (task.closer === Op.REDUCE) {
    out.op(writer.protocol < 2 ? Op.TUPLE : Op.TUPLE2);
    out.op(Op.REDUCE);
    out.op(Op.POP);
  } else if (task.closer !== undefined) out.op(task.closer);
  return Outcome.Done;
}

function writeParts(writer: Writer, task: Task, object: PyObject): Outcome {
  if (begins(task, Phase.Type) && writer.save(object.type)) return Outcome.Suspended;
  if (begins(task, Phase.Arguments) && saveArguments(writer, object.args)) return Outcome.Suspended;
  if (begins(task, Phase.Keywords) && object.kwargs !== undefined && writer.save(object.kwargs))
    return Outcome.Suspended;
  if (begins(task, Phase.Make) && (!make(writer, task, object) || writer.untangler?.postpones(task)))
    return Outcome.Done;
  if (begins(task, Phase.Items) && object.items !== undefined) {
    if (fill(writer, Kind.List, undefined, object.items)) return Outcome.Suspended;
  }
  if (begins(task, Phase.Entries) && object.entries !== undefined) {
    if (fill(writer, Kind.Entries, undefined, flatten(object.entries))) return Outcome.Suspended;
  }
  if (object.state === undefined) return Outcome.Done;
  if (begins(task, Phase.Setter) && object.stateSetter !== undefined && writer.save(object.stateSetter))
    return Outcome.Suspended;
  return begins(task, Phase.State) ? saveState(writer, task, object) : Outcome.Done;
}

function saveArguments(writer: Writer, args: readonly unknown[]): Outcome {
  const isShareable = args.length > MANY_ARGUMENTS && Object.isFrozen(args);
  return isShareable ? writer.save(args) : saveTuple(writer, undefined, args);
}

/** Whether the phase is the task's next, in which case the task moves on. */
function begins(task: Task, phase: Phase): boolean {
  if (task.index !== phase) return false;
  task.index++;
  return true;
}

/** Returns `false` if the object came up in its own arguments, where it has been written whole. */
function make(writer: Writer, task: Task, object: PyObject): boolean {
  const { out, memo } = writer;
  const index = memo.count === task.memoCount ? undefined : memo.find(task.owner);
  if (index === undefined) {
    out.op(object.called ? Op.REDUCE : object.kwargs ? Op.NEWOBJ_EX : Op.NEWOBJ);
    writer.writeHint(task.hint);
    writer.remember(task.owner);
    return true;
  }
  // The parts are dropped unused, since a second object would have no state and fail its class's rules.
  for (let parts = object.kwargs ? 3 : 2; parts > 0; parts--) out.op(Op.POP);
  memo.get(out, index);
  return false;
}

function saveState(writer: Writer, task: Task, { state, stateSetter }: PyObject): Outcome {
  if (state instanceof FieldsOf) {
    const keys = Object.keys(state.object);
    if (keys.length === 0) return Outcome.Done;
    task.closer = Op.BUILD;
    return saveFields(writer, undefined, state.object as Fields, keys);
  }
  task.closer = stateSetter === undefined ? Op.BUILD : Op.REDUCE;
  if (stateSetter !== undefined) {
    const index = writer.memo.find(task.owner);
    if (index === undefined)
      throw new PicklingError('reduction', "a stateSetter needs the memo, so it can't go with fast");
    if (writer.protocol < 2) writer.out.op(Op.MARK);
    writer.memo.get(writer.out, index);
  }
  return writer.save(state);
}

function flatten(entries: readonly (readonly unknown[])[]): unknown[] {
  const items: unknown[] = [];
  for (const entry of entries) {
    if (!Array.isArray(entry) || entry.length !== 2)
      throw new PicklingError('reduction', 'the entries of a PyObject are pairs');
    items.push(entry[0], entry[1]);
  }
  return items;
}
