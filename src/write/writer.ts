import { extendMessage, messageOf, PicklingError } from '../format/errors.js';
import { Op } from '../format/opcodes.js';
import type { WriteContext } from '../registry/definition.js';
import type { Registry } from '../registry/registry.js';
import { Scope } from '../registry/scope.js';
import { LONGEST_HASHED } from '../values/keys.js';
import { FieldsOf, type PyObject } from '../values/object.js';
import type { Fields } from '../values/plain.js';
import { type Save, saveNamed, saverOf } from './instances.js';
import { LongStrings } from './long-strings.js';
import { WriteMemo } from './memo.js';
import { chooseProtocol, type DumpOptions, type Sink } from './options.js';
import { Output } from './output.js';
import { continueObject, prepareObject } from './reductions.js';
import { writeBigInt, writeBoolean, writeNumber, writeNumbers, writeText } from './scalars.js';
import { LONGEST_SHORT_STRING, ShortStrings } from './short-strings.js';
import { KEPT_TASKS, Kind, Phase, pathOf, releaseTasks, Task } from './task.js';

/** How many items go between a MARK and the opcode that takes them, as in CPython. */
const BATCH_SIZE = 1000;
const MOST_KNOWN_KEYS = 64;
/** An object may come up inside its own arguments, as a set does whose items point back at it, but not for ever. */
const MOST_REENTRIES = 1000;

/** Buffers that are dear to make. A writer takes the spare ones while it writes, so a hook that pickles gets another. */
let spare: { out: Output; strings: ShortStrings; tasks: Task[] } | undefined;

/** Walks a value without recursion and writes its opcodes. */
export class Writer implements WriteContext {
  readonly options: DumpOptions;
  readonly protocol: number;
  readonly isFast: boolean;
  readonly scope: Scope;
  readonly memo: WriteMemo;
  out!: Output;
  #strings!: ShortStrings;
  #globals: Map<string, number> | undefined;
  #longStrings: LongStrings | undefined;
  #savers: Map<unknown, Save> | undefined;
  #tasks!: Task[];
  #depth = 0;
  #nextCycleCheck = 0;
  /** Whether each value has to be shown to `persistentId`, and each object looked up among the singletons. */
  readonly #asksFirst: boolean;
  #hasSingletons = false;
  /** A value that stands in for another, and so is neither memoized nor shown to `persistentId`. */
  #standIn: unknown = this;

  constructor(options: DumpOptions, builtins: Registry) {
    this.options = options;
    this.protocol = chooseProtocol(options);
    this.isFast = options.fast === true;
    this.scope = new Scope(options.registry, builtins);
    this.memo = new WriteMemo(this.protocol);
    this.#asksFirst = options.persistentId !== undefined;
  }

  get hasBuffers(): boolean {
    return this.protocol >= 5;
  }

  /** The memo indexes of the names that have been written. */
  get globals(): Map<string, number> {
    this.#globals ??= new Map();
    return this.#globals;
  }

  forget(): void {
    this.memo.forget();
    this.#globals = this.#longStrings = undefined;
  }

