import { isObject, isTuple } from '../../values/plain.js';
import { PyFrozenSet } from '../../values/set.js';
import { areSame, Parts } from './parts.js';
import type { NaturalReading } from './readings.js';
import { Run, type Setting } from './run.js';
import type { Slot, Twin } from './twins.js';

/** Tuples nested deeper than this get no markers. */
const DEEPEST_TUPLE = 64;

/**
 * A number has no identity, so nothing shows whether a 1 in a new state is the old `1.0`. A rehearsal does: it is a
 * second run, in which each such number is off by a hair of its own. Only where those markers land is used.
 */
export class Rehearsal {
  readonly slotOfMarker = new Map<unknown, Slot>();
  readonly markerOfExact = new Map<unknown, number>();
  /** By an object of the exact reading: the container, or the instance's new state, as the rehearsal left it. */
  readonly outcomes = new Map<unknown, unknown>();
  readonly #containers: Map<unknown, Twin>;
  readonly #tuples = new Map<unknown, unknown>();

  constructor(natural: NaturalReading, setting: Setting) {
    const run = new Run(natural, setting);
    this.#containers = run.twins.containers;
    for (const { natural: container, exact: twin, before } of run.twins.containers.values()) {
      this.outcomes.set(twin, container);
      if (isTuple(container) || container instanceof PyFrozenSet) continue;
      const marked = this.#markedParts(container, 0);
      if (!marked.equals(before)) marked.fill(container);
    }
    for (const saved of natural.saved.values()) saved.state = this.#mark(saved.state, undefined, 0);
    // Where a migration notices a marker and throws, there is just no outcome.
    run.migrate(() => {});
    for (const [saved, state] of run.states) this.outcomes.set(run.twins.instanceOf(saved), state);
    this.#containers.clear();
  }

  #markedParts(container: object, depth: number): Parts {
    const { before, exactParts, owner } = this.#containers.get(container) as Twin;
    const values = before.values.map((value, index) =>
      before.keyAt(index) === owner?.of.versions?.key ? value : this.#mark(value, exactParts.values[index], depth),
    );
    return new Parts(before.keys, values);
  }

  #mark(natural: unknown, exact: unknown, depth: number): unknown {
    if (isTuple(natural) && this.#containers.has(natural) && depth < DEEPEST_TUPLE) {
      if (!this.#tuples.has(natural)) {
        const { values } = this.#markedParts(natural, depth + 1);
        this.#tuples.set(natural, areSame(values, natural) ? natural : Object.freeze(values));
      }
      return this.#tuples.get(natural);
    }
    if (typeof natural !== 'number' || !Number.isFinite(natural) || !isObject(exact)) return natural;
    const hair = Math.max(Math.abs(natural), 1) * 2 ** -48;
    const marker = this.markerOfExact.get(exact) ?? natural + (this.markerOfExact.size + 1) * hair;
    this.markerOfExact.set(exact, marker);
    this.slotOfMarker.set(marker, { natural, exact });
    return marker;
  }
}
