import type { Fields } from '../values/fields.js';
import type { PyObject } from '../values/object.js';
import type { Op } from '../wire/opcodes.js';

/** How an attempt to write a value ended. `Done` is falsy, so a caller may ask `if (writer.save(item))`. */
export enum Outcome {
  Done,
  /** The value lay too deep. What is left of it is parked, and the caller has to park its own task. */
  Suspended,
}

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
  /** One value that lay too deep to start on. */
  Postponed,
  /** The functions by which an `Untangler` writes a container. */
  Steps,
}

export enum Phase {
  Type,
  Arguments,
  Keywords,
  Make,
  Items,
  Entries,
  Setter,
  State,
}

/** What is left of a container whose writing was suspended. These stand in for the call stack. */
export interface Task {
  readonly kind: Kind;
  /** What the container stands for. */
  readonly owner: object | undefined;
  /** The items, or the keys of `fields`. */
  readonly items: readonly unknown[];
  /** The next item, or the next `Phase`. */
  index: number;
  /** How many items there were at the start, whatever a hook has done since. */
  readonly length?: number;
  readonly fields?: Fields;
  /** The memo's count at the start: if it is unchanged at the end, the owner can't have been met inside itself. */
  readonly memoCount?: number;
  readonly reduction?: PyObject;
  readonly hint?: string;
  /** The opcode that follows the last item. */
  closer?: Op;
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