  /** Writes one pickle to the sink, or else returns it. */
  dump(value: unknown, sink?: Sink): Uint8Array<ArrayBuffer> | undefined {
    const buffers = spare ?? { out: new Output(), strings: new ShortStrings(), tasks: [] };
    spare = undefined;
    this.out = buffers.out;
    this.#strings = buffers.strings;
    this.#tasks = buffers.tasks;
    this.#savers = undefined;
    this.#hasSingletons = this.scope.hasSingletons;
    this.#nextCycleCheck = KEPT_TASKS;
    try {
      this.out.open(this.protocol, sink);
      this.save(value);
      while (this.#depth > 0) this.#continue(this.#tasks[this.#depth - 1]);
      this.out.op(Op.STOP);
      return this.out.close();
    } catch (thrown) {
      // The memo names values that no reader will see.
      this.forget();
      throw thrown === this.out.sinkError ? thrown : this.#locate(thrown);
    } finally {
      this.memo.isImplicit = false;
      releaseTasks(buffers.tasks);
      this.#depth = 0;
      buffers.out.release();
      buffers.strings.release();
      spare = buffers;
    }
  }

  #locate(thrown: unknown): PicklingError {
    const isOurs = thrown instanceof PicklingError && !thrown.message.endsWith(`(at ${thrown.path})`);
    const error = isOurs
      ? thrown
      : new PicklingError('hook', `pickling failed: ${messageOf(thrown)}`, { cause: thrown });
    error.path = pathOf(this.#tasks.slice(0, this.#depth));
    extendMessage(error, ` (at ${error.path})`);
    return error;
  }

  /** Writes a value, or starts a task for it. Returns whether it started one, which the caller has to give way to. */
  save(value: unknown): boolean {
    if (this.#asksFirst) {
      const id = value === this.#standIn ? undefined : this.options.persistentId?.(value);
      if (id !== undefined && id !== null) return this.#savePersistentId(id);
    }
    if (typeof value === 'string') this.writeString(value);
    else if (typeof value === 'number') writeNumber(this.out, this.protocol, value);
    else if (typeof value === 'boolean') writeBoolean(this.out, this.protocol, value);
    else if (value === null) this.out.op(Op.NONE);
    else if (value === undefined) {
      this.out.op(Op.NONE);
      this.writeHint('js:undefined');
    } else if (typeof value === 'bigint') {
      writeBigInt(this.out, this.protocol, value);
      if (Number.isSafeInteger(Number(value))) this.writeHint('js:bigint');
    } else return this.#saveReference(value);
    return false;
  }

  #saveReference(value: object | symbol): boolean {
    const index = this.memo.find(value);
    if (index !== undefined) {
      this.memo.get(this.out, index);
      return false;
    }
    if (typeof value !== 'object' || (this.#hasSingletons && this.scope.nameOf(value))) return saveNamed(this, value);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.saveFields(value, value as Fields);
    if (prototype === Array.prototype) return this.saveArray(value as unknown[]);
    this.#savers ??= new Map();
    let saver = this.#savers.get(prototype);
    if (!saver) {
      saver = saverOf(this.scope, prototype);
      this.#savers.set(prototype, saver);
    }
    return saver(this, value as never);
  }

  #savePersistentId(id: unknown): boolean {
    if (this.protocol > 0) return this.saveWrapped(undefined, id, undefined, Op.BINPERSID);
    if (typeof id !== 'string' || /[^ -~]/.test(id)) {
      throw new PicklingError('protocol', 'a persistent id of protocol 0 is a string of printable ASCII');
    }
    this.out.line(Op.PERSID, id);
    return false;
  }

  /** Returns the string's memo index, or -1 while it has none. */
  writeString(text: string): number {
    const { out, memo, protocol } = this;
    if (text.length <= LONGEST_SHORT_STRING && protocol > 0 && !this.isFast) {
      return this.#strings.write(out, memo, protocol >= 4 ? 2 : 5, text);
    }
    const key = text.length > LONGEST_HASHED ? this.#keyOfLong(text) : text;
    const index = memo.find(key);
    if (index !== undefined) {
      memo.get(out, index);
      return index;
    }
    writeText(out, protocol, text);
    if (!this.isFast) memo.file(key, memo.put(out));
    return -1;
  }

  #keyOfLong(text: string): object {
    this.#longStrings ??= new LongStrings();
    return this.#longStrings.keyOf(text);
  }

  writeHint(hint: string | undefined): void {
    if (hint === undefined || this.options.hints === false) return;
    this.writeString(hint);
    this.out.op(Op.POP);
  }

