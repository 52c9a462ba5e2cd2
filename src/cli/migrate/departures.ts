import { isObject } from '../../values/plain.js';
import { Parts } from './parts.js';
import type { Saved } from './readings.js';
import type { Run } from './run.js';

/** For each natural value, one exact value of each type. */
type Forms = Map<unknown, Map<unknown, unknown>>;

/** The primitives that have left their places in a state. One that turns up elsewhere is taken to be one of those. */
export class Departures {
  readonly #run: Run;
  /** States are asked about one after another, so only the last is kept. */
  #last: { owner: Saved; forms: Forms } | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  /** The exact forms, one of each type, in which this value has left a place in the state. */
  formsOf(value: unknown, owner: Saved | undefined): unknown[] {
    if (!owner) return [];
    if (this.#last?.owner !== owner) this.#last = { owner, forms: this.#find(owner) };
    return [...(this.#last.forms.get(value)?.values() ?? [])];
  }

  #find(owner: Saved): Forms {
    const { twins, states } = this.#run;
    const forms: Forms = new Map();
    const note = (natural: unknown, exact: unknown): void => {
      if (!twins.disguised.has(natural)) return;
      const type = isObject(exact) ? (Reflect.get(exact, 'dtype') ?? exact.constructor) : typeof exact;
      forms.set(natural, (forms.get(natural) ?? new Map()).set(type, exact));
    };
    // Each old container, and what stands in its place now. The loop also visits those that it adds.
    const successors = new Map([[owner.state, states.get(owner) ?? owner.state]]);
    for (const [old, successor] of successors) {
      const twin = twins.containers.get(old);
      if (twin?.owner !== owner) continue;
      const now = Parts.of(successor);
      for (const [index, value] of twin.before.values.entries()) {
        const key = twin.before.keyAt(index);
        if (key === owner.of.versions?.key) continue;
        if (old instanceof Map && (now?.indexOf(key) ?? -1) < 0) note(key, twin.exactParts.keyAt(index));
        if (isObject(value) && !successors.has(value)) successors.set(value, now?.get(key));
        else if (!Object.is(value, now?.get(key))) note(value, twin.exactParts.values[index]);
      }
    }
    return forms;
  }
}
