// How to write whatever is not a primitive, a plain object or a plain array.

import type { Definition, Reduction } from '../registry/definition.js';
import { defaultRegistry } from '../registry/registry.js';
import type { Scope } from '../registry/scope.js';
import { PickleBuffer, Py2String, PyByteArray } from '../values/bytes.js';
import { PyDict } from '../values/dict.js';
import { describe, type Fields, isObject, tuple } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { Hinted, PyGlobal, PyObject, parseName, Transient } from '../values/object.js';
import { PyFrozenSet, PySet } from '../values/set.js';
import { viewBytes } from '../wire/bytes.js';
import { PicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { decodeLatin1 } from '../wire/text.js';
import { fill, openDict, saveArray, saveFields, saveList, writeImmutable } from './containers.js';
import { writeGlobal } from './globals.js';
import { isPlainKey, judgeKeys, Keys } from './keys.js';
import { saveObject } from './reductions.js';
import { writeBytes, writeFloat, writePython2String } from './scalars.js';
import { Kind, Outcome } from './task.js';
import type { Writer } from './writer.js';

export type Save<T = never> = (writer: Writer, value: T) => Outcome;

const builtin = (name: string): PyGlobal => new PyGlobal('builtins', name);
const BYTES = /* @__PURE__ */ builtin('bytes');
const BYTEARRAY = /* @__PURE__ */ builtin('bytearray');
const SET = /* @__PURE__ */ builtin('set');
const FROZENSET = /* @__PURE__ */ builtin('frozenset');
const ENCODE = /* @__PURE__ */ new PyGlobal('_codecs', 'encode');

/** The classes that have opcodes of their own, or are the parts of a pickle as data. */
const SAVERS = /* @__PURE__ */ (() =>
  new Map<unknown, Save>([
    [Object.prototype, (writer, value: Fields) => saveFields(writer, value, value)],
    [null, (writer, value: Fields) => saveFields(writer, value, value)],
    [Array.prototype, (writer, value: unknown[]) => saveArray(writer, value)],
    [Map.prototype, saveMap],
    [PyDict.prototype, saveMap],
    [Set.prototype, saveSet],
    [PySet.prototype, saveSet],
    [PyFrozenSet.prototype, saveFrozenSet],
    [Uint8Array.prototype, saveBytes],
    [PyByteArray.prototype, saveByteArray],
    [Py2String.prototype, savePython2String],
    [PickleBuffer.prototype, saveBuffer],
    [PyFloat.prototype, saveFloat],
    [PyGlobal.prototype, (writer, value: PyGlobal) => saveGlobal(writer, value, value)],
    [Transient.prototype, (writer, { value }: Transient) => writer.saveWrapped(undefined, value, undefined)],
    [PyObject.prototype, (writer, value: PyObject) => saveObject(writer, value, value)],
  ]))();

/** How to write the instances of a prototype. */
export function saverOf(scope: Scope, prototype: object | null): Save {
  const saver = SAVERS.get(prototype) ?? SAVERS.get(localPrototypeOf(prototype));
  if (saver) return saver;
  const definition = definitionOf(scope, prototype);
  return (writer, value: object) => {
    const reduction = writer.options.reducerOverride?.(value) ?? definition?.reduce?.(value, writer);
    if (value instanceof PyDict && !definition?.isUsers && reduction instanceof PyObject && reduction.entries)
      refuseUnhashable(writer, value);
    if (reduction !== undefined || definition?.reduce) return saveReduction(writer, value, reduction);
    if (ArrayBuffer.isView(value) && value.constructor.name === 'Buffer') return saveBytes(writer, value as Uint8Array);
    const advice = adviceOnClass(Object.getPrototypeOf(value).constructor);
    throw new PicklingError('unregistered', `${describe(value)} can't be pickled`, { advice });
  };
}

const KEEP_DEFAULT_REGISTRY =
  'it is in the default registry, which the registry option replaces: give registry: [defaultRegistry, …]';

function adviceOnClass(type: { name?: unknown } | undefined): string {
  if (defaultRegistry.names.has(type)) return KEEP_DEFAULT_REGISTRY;
  const name = type?.name;
  const isProgramsOwn = typeof name === 'string' && name !== '' && !Object.hasOwn(globalThis, name);
  return isProgramsOwn
    ? `call register(${name}, 'module.${name}') first`
    : 'leave it out, or convert it in reducerOverride';
}

/** A subclass is never taken for its parent, except where the parent's definition asks for that. */
export function definitionOf(scope: Scope, prototype: object | null): Definition | undefined {
  for (let level = prototype; level; level = Object.getPrototypeOf(level)) {
    const definition = scope.byPrototype(level) ?? scope.byPrototype(localPrototypeOf(level));
    if (definition) return level === prototype || definition.coversSubclasses ? definition : undefined;
  }
  return undefined;
}

/** This realm's prototype for a built-in one of another, such as a test runner's sandbox or a frame. */
function localPrototypeOf(prototype: object | null): unknown {
  const type = prototype && Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
  if (typeof type !== 'function' || type.prototype !== prototype) return undefined;
  const isNative = /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(type));
  return isNative ? Reflect.get(globalThis, type.name)?.prototype : undefined;
}

