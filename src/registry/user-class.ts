// Turns a class and its options into a definition.

import { flattenState } from '../values/attributes.js';
import { asFields, describe, type Fields, isObject, tuple } from '../values/fields.js';
import { FieldsOf, PyObject, parseName } from '../values/object.js';
import { UnpicklingError } from '../wire/errors.js';
import { takesNoArguments, usesPrivateFields } from './class-source.js';
import type { Definition } from './definition.js';
import type { Class, ClassOptions, Hooks, NewArgs } from './hooks.js';
import { assignState, decodeKeys, errorFields, ownFields } from './state.js';
import { StateRules } from './versions.js';

/** Built-in classes whose instances only their own constructor can make. */
const CARRIED_BASES = [Array, Map, Set, Error];
const OPAQUE_BASES = [
  Date,
  RegExp,
  ArrayBuffer,
  DataView,
  Promise,
  WeakMap,
  WeakSet,
  Number,
  String,
  Object.getPrototypeOf(Uint8Array),
];

export function defineUserClass(type: Class, name: string, options: ClassOptions, hooks: Hooks): Definition {
  const rules = StateRules.of(name, options);
  const base = CARRIED_BASES.find((candidate) => type.prototype instanceof candidate);
  const hasHiddenState = usesPrivateFields(type) || OPAQUE_BASES.some((opaque) => type.prototype instanceof opaque);
  if (hasHiddenState && !(hooks.getState || hooks.getNewArgs || hooks.reduce || hooks.create || hooks.setState)) {
    throw new TypeError(
      `${name} keeps state in #private fields or a built-in base, which would be lost; give it getState and setState hooks`,
    );
  }
  const isPlain = !(hooks.getState || rules || base || options.slots);
  const construct = (args: readonly unknown[]): object => Reflect.construct(type, args);

  function create(args: readonly unknown[], kwargs: Fields | undefined): object {
    if (hooks.create) return adopt(type, hooks.create(args, kwargs ?? {}));
    if (kwargs && Object.keys(kwargs).length > 0) {
      throw new UnpicklingError('state', `${name} was saved with keyword arguments; give it a create hook`);
    }
    const isMessage = base === Error && args.length < 2 && !hooks.getNewArgs;
    if (isMessage && !hasHiddenState) return Reflect.construct(Error, args, type);
    if (args.length > 0 || hasHiddenState) return construct(args);
    return base ? Reflect.construct(base, [], type) : Object.create(type.prototype);
  }

  function stateOf(object: object): unknown {
    if (isPlain) return new FieldsOf(object);
    if (hooks.getState) return hooks.getState(object);
    return object instanceof Error ? errorFields(object) : ownFields(object);
  }

  function seal(state: unknown): unknown {
    const stamped = rules ? rules.stamp(state) : state;
    return options.slots && stamped !== undefined ? tuple(null, stamped) : stamped;
  }

  return {
    type,
    value: type,
    isUsers: true,
    options: { ...options, ...hooks },
    keepsState: Boolean(hooks.setState || options.migrations || options.schema),
    needsBuild: rules !== undefined,
    dropsArguments: !(hooks.getNewArgs || hooks.reduce) && takesNoArguments(type),
    isBare: !(hooks.create || hooks.setState || rules || base || hasHiddenState),
    call: construct,
    create: (args, _context, _name, kwargs) => create(args, kwargs),
    build(object, saved, context) {
      const flat = hooks.setState && !options.slots ? asFields(saved) : flattenState(saved);
      const state = rules ? rules.restore(flat ?? decodeKeys(saved, context) ?? saved) : (flat ?? saved);
      if (hooks.setState) hooks.setState(object, state);
      else assignState(object, state, context);
    },
    reduce(object, { protocol }) {
      const reduction = hooks.reduce
        ? hooks.reduce(object, protocol)
        : describeInstance(type, object, hooks.getNewArgs?.(object));
      if (!(reduction instanceof PyObject)) return reduction;
      if (hooks.reduce && options.version === undefined) return reduction;
      const state = seal(hooks.reduce ? reduction.state : stateOf(object));
      const sealed = hooks.reduce ? Object.assign(PyObject.call(type), reduction) : reduction;
      sealed.state = state;
      return sealed;
    },
  };
}

/** What `create` returned, as an instance of the class: a hook that is inherited makes its own class's. */
function adopt(type: Class, made: unknown): object {
  if (made instanceof type) return made;
  if (isObject(made) && Object.prototype.isPrototypeOf.call(Object.getPrototypeOf(made), type.prototype)) {
    return Object.setPrototypeOf(made, type.prototype);
  }
  throw new TypeError(`create returned ${describe(made)}, not an instance of ${type.name}`);
}

const NO_ARGS: readonly unknown[] = /* @__PURE__ */ Object.freeze([]);

/** How Python makes the instance, without its state. */
function describeInstance(type: Class, object: object, newArgs: NewArgs | undefined): PyObject {
  if (object instanceof Set && !newArgs) {
    // Pickle has no opcode that adds to a subclass of set on every protocol.
    return PyObject.call('copyreg._reconstructor', [type, parseName('builtins.set'), [...object]]);
  }
  const instance = new PyObject(type, false, NO_ARGS);
  if (Array.isArray(newArgs)) instance.args = newArgs;
  else if (newArgs !== undefined) {
    const { args = NO_ARGS, kwargs } = newArgs as Exclude<NewArgs, readonly unknown[]>;
    if (!asFields(kwargs)) throw new TypeError('getNewArgs must return an array, or { args, kwargs }');
    Object.assign(instance, { args, kwargs });
  } else if (object instanceof Error) instance.args = [object.message];
  if (Array.isArray(object) || object instanceof Set) instance.items = Array.from(object);
  else if (object instanceof Map) instance.entries = [...object];
  return instance;
}
