// Carries what the migrations did to the natural reading over to the exact one, which is then written.
import { PyDefaultDict, PyDeque } from '../../types/stdlib/collections.js';
import { PyDict } from '../../values/dict.js';
import { PyObject } from '../../values/object.js';
import { describe, isIndexKey, isObject, isPlainObject, isTuple } from '../../values/plain.js';
import { PyFrozenSet } from '../../values/set.js';
import { Departures } from './departures.js';
import { Parts } from './parts.js';
import type { Saved } from './readings.js';
import type { Rehearsal } from './rehearsal.js';
import type { Run } from './run.js';
import type { Slot, Twin } from './twins.js';

/** What is known of the place where a value stands after the migrations. */
interface Place {
  readonly owner: Saved | undefined;
  /** What stood there before. */
  readonly old?: Slot;
  /** What stands there after the rehearsal. */
  readonly rehearsed?: unknown;
}

/** The changes to the exact reading that one run of the migrations comes to. */
export class Carrier {
  /** Whether a number turned up whose form a rehearsal would settle. The work then stops short. */
  wantsRehearsal = false;
  readonly #run: Run;
  readonly #rehearsal: Rehearsal | undefined;
  readonly #departures: Departures;
  /** The exact form of each object that a migration made. */
  readonly #copies = new Map<object, unknown>();
  /** Copies are made empty and filled later, which allows cycles and any depth. */
  readonly #pending: (() => void)[] = [];
  readonly #changes: (() => void)[] = [];
  #doubt: string | undefined;

  /** Works out the changes, and makes none yet. */
  constructor(run: Run, rehearsal?: Rehearsal) {
    this.#run = run;
    this.#rehearsal = rehearsal;
    this.#departures = new Departures(run);
    for (const [owner, natural] of run.states) {
      const instance = run.twins.instanceOf(owner);
      if (instance.stateSetter) throw new Error(`${owner.of.name} gets its state from a function, past migrations`);
      if (Parts.of(owner.state)?.values.length && !run.twins.containers.has(owner.state)) {
        throw new Error(`the state of ${owner.of.name} can't be written back exactly`);
      }
      const old = { natural: owner.state, exact: instance.state };
      const state = this.#exactOf(natural, { owner, old, rehearsed: rehearsal?.outcomes.get(instance) });
      this.#plan(() => Object.assign(instance, { state }));
      if (this.wantsRehearsal) return;
    }
    for (const twin of run.twins.containers.values()) {
      if (twin.before.equals(Parts.of(twin.natural) as Parts)) continue;
      const place = { owner: twin.owner, old: twin, rehearsed: rehearsal?.outcomes.get(twin.exact) };
      const parts = this.#exactParts(twin.natural, place);
      this.#plan(() => parts.fill(twin.exact));
    }
  }

  #plan(change: () => void): void {
    this.#changes.push(change);
    for (let fill = this.#pending.pop(); fill; fill = this.#pending.pop()) fill();
  }