/** A function, class, symbol or singleton. */
export function saveNamed(writer: Writer, value: object | symbol): Outcome {
  const reduction = typeof value === 'function' ? writer.options.reducerOverride?.(value) : undefined;
  if (reduction !== undefined) return saveReduction(writer, value as object, reduction);
  const name = writer.scope.nameOf(value);
  if (name) return saveGlobal(writer, value, name);
  const what = typeof value === 'function' && value.name ? `the function ${value.name}` : describe(value);
  const advice = defaultRegistry.names.has(value) ? KEEP_DEFAULT_REGISTRY : 'leave it out, or use registerGlobal';
  throw new PicklingError('unregistered', `${what} can be pickled only by name`, { advice });
}

function saveReduction(writer: Writer, owner: object, reduction: Reduction | undefined): Outcome {
  if (reduction instanceof PyObject) return saveObject(writer, owner, reduction);
  if (typeof reduction === 'string') return saveGlobal(writer, owner, parseName(reduction));
  if (!(reduction instanceof Hinted)) {
    throw new PicklingError('hook', `a reducer returned ${describe(reduction)}, not a PyObject or a name`);
  }
  if (reduction.value instanceof PyObject) return saveObject(writer, owner, reduction.value, reduction.hint);
  return writer.saveWrapped(owner, reduction.value, reduction.hint);
}

function saveGlobal(writer: Writer, owner: unknown, { module, name }: PyGlobal): Outcome {
  const index = writeGlobal(writer, module, name);
  if (index !== undefined) writer.memo.file(owner, index);
  return Outcome.Done;
}

function saveFloat(writer: Writer, { value }: PyFloat): Outcome {
  writeFloat(writer.out, writer.protocol, value);
  return Outcome.Done;
}

function saveBytes(writer: Writer, bytes: Uint8Array): Outcome {
  if (writer.protocol < 3) {
    const encoded =
      bytes.length > 0 ? new PyObject(ENCODE, true, [decodeLatin1(bytes), 'latin1']) : new PyObject(BYTES, true, []);
    return saveObject(writer, bytes, encoded);
  }
  writeBytes(writer.out, writer.protocol, bytes);
  writer.remember(bytes);
  return Outcome.Done;
}

function saveByteArray(writer: Writer, bytes: PyByteArray): Outcome {
  if (writer.protocol < 5)
    return saveObject(writer, bytes, new PyObject(BYTEARRAY, true, bytes.length > 0 ? [viewBytes(bytes)] : []));
  writer.out.counted(Op.BYTEARRAY8, 8, bytes);
  writer.remember(bytes);
  return Outcome.Done;
}

function savePython2String(writer: Writer, bytes: Py2String): Outcome {
  writePython2String(writer.out, writer.protocol, bytes);
  writer.remember(bytes);
  return Outcome.Done;
}

