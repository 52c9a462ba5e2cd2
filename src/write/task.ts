import type { Op } from '../format/opcodes.js';
import { PyObject } from '../values/object.js';
import { type Fields, isObject } from '../values/plain.js';

export enum Kind {
  /** Items that are appended, in batches. */
  List,
  /** Items that are added to a set. */
  Set,
  /** Keys and values in turn. */
  Entries,
  /** The fields of a plain object. */
  Fields,
  Tuple,
  FrozenSet,
  /** The parts of a `PyObject`. */
  Object,
  /** One value, and then a hint or an opcode. */
  Wrapped,
}

export enum Phase {
  Type,
  Arguments,
  Keywords,
  Make,
  Entries,
  State,
  SetterArguments,
  Build,
}

const NOTHING: readonly never[] = [];
export const KEPT_TASKS = 64;

/** The keys that were last written at one depth, with their memo indexes. Neighbours mostly have the same. */
interface KnownKeys {
  readonly keys: string[];
  readonly indexes: number[];
  count: number;
}

/** A container that is partly written. These stand in for the call stack, and are reused at each depth. */
export class Task {
  kind = Kind.List;
  /** What is memoized when the task has made it. */
  owner: object | undefined;
  /** The items, or the keys of `fields`. */
  items: readonly unknown[] = NOTHING;
  fields: Fields | undefined;
  /** The next item. */
  index = 0;
  length = 0;
  batchEnd = 0;
  /** The opcode that ends the open batch. */
  closer: Op | 0 = 0;
  /** The memo's count at the start: if it is unchanged at the end, the owner can't have been met inside itself. */
  memoCount = 0;
  reduction: PyObject | undefined;
  phase = Phase.Type;
  hint: string | undefined;
  /** Set if the container is an object's state, so that BUILD follows it: the step that leads to it in a path. */
  stateStep: string | undefined;
  /** Deep tasks go without, since there may be millions of them. */
  readonly known: KnownKeys | undefined;

  constructor(depth: number) {
    this.known = depth < KEPT_TASKS ? { keys: [], indexes: [], count: 0 } : undefined;
  }
}

/** Readies the tasks for another pickle, and lets go of this one's values. */
export function releaseTasks(tasks: Task[]): void {
  if (tasks.length > KEPT_TASKS) tasks.length = KEPT_TASKS;
  for (const task of tasks) {
    if (task.items === NOTHING) break;
    task.items = NOTHING;
    task.owner = task.fields = task.reduction = undefined;
    if (task.known) task.known.count = 0;
  }
}

/** The depth at which a value comes up inside itself, if one of those that `counts` does so more than `most` times; or -1. */
export function firstRepeat(tasks: readonly Task[], most: number, counts: (owner: object) => boolean): number {
  const seen = new Map<object, number>();
  for (const { owner } of tasks) {
    if (owner === undefined || !counts(owner)) continue;
    const count = (seen.get(owner) ?? 0) + 1;
    seen.set(owner, count);
    if (count <= most) continue;
    const first = tasks.findIndex((task) => task.owner === owner);
    return tasks.findIndex((task, depth) => depth > first && task.owner === owner);
  }
  return -1;
}

const LONGEST_PATH = 40;

/** Where the value lies that is being written, such as `$.users[3].onSave`. */
export function pathOf(tasks: readonly Task[]): string {
  const isLong = tasks.length > LONGEST_PATH;
  const steps = (part: readonly Task[]): string => part.map((task) => (task.stateStep ?? '') + stepOf(task)).join('');
  return isLong
    ? `$${steps(tasks.slice(0, LONGEST_PATH / 2))}…${steps(tasks.slice(-LONGEST_PATH / 2))}`
    : `$${steps(tasks)}`;
}

function stepOf(task: Task): string {
  const at = task.index - 1;
  if (task.kind === Kind.Object) return partOf(task);
  if (at < 0 || task.kind === Kind.Wrapped) return '';
  if (task.kind === Kind.Fields) {
    const key = task.items[at] as string;
    return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  }
  if (task.kind !== Kind.Entries) return `[${at}]`;
  const key = task.items[at - 1];
  if (at % 2 === 0) return `.keys()[${at / 2}]`;
  if (isObject(key)) return `.values()[${(at - 1) / 2}]`;
  return `.get(${typeof key === 'string' ? JSON.stringify(key) : String(key)})`;
}

/** The phase has moved on by the time that a part is written. An instance's state and items read as its own. */
function partOf({ phase, owner }: Task): string {
  if (phase <= Phase.Make) return ['', '.type', '.args', '.kwargs'][phase];
  return owner instanceof PyObject ? ['.items', '.entries', '.stateSetter', '.state'][phase - Phase.Entries] : '';
}
