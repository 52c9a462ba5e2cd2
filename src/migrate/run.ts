// Finishes a natural reading as loading would, and notes what the migrations make of it.

import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { isObject, isPlainObject } from '../values/fields.js';
import { FieldsOf, PyObject } from '../values/object.js';
import { messageOf, PickleError } from '../wire/errors.js';
import type { Classes, Upgrade } from './classes.js';
import { areSame, Parts } from './parts.js';
import type { ExactReading, NaturalReading, Saved } from './readings.js';
import { Twins } from './twins.js';

/** What all the steps of migrating one pickle share. */
interface Setting {
  readonly exact: ExactReading;
  readonly classes: Classes;
  readonly protocol: number;
  readonly limits: Limits | undefined;
}

interface Trace {
  state: unknown[];
  rest: unknown[];
}

/** What a setState hook did to a container in its state. It does so at each load, so that must not reach the file. */
interface HookEdit {
  readonly saved: Saved;
  readonly container: object;
  readonly before: Parts;
  readonly after: Parts;
}

/** The run of the migrations over one pickle. Each is called once for each old object, as in loading. */
export class Run {
  readonly twins: Twins;
  /** The new natural state of each object that has one. */
  readonly upgrades = new Map<Saved, Upgrade>();
  readonly setting: Setting;
  readonly #natural: NaturalReading;

  constructor(natural: NaturalReading, setting: Setting) {
    this.twins = new Twins(natural, setting.exact, new Budget(setting.limits));
    this.setting = setting;
    this.#natural = natural;
  }

  /** How an instance of a registered class would be written now; `undefined` for any other object. */
  reduce(object: object): PyObject | undefined {
    const { classes, protocol } = this.setting;
    const definition = classes.scope.byPrototype(Object.getPrototypeOf(object));
    const reduction = definition?.options && definition.reduce?.(object, { protocol, hasBuffers: false });
    if (!(reduction instanceof PyObject)) return undefined;
    if (reduction.state instanceof FieldsOf) reduction.state = { ...reduction.state.object };
    return reduction;
  }

  migrate(): void {
    const { context } = this.#natural;
    const finished = new Map<Saved, Trace>();
    const edits: HookEdit[] = [];
    for (const { object, of } of this.#natural.made) {
      if (!isObject(object) || this.#natural.saved.has(object)) continue;
      finished.set({ object, of, state: undefined }, this.#trace(object));
    }
    for (const saved of this.#natural.saved.values()) {
      const { object, of } = saved;
      blaming(saved, () => {
        if (of.versions?.isOld(saved.state)) this.upgrades.set(saved, of.versions.upgrade(saved.state));
        const { state } = this.upgrades.get(saved) ?? saved;
        const watched = of.definition.options?.setState ? this.#snapshot(state, saved) : [];
        // A copy, since a setState hook may take its argument apart.
        of.definition.build?.(object, isPlainObject(state) ? { ...state } : state, context);
        for (const [container, before] of watched) {
          const after = Parts.of(container) as Parts;
          if (!after.equals(before)) edits.push({ saved, container, before, after });
        }
        finished.set(saved, this.#trace(object));
      });
    }
    // The migration of an outer object may have changed an inner one.
    for (const [saved, before] of finished) {
      blaming(saved, () => {
        const now = this.#trace(saved.object);
        if (!areSame(before.rest, now.rest))
          throw new Error('it is changed in place; have the migration make a new one');
        if (areSame(before.state, now.state)) return;
        const supplied = this.upgrades.get(saved)?.supplied ?? (saved.of.versions ? [saved.of.versions.key] : []);
        this.upgrades.set(saved, { state: this.reduce(saved.object)?.state, supplied });
      });
    }
    for (const edit of edits.reverse()) blaming(edit.saved, () => undo(edit));
    this.twins.readAttributes();
  }

  /** What a state holds at any depth, short of what belongs to other states. */
  objectsIn(state: unknown, owner: Saved): Set<unknown> {
    const { exactOf, containers } = this.twins;
    const found = new Set<unknown>();
    for (const pending = [state]; pending.length > 0; ) {
      const value = pending.pop();
      if (!isObject(value) || found.has(value)) continue;
      if (exactOf.has(value) && containers.get(value)?.owner !== owner) continue;
      found.add(value);
      for (const item of (Parts.of(value) ?? Parts.of(this.reduce(value)))?.values ?? []) pending.push(item);
    }
    return found;
  }

  #snapshot(state: unknown, owner: Saved): [container: object, contents: Parts][] {
    return [...this.objectsIn(state, owner)].flatMap((object) => {
      const contents = Parts.of(object);
      return contents ? [[object as object, contents]] : [];
    });
  }

  /** What an object would be written as, flattened for comparison. */
  #trace(object: object): Trace {
    try {
      const reduction = this.reduce(object);
      if (!reduction) return { state: [], rest: this.#flatten([Parts.of(object), { ...object }]) };
      const { state, args, items, entries } = reduction;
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

function undo({ container, before, after }: HookEdit): void {
  if (!after.equals(Parts.of(container) as Parts))
    throw new Error('its setState and a migration change the same value');
  before.fill(container);
}

function blaming({ of }: Saved, action: () => void): void {
  try {
    action();
  } catch (cause) {
    throw cause instanceof PickleError
      ? cause
      : new Error(`migrating ${of.name} failed: ${messageOf(cause)}`, { cause });
  }
}
