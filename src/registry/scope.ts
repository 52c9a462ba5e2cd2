import type { PyGlobal } from '../values/object.js';
import type { Definition, HintReader } from './definition.js';
import { defaultRegistry, nameKey, Registry } from './registry.js';

/** The `registry` option. */
export type Registries = Registry | readonly Registry[];

/** The registries that an option stands for. */
export function listRegistries(option: Registries | undefined): readonly Registry[] {
  if (option === undefined || option === null) return [defaultRegistry];
  const registries: readonly Registry[] = Array.isArray(option) ? option : [option];
  if (!registries.every((registry) => registry instanceof Registry)) {
    const isModule = registries.some((given) => Object.values(given ?? {}).some((part) => part instanceof Registry));
    const advice = isModule ? ', not the module that exports one' : '';
    throw new TypeError(`the registry option takes a Registry or a list of them${advice}`);
  }
  return registries;
}

/** The registries of one reader or writer, asked in order. The built-in types come last. */
export class Scope {
  readonly #registries: readonly Registry[];

  constructor(option: Registries | undefined, builtins: Registry) {
    this.#registries = option === undefined ? [defaultRegistry, builtins] : [...listRegistries(option), builtins];
  }

  #first<T>(ask: (registry: Registry) => T | undefined): T | undefined {
    for (const registry of this.#registries) {
      const answer = ask(registry);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  byName(module: string, name: string): Definition | undefined {
    const key = nameKey(module, name);
    const found = this.#registries.map((registry) => registry.byName.get(key));
    return found.find((definition) => definition && !definition.isPlaceholder) ?? found.find(Boolean);
  }

  /** Whether a registered name lies inside this one, as `Outer.Inner` does in `Outer`. */
  hasNested(module: string, name: string): boolean {
    const prefix = nameKey(module, `${name}.`);
    return this.#registries.some((registry) => [...registry.byName.keys()].some((key) => key.startsWith(prefix)));
  }

  byPrototype(prototype: unknown): Definition | undefined {
    return this.#first((registry) => registry.byPrototype.get(prototype));
  }

  nameOf(value: unknown): PyGlobal | undefined {
    return this.#first((registry) => registry.names.get(value));
  }

  /** Whether any object is registered as a singleton, so that the writer must look each object up. */
  get hasSingletons(): boolean {
    return this.#registries.some((registry) => registry.singletonCount > 0);
  }

  /** Whether any class is registered besides the built-in ones. */
  get hasClasses(): boolean {
    return this.#registries.findIndex((registry) => registry.byPrototype.size > 0) < this.#registries.length - 1;
  }

  extensionName(code: number): PyGlobal | undefined {
    return this.#first((registry) => registry.extensionNames.get(code));
  }

  extensionCode(module: string, name: string): number | undefined {
    return this.#first((registry) => registry.extensionCodes.get(nameKey(module, name)));
  }

  hint(hint: string): HintReader | undefined {
    return this.#first((registry) => registry.hints.get(hint));
  }
}
