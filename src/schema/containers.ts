// The codecs of lists, tuples, sets and dicts.

import { ownFields } from '../registry/state.js';
import { PyCounter, PyDefaultDict, PyDeque, PyOrderedDict } from '../types/stdlib/collections.js';
import { PyDict } from '../values/dict.js';
import { asFields, defineField, type Fields, isDict, isObject, isPlainObject, isTuple } from '../values/fields.js';
import { isFoundByValue } from '../values/keys.js';
import { entriesOf, fetchedByGetattr, PyGlobal } from '../values/object.js';
import { PyFrozenSet, PySet } from '../values/set.js';
import {
  type Builder,
  type Codec,
  containerConverter,
  isKept,
  type Kept,
  type Side,
  twoWay,
  type Walk,
} from './codec.js';
import { type FieldList, isRecord } from './fields.js';
import { str, tagOf } from './leaves.js';
import { Mismatch } from './mismatch.js';

/** The collections that are read as a plain list, set or dict. */
const VARIANTS: readonly unknown[] = [PyDeque, PyFrozenSet, PyOrderedDict, PyDefaultDict, PyCounter];

/** For a value that was read from one of the variants: how to make an empty one again, so that it is written as it was. */
const remakers = new WeakMap<object, () => object>();

function remakerOf(collection: object): (() => object) | undefined {
  const Type = Object.getPrototypeOf(collection)?.constructor;
  if (Type === Object || Type === Array || !VARIANTS.includes(Type)) return undefined;
  const fields = ownFields(collection);
  return () => Object.assign(new Type(), fields);
}

function noteVariant<Target extends object>(source: object, target: Target): Target {
  const remaker = remakerOf(source);
  if (remaker) remakers.set(target, remaker);
  return target;
}

/** An empty collection of the variant that a value was read from, or that it is itself. */
function remade<Target>(source: object): Target | undefined {
  return (remakers.get(source) ?? remakerOf(source))?.() as Target | undefined;
}

const isList = (value: unknown): boolean => Array.isArray(value) && !Object.isFrozen(value);
const hasTag = (tag: string) => (value: unknown) => isObject(value) && tagOf(value) === tag;

function pushAll(item: Codec, source: readonly unknown[], target: unknown[], walk: Walk): unknown[] {
  for (let i = 0; i < source.length; i++) target.push(walk.convert(item, source[i], i));
  return target;
}

/** A longer list is converted only once, however often it is shared. */
const LONGEST_RECHECKED = 16;

/** Whether a list is its own result, as one of strings is. */
function isReady(list: readonly unknown[], kept: Kept | undefined): boolean {
  if (!kept || Object.getPrototypeOf(list) !== Array.prototype) return false;
  for (let i = 0; i < list.length; i++) if (!isKept(kept, list[i])) return false;
  return true;
}

export function list(item: Codec): Codec {
  const codec = { signature: 'list', parts: [item] } as unknown as Codec;
  const kept = item.keeps?.read;
  const reading: Builder<unknown[], unknown[]> = {
    make: (source) => (isReady(source, kept) ? source : noteVariant(source, [])),
    fill: (source, target, walk) => target === source || pushAll(item, source, target, walk),
  };
  codec.read = {
    expected: () => 'a list',
    fits: isList,
    convert: (source: unknown[], walk) =>
      source.length <= LONGEST_RECHECKED && isReady(source, kept) ? source : walk.container(codec, source, reading),
  };
  codec.write = containerConverter<unknown[], unknown[]>(codec, 'an array', Array.isArray, {
    make: (source) => remade(source) ?? [],
    fill: (source, target, walk) => pushAll(item, source, target, walk),
  });
  return codec;
}

type FillTuple = (source: readonly unknown[], target: unknown[], walk: Walk) => unknown[];

function tupleCodec(facts: Omit<Codec, Side>, fill: FillTuple): Codec {
  return twoWay(facts, (side, codec) => {
    const isReading = side === 'read';
    return containerConverter<unknown[], unknown[]>(
      codec,
      isReading ? 'a tuple' : 'an array',
      isReading ? isTuple : Array.isArray,
      {
        make: () => [],
        fill(source, target, walk) {
          fill(source, target, walk);
          if (!isReading) Object.freeze(target);
        },
      },
    );
  });
}

export function tuple(items: FieldList): Codec {
  return tupleCodec(items.facts, (source, target, walk) => items.convertItems(source, target, walk));
}

export function tupleOf(item: Codec): Codec {
  const fill: FillTuple = (source, target, walk) => pushAll(item, source, target, walk);
  return tupleCodec({ signature: 'tupleOf', parts: [item] }, fill);
}

