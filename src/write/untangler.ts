// A tuple, a frozenset and, before protocol 4, a set exist only after their items. Each item that points back at such
// a container starts it anew, which takes quadratic room. So once that has happened often, the remaining items are
// made without their states, then the container, and then the states.

import { isObject, isTuple } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { Op } from '../wire/opcodes.js';
import { writeObject } from './reductions.js';
import { Kind, Outcome, type Task } from './task.js';
import type { Writer } from './writer.js';

/** How often a container may be started inside itself before it is untangled. */
const MOST_RESTARTS = 8;

export type Step = () => Outcome;

export class Untangler {
  readonly #writer: Writer;
  readonly #containers = new Set<object>();
  /** Python hashes an item before it has its state, which is known to work only for the classes seen to point back. */
  readonly #classes = new Set<unknown>();
  /** The instances whose state has to wait, with what is left of each once it is made. */
  readonly #waiting = new Map<unknown, Task | undefined>();

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** Looks among the open values for containers that keep being started inside themselves. */
  inspect(tasks: readonly Task[]): void {
    const starts = new Map<object, number>();
    for (const { owner, kind } of tasks) {
      if (owner === undefined) continue;
      if (this.#writer.memo.find(owner) === undefined) starts.set(owner, (starts.get(owner) ?? 0) + 1);
      else if (kind === Kind.Object && starts.size > 0) this.#classes.add(classOf(owner));
    }
    for (const [owner, count] of starts) if (count > MOST_RESTARTS && isContainer(owner)) this.#containers.add(owner);
  }

  /** The steps that write a tangled container, or `undefined` for any other value. */
  stepsFor(value: object): Step[] | undefined {
    if (!this.#containers.delete(value)) return undefined;
    const writer = this.#writer;
    const instances = this.#instancesIn(value as Iterable<unknown>);
    const pop = (): Outcome => {
      writer.out.op(Op.POP);
      return Outcome.Done;
    };
    const make = (instance: object) => (): Outcome => {
      if (!this.#waiting.has(instance)) this.#waiting.set(instance, undefined);
      return writer.save(instance);
    };
    // The last instance gets its state first, since the reader takes a BUILD to close all that was made after its target.
    return [
      ...instances.flatMap((instance) => [make(instance), pop]),
      () => writer.save(value),
      ...instances.toReversed().flatMap((instance) => [() => this.#finish(instance), pop]),
    ];
  }

  /** Whether the object that has just been made has to wait for its state. */
  postpones(task: Task): boolean {
    if (!this.#waiting.has(task.owner)) return false;
    this.#waiting.set(task.owner, task);
    return true;
  }

  #finish(instance: object): Outcome {
    const task = this.#waiting.get(instance);
    this.#waiting.delete(instance);
    // This fetches the instance, and so is never suspended.
    const outcome = this.#writer.save(instance);
    return task ? writeObject(this.#writer, task) : outcome;
  }

  #instancesIn(container: Iterable<unknown>): object[] {
    const instances: object[] = [];
    // The loop also visits the members that it adds.
    const members = new Set(container);
    for (const member of members) {
      if (!isObject(member) || this.#writer.memo.find(member) !== undefined) continue;
      if (isContainer(member)) for (const inner of member) members.add(inner);
      else if (this.#classes.has(classOf(member))) instances.push(member);
    }
    return instances;
  }
}

/** Runs the steps from `done` on. */
export function writeSteps(writer: Writer, steps: readonly Step[], done: number): Outcome {
  for (let index = done; index < steps.length; ) {
    if (steps[index++]()) return writer.park({ kind: Kind.Steps, owner: undefined, items: steps, index });
  }
  return Outcome.Done;
}

function isContainer(value: object): value is Iterable<unknown> {
  return isTuple(value) || value instanceof Set;
}

function classOf(instance: object): unknown {
  return instance instanceof PyObject ? String(instance.type) : Object.getPrototypeOf(instance);
}