  /** Memoizes the value that was written last as `owner`. */
  remember(owner: object | undefined): void {
    if (owner !== undefined && owner !== this.#standIn && !this.isFast) this.memo.file(owner, this.memo.put(this.out));
  }

  openDict(owner: object | undefined, hint?: string): void {
    if (this.protocol === 0) this.out.op(Op.MARK);
    this.out.op(this.protocol === 0 ? Op.DICT : Op.EMPTY_DICT);
    this.writeHint(hint);
    this.remember(owner);
  }

  saveFields(owner: object | undefined, fields: Fields, keys = Object.keys(fields)): boolean {
    this.openDict(owner);
    if (keys.length === 0) return false;
    this.#push(Kind.Fields, keys, owner).fields = fields;
    return true;
  }

  saveArray(array: readonly unknown[]): boolean {
    return Object.isFrozen(array) ? this.saveTuple(array, array) : this.saveList(array, array);
  }

  saveList(owner: object, items: readonly unknown[], hint?: string): boolean {
    if (this.protocol === 0) this.out.op(Op.MARK);
    this.out.op(this.protocol === 0 ? Op.LIST : Op.EMPTY_LIST);
    this.writeHint(hint);
    this.remember(owner);
    return this.start(Kind.List, items, owner);
  }

  saveTuple(owner: object | undefined, items: readonly unknown[]): boolean {
    if (items.length === 0 && this.protocol > 0) {
      this.out.op(Op.EMPTY_TUPLE);
      return false;
    }
    if (items.length > 3 || this.protocol < 2) this.out.op(Op.MARK);
    return this.start(Kind.Tuple, items, items.length > 0 ? owner : undefined);
  }

  saveObject(owner: object, reduction: PyObject, hint?: string): boolean {
    const prepared = prepareObject(reduction, this.protocol);
    const task = this.#push(Kind.Object, prepared.args, owner);
    task.reduction = prepared;
    task.phase = Phase.Type;
    task.hint = hint;
    return true;
  }

  /** A value that stands for `owner`, followed by a hint or an opcode. */
  saveWrapped(owner: object | undefined, value: unknown, hint: string | undefined, closer: Op | 0): boolean {
    const task = this.#push(Kind.Wrapped, [value], owner);
    task.hint = hint;
    task.closer = closer;
    return true;
  }

  /** Starts on the items of a container whose opening has been written. */
  start(kind: Kind, items: readonly unknown[], owner?: object): boolean {
    if (items.length === 0 && kind !== Kind.Tuple && kind !== Kind.FrozenSet) return false;
    this.#push(kind, items, owner);
    return true;
  }

  /** Ends the current task. */
  finish(): void {
    if (this.#tasks[--this.#depth].stateStep !== undefined) this.out.op(Op.BUILD);
  }

  /** Writes a dict state and BUILD in place of the current task, which halves the tasks that a chain of objects needs. */
  finishWithState(state: Fields | FieldsOf, step: string): void {
    const keys = state instanceof FieldsOf ? Object.keys(state.object) : undefined;
    this.finish();
    if (keys?.length === 0) return;
    const isStarted = keys ? this.saveFields(undefined, (state as FieldsOf).object as Fields, keys) : this.save(state);
    if (isStarted) this.#tasks[this.#depth - 1].stateStep = step;
    else this.out.op(Op.BUILD);
  }

  #push(kind: Kind, items: readonly unknown[], owner: object | undefined): Task {
    if (this.#depth === this.#tasks.length) {
      if (this.#depth >= this.#nextCycleCheck) this.#refuseEndlessCycle();
      this.#tasks.push(new Task(this.#depth));
    }
    const task = this.#tasks[this.#depth++];
    task.kind = kind;
    task.items = items;
    task.owner = owner;
    task.length = items.length;
    task.index = task.batchEnd = task.closer = 0;
    task.memoCount = this.memo.count;
    task.stateStep = undefined;
    return task;
  }

  /** Runs each time that the depth doubles, so looking for cycles costs the usual path nothing. */
  #refuseEndlessCycle(): void {
    this.#nextCycleCheck *= 2;
    const counts = new Map<object, number>();
    for (const [depth, { owner }] of this.#tasks.entries()) {
      if (owner === undefined || (!this.isFast && this.memo.find(owner) !== undefined)) continue;
      const count = (counts.get(owner) ?? 0) + 1;
      counts.set(owner, count);
      if (count <= (this.isFast ? 1 : MOST_REENTRIES)) continue;
      this.#depth = this.isFast ? depth : this.#tasks.findIndex((task) => task.owner === owner);
      const problem = this.isFast
        ? "and the fast option can't write a cycle"
        : 'with no list, dict or state in between';
      throw new PicklingError('cycle', `a value contains itself, ${problem}`);
    }
  }

  #continue(task: Task): void {
    switch (task.kind) {
      case Kind.Fields:
        this.#continueFields(task);
        break;
      case Kind.Tuple:
      case Kind.FrozenSet:
        this.#continueImmutable(task);
        break;
      case Kind.Object:
        continueObject(this, task);
        break;
      case Kind.Wrapped:
        this.#continueWrapped(task);
        break;
      default:
        this.#continueItems(task);
    }
  }

