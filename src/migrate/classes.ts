import { realpath } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import type { Definition } from '../registry/definition.js';
import type { ClassOptions } from '../registry/hooks.js';
import { defaultRegistry, Registry } from '../registry/registry.js';
import { Scope } from '../registry/scope.js';
import { StateRules } from '../registry/versions.js';
import { builtins } from '../types/builtins.js';
import { flattenState } from '../values/attributes.js';
import { asFields, type Fields, isTuple, tuple } from '../values/fields.js';
import { PyGlobal } from '../values/object.js';
import { messageOf } from '../wire/errors.js';

/** A class, function or singleton under one of its names. */
export interface Registered {
  readonly definition: Definition;
  /** The name that is written, which for an alias is another. */
  readonly name: PyGlobal;
  readonly isAlias: boolean;
  readonly versions: Versions | undefined;
}

/** A state at its class's current version. */
export interface Upgrade {
  readonly state: unknown;
  /** The fields that come from the class and not from the old state: the version, and the defaults. */
  readonly supplied: readonly string[];
}

/** What the user's modules have registered. */
export class Classes {
  readonly registries: readonly Registry[];
  readonly scope: Scope;
  /** By `nameKey`. */
  readonly byName = new Map<string, Registered>();

  /** Runs the modules. They register on the default registry, or export registries of their own. */
  static async import(paths: readonly string[]): Promise<Classes> {
    const exported: unknown[] = [];
    for (const path of paths) {
      const module = await realpath(path)
        .then((real) => import(pathToFileURL(real).href))
        .catch((cause) => {
          throw new Error(`${path} can't be imported: ${messageOf(cause).replace(/ imported from .*/s, '')}`, {
            cause,
          });
        });
      exported.push(...Object.values(module).flat(), ...Object.values(asFields(module.default) ?? {}));
    }
    const classes = new Classes([...exported.filter((value) => value instanceof Registry), defaultRegistry]);
    if ([...classes.byName.values()].some(({ versions, isAlias }) => versions || isAlias)) return classes;
    throw new Error(
      `${paths.join(', ')} registers no class with a version or an alias; export its Registry if it makes one, ` +
        'and run the picklekit that it imports, as npx picklekit does',
    );
  }

  private constructor(registries: readonly Registry[]) {
    this.registries = registries;
    this.scope = new Scope(registries, builtins());
    for (const [key, definition] of registries.flatMap((registry) => [...registry.byName])) {
      if (definition.value === undefined || this.byName.has(key)) continue;
      const { options } = definition;
      const [module, attribute] = key.split('\n');
      const name = (options && this.scope.nameOf(definition.value)) ?? new PyGlobal(module, attribute);
      const versions = options && (options.version ?? null) !== null ? new Versions(String(name), options) : undefined;
      this.byName.set(key, { definition, name, isAlias: name.module !== module || name.name !== attribute, versions });
    }
  }
}

/** Takes the saved state of a class to its current version, and keeps the form in which it was saved. */
class Versions {
  readonly key: string;
  readonly #name: string;
  readonly #options: ClassOptions;

  constructor(name: string, options: ClassOptions) {
    this.key = options.versionKey ?? '_class_version';
    this.#name = name;
    this.#options = options;
  }

  /** Runs none of the user's code. A version with no way to the current one is a `VersionError`. */
  isOld(saved: unknown): boolean {
    const { version, migrations = [] } = this.#options;
    let isOld = false;
    const up = (): Fields => {
      isOld = true;
      return {};
    };
    const steps = migrations.map((migration) => ({ ...migration, up }));
    StateRules.of(this.#name, { version, versionKey: this.key, migrations: steps })?.restore(this.#flatten(saved));
    return isOld;
  }

  upgrade(saved: unknown): Upgrade {
    const flat = this.#flatten(saved);
    const supplied = [this.key];
    const defaults = (migrated: Fields): object => {
      const fields = this.#options.defaults?.(migrated) ?? {};
      supplied.push(...Object.keys(fields).filter((key) => !Object.hasOwn(migrated, key)));
      return fields;
    };
    // What a schema strips or converts is no part of a migration. It has its say when the result is loaded.
    const rules = StateRules.of(this.#name, { ...this.#options, defaults, schema: undefined }) as StateRules;
    const fields = this.#placeVersion(rules.stamp(rules.restore(flat)) as Fields, asFields(flat) ?? {});
    return { state: this.#inSavedForm(fields, saved, flat), supplied };
  }

  #inSavedForm(state: Fields, saved: unknown, flat: unknown): unknown {
    if (!isTuple(saved) || flat === saved) return this.#options.slots ? tuple(null, state) : state;
    // A class with `__slots__` saves a pair: its `__dict__`, and its slots.
    const attributes = asFields(saved[0]) ?? {};
    const part = (isAttribute: boolean): Fields | null => {
      const entries = Object.entries(state).filter(([key]) => Object.hasOwn(attributes, key) === isAttribute);
      return entries.length > 0 ? Object.fromEntries(entries) : null;
    };
    return tuple(part(true), part(false));
  }

  /** The state as reading gives it to the migrations. */
  #flatten(saved: unknown): unknown {
    const { setState, slots } = this.#options;
    return (setState && !slots ? asFields(saved) : flattenState(saved)) ?? saved;
  }

  /** The version comes last, unless it stood before other fields. */
  #placeVersion(state: Fields, old: Fields): Fields {
    const keys = Object.keys(old);
    const index = keys.indexOf(this.key);
    if (index < 0 || index === keys.length - 1) return state;
    const entries = Object.entries(state).filter(([key]) => key !== this.key);
    return Object.fromEntries(entries.toSpliced(index, 0, [this.key, state[this.key]]));
  }
}
