// Finishes a natural reading as loading would, and notes what the migrations make of it.
import { messageOf, PickleError } from '../../format/errors.js';
import { createMachine } from '../../pickle.js';
import { isObject, isPlainObject } from '../../values/plain.js';
import type { Classes } from './classes.js';
import { areSame, Parts } from './parts.js';
import type { ExactReading, NaturalReading, Saved } from './readings.js';
import { Twins } from './twins.js';

interface Trace {
  state: unknown[];
  rest: unknown[];
}

/** One run of the migrations over one pickle. */
export class Run {
  readonly twins: Twins;
  /** The new natural state of each object that has one. */
  readonly states = new Map<Saved, unknown>();
  readonly #natural: NaturalReading;
  readonly #classes: Classes;
  readonly #protocol: number;

  constructor(natural: NaturalReading, exact: ExactReading, classes: Classes, protocol: number) {
    this.twins = new Twins(natural, exact);
    this.#natural = natural;
    this.#classes = classes;
    this.#protocol = protocol;
  }

  /** `onFailure` may throw, to end the run. */
  migrate(onFailure: (error: unknown) => void): void {
    const context = createMachine(new Uint8Array(0), { limits: { maxExpansion: Number.MAX_VALUE } });
    context.budget.inputSize = this.#natural.size;
    const built = new Map<Saved, Trace>();
    const attempt = (saved: Saved, action: () => void): void => {
      try {
        action();
      } catch (cause) {
        const problem = `migrating ${saved.of.name} failed: ${messageOf(cause)}`;
        onFailure(cause instanceof PickleError ? cause : new Error(problem, { cause }));
      }
    };
    for (const saved of this.#natural.saved.values()) {
      const { object, of } = saved;
      attempt(saved, () => {
        if (of.versions?.isOld(saved.state)) this.states.set(saved, of.versions.upgrade(saved.state));
        const state = this.states.get(saved) ?? saved.state;
        // A copy, since a setState hook may take its argument apart.
        of.definition.build?.(object, isPlainObject(state) ? { ...state } : state, context.objects);
        built.set(saved, this.#trace(object));
      });
    }
    // The migration of an outer object may have changed an inner one.
    for (const [saved, before] of built) {
      attempt(saved, () => {
        const now = this.#trace(saved.object);
        if (!areSame(before.rest, now.rest)) throw new Error("its items were changed in place, which can't be kept");
        if (areSame(before.state, now.state)) return;
        this.states.set(saved, this.#classes.reduce(saved.object, this.#protocol)?.state);
      });
    }
  }

  /** What an instance would be written as, flattened for comparison. */
  #trace(object: object): Trace {
    try {
      const { state, args, items, entries } = this.#classes.reduce(object, this.#protocol) ?? {};
      return { state: this.#flatten(state), rest: this.#flatten([args, items, entries]) };
    } catch {
      // A class that is only ever read need not be writable.
      return { state: this.#flatten({ ...object }), rest: [] };
    }
  }

  /** Objects from the pickle count by identity, as they are watched on their own, and others by their contents. */
  #flatten(root: unknown): unknown[] {
    const flat: unknown[] = [];
    const seen = new Set<object>();
    for (const pending = [root]; pending.length > 0; ) {
      const value = pending.pop();
      if (!isObject(value) || this.twins.exactOf.has(value)) flat.push(value);
      else if (!seen.has(value)) {
        seen.add(value);
        const parts = Parts.of(value) ?? Parts.of(ArrayBuffer.isView(value) ? undefined : { ...value });
        flat.push(value instanceof Date ? value.getTime() : parts?.values.length);
        for (const item of parts?.keys ?? []) pending.push(item);
        for (const item of parts?.values ?? []) pending.push(item);
      }
    }
    return flat;
  }
}
