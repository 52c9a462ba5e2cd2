import { asFields, defineField, describe, type Fields, isObject } from '../values/fields.js';
import { unwrapFloat } from '../values/float.js';
import { spell } from '../values/keys.js';
import { Printable } from '../values/printable.js';
import { PicklingError, UnpicklingError, VersionError } from '../wire/errors.js';
import type { ClassOptions, Migration } from './hooks.js';
import { validate } from './schema.js';

/** Whether a saved version is the one that the program wrote down. The depth is bounded by the program's. */
function isVersion(known: unknown, found: unknown): boolean {
  if (Array.isArray(known)) {
    return Array.isArray(found) && known.length === found.length && known.every((part, i) => isVersion(part, found[i]));
  }
  const knownFields = asFields(known);
  if (!knownFields) return isSameValue(unwrapFloat(known), unwrapFloat(found));
  const foundFields = asFields(found);
  const keys = Object.keys(knownFields);
  if (!foundFields || keys.length !== Object.keys(foundFields).length) return false;
  return keys.every((key) => isVersion(knownFields[key], foundFields[key]));
}

function isSameValue(known: unknown, found: unknown): boolean {
  if (!isObject(known) || !isObject(found)) return known === found;
  return known.constructor === found.constructor && spell(known.valueOf()) === spell(found.valueOf());
}

function showVersion(version: unknown, depth = 0): string {
  if (typeof version === 'string') return JSON.stringify(version.slice(0, 80));
  if (!isObject(version) || version instanceof Printable) return String(version).slice(0, 80);
  const fields = Array.isArray(version) ? version : asFields(version);
  if (!fields || depth > 1) return describe(version);
  const parts = Object.entries(fields).slice(0, 8);
  if (Array.isArray(version)) return `[${parts.map(([, part]) => showVersion(part, depth + 1)).join(', ')}]`;
  return `{ ${parts.map(([key, part]) => `${key.slice(0, 80)}: ${showVersion(part, depth + 1)}`).join(', ')} }`;
}

/** The rules that a class sets for its state: version, migrations, defaults, fields and schema. */
export class StateRules {
  readonly #name: string;
  readonly #options: ClassOptions;
  readonly #version: unknown;
  readonly #versionKey: string;
  readonly #migrations: readonly Migration[];

  /** The rules of these options, or `undefined` if they set none. */
  static of(name: string, options: ClassOptions): StateRules | undefined {
    const { version, migrations, defaults, fields, schema } = options;
    const isRuled = [version, migrations, defaults, fields, schema].some((rule) => rule !== undefined);
    return isRuled ? new StateRules(name, options) : undefined;
  }

  private constructor(name: string, options: ClassOptions) {
    this.#name = name;
    this.#options = options;
    this.#version = options.version ?? null;
    this.#versionKey = options.versionKey ?? '_class_version';
    this.#migrations = options.migrations ?? [];
    for (const migration of this.#migrations) this.#checkChain(migration);
  }

  #checkChain(first: Migration): void {
    const refuse = (problem: string): never => {
      throw new TypeError(`${this.#name}: the migration from ${showVersion(first.from)} ${problem}`);
    };
    if (this.#version === null) refuse('needs the class to have a version');
    if (first.from === undefined || typeof first.up !== 'function') refuse('needs `from`, `to` and an `up` function');
    if (isVersion(this.#version, first.from)) refuse('starts at the current version');
    if (this.#stepFrom(first.from) !== first) refuse('is given twice');
    let step: Migration | undefined = first;
    for (let taken = 0; !isVersion(this.#version, step.to); taken++) {
      step = this.#stepFrom(step.to);
      if (!step || taken > this.#migrations.length) {
        refuse(`never reaches version ${showVersion(this.#version)}`);
        return;
      }
    }
  }

  #stepFrom(version: unknown): Migration | undefined {
    return this.#migrations.find(({ from }) => isVersion(from, version));
  }

  /** The state to write: checked, and with the version in it. */
  stamp(state: unknown): unknown {
    if (this.#version === null && !this.#options.fields) return state;
    const fields = asFields(state ?? {});
    if (!fields)
      throw new PicklingError('state', `the state of ${this.#name} must be a plain object, not ${describe(state)}`);
    const { [this.#versionKey]: own, ...rest } = fields;
    const problem = this.#shapeProblem(fields);
    if (problem) throw new PicklingError('fields', problem);
    if (this.#version === null) return fields;
    if (own !== undefined && !isVersion(this.#version, own)) {
      const clash = `its field ${this.#versionKey} holds ${showVersion(own)}, and the version goes there`;
      throw new PicklingError('state', `${this.#name} can't be written: ${clash}`);
    }
    defineField(rest, this.#versionKey, this.#version);
    return rest;
  }

  /** The saved state, brought up to date and checked. */
  restore(saved: unknown): unknown {
    const { defaults, fields, schema } = this.#options;
    let state = this.#version === null ? saved : this.#migrate(saved);
    if (defaults || fields || this.#version !== null) {
      const current = asFields(state);
      if (!current)
        throw new UnpicklingError('state', `the state of ${this.#name} must be a dict, not ${describe(state)}`);
      let filled = defaults ? withDefaults(current, defaults(current)) : current;
      if (this.#version !== null && fields?.includes(this.#versionKey))
        filled = { ...filled, [this.#versionKey]: this.#version };
      const problem = this.#shapeProblem(filled);
      if (problem) throw new UnpicklingError('fields', problem);
      state = filled;
    }
    return schema ? validate(schema, state, `the state of ${this.#name}`) : state;
  }

  #migrate(saved: unknown): unknown {
    let state = saved;
    let version: unknown = null;
    const fields = asFields(saved);
    if (fields) {
      // A copy, since a migration may change its argument and the pickle may share it.
      const { [this.#versionKey]: found, ...rest } = fields;
      version = Object.hasOwn(fields, this.#versionKey) ? (unwrapFloat(found) ?? null) : null;
      state = rest;
    }
    while (!isVersion(this.#version, version)) {
      const step = this.#stepFrom(version);
      if (!step) throw this.#versionError(version);
      state = step.up(state as Fields);
      if (!isObject(state) || state instanceof Promise) {
        throw new TypeError(
          `the migration from ${showVersion(step.from)} returned ${describe(state)}, not the new state`,
        );
      }
      version = step.to;
    }
    return state;
  }

  #versionError(found: unknown): VersionError {
    const saved = found === null ? 'without a version' : `as version ${showVersion(found)}`;
    const message = `${this.#name} was saved ${saved}, and no migration leads from there to version ${showVersion(this.#version)}`;
    return new VersionError(message, this.#name, found, this.#version);
  }

  #shapeProblem(state: Fields): string | undefined {
    const { fields } = this.#options;
    if (!fields) return undefined;
    const missing = fields.filter((field) => !Object.hasOwn(state, field));
    const extra = Object.keys(state).filter((key) => !fields.includes(key) && key !== this.#versionKey);
    if (missing.length + extra.length === 0) return undefined;
    const list = (label: string, keys: readonly string[]): string[] =>
      keys.length > 0 ? [`${label} ${keys.slice(0, 10).join(', ')}`] : [];
    const differences = [...list('lacks', missing), ...list('has the unlisted', extra)].join(' and ');
    return `the state of ${this.#name} ${differences}; if the class has changed, raise its version and add a migration`;
  }
}

function withDefaults(state: Fields, defaults: object): Fields {
  const filled = { ...state };
  for (const [key, value] of Object.entries(defaults)) {
    if (!Object.hasOwn(filled, key)) defineField(filled, key, value);
  }
  return filled;
}
