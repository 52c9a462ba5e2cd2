// A primitive has no identity, so nothing shows for certain whether a 1 in a new state is the old `1.0`.
import { ownFields } from '../registry/state.js';
import { isObject } from '../values/fields.js';
import { Parts } from './parts.js';
import { holdsFields, type Saved } from './readings.js';
import type { Run } from './run.js';

/** The places in one state that a primitive has left, and how many new ones it has turned up in. */
interface Move {
  /** One exact form of each type. */
  readonly forms: Map<unknown, unknown>;
  departures: number;
  arrivals: number;
}

/** A value that leaves places in a state and turns up in no more others has moved, and keeps its one type. */
export class Moves {
  readonly #run: Run;
  readonly #byOwner = new Map<Saved, Map<unknown, Move>>();
  #isCounting = true;

  constructor(run: Run) {
    this.#run = run;
  }

  /** The exact form of a primitive that stands in a new place. Before `findDoubts`, the answer is provisional. */
  formOf(value: unknown, owner: Saved | undefined): unknown {
    if (!owner || !this.#run.twins.disguised.has(value)) return value;
    if (!this.#byOwner.has(owner)) this.#byOwner.set(owner, this.#departuresFrom(owner));
    const move = this.#byOwner.get(owner)?.get(value);
    if (move && this.#isCounting) move.arrivals++;
    return move && !isDoubtful(move) ? [...move.forms.values()][0] : value;
  }

  /** Ends the count, and describes each value whose type can't be told. Those are written as `dumps` writes them. */
  findDoubts(): string[] {
    this.#isCounting = false;
    return [...this.#byOwner].flatMap(([{ of }, moves]) =>
      [...moves].filter(([, move]) => isDoubtful(move)).map(([value]) => `${String(value).slice(0, 40)} in ${of.name}`),
    );
  }

  #departuresFrom(owner: Saved): Map<unknown, Move> {
    const { twins, upgrades } = this.#run;
    const moves = new Map<unknown, Move>();
    const depart = (natural: unknown, exact: unknown): void => {
      if (!twins.disguised.has(natural)) return;
      const move = moves.get(natural) ?? { forms: new Map(), departures: 0, arrivals: 0 };
      move.forms.set(isObject(exact) ? (Reflect.get(exact, 'dtype') ?? exact.constructor) : typeof exact, exact);
      move.departures++;
      moves.set(natural, move);
    };
    const { state } = upgrades.get(owner) ?? owner;
    const survivors = this.#run.objectsIn(state, owner);
    // Each old container, and what stands in its place now. The loop also visits those that it adds.
    const successors = new Map([[owner.state, state]]);
    for (const [old, successor] of successors) {
      const twin = twins.containers.get(old);
      if (twin?.owner !== owner) continue;
      // A container that has moved whole takes its contents along.
      const current = survivors.has(old) ? old : successor;
      const attributes = twins.attributes.get(twin.natural);
      if (attributes) successors.set(attributes.natural, ownFields(Object(current)));
      const now = Parts.of(current);
      for (const [index, value] of twin.before.values.entries()) {
        const key = twin.before.keyAt(index);
        if (key === owner.of.versions?.key && holdsFields(owner.state, old)) continue;
        if (old instanceof Map && (now?.indexOf(key) ?? -1) < 0) depart(key, twin.exactParts.keyAt(index));
        if (isObject(value) && !successors.has(value)) successors.set(value, now?.get(key));
        else if (!Object.is(value, now?.get(key))) depart(value, twin.exactParts.values[index]);
      }
    }
    return moves;
  }
}

function isDoubtful({ forms, departures, arrivals }: Move): boolean {
  return arrivals > 0 && [...forms.values()].some(isObject) && (forms.size > 1 || arrivals > departures);
}
