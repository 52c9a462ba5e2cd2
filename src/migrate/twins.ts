import type { Budget } from '../limits/budget.js';
import { checksumOf } from '../node/directory/entry-file.js';
import { dumps } from '../pickle.js';
import { ownFields } from '../registry/state.js';
import { PyCounter, PyDefaultDict, PyDeque, PyOrderedDict } from '../types/stdlib/collections.js';
import { defineField, type Fields, isDict, isObject } from '../values/fields.js';
import { PyGlobal, type PyObject } from '../values/object.js';
import { isBytesLike } from '../wire/bytes.js';
import { areSame, Parts } from './parts.js';
import type { ExactReading, NaturalReading, Saved } from './readings.js';

/** Estimates of the heap that all of migrating takes, with its readings and copies. Running out can't be caught. */
const BYTES_PER_CONTAINER = 1200;
const BYTES_PER_ITEM = 200;

/** One value in both readings. */
export interface Slot {
  readonly natural: unknown;
  readonly exact: unknown;
}

/** A container in both readings, as it was before any migration ran. */
export interface Twin {
  readonly natural: object;
  readonly exact: object;
  /** The innermost state that holds it. */
  readonly owner: Saved | undefined;
  /** The natural contents, in the natural order. */
  readonly before: Parts;
  /** The exact contents, in that same order. */
  readonly exactParts: Parts;
  /** For each of those, its place in the pickle, where JavaScript has reordered the keys. */
  readonly ranks: readonly number[] | undefined;
}

/** Matches all that a migration can reach in the natural reading with the same thing in the exact one. */
export class Twins {
  /** The exact form of each natural object. */
  readonly exactOf = new Map<unknown, unknown>();
  readonly containers = new Map<unknown, Twin>();
  /** Primitives that the exact reading has in another form, such as the 1 that is a `1.0`. */
  readonly disguised = new Set<unknown>();
  /** A collection has no place among its items for attributes, such as a `maxlen`, so two dicts stand in for them. */
  readonly attributes = new Map<object, { natural: Fields; exact: Fields }>();
  /** The contents of what can change and yet is not carried over, such as bytes. */
  readonly #fingerprints = new Map<object, unknown[]>();
  readonly #budget: Budget;

  constructor(natural: NaturalReading, exact: ExactReading, budget: Budget) {
    this.#budget = budget;
    budget.chargeMemory(natural.made.length * BYTES_PER_CONTAINER);
    if (natural.made.length !== exact.made.length) throw new Error("its objects can't be told apart exactly");
    for (const [index, { object }] of natural.made.entries()) {
      if (isObject(object)) this.exactOf.set(object, exact.made[index]);
    }
    for (const saved of natural.saved.values()) this.#pair(saved.state, this.instanceOf(saved).state, saved);
    for (const [index, { object, args }] of natural.made.entries()) {
      const { args: exactArgs, items, entries } = exact.made[index];
      if (args.length > 0 && args.length === exactArgs.length) this.#pair(args, exactArgs);
      if (items && Array.isArray(object)) this.#pair([...object], items);
      if (entries && object instanceof Map) this.#pair([...object], entries);
    }
  }

  instanceOf({ object, of }: Saved): PyObject {
    const exact = this.exactOf.get(object);
    if (!exact) throw new Error(`an instance of ${of.name} is made in a way that can't be written back`);
    return exact as PyObject;
  }

  /** An object that was changed in place in a way that can't be followed. */
  findAltered(): object | undefined {
    for (const [object, fingerprint] of this.#fingerprints) {
      if (!areSame(fingerprintOf(object, this.containers.has(object)), fingerprint)) return object;
    }
    return undefined;
  }

  /** Brings the natural stand-ins up to date. */
  readAttributes(): void {
    for (const [collection, { natural }] of this.attributes) setAttributes(natural, collection);
  }

  /** Gives the exact collections what their stand-ins have come to hold. */
  writeAttributes(): void {
    for (const [collection, { exact }] of this.attributes) setAttributes(this.exactOf.get(collection) as object, exact);
  }

