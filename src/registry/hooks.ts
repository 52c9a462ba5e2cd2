import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Fields } from '../values/fields.js';
import type { PyObject } from '../values/object.js';

/** `[getState]()` returns what to save, in place of the object's own fields. */
export const getState: unique symbol = Symbol.for('picklekit.getState') as never;
/** `[setState](state)` restores the object from what was saved. */
export const setState: unique symbol = Symbol.for('picklekit.setState') as never;
/** `[getNewArgs]()` returns the arguments that `create`, or Python's `__new__`, gets. */
export const getNewArgs: unique symbol = Symbol.for('picklekit.getNewArgs') as never;
/** `[reduce](protocol)` returns a `PyObject` to write in place of the object, or the name of a global. */
export const reduce: unique symbol = Symbol.for('picklekit.reduce') as never;

/** Any class, also an abstract one. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** Arguments for `create` or `__new__`: positional ones, or both kinds. */
export type NewArgs = readonly unknown[] | { args?: readonly unknown[]; kwargs: Fields };

/** One step from an old shape of a class's state to a newer one. */
export interface Migration {
  /** The version that the step starts from; `null` for data saved before the class had a version. */
  from: unknown;
  to: unknown;
  /** Returns the new state. Annotate the parameter with the old shape. */
  up(state: Fields): object;
}

/**
 * A function of a state that is annotated as an interface or a tuple, which `Fields` does not match. Two signatures
 * that differ give a parameter no type, so one that is not annotated is still `Fields`.
 */
interface OfAnyShape {
  (state: never): object;
  <_>(state: never): object;
}

/** How the instances of a class are saved and restored. */
export interface ClassOptions<T = object> {
  /** Names that the class once had. They are read, never written. None by default. */
  aliases?: readonly string[];
  /** The current version: any value, compared by value. By default, the class has none. */
  version?: unknown;
  /** Where in the state the version is stored; `'_class_version'` by default. */
  versionKey?: string;
  /** The steps from each old version to the current one. None by default. */
  migrations?: readonly Migration[];
  /** Values for the fields that the state still lacks after the migrations. */
  defaults?(state: Fields): object;
  /** The exact fields of the state. Any other shape is an error, on dump and on load. By default, any fields. */
  fields?: readonly ((keyof T & string) | (string & {}))[];
  /** Validates the migrated state; what it returns is used. */
  schema?: StandardSchemaV1;
  /** Writes the state in the form that a Python class with `__slots__` needs. `false` by default. */
  slots?: boolean;
  /** Makes an instance, for classes with `#private` fields or a built-in base. By default, no constructor runs. */
  create?(args: readonly unknown[], kwargs: Fields): T;
  /** Returns what to save. By default, the object's own fields. */
  getState?(object: T): unknown;
  /** Restores the object from what was saved. By default, the state's entries become its fields. */
  setState?(object: T, state: unknown): void;
  /** Returns the arguments that `create`, or Python's `__new__`, gets. None by default. */
  getNewArgs?(object: T): NewArgs;
  /** Returns a `PyObject` to write in place of the object, or the name of a global. */
  reduce?(object: T, protocol: number): PyObject | string;
}

/** `ClassOptions` as `register` takes them, where an old state may be annotated with any type. */
export interface GivenOptions<T> extends Omit<ClassOptions<T>, 'migrations' | 'defaults'> {
  /** The steps from each old version to the current one. None by default. */
  migrations?: readonly (Migration | { from: unknown; to: unknown; up: OfAnyShape })[];
  /** Values for the fields that the state still lacks after the migrations. */
  defaults?: Migration['up'] | OfAnyShape;
}

export type Hooks = Pick<ClassOptions, 'create' | 'getState' | 'setState' | 'getNewArgs' | 'reduce'>;

const METHODS = { getState, setState, getNewArgs, reduce } as const;

type Method = (this: object, ...args: unknown[]) => never;

/** The hooks of a class. The nearest class that has a hook gives it, and its options come before its methods. */
export function resolveHooks(type: Class, optionsOf: (prototype: object) => Hooks | undefined): Hooks {
  const hooks: Hooks = {};
  for (let prototype = type.prototype; prototype; prototype = Object.getPrototypeOf(prototype)) {
    const options = optionsOf(prototype);
    hooks.create ??= options?.create;
    for (const name of Object.keys(METHODS) as (keyof typeof METHODS)[]) {
      const symbol = METHODS[name];
      const callMethod = (object: object, ...args: unknown[]): never =>
        (Reflect.get(object, symbol) as Method).apply(object, args);
      hooks[name] ??= (options?.[name] ?? (Object.hasOwn(prototype, symbol) ? callMethod : undefined)) as never;
    }
  }
  return hooks;
}
