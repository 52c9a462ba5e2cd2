import type { WriteContext } from '../registry/definition.js';
import type { Registry } from '../registry/registry.js';
import { Scope } from '../registry/scope.js';
import type { Fields } from '../values/fields.js';
import { LONGEST_HASHED } from '../values/keys.js';
import { messageOf, PicklingError } from '../wire/errors.js';
import { narrow } from '../wire/integers.js';
import { Op } from '../wire/opcodes.js';
import { saveArray, saveFields, writeFields, writeImmutable, writeItems } from './containers.js';
import { FieldNames } from './field-names.js';
import { type Save, saveNamed, saverOf } from './instances.js';
import { LongStrings } from './long-strings.js';
import { WriteMemo } from './memo.js';
import { chooseProtocol, type DumpOptions, type Sink } from './options.js';
import { Output } from './output.js';
import { pathOf } from './path.js';
import { writeObject } from './reductions.js';
import { writeBigInt, writeBoolean, writeNumber, writeText } from './scalars.js';
import { ShortStrings } from './short-strings.js';
import { firstRepeat, Kind, Outcome, type Task } from './task.js';
import { type Step, Untangler, writeSteps } from './untangler.js';

/** How many values may be open on the call stack. */
const DEEPEST_RECURSION = 48;
/** An object may come up inside its own arguments, if what lies between points back at it, but not for ever. */
const MOST_REENTRIES = 1000;

const NO_STAND_IN = {};

/** Buffers that are costly to make. A writer takes the spare ones while it writes, so a hook that pickles gets another. */
let spare: { out: Output; strings: ShortStrings; names: FieldNames } | undefined;

/**
 * Walks a value and writes its opcodes. It recurses only so far: a value that lies deeper suspends the walk, each
 * open container parks what it has left as a task, and the tasks go on from an empty call stack.
 */
export class Writer implements WriteContext {
  readonly options: DumpOptions;
  readonly protocol: number;
  readonly isFast: boolean;
  readonly scope: Scope;
  readonly memo: WriteMemo;
  out!: Output;
  /** Absent in a Pickler's later pickles, which are often single records: numbering each key again would swell them. */
  names: FieldNames | undefined;
  /** Absent until a value lies deep. */
  untangler: Untangler | undefined;
  #strings!: ShortStrings;
  #globals: Map<string, number> | undefined;
  #longStrings: LongStrings | undefined;
  #savers: Map<unknown, Save> | undefined;
  /** The tasks of the suspension that is under way, innermost first. */
  #parked: Task[] | undefined;
  #depth = 0;
  /** Whether each value has to be shown to `persistentId`. */
  readonly asksFirst: boolean;
  readonly #hashesStrings: boolean;
  #hasSingletons = false;
  /** A value that stands in for another, and so is neither memoized nor shown to `persistentId`. */
  #standIn: unknown = NO_STAND_IN;

  constructor(options: DumpOptions, builtins: Registry) {
    this.options = options;
    this.protocol = chooseProtocol(options);
    this.isFast = options.fast === true;
    this.scope = new Scope(options.registry, builtins);
    this.memo = new WriteMemo(this.protocol);
    this.asksFirst = options.persistentId !== undefined;
    this.#hashesStrings = this.protocol > 0 && !this.isFast;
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
    this.#globals = this.#longStrings = this.names = undefined;
  }

  /** Writes one pickle to the sink, or else returns it. */
  dump(value: unknown, sink?: Sink): Uint8Array<ArrayBuffer> | undefined {
    const buffers = spare ?? { out: new Output(), strings: new ShortStrings(), names: new FieldNames() };
    spare = undefined;
    this.out = buffers.out;
    this.names = this.memo.count === 0 ? buffers.names : undefined;
    this.#strings = buffers.strings;
    this.#savers = this.untangler = undefined;
    this.#hasSingletons = this.scope.hasSingletons;
    const tasks: Task[] = [];
    try {
      this.out.open(this.protocol, sink);
      if (this.save(value)) this.#runTasks(tasks);
      this.out.op(Op.STOP);
      return this.out.close();
    } catch (thrown) {
      // The memo names values that no reader will see.
      this.forget();
      this.#depth = 0;
      this.#standIn = NO_STAND_IN;
      this.#takeParked(tasks);
      throw thrown === this.out.sinkError ? thrown : locate(thrown, tasks);
    } finally {
      this.memo.isImplicit = false;
      buffers.out.release();
      buffers.strings.release();
      buffers.names.release();
      spare = buffers;
    }
  }

  /** Keeps what a container has left, for later or for the path of an error. */
  park(task: Task): Outcome {
    this.#parked ??= [];
    this.#parked.push(task);
    return Outcome.Suspended;
  }

  #takeParked(tasks: Task[]): void {
    for (const task of this.#parked?.reverse() ?? []) tasks.push(task);
    this.#parked = undefined;
  }

