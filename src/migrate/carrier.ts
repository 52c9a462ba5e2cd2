// Carries what the migrations did to the natural reading over to the exact one, which is then written.
import { ownFields } from '../registry/state.js';
import { PyDict } from '../values/dict.js';
import { describe, isIndexKey, isObject, isPlainObject, isTuple } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { PyFrozenSet } from '../values/set.js';
import type { Moves } from './moves.js';
import { Parts } from './parts.js';
import { holdsFields, type Saved } from './readings.js';
import type { Run } from './run.js';
import { hasAttributes, type Slot, setAttributes, type Twin } from './twins.js';

/** What is known of the place where a value stands after the migrations. */
interface Place {
  /** The state whose old values may have moved here. */
  readonly owner?: Saved;
  /** What stood here before. */
  readonly old?: Slot;
}

/** The changes to the exact reading that the migrations come to. */
export class Carrier {
  readonly #run: Run;
  readonly #moves: Moves;
  /** The exact form of each object that a migration made. */
  readonly #copies = new Map<object, unknown>();
  /** Copies are made empty and filled later, which allows cycles and any depth. */
  readonly #pending: (() => void)[] = [];
  readonly #changes: (() => void)[] = [];

  /** Works out the changes, and makes none yet. */
  constructor(run: Run, moves: Moves) {
    this.#run = run;
    this.#moves = moves;
    for (const [owner, upgrade] of run.upgrades) {
      const instance = run.twins.instanceOf(owner);
      if (instance.stateSetter) throw new Error(`${owner.of.name} gets its state from a function, past migrations`);
      if (Parts.of(owner.state)?.values.length && !run.twins.containers.has(owner.state)) {
        throw new Error(`the state of ${owner.of.name} can't be written back exactly`);
      }
      const state = this.#exactOf(upgrade.state, { owner, old: { natural: owner.state, exact: instance.state } });
      this.#plan(() => Object.assign(instance, { state }));
    }
    for (const twin of run.twins.containers.values()) {
      if (twin.before.equals(Parts.of(twin.natural) as Parts)) continue;
      const parts = this.#exactParts(twin.natural, { owner: twin.owner, old: twin });
      this.#plan(() => parts.fill(twin.exact));
    }
  }

  #plan(change: () => void): void {
    this.#changes.push(change);
    for (let fill = this.#pending.pop(); fill; fill = this.#pending.pop()) fill();
  }

  apply(): void {
    const altered = this.#run.twins.findAltered();
    if (altered) throw new Error(`a migration changes ${describe(altered)} in place; have it make a new one`);
    for (const change of this.#changes) change();
    this.#run.twins.writeAttributes();
  }

  #exactOf(value: unknown, place: Place): unknown {
    if (!isObject(value)) {
      const { old, owner } = place;
      return old && Object.is(old.natural, value) ? old.exact : this.#moves.formOf(value, owner);
    }
    const known = this.#run.twins.exactOf.get(value) ?? this.#copies.get(value);
    if (known) return known;
    const copy = this.#run.setting.classes.scope.nameOf(value) ? value : this.#copy(value, place);
    this.#copies.set(value, copy);
    return copy;
  }

  #copy(object: object, place: Place): unknown {
    const reduction = this.#run.reduce(object);
    if (reduction) return this.#exactOf(reduction, place);
    if (isTuple(object)) return Object.freeze(this.#exactParts(object, place).values);
    if (object instanceof PyFrozenSet) return new PyFrozenSet(this.#exactParts(object, place).values);
    const copy = emptyLike(object);
    if (!copy) return object;
    if (Object.getPrototypeOf(copy) === Map.prototype) this.#run.setting.exact.maps.add(copy);
    this.#pending.push(() => {
      this.#exactParts(object, place).fill(copy);
      if (!hasAttributes(object)) return;
      const old = this.#run.twins.attributes.get(place.old?.natural as object);
      setAttributes(copy, this.#exactParts(ownFields(object) ?? {}, { ...place, old }).fill({}));
    });
    return copy;
  }

  #exactParts(container: object, { owner, old }: Place): Parts {
    const twin = this.#run.twins.containers.get(old?.natural);
    const parts = inSavedOrder(container, twin);
    const upgrade = owner && this.#run.upgrades.get(owner);
    const supplied: readonly unknown[] = upgrade && holdsFields(upgrade.state, container) ? upgrade.supplied : [];
    const keys = parts.keys?.map((key) => {
      const kept = twin?.exactParts.keys?.[twin.before.indexOf(key)];
      return kept ?? (typeof key === 'string' ? key : this.#exactOf(key, { owner }));
    });
    const values = parts.values.map((value, index) => {
      const key = parts.keyAt(index);
      return this.#exactOf(value, supplied.includes(key) ? {} : { owner, old: twin && slotOf(twin, key) });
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
  const isCollection = Array.isArray(object) || object instanceof Map || object instanceof Set;
  return isCollection ? Reflect.construct(object.constructor, []) : undefined;
}