  apply(): void {
    if (this.#doubt) throw new Error(this.#doubt);
    const altered = this.#run.twins.findAltered();
    if (altered) throw new Error(`a migration changes ${describe(altered)} in place; have it make a new one`);
    for (const change of this.#changes) change();
  }

  #exactOf(value: unknown, place: Place): unknown {
    if (!isObject(value)) return this.#exactPrimitive(value, place);
    const known = this.#run.twins.exactOf.get(value) ?? this.#copies.get(value);
    if (known) return known;
    const copy = this.#run.setting.classes.scope.nameOf(value) ? value : this.#copy(value, place);
    this.#copies.set(value, copy);
    return copy;
  }

  #exactPrimitive(value: unknown, { owner, old, rehearsed }: Place): unknown {
    const traced = this.#rehearsal?.slotOfMarker.get(rehearsed);
    if (traced && Object.is(traced.natural, value)) return traced.exact;
    if (old && Object.is(old.natural, value)) return old.exact;
    if (!this.#run.twins.disguised.has(value)) return value;
    // A number that the rehearsal gives just the same is none of those that had a marker.
    if (Number.isFinite(value) && rehearsed === value) return value;
    this.wantsRehearsal ||= typeof value === 'number' && !this.#rehearsal;
    const forms = this.#departures.formsOf(value, owner);
    if (forms.length === 1) return forms[0];
    if (forms.length > 1 && typeof rehearsed !== 'number') {
      this.#doubt = `a migration of ${owner?.of.name} moves ${String(value)}, which the file has as several types`;
    }
    return value;
  }

  #copy(object: object, place: Place): unknown {
    const reduction = this.#run.reduce(object);
    if (reduction) return this.#exactOf(reduction, { ...place, rehearsed: this.#tryReduce(place.rehearsed) });
    if (isTuple(object)) return Object.freeze(this.#exactParts(object, place).values);
    if (object instanceof PyFrozenSet) return new PyFrozenSet(this.#exactParts(object, place).values);
    const copy = emptyLike(object);
    if (!copy) return object;
    if (Object.getPrototypeOf(copy) === Map.prototype) this.#run.setting.exact.maps.add(copy);
    this.#pending.push(() => this.#exactParts(object, place).fill(copy));
    return copy;
  }

  #tryReduce(rehearsed: unknown): unknown {
    try {
      return isObject(rehearsed) ? this.#run.reduce(rehearsed) : undefined;
    } catch {
      return undefined;
    }
  }

  #exactParts(container: object, { owner, old, rehearsed }: Place): Parts {
    const twin = this.#run.twins.containers.get(old?.natural);
    const parts = inSavedOrder(container, twin);
    const rehearsedParts = Parts.of(rehearsed);
    const landed = new Set(rehearsedParts?.values);
    const isVersion = (key: unknown): boolean => key === owner?.of.versions?.key;
    const couldArrive = new Set(twin?.exactParts.values.filter((_, index) => !isVersion(twin.before.keyAt(index))));
    const keys = parts.keys?.map((key) => {
      const kept = twin?.exactParts.keys?.[twin.before.indexOf(key)];
      return kept ?? (typeof key === 'string' ? key : this.#exactOf(key, { owner }));
    });
    const values = parts.values.map((value, index) => {
      const key = parts.keyAt(index);
      if (parts.keys && isVersion(key)) return value;
      const slot = twin && slotOf(twin, key);
      // A number that has moved leaves its type to no equal one that has shifted or swapped into its place.
      const marker = this.#rehearsal?.markerOfExact.get(slot?.exact);
      const hasMoved = marker !== undefined && landed.has(marker) && (!parts.keys || couldArrive.has(value));
      return this.#exactOf(value, { owner, old: hasMoved ? undefined : slot, rehearsed: rehearsedParts?.get(key) });
    });
    return new Parts(keys, values);
  }
}

function slotOf({ before, exactParts }: Twin, key: unknown): Slot | undefined {
  const index = before.indexOf(key);
  return index < 0 ? undefined : { natural: before.values[index], exact: exactParts.values[index] };
}

/** JavaScript puts keys like `"2"` first. Where there are such, the old keys get their order back, and new ones follow. */
function inSavedOrder(container: object, twin: Twin | undefined): Parts {
  const parts = Parts.of(container) as Parts;
  if (!twin?.ranks || !isPlainObject(container) || !Object.keys(container).some(isIndexKey)) return parts;
  const { ranks, before } = twin;
  const rankAt = (index: number): number => ranks[before.indexOf(parts.keyAt(index))] ?? ranks.length;
  return parts.pick([...parts.values.keys()].sort((first, second) => rankAt(first) - rankAt(second)));
}

/** `undefined` for an object that is written as it is. */
function emptyLike(object: object): object | undefined {
  // A PyDict keeps any keys in any order, and is written just as a plain object is.
  if (isPlainObject(object)) return new PyDict();
  if (object instanceof PyObject) return Object.create(PyObject.prototype);
  if (object instanceof PyDeque) return new PyDeque([], object.maxlen);
  if (object instanceof PyDefaultDict) return new PyDefaultDict(object.defaultFactory as object | null);
  const isCollection = Array.isArray(object) || object instanceof Map || object instanceof Set;
  return isCollection ? Reflect.construct(object.constructor, []) : undefined;
}