  #runTasks(tasks: Task[]): void {
    let nextCycleCheck = 0;
    do {
      nextCycleCheck = Math.min(nextCycleCheck, tasks.length * 2);
      this.#takeParked(tasks);
      // Only each time that the depth doubles, so that looking for cycles takes linear time.
      if (tasks.length > nextCycleCheck) {
        this.#refuseEndlessCycle(tasks);
        this.untangler ??= new Untangler(this);
        this.untangler.inspect(tasks);
        nextCycleCheck = tasks.length * 2;
      }
      while (tasks.length > 0 && !this.#resume(tasks.pop() as Task));
    } while (this.#parked);
  }

  #resume(task: Task): Outcome {
    const { kind, owner, items, index } = task;
    switch (kind) {
      case Kind.Postponed:
        return this.#saveReference(items[0] as object);
      case Kind.Fields:
        return writeFields(this, owner, task.fields as Fields, items as string[], index);
      case Kind.Tuple:
      case Kind.FrozenSet:
        return writeImmutable(this, kind, owner, items, task.length as number, task.memoCount as number, index);
      case Kind.Object:
        return writeObject(this, task);
      case Kind.Wrapped:
        return this.#closeWrapped(task);
      case Kind.Steps:
        return writeSteps(this, items as Step[], index);
      default:
        return writeItems(this, kind, owner, items, task.length as number, index);
    }
  }

  #refuseEndlessCycle(tasks: Task[]): void {
    // Without a memo, any cycle is endless. With one, only a cycle of values that are made from their contents is.
    const depth = this.isFast
      ? firstRepeat(tasks, 1, () => true)
      : firstRepeat(tasks, MOST_REENTRIES, (owner) => this.memo.find(owner) === undefined);
    if (depth < 0) return;
    tasks.length = depth;
    const problem = this.isFast ? "and the fast option can't write a cycle" : 'with no list, dict or state in between';
    throw new PicklingError('cycle', `a value contains itself, ${problem}`);
  }

  /** Writes any value. */
  save(value: unknown): Outcome {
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
    } else if (typeof value === 'bigint') this.#writeInteger(narrow(value));
    else return this.#saveReference(value);
    return Outcome.Done;
  }

  /** A `bigint`, narrowed. One that would read back as a number gets a hint. */
  #writeInteger(value: number | bigint): void {
    if (typeof value === 'bigint') writeBigInt(this.out, this.protocol, value);
    else {
      writeNumber(this.out, this.protocol, value);
      this.writeHint('js:bigint');
    }
  }

  #saveReference(value: object | symbol): Outcome {
    const index = this.memo.find(value);
    if (index !== undefined) {
      this.memo.get(this.out, index);
      return Outcome.Done;
    }
    if (this.#depth === DEEPEST_RECURSION) {
      return this.park({ kind: Kind.Postponed, owner: undefined, items: [value], index: 0 });
    }
    this.#depth++;
    let outcome: Outcome;
    const steps = this.untangler?.stepsFor(value as object);
    if (steps) outcome = writeSteps(this, steps, 0);
    else if (typeof value !== 'object' || (this.#hasSingletons && this.scope.nameOf(value))) {
      outcome = saveNamed(this, value);
    } else {
      const prototype = Object.getPrototypeOf(value);
      if (prototype === Object.prototype) outcome = saveFields(this, value, value as Fields);
      else if (prototype === Array.prototype) outcome = saveArray(this, value as unknown[]);
      else outcome = this.#saverOf(prototype)(this, value as never);
    }
    this.#depth--;
    return outcome;
  }

  #saverOf(prototype: object | null): Save {
    this.#savers ??= new Map();
    let saver = this.#savers.get(prototype);
    if (!saver) {
      saver = saverOf(this.scope, prototype);
      this.#savers.set(prototype, saver);
    }
    return saver;
  }

  #savePersistentId(id: unknown): Outcome {
    if (this.protocol > 0) return this.saveWrapped(undefined, id, undefined, Op.BINPERSID);
    if (typeof id !== 'string' || /[^ -~]/.test(id)) {
      throw new PicklingError('protocol', 'a persistent id of protocol 0 is a string of printable ASCII');
    }
    this.out.line(Op.PERSID, id);
    return Outcome.Done;
  }

  writeString(text: string): void {
    if (!this.#hashesStrings || !this.#strings.write(this.out, this.memo, this.protocol >= 4 ? 2 : 5, text)) {
      this.#writeByTable(text);
    }
  }

  #writeByTable(text: string): void {
    const { out, memo } = this;
    const key = text.length > LONGEST_HASHED ? this.#keyOfLong(text) : text;
    const index = memo.find(key);
    if (index !== undefined) memo.get(out, index);
    else {
      writeText(out, this.protocol, text);
      if (!this.isFast) memo.file(key, memo.put(out));
    }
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

  /** A value that stands for `owner`, followed by a hint or an opcode. */
  saveWrapped(owner: object | undefined, value: unknown, hint: string | undefined, closer?: Op): Outcome {
    const task: Task = { kind: Kind.Wrapped, owner, items: [], index: 1, hint, closer };
    this.#standIn = value;
    return this.save(value) ? this.park(task) : this.#closeWrapped(task);
  }

  #closeWrapped({ owner, hint, closer }: Task): Outcome {
    this.#standIn = NO_STAND_IN;
    if (closer !== undefined) this.out.op(closer);
    this.writeHint(hint);
    this.remember(owner);
    return Outcome.Done;
  }
}

function locate(thrown: unknown, tasks: readonly Task[]): PicklingError {
  const isOurs = thrown instanceof PicklingError && !thrown.message.endsWith(`(at ${thrown.path})`);
  const error = isOurs ? thrown : new PicklingError('hook', `pickling failed: ${messageOf(thrown)}`, { cause: thrown });
  error.path = pathOf(tasks);
  error.addPlace(` (at ${error.path})`);
  return error;
}