  /** Closes the open batch and opens the next. Returns `false`, with the task finished, if there is none. */
  #nextBatch(task: Task): boolean {
    const { kind, index, closer } = task;
    if (closer !== 0) this.out.op(closer);
    const stride = kind === Kind.Entries ? 2 : 1;
    const left = task.length - index;
    if (left === 0) {
      this.finish();
      return false;
    }
    const isSingle = kind !== Kind.Set && (left === stride || this.protocol === 0);
    if (!isSingle) this.out.op(Op.MARK);
    task.batchEnd = index + (isSingle ? stride : Math.min(left, BATCH_SIZE * stride));
    if (kind === Kind.List) task.closer = isSingle ? Op.APPEND : Op.APPENDS;
    else if (kind === Kind.Set) task.closer = Op.ADDITEMS;
    else task.closer = isSingle ? Op.SETITEM : Op.SETITEMS;
    return true;
  }

  #continueItems(task: Task): void {
    const { items } = task;
    do {
      if (typeof items[task.index] === 'number' && this.protocol > 0 && !this.#asksFirst) {
        task.index = writeNumbers(this.out, items, task.index, task.batchEnd);
      }
      while (task.index < task.batchEnd) if (this.save(items[task.index++])) return;
    } while (this.#nextBatch(task));
  }

  #continueFields(task: Task): void {
    const { known } = task;
    const keys = task.items as readonly string[];
    const fields = task.fields as Fields;
    do {
      while (task.index < task.batchEnd) {
        const at = task.index++;
        const key = keys[at];
        if (known && at < known.count && known.keys[at] === key) this.memo.get(this.out, known.indexes[at]);
        else {
          const index = this.writeString(key);
          if (known && index >= 0 && at <= known.count && at < MOST_KNOWN_KEYS) {
            known.keys[at] = key;
            known.indexes[at] = index;
            if (at === known.count) known.count++;
          }
        }
        if (this.save(fields[key])) return;
      }
    } while (this.#nextBatch(task));
  }

  /** A tuple or frozenset exists only after its items, so one that holds itself is made further in, and fetched here. */
  #continueImmutable(task: Task): void {
    const { out, protocol } = this;
    const { items, length, owner } = task;
    while (task.index < length) if (this.save(items[task.index++])) return;
    const isMarked = task.kind === Kind.FrozenSet || length > 3 || protocol < 2;
    const index = this.memo.count === task.memoCount ? undefined : this.memo.find(owner);
    if (index === undefined) {
      out.op(task.kind === Kind.FrozenSet ? Op.FROZENSET : isMarked ? Op.TUPLE : Op.TUPLE1 + length - 1);
      this.remember(owner);
    } else {
      if (isMarked && protocol > 0) out.op(Op.POP_MARK);
      else for (let left = isMarked ? length + 1 : length; left > 0; left--) out.op(Op.POP);
      this.memo.get(out, index);
    }
    this.finish();
  }

  #continueWrapped(task: Task): void {
    if (task.index++ === 0) {
      this.#standIn = task.items[0];
      if (this.save(task.items[0])) return;
    }
    this.#standIn = this;
    if (task.closer !== 0) this.out.op(task.closer);
    this.writeHint(task.hint);
    this.remember(task.owner);
    this.finish();
  }
}
