// The two readings of a pickle. Both list the objects of registered classes and functions in the order in which the
// pickle makes them, so that the lists match.
import { createReader } from '../inspect/create-reader.js';
import type { LoadOptions } from '../read/options.js';
import type { Reader } from '../read/reader.js';
import type { Definition, ReadContext } from '../registry/definition.js';
import { nameKey, Registry } from '../registry/registry.js';
import { builtins } from '../types/builtins.js';
import { isTuple } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import type { Classes, Registered } from './classes.js';

/** An object in the natural reading. */
export interface Made {
  readonly object: unknown;
  readonly of: Registered;
  readonly args: readonly unknown[];
}

/** A state that the natural reading has put aside. */
export interface Saved {
  readonly object: object;
  readonly of: Registered;
  readonly state: unknown;
}

/** Whether a container is the state itself, or one of the two dicts that a class with `__slots__` saves. */
export function holdsFields(state: unknown, container: unknown): boolean {
  return isTuple(state) ? state.includes(container) : state === container;
}

export interface NaturalReading {
  readonly made: Made[];
  /** In the order of loading: what lies inside a state comes before it. */
  readonly saved: Map<object, Saved>;
  /** The current names of the classes that the pickle calls by an alias. */
  readonly renamed: Set<string>;
  /** How many bytes were read. */
  size: number;
  /** The reader's, for giving the states to their instances within its limits. */
  readonly context: ReadContext;
}

export interface ExactReading {
  readonly values: unknown[];
  readonly made: PyObject[];
  /** The `Map`s that JavaScript wrote as such. Any other stands for a dict. */
  readonly maps: Set<unknown>;
}

/** Reads one pickle, or with `sharedMemo` all of them, since those can't be taken apart. */
export class Readings {
  readonly #classes: Classes;
  readonly #options: LoadOptions;
  readonly #naturalRegistry: Registry;
  readonly #exactRegistry: Registry;
  #natural!: NaturalReading;
  #exact!: ExactReading;

  constructor(classes: Classes, options: LoadOptions) {
    this.#classes = classes;
    this.#options = options;
    this.#naturalRegistry = this.#registryOf((registered) => this.#deferring(registered));
    this.#exactRegistry = this.#registryOf((registered) => this.#inert(registered));
    this.#watchBuiltins(this.#exactRegistry);
  }

  /** As the program does. */
  load(bytes: Uint8Array): void {
    this.#readFrom(createReader(bytes, { ...this.#options, registry: this.#classes.registries }));
  }

  /** With natural values and real instances, whose states are put aside and not yet given to them. */
  naturally(bytes: Uint8Array): NaturalReading {
    const findClass = (module: string, name: string): undefined => {
      const registered = this.#classes.byName.get(nameKey(module, name));
      if (registered?.isAlias) this.#natural.renamed.add(String(registered.name));
    };
    const reader = createReader(bytes, { ...this.#options, registry: this.#naturalRegistry, findClass });
    this.#natural = { made: [], saved: new Map(), renamed: new Set(), size: 0, context: reader.context };
    this.#readFrom(reader);
    this.#natural.size = reader.position;
    return this.#natural;
  }

  /** With values that write back as they were, and a `PyObject` for each instance. */
  exactly(bytes: Uint8Array): ExactReading {
    this.#exact = { values: [], made: [], maps: new Set() };
    const options = { ...this.#options, registry: this.#exactRegistry, exact: true };
    const reader = createReader(bytes, options, { keepsPython2Strings: true });
    return { ...this.#exact, values: this.#readFrom(reader) };
  }

  #readFrom(reader: Reader): unknown[] {
    const values = [reader.readWhole()];
    while (this.#options.sharedMemo && !reader.isIdle) values.push(reader.readWhole());
    return values;
  }

  #registryOf(define: (registered: Registered) => Definition): Registry {
    const registry = new Registry();
    for (const [key, registered] of this.#classes.byName) {
      registry.define([key.replace('\n', ':')], define(registered));
    }
    for (const { extensionNames } of this.#classes.registries.toReversed()) {
      for (const [code, name] of extensionNames) registry.extensionNames.set(code, name);
    }
    return registry;
  }

  #deferring(of: Registered): Definition {
    const { call, create, build } = of.definition;
    const note = (object: unknown, args: readonly unknown[]): unknown => {
      this.#natural.made.push({ object, of, args });
      return object;
    };
    return {
      ...of.definition,
      isBare: false,
      call: call && ((args, ...rest) => note(call(args, ...rest), args)),
      create: create && ((args, ...rest) => note(create(args, ...rest), args)),
      build: build && ((object, state) => void this.#natural.saved.set(object, { object, of, state })),
    };
  }

  #inert({ name }: Registered): Definition {
    return {
      value: name,
      call: (args) => this.#note(PyObject.call(name, args)),
      create: (args, _context, _name, kwargs) => this.#note(PyObject.instance(name, { args, kwargs })),
    };
  }

  #note(object: PyObject): PyObject {
    this.#exact.made.push(object);
    return object;
  }

  #watchBuiltins(registry: Registry): void {
    const readMap = builtins().hints.get('js:Map');
    registry.hints.set('js:Map', (value, context) => {
      const map = readMap?.(value, context);
      this.#exact.maps.add(map);
      return map;
    });
    // At protocols 0 and 1 this makes the instances of a class with a built-in base, which it leaves inert here.
    const reconstructor = builtins().byName.get(nameKey('copyreg', '_reconstructor'));
    registry.define(['copyreg._reconstructor'], {
      call: (args, context, name) =>
        reconstructor?.call?.(args, context, name) ??
        (registry.names.has(args[0]) ? this.#note(PyObject.call(name, args)) : undefined),
    });
  }
}