  #pair(naturalRoot: unknown, exactRoot: unknown, owner?: Saved): void {
    const pending: Slot[] = [{ natural: naturalRoot, exact: exactRoot }];
    for (let slot = pending.pop(); slot; slot = pending.pop()) {
      const { natural, exact } = slot;
      if (!isObject(natural)) this.disguised.add(natural);
      if (!isObject(natural) || exact === undefined || this.exactOf.has(natural)) continue;
      this.exactOf.set(natural, exact);
      const twin = match(natural, exact, owner);
      if (exact instanceof PyGlobal) continue;
      if (!twin || natural instanceof Error) {
        this.#fingerprints.set(natural, fingerprintOf(natural, twin !== undefined));
        for (const key of uncoveredKeys(natural, twin !== undefined)) {
          const [part, exactPart] = [natural, Object(exact)].map((object) => Reflect.get(object, key));
          if (isObject(part) && kindOf(natural) === kindOf(Object(exact)))
            pending.push({ natural: part, exact: exactPart });
        }
      }
      if (!twin) continue;
      if (hasAttributes(natural)) {
        const standIns = { natural: ownFields(natural) ?? {}, exact: ownFields(twin.exact) ?? {} };
        this.attributes.set(natural, standIns);
        pending.push(standIns);
      }
      this.#budget.chargeMemory(BYTES_PER_CONTAINER + twin.before.values.length * BYTES_PER_ITEM);
      this.containers.set(natural, twin);
      for (const side of ['keys', 'values'] as const) {
        for (const [index, item] of twin.before[side]?.entries() ?? []) {
          const exactItem = twin.exactParts[side]?.[index];
          if (!Object.is(item, exactItem)) pending.push({ natural: item, exact: exactItem });
        }
      }
    }
  }
}

function match(natural: object, exact: unknown, owner: Saved | undefined): Twin | undefined {
  const before = Parts.of(natural);
  const exactParts = Parts.of(exact);
  if (!before || !exactParts || kindOf(natural) !== kindOf(exact as object)) return undefined;
  if (before.values.length !== exactParts.values.length) return undefined;
  const twin = { natural, exact: exact as object, owner, before, exactParts, ranks: undefined };
  if (natural instanceof Map || !(exact instanceof Map)) return twin;
  const byName = new Parts(exactParts.keys?.map(String), exactParts.values);
  const ranks = (before.keys as string[]).map((key) => byName.indexOf(key));
  return ranks.includes(-1) ? undefined : { ...twin, exactParts: exactParts.pick(ranks), ranks };
}

function kindOf(container: object): unknown {
  if (isDict(container)) return Map;
  return container instanceof Set ? Set : Object.getPrototypeOf(container);
}

export function hasAttributes(collection: object): boolean {
  return [PyOrderedDict, PyCounter, PyDefaultDict, PyDeque].some((Type) => collection instanceof Type);
}

export function setAttributes(target: object, source: object): void {
  for (const key of Object.keys(ownFields(target) ?? {})) Reflect.deleteProperty(target, key);
  for (const [key, value] of Object.entries(ownFields(source) ?? {})) defineField(target, key, value);
}

/** Whether only writing an object tells what is in it. */
function isOpaque(object: object, isTwin: boolean): boolean {
  return !isTwin && (isBytesLike(object) || object instanceof Date || Parts.of(object) !== undefined);
}

/** The properties that no twin has: those of a value such as a `slice`, and an exception's hidden ones. */
function uncoveredKeys(object: object, isTwin: boolean): string[] {
  if (isOpaque(object, isTwin)) return [];
  const covered = new Set(isTwin ? Object.keys(object) : []);
  return Object.getOwnPropertyNames(object).filter((key) => !covered.has(key));
}

function fingerprintOf(object: object, isTwin: boolean): unknown[] {
  if (isOpaque(object, isTwin)) return [checksumOf(dumps(object))];
  return uncoveredKeys(object, isTwin).map((key) => Reflect.get(object, key));
}