/** Converting may make two keys equal, as an enum member and its value are. */
function checkDistinct(sourceSize: number, target: { size: number }): void {
  if (target.size < sourceSize) throw new Mismatch(() => 'two keys or items that differ would become one');
}

export function set(item: Codec): Codec {
  return twoWay({ signature: 'set', parts: [item] }, (side, codec) =>
    containerConverter<Set<unknown>, Set<unknown>>(codec, side === 'read' ? 'a set' : 'a Set', hasTag('Set'), {
      make(source, walk) {
        if (side === 'write') return remade(source) ?? (walk.isInKey ? new PyFrozenSet() : new PySet());
        return noteVariant(source, [...source].some(isFoundByValue) ? new PySet() : new Set());
      },
      fill(source, target, walk) {
        // A PyFrozenSet refuses its own `add`.
        const { add } = target instanceof PySet ? PySet.prototype : Set.prototype;
        let position = 0;
        for (const value of source) add.call(target, walk.convertKey(item, value, position++));
        checkDistinct(source.size, target);
      },
    }),
  );
}

/** A dict with keys of any type, as a `Map`. */
export function map(key: Codec, item: Codec): Codec {
  return twoWay({ signature: 'map', parts: [key, item] }, (side, codec) => {
    const isReading = side === 'read';
    return containerConverter<object, Map<unknown, unknown>>(
      codec,
      isReading ? 'a dict' : 'a Map',
      isReading ? isDict : hasTag('Map'),
      {
        make(source) {
          if (!isReading) return remade(source) ?? new PyDict();
          const isByValue = source instanceof Map && [...source.keys()].some(staysFoundByValue);
          return noteVariant(source, isByValue ? new PyDict() : new Map());
        },
        fill(source, target, walk) {
          const entries = isReading ? entriesOf(source) : [...(source as Map<unknown, unknown>)];
          for (const [position, [name, value]] of entries.entries()) {
            const step = typeof name === 'string' || typeof name === 'number' ? name : position;
            target.set(convertKey(key, name, position, walk), walk.convert(item, value, step));
          }
          checkDistinct(entries.length, target);
        },
      },
    );
  });
}

/** An enum member that was saved by its name is read as its value. */
function staysFoundByValue(key: unknown): boolean {
  return isFoundByValue(key) && !(key instanceof PyGlobal && fetchedByGetattr.has(key));
}

function convertKey(codec: Codec, key: unknown, position: number, walk: Walk): unknown {
  try {
    return walk.convertKey(codec, key, position);
  } catch (thrown) {
    throw thrown instanceof Mismatch ? new Mismatch(() => `in a key, ${thrown.problem()}`) : thrown;
  }
}

type FillObject = (source: Fields, target: Fields, walk: Walk) => Fields;

/** A dict with `str` keys as an object, whose properties `fill` converts unless it is its own result. */
function objectCodec(facts: Omit<Codec, Side>, fill: FillObject, isOwnResult?: (dict: Fields) => boolean): Codec {
  return twoWay(facts, (side, codec) => {
    if (side === 'read') {
      return containerConverter<object, Fields>(codec, 'a dict', isDict, {
        make: (source) =>
          isOwnResult && isPlainObject(source) && isOwnResult(source) ? source : noteVariant(source, {}),
        fill: (source, target, walk) =>
          target === source || fill(asFields(source) ?? withTextKeys(source, walk), target, walk),
      });
    }
    return containerConverter<Fields, Fields | Map<string, unknown>>(codec, 'an object', isRecord, {
      make: (source) => remade(source) ?? {},
      fill(source, target, walk) {
        if (!(target instanceof Map)) fill(source, target, walk);
        else for (const [key, value] of Object.entries(fill(source, {}, walk))) target.set(key, value);
      },
    });
  });
}

/** For keys that are not all strings as they stand: Python 2's may be text, and any other is a mismatch. */
function withTextKeys(dict: object, walk: Walk): Fields {
  return Object.fromEntries(entriesOf(dict).map(([key, value], i) => [convertKey(str, key, i, walk), value]));
}

export function record(item: Codec): Codec {
  const fill: FillObject = (source, target, walk) => {
    for (const key of Object.keys(source)) defineField(target, key, walk.convert(item, source[key], key));
    return target;
  };
  const kept = item.keeps?.read;
  return objectCodec(
    { signature: 'record', parts: [item] },
    fill,
    (dict) => !!kept && isReady(Object.values(dict), kept),
  );
}

export function typedDict(fields: FieldList): Codec {
  return objectCodec(fields.facts, (source, target, walk) => fields.convertNamed(source, target, walk));
}
