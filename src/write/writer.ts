import { extendMessage, messageOf, PicklingError } from '../format/errors.js';
import { Op } from '../format/opcodes.js';
import type { WriteContext } from '../registry/definition.js';
import type { Registry } from '../registry/registry.js';
import { Scope } from '../registry/scope.js';
import { LONGEST_HASHED } from '../values/keys.js';
import { FieldsOf, PyObject } from '../values/object.js';
import type { Fields } from '../values/plain.js';
import { continueFields, continueImmutable, continueItems } from './containers.js';
import { type Save, saveNamed, saverOf } from './instances.js';
import { LongStrings } from './long-strings.js';
import { WriteMemo } from './memo.js';
import { chooseProtocol, type DumpOptions, type Sink } from './options.js';
import { Output } from './output.js';
import { continueObject, prepareObject } from './reductions.js';
import { writeBigInt, writeBoolean, writeNumber, writeText } from './scalars.js';
import { LONGEST_SHORT_STRING, ShortStrings } from './short-strings.js';
import { firstRepeat, KEPT_TASKS, Kind, Phase, pathOf, releaseTasks, Task } from './task.js';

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
  /** Whether each value has to be shown to `persistentId`. */
  readonly asksFirst: boolean;
  #hasSingletons = false;
  /** A value that stands in for another, and so is neither memoized nor shown to `persistentId`. */
  #standIn: unknown = this;

  constructor(options: DumpOptions, builtins: Registry) {
    this.options = options;
    this.protocol = chooseProtocol(options);
    this.isFast = options.fast === true;
    this.scope = new Scope(options.registry, builtins);
    this.memo = new WriteMemo(this.protocol);
    this.asksFirst = options.persistentId !== undefined;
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
    if (this.asksFirst) {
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
  finishWithState(owner: object | undefined, state: Fields | FieldsOf): void {
    const keys = state instanceof FieldsOf ? Object.keys(state.object) : undefined;
    this.finish();
    if (keys?.length === 0) return;
    const isStarted = keys ? this.saveFields(undefined, (state as FieldsOf).object as Fields, keys) : this.save(state);
    if (!isStarted) {
      this.out.op(Op.BUILD);
      return;
    }
    const task = this.#tasks[this.#depth - 1];
    task.stateStep = owner instanceof PyObject ? '.state' : '';
    if (task.kind === Kind.Fields) task.owner = owner;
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
    // Without a memo, any cycle is endless. With one, only a cycle of values that are made from their contents is.
    const depth = this.isFast
      ? firstRepeat(this.#tasks, 1, () => true)
      : firstRepeat(this.#tasks, MOST_REENTRIES, (owner) => this.memo.find(owner) === undefined);
    if (depth < 0) return;
    this.#depth = depth;
    const problem = this.isFast ? "and the fast option can't write a cycle" : 'with no list, dict or state in between';
    throw new PicklingError('cycle', `a value contains itself, ${problem}`);
  }

  #continue(task: Task): void {
    switch (task.kind) {
      case Kind.Fields:
        continueFields(this, task);
        break;
      case Kind.Tuple:
      case Kind.FrozenSet:
        continueImmutable(this, task);
        break;
      case Kind.Object:
        continueObject(this, task);
        break;
      case Kind.Wrapped:
        this.#continueWrapped(task);
        break;
      default:
        continueItems(this, task);
    }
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
