import { checkListLength } from '../limits/budget.js';
import { PyDict } from '../values/dict.js';
import { defineField, describe, type Fields, isIndexKey, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { heldKey } from '../values/key-index.js';
import { isFoundByValue } from '../values/keys.js';
import { PyObject } from '../values/object.js';
import { PyFrozenSet, PySet } from '../values/set.js';
import { malformed, UnpicklingError } from '../wire/errors.js';
import { WideShapes } from './fields.js';
import { KeyChecker, KeyKind } from './key-checker.js';
import type { Machine } from './machine.js';

const BYTES_PER_ENTRY = 48;
export const BYTES_PER_COLLECTION = 200;
/** V8 slows to a crawl when an object passes 2²³ keys, so a dict that nears this becomes a `Map`. */
const MOST_FIELDS = 7_000_000;
/** A `Map` takes many keys several times as fast, and lists them without sorting. */
const MOST_FIELDS_FOR_OUTPUT = 4000;

/** Fills lists, dicts and sets in every case that the reading loop does not take itself. */
export class Containers {
  readonly #machine: Machine;
  readonly #keys: KeyChecker;
  readonly wideShapes = new WideShapes();
  /** Maps and sets that a hint made: they stay what they are, and take any key. */
  #hinted: WeakSet<object> | undefined;
  #fieldCounts: WeakMap<object, number> | undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#keys = new KeyChecker(machine);
  }

  noteHinted(value: unknown): void {
    if (!(value instanceof Map || value instanceof Set)) return;
    this.#hinted ??= new WeakSet();
    this.#hinted.add(value);
  }

  /** Whether the container compares keys as JavaScript does: a hint made it, or it is of one of the program's classes. */
  #takesAnyKey(container: object): boolean {
    const prototype = Object.getPrototypeOf(container);
    if (prototype === Map.prototype || prototype === Set.prototype) return this.#hinted?.has(container) ?? false;
    return !(container instanceof PyDict || container instanceof PySet);
  }

  /** Counts keys that a big dict has been given, and says whether it has too many for a plain object. */
  isCrowded(dict: object, added: number): boolean {
    this.#fieldCounts ??= new WeakMap();
    const count = (this.#fieldCounts.get(dict) ?? 0) + added;
    this.#fieldCounts.set(dict, count);
    return count > (this.#machine.options.isForOutput ? MOST_FIELDS_FOR_OUTPUT : MOST_FIELDS);
  }

  /** APPEND and APPENDS. */
  append(target: unknown, stack: readonly unknown[], start: number, end: number): void {
    this.#machine.checkOwned(target);
    if (target instanceof PyObject) target.items ??= [];
    const list = target instanceof PyObject ? target.items : target;
    if (Array.isArray(list) && !this.#machine.isTuple(list)) {
      checkListLength(list.length + end - start);
      for (let i = start; i < end; i++) list[list.length] = stack[i];
    } else if (target instanceof Set && this.#takesAnyKey(target)) {
      this.addItems(target, stack, start, end);
    } else if (target instanceof Map && this.#hinted?.has(target)) {
      for (const pair of stack.slice(start, end)) {
        if (!Array.isArray(pair) || pair.length !== 2)
          throw malformed(`a Map's entry is ${describe(pair)}, not a pair`);
        this.fillMap(target, pair, 0, 2);
      }
    } else throw malformed(`can't append to ${describe(target)}`);
  }

  /** SETITEM, SETITEMS and DICT. Returns the dict, which is a new `Map` if the plain object would not do. */
  setItems(target: unknown, stack: readonly unknown[], start: number, end: number, isCrowded = false): unknown {
    if ((end - start) % 2) throw malformed('a dict has a key without a value');
    this.#machine.checkOwned(target);
    if (isPlainObject(target)) {
      if (!isCrowded && this.#setFields(target, stack, start, end)) return target;
      const map = new Map<unknown, unknown>();
      for (const key of Object.keys(target)) map.set(key, target[key]);
      this.#machine.budget.chargeMemory(BYTES_PER_COLLECTION + map.size * BYTES_PER_ENTRY);
      this.fillMap(map, stack, start, end);
      return map;
    }
    if (target instanceof Map) this.fillMap(target, stack, start, end);
    else if (target instanceof PyObject) {
      this.#machine.budget.chargeMemory((end - start) * BYTES_PER_ENTRY);
      target.entries ??= [];
      for (let i = start; i < end; i += 2) target.entries.push([stack[i], stack[i + 1]]);
    } else throw malformed(`can't set an item of ${describe(target)}`);
    return target;
  }

  /** Sets all the items if a plain object can hold them, and else sets none, to keep their order. */
  #setFields(dict: Fields, stack: readonly unknown[], start: number, end: number): boolean {
    const { keepsSpelling } = this.#machine;
    for (let i = start; i < end; i += 2) {
      const key = stack[i];
      if (typeof key !== 'string' || (keepsSpelling && isIndexKey(key))) return false;
    }
    let isSparse = false;
    for (let i = start; i < end; i += 2) {
      const key = stack[i] as string;
      if (this.#keys.check(key) === KeyKind.Ambiguous && Object.hasOwn(dict, key)) throw mergedKeysError();
      const isIndex = isIndexKey(key);
      if (isIndex) this.#machine.budget.chargeMemory(BYTES_PER_COLLECTION);
      defineField(dict, key, stack[i + 1], isSparse);
      isSparse ||= isIndex;
    }
    return true;
  }

  fillMap(map: Map<unknown, unknown>, stack: readonly unknown[], start: number, end: number): void {
    this.#machine.budget.chargeMemory(((end - start) / 2) * BYTES_PER_ENTRY);
    const takesAny = this.#takesAnyKey(map);
    // A subclass's own `set` may count on fields that its state has yet to bring.
    let { set } = map instanceof PyDict ? PyDict.prototype : Map.prototype;
    for (let i = start; i < end; i += 2) {
      const key = takesAny ? stack[i] : this.#asKey(map, stack[i]);
      const kind = this.#keys.check(key, takesAny);
      if (kind === KeyKind.Plain) {
        set.call(map, key, stack[i + 1]);
        continue;
      }
      if (set === Map.prototype.set && !takesAny && isFoundByValue(key)) {
        ({ set } = promote(map, PyDict.prototype));
      }
      if (kind === KeyKind.FlatTuple)
        Map.prototype.set.call(map, heldKey(map, Map.prototype.has, key, true), stack[i + 1]);
      else set.call(map, this.#distinct(map, key, kind), stack[i + 1]);
    }
  }

  /** ADDITEMS. */
  addItems(target: unknown, stack: readonly unknown[], start: number, end: number): void {
    this.#machine.checkOwned(target);
    if (!(target instanceof Set) || target instanceof PyFrozenSet) throw malformed(`can't add to ${describe(target)}`);
    this.#machine.budget.chargeMemory((end - start) * BYTES_PER_ENTRY);
    const takesAny = this.#takesAnyKey(target);
    let { add } = target instanceof PySet ? PySet.prototype : Set.prototype;
    for (let i = start; i < end; i++) {
      const item = takesAny ? stack[i] : this.#asKey(target, stack[i]);
      const kind = this.#keys.check(item, takesAny);
      if (kind === KeyKind.Plain) {
        add.call(target, item);
        continue;
      }
      if (add === Set.prototype.add && !takesAny && isFoundByValue(item)) {
        ({ add } = promote(target, PySet.prototype));
      }
      if (kind === KeyKind.FlatTuple) Set.prototype.add.call(target, heldKey(target, Set.prototype.has, item, true));
      else add.call(target, this.#distinct(target, item, kind));
    }
  }

  makeSet(items: readonly unknown[], frozen: boolean): Set<unknown> {
    this.#machine.budget.chargeBoth(BYTES_PER_COLLECTION);
    this.#machine.budget.chargeWork(items.length * BYTES_PER_ENTRY);
    const set = new Set();
    this.addItems(set, items, 0, items.length);
    return frozen ? promote(set, PyFrozenSet.prototype) : set;
  }

  #asKey(container: Map<unknown, unknown> | Set<unknown>, key: unknown): unknown {
    if (typeof key === 'object') return key;
    // A Map or Set turns -0 into 0.
    return Object.is(key, -0) && this.#machine.keepsSpelling ? new PyFloat(-0) : equalNumberIn(container, key);
  }

  /** The key in a form that does not take the place of another that Python kept apart from it. */
  #distinct(container: { has(key: unknown): boolean }, key: unknown, kind: KeyKind): unknown {
    if (kind !== KeyKind.Ambiguous || !container.has(key)) return key;
    if (Number.isNaN(key)) return new PyFloat(Number.NaN);
    throw mergedKeysError();
  }
}

/** Makes a `Map` or `Set` compare by value in place, so that `1` also finds a `True` that it holds already. */
function promote<T>(container: Map<unknown, unknown> | Set<unknown>, prototype: T): T {
  if (!(container instanceof PySet)) for (const key of container.keys()) heldKey(container, container.has, key, true);
  return Object.setPrototypeOf(container, prototype as object);
}

/** Python has `1` and `True` as one key, and a large float and the integer that it equals; the first one stays. */
function equalNumberIn(container: Map<unknown, unknown> | Set<unknown>, key: unknown): unknown {
  let equal: unknown;
  if (typeof key === 'boolean') equal = Number(key);
  else if (key === 0 || key === 1) equal = key === 1;
  else if (typeof key === 'bigint' && Number.isFinite(Number(key)) && BigInt(Number(key)) === key) equal = Number(key);
  else if (Number.isInteger(key) && !Number.isSafeInteger(key)) equal = BigInt(key as number);
  else return key;
  const { has } = container instanceof Map ? Map.prototype : Set.prototype;
  return has.call(container, equal) ? equal : key;
}

function mergedKeysError(): UnpicklingError {
  const advice = "if they are Python 2 strings, load with encoding: 'bytes'";
  return new UnpicklingError('merged-keys', 'two keys that Python keeps apart would become one', { advice });
}