function saveBuffer(writer: Writer, buffer: PickleBuffer): Outcome {
  const { out, protocol, options } = writer;
  if (protocol < 5) throw new PicklingError('protocol', `a PickleBuffer needs protocol 5, not ${protocol}`);
  const bytes = buffer.raw();
  if (options.bufferCallback && options.bufferCallback(buffer) !== true) {
    out.op(Op.NEXT_BUFFER);
    if (buffer.readonly) out.op(Op.READONLY_BUFFER);
    return Outcome.Done;
  }
  if (buffer.readonly) writeBytes(out, protocol, bytes);
  else out.counted(Op.BYTEARRAY8, 8, bytes);
  writer.remember(buffer);
  return Outcome.Done;
}

function judge(writer: Writer, container: Map<unknown, unknown> | Set<unknown>): Keys {
  const areDistinct = container instanceof PyDict || container instanceof PySet;
  return judgeKeys([...container.keys()], areDistinct, (key) => {
    if (writer.scope.hasSingletons && writer.scope.nameOf(key)) return writer.scope.nameOf(key);
    if (Array.isArray(key)) return key;
    const own = Object.getPrototypeOf(key);
    const prototype = key instanceof Object ? own : (localPrototypeOf(own) ?? own);
    // Another realm's dict, Map or Set is as unhashable as a list.
    if (prototype !== own && prototype !== Uint8Array.prototype && SAVERS.has(prototype)) return [];
    const asKey = writer.scope.byPrototype(prototype)?.asKey;
    return asKey ? asKey(key) : key;
  });
}

/** For the containers that have no list to fall back on. */
function refuseUnhashable(writer: Writer, container: PyDict | PySet): void {
  if (judge(writer, container) === Keys.Unusable)
    throw new PicklingError('unhashable', `${describe(container)} has a key that Python can't hash`);
}

function saveMap(writer: Writer, map: Map<unknown, unknown>): Outcome {
  const items: unknown[] = new Array(map.size * 2);
  let index = 0;
  let hasPlainKeys = true;
  map.forEach((value, key) => {
    items[index++] = key;
    items[index++] = value;
    hasPlainKeys &&= isPlainKey(key);
  });
  const keys = hasPlainKeys ? Keys.Plain : judge(writer, map);
  if (keys === Keys.Unusable) {
    const pairs = Array.from(map, (entry) => tuple(...entry));
    return saveList(writer, map, pairs, 'js:Map');
  }
  // Without the hint it would be read as a PyDict or a plain object, if only until a hook inside it has been given it.
  const isMistakable = keys === Keys.ByValue || map.size === 0 || typeof items[0] === 'string';
  const needsHint = !(map instanceof PyDict) && (isMistakable || (writer.scope.hasClasses && items.some(isObject)));
  openDict(writer, map, needsHint ? 'js:Map' : undefined);
  return fill(writer, Kind.Entries, map, items);
}

function saveSet(writer: Writer, set: Set<unknown>): Outcome {
  const items = [...set];
  const keys = items.every(isPlainKey) ? Keys.Plain : judge(writer, set);
  if (keys === Keys.Unusable) return saveList(writer, set, items, 'js:Set');
  const hint = keys === Keys.ByValue && !(set instanceof PySet) ? 'js:Set' : undefined;
  if (writer.protocol < 4) return saveObject(writer, set, new PyObject(SET, true, [items]), hint);
  writer.out.op(Op.EMPTY_SET);
  writer.writeHint(hint);
  writer.remember(set);
  return fill(writer, Kind.Set, set, items);
}

function saveFrozenSet(writer: Writer, set: PyFrozenSet): Outcome {
  refuseUnhashable(writer, set);
  if (writer.protocol < 4) return saveObject(writer, set, new PyObject(FROZENSET, true, [[...set]]));
  writer.out.op(Op.MARK);
  const items = [...set];
  return writeImmutable(writer, Kind.FrozenSet, set, items, items.length, writer.memo.count, 0);
}
