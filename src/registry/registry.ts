import { isObject } from '../values/fields.js';
import { type PyGlobal, parseName } from '../values/object.js';
import { checkOptionNames } from '../wire/option-names.js';
import type { Definition, HintReader } from './definition.js';
import { type ClassOptions, type GivenOptions, type Hooks, resolveHooks } from './hooks.js';
import { defineUserClass } from './user-class.js';

/** The key under which a name is filed. Python's names hold no line breaks. */
export function nameKey(module: string, name: string): string {
  return `${module}\n${name}`;
}

/** Ties Python's names to JavaScript's classes, functions and singletons. Only what is here ever runs. */
export class Registry {
  /** @internal */
  readonly byName = new Map<string, Definition>();
  /** @internal */
  readonly byPrototype = new Map<unknown, Definition>();
  /** @internal The names under which classes, functions and singletons are written. */
  readonly names = new Map<unknown, PyGlobal>();
  /** @internal */
  readonly extensionNames = new Map<number, PyGlobal>();
  /** @internal */
  readonly extensionCodes = new Map<string, number>();
  /** @internal */
  readonly hints = new Map<string, HintReader>();
  /** @internal */
  singletonCount = 0;
  readonly #givenHooks = new Map<object, Hooks>();

  /** Lets a class's instances be saved and restored under a Python name such as `'bank.Account'`. Returns the class. */
  register<C extends NewableFunction>(type: C, name: string, options: GivenOptions<C['prototype']> = {}): C {
    if (typeof type !== 'function' || !isObject(type.prototype)) {
      throw new TypeError('register takes a class; registerGlobal takes functions and singletons');
    }
    checkOptionNames(options, 'register');
    const given = options as ClassOptions;
    const hooks = resolveHooks(type as never, (level) =>
      level === type.prototype ? given : this.#givenHooks.get(level),
    );
    this.define([name, ...(options.aliases ?? [])], defineUserClass(type as never, name, given, hooks));
    this.#givenHooks.set(type.prototype, given);
    return type;
  }

  /** Lets a function or a singleton be saved by name. A pickle may call such a function. Returns the value. */
  registerGlobal<T extends object | symbol>(value: T, name: string): T {
    if (!isObject(value) && typeof value !== 'symbol') {
      throw new TypeError('registerGlobal takes a function, an object or a symbol');
    }
    this.define([name], defineGlobal(value));
    return value;
  }

  /** Gives a name a short code for the EXT opcodes, as `copyreg.add_extension` does. */
  addExtension(name: string, code: number): void {
    if (!Number.isInteger(code) || code < 1 || code > 0x7fffffff) {
      throw new RangeError('an extension code is an integer from 1 to 2147483647');
    }
    const global = parseName(name);
    const key = nameKey(global.module, global.name);
    if (this.extensionCodes.get(key) === code) return;
    if (this.extensionCodes.has(key)) throw new TypeError(`${name} has another extension code already`);
    if (this.extensionNames.has(code))
      throw new TypeError(`extension code ${code} is taken by ${this.extensionNames.get(code)}`);
    this.extensionNames.set(code, global);
    this.extensionCodes.set(key, code);
  }

  /** @internal Files a definition under its names, of which the first is the one that is written. */
  define<T>(names: readonly string[], definition: Definition<T>): void {
    const globals = names.map(parseName);
    for (const global of globals) {
      const taken = this.byName.get(nameKey(global.module, global.name));
      if (taken && taken.value !== definition.value)
        throw new TypeError(`${global} is registered already, as something else`);
    }
    for (const { module, name } of globals) this.byName.set(nameKey(module, name), definition as Definition);
    if (definition.type) this.byPrototype.set(definition.type.prototype, definition as Definition);
    if (typeof definition.value === 'object') this.singletonCount++;
    const named = definition.value ?? definition.type;
    if (named && globals.length > 0) this.names.set(named, globals[0]);
  }
}

/** The definition of a function or singleton that the program vouches for. */
export function defineGlobal(value: unknown): Definition {
  if (typeof value !== 'function') return { value };
  const isClass = /^class\b/.test(Function.prototype.toString.call(value));
  return { value, isUsers: true, call: (args) => (isClass ? Reflect.construct(value, args) : value(...args)) };
}

/** Where `register` files its classes. A `registry` option replaces it, so list it to keep them: `[defaultRegistry, pandas]`. */
export const defaultRegistry = /* @__PURE__ */ new Registry();

/**
 * Lets a class's instances be saved and restored under a Python name. It files the class in `defaultRegistry`, and
 * returns it.
 *
 * @example
 * register(Account, 'bank.Account', {
 *   version: 2,
 *   migrations: [{ from: null, to: 2, up: (old: { cents: number }) => ({ amount: old.cents / 100 }) }],
 * });
 * @throws `TypeError` if the name is taken, the migrations don't reach `version`, or `#private` fields have no hooks.
 */
export function register<C extends NewableFunction>(type: C, name: string, options?: GivenOptions<C['prototype']>): C {
  return defaultRegistry.register(type, name, options);
}

/**
 * Lets a function or a singleton be saved by name, in `defaultRegistry`, and returns it. A pickle may call such a
 * function with any arguments.
 *
 * @example
 * const MISSING = registerGlobal(Symbol('missing'), 'app.MISSING');
 * @throws `TypeError` if the name is taken.
 */
export function registerGlobal<T extends object | symbol>(value: T, name: string): T {
  return defaultRegistry.registerGlobal(value, name);
}

/** `register` as a standard class decorator. `registry` chooses another registry than the default one. */
export function picklable<C extends NewableFunction>(
  name: string,
  options: GivenOptions<C['prototype']> & { registry?: Registry } = {},
): (type: C, context?: ClassDecoratorContext) => void {
  return (type) => {
    (options.registry ?? defaultRegistry).register(type, name, options);
  };
}
