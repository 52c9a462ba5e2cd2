// Writes a PyObject: how Python makes the object, and then what it puts into it.
import { PicklingError } from '../format/errors.js';
import { Op } from '../format/opcodes.js';
import { FieldsOf, PyGlobal, PyObject } from '../values/object.js';
import { describe, isObject, isPlainObject, tuple } from '../values/plain.js';
import { Kind, Phase, type Task } from './task.js';
import type { Writer } from './writer.js';

const NEWOBJ = /* @__PURE__ */ new PyGlobal('copyreg', '__newobj__');
const NEWOBJ_EX = /* @__PURE__ */ new PyGlobal('copyreg', '__newobj_ex__');
/** Arguments are memoized only if they are many: they are seldom shared, and Python can't tell. */
const MANY_ARGUMENTS = 8;

/** The object, checked, and with `__new__` as a call where the protocol has no opcode for it. */
export function prepareObject(object: PyObject, protocol: number): PyObject {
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

/** Goes through the parts in order, giving way whenever one of them starts a task. */
export function continueObject(writer: Writer, task: Task): void {
  const object = task.reduction as PyObject;
  while (task.phase !== Phase.Build) if (savePart(writer, task, object, task.phase++)) return;
  const { out } = writer;
  if (task.closer === Op.REDUCE) {
    out.op(writer.protocol < 2 ? Op.TUPLE : Op.TUPLE2);
    out.op(Op.REDUCE);
    out.op(Op.POP);
  } else if (task.closer !== 0) out.op(task.closer);
  writer.finish();
}

function savePart(writer: Writer, task: Task, object: PyObject, phase: Phase): boolean {
  const { state } = object;
  switch (phase) {
    case Phase.Type:
      return writer.save(object.type);
    case Phase.Arguments:
      if (object.args.length > MANY_ARGUMENTS && Object.isFrozen(object.args)) return writer.save(object.args);
      return writer.saveTuple(undefined, object.args);
    case Phase.Keywords:
      return object.kwargs !== undefined && writer.save(object.kwargs);
    case Phase.Make:
      return make(writer, task, object) && object.items !== undefined && writer.start(Kind.List, object.items);
    case Phase.Entries:
      return object.entries !== undefined && writer.start(Kind.Entries, flatten(object.entries));
    case Phase.State:
      return state !== undefined && object.stateSetter !== undefined && writer.save(object.stateSetter);
    default:
      return state !== undefined && saveState(writer, task, object);
  }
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
  task.phase = Phase.Build;
  return false;
}

function saveState(writer: Writer, task: Task, { state, stateSetter }: PyObject): boolean {
  if (stateSetter === undefined && (state instanceof FieldsOf || isPlainObject(state))) {
    writer.finishWithState(task.owner, state);
    return true;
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
