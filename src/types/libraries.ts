// For the registries of libraries whose private layouts change from release to release. What they don't understand
// stays inert, so that no pickle fails to open because of them.

import type { Definition, ReadContext, Reduction } from '../registry/definition.js';
import { describe } from '../values/fields.js';
import { type PyGlobal, PyObject } from '../values/object.js';
import { LimitError, malformed, messageOf } from '../wire/errors.js';
import { builtins } from './builtins.js';

export type CallReader = (args: readonly unknown[], context: ReadContext, name: PyGlobal) => unknown;

export interface Writable {
  /** How Python makes the object. */
  toPython(): Reduction;
}

type ClassOf<T> = { readonly prototype: T };

/** For each object that waits for its state, the inert object that it turns into if it can't be decoded. */
export const waiting = /* @__PURE__ */ new WeakMap<object, PyObject>();

/** Why a library's registry left an object inert. */
export const reasonsNotDecoded = /* @__PURE__ */ new WeakMap<object, string>();

function writerOf<T extends Writable>(type: ClassOf<T>): Definition<T> {
  return { type, reduce: (object) => object.toPython() };
}

/** Lets `dumps` write a class with no `registry` option. No name is added, so reading stays as it was. */
export function makeWritable<T extends Writable>(type: ClassOf<T>): void {
  builtins().define([], writerOf(type));
}

/** What `read` gives, or else what `fallback` makes of its error. A limit that is passed stays an error. */
export function attempt<T, F = undefined>(
  context: ReadContext,
  read: () => T,
  fallback?: (error: unknown) => F,
): T | F {
  try {
    return read();
  } catch (error) {
    if (error instanceof LimitError) throw error;
    // An error is slow to make, and a few bytes of pickle can cause one.
    context.chargeWork(2000);
    return fallback?.(error) as F;
  }
}

/** Wraps the reader of a call, so that the call stays inert under `exact` or if its arguments are not understood. */
export function lenient(read: CallReader): CallReader {
  return (args, context, name) => {
    if (context.exact) return undefined;
    context.chargeBoth(100);
    return attempt(context, () => read(args, context, name));
  };
}

/**
 * A class whose instances are made empty and then given a state. Only the state tells whether one can be decoded,
 * and by then the memo holds it, so one that can't turns into a `PyObject` in place. The class has no `#private` fields.
 */
export function decodedFromState<T extends Writable & object>(
  type: ClassOf<T>,
  read: (source: PyObject, context: ReadContext) => T | undefined,
): Definition<T> {
  return {
    ...writerOf(type),
    needsBuild: true,
    create(args, context, name, kwargs) {
      if (context.exact || args.length > 0 || kwargs) return undefined;
      context.chargeBoth(400);
      const object = Object.create(type.prototype);
      waiting.set(object, new PyObject(name, false, args));
      return object;
    },
    build(object, state, context) {
      const source = waiting.get(object);
      if (!source) throw malformed(`${describe(object)} has its state already`);
      waiting.delete(object);
      source.state = state;
      const noteReason = (error: unknown): undefined => void reasonsNotDecoded.set(object, messageOf(error));
      const decoded = attempt(context, () => read(source, context), noteReason) ?? source;
      Object.assign(Object.setPrototypeOf(object, Object.getPrototypeOf(decoded)), decoded);
    },
  };
}
