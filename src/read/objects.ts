import type { Definition, ReadContext } from '../registry/definition.js';
import { type Class, resolveHooks } from '../registry/hooks.js';
import { defineGlobal, nameKey } from '../registry/registry.js';
import { Scope } from '../registry/scope.js';
import { ownFields } from '../registry/state.js';
import { defineUserClass } from '../registry/user-class.js';
import { asFields, describe, type Fields, isObject, isPlainObject } from '../values/fields.js';
import { PyGlobal, PyObject, type PyType } from '../values/object.js';
import { malformed, messageOf, type PickleError, quote, UnpicklingError } from '../wire/errors.js';
import { fromPython2 } from '../wire/python2-names.js';
import { decodeLatin1 } from '../wire/text.js';
import { BareClass } from './fast/bare-class.js';
import type { Machine } from './machine.js';
import { payloadOf } from './python2-strings.js';
import { Progress, Unbuilt } from './unbuilt.js';

const BYTES_PER_OBJECT = 96;

/** What a name turned out to mean. */
interface Resolved {
  readonly name: PyGlobal;
  readonly definition: Definition | undefined;
  readonly bare?: BareClass;
}

/** Runs the program's code, or a definition, so that whatever it throws arrives as an `UnpicklingError`. */
export function guarded<T>(what: string | PyGlobal, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw failure(what, cause);
  }
}

function failure(what: string | PyGlobal, cause: unknown): PickleError {
  // An error with an offset comes from some other pickle, which a hook was reading.
  if (cause instanceof UnpicklingError && cause.offset === undefined) return cause;
  return new UnpicklingError('hook', `${what} failed: ${messageOf(cause)}`, { cause });
}

/** Turns names into values, and makes and builds the objects that a pickle describes. */
export class Objects implements ReadContext {
  readonly exact: boolean;
  readonly keepsSpelling: boolean;
  readonly #machine: Machine;
  readonly #scope: Scope;
  readonly #byName = new Map<string, unknown>();
  /** Only what is in here can be called. */
  readonly #byValue = new Map<unknown, Resolved>();
  readonly #byPrototype = new Map<unknown, Resolved>();
  #programTurns = 0;
  #unbuilt: Unbuilt | undefined;
  /** Whether a constructor or a `create` hook could return a registered singleton. */
  #hasSingletons = false;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#scope = new Scope(machine.options.registry, machine.builtins);
    this.exact = machine.options.exact === true;
    this.keepsSpelling = machine.keepsSpelling;
  }

  /** Whether the pickle has named joblib's stand-in for an array. */
  get hasJoblibArrays(): boolean {
    return [...this.#byName.keys()].some((key) => key.endsWith('joblib.numpy_pickle\nNumpyArrayWrapper'));
  }

  get isLarge(): boolean {
    return this.#byName.size > 1000;
  }

  /** GLOBAL, STACK_GLOBAL and INST. */
  global(module: string, name: string): unknown {
    if (module === '' || name === '') throw malformed('a global has an empty name');
    const isPython2 = this.#machine.protocol < 3 && this.#machine.options.fixImports !== false;
    // A name that the program registered as it stands, such as `commands.Undo`, is not Python 2's.
    if (!isPython2 || this.#scope.byName(module, name)?.value) return this.resolve(module, name);
    return this.resolve(...fromPython2(module, name));
  }

  /** EXT1, EXT2 and EXT4. */
  extension(code: number): unknown {
    const global = this.#scope.extensionName(code);
    if (!global)
      throw new UnpicklingError('unknown-name', `extension code ${code} is not registered; see Registry.addExtension`);
    return this.resolve(global.module, global.name);
  }

  resolve(module: string, name: string): unknown {
    this.chargeWork(module.length + name.length);
    const key = nameKey(module, name);
    if (this.#byName.has(key)) return this.#byName.get(key);
    this.chargeBoth(BYTES_PER_OBJECT * 3 + key.length);
    const { findClass, unknown } = this.#machine.options;
    let global = new PyGlobal(module, name);
    let found = findClass && guarded('findClass', () => findClass(module, name));
    if (findClass) this.invalidateSetterCache();
    if (found instanceof PyGlobal) [global, found] = [found, undefined];
    const definition =
      found === undefined ? this.#scope.byName(global.module, global.name) : this.#defineFound(found, global);
    if (!definition && unknown === 'error' && !this.#scope.hasNested(module, name)) {
      throw new UnpicklingError('unknown-name', `${quote(String(global))} is not registered, and unknown is 'error'`);
    }
    const value = found !== undefined ? found : (definition?.value ?? global);
    this.#byName.set(key, value);
    const prototype = definition?.isUsers ? definition.type?.prototype : undefined;
    const resolved = {
      name: global,
      definition,
      bare: prototype && definition?.isBare ? new BareClass(prototype) : undefined,
    };
    this.#byValue.set(value, resolved);
    if (prototype) this.#byPrototype.set(prototype, resolved);
    if (definition?.isUsers) this.#hasSingletons = this.#scope.hasSingletons;
    if (value !== global) this.#machine.markForeign(value);
    return value;
  }

  /** The program has had a turn, in which it may have given a class a setter. */
  invalidateSetterCache(): void {
    this.#programTurns++;
  }

  #defineFound(found: unknown, name: PyGlobal): Definition {
    if (typeof found !== 'function' || !found.prototype) return defineGlobal(found);
    const registered = this.#scope.byPrototype(found.prototype);
    if (registered?.isUsers) return registered;
    const asClass = guarded(name, () => defineUnregistered(found as Class, String(name)));
    return { ...asClass, ...defineGlobal(found) };
  }

  nameOf(type: unknown): PyGlobal | undefined {
    return this.#byValue.get(type)?.name;
  }

  definitionOf(type: unknown): Definition | undefined {
    return this.#byValue.get(type)?.definition;
  }

  /** REDUCE. */
  call(type: unknown, args: readonly unknown[]): unknown {
    const resolved = this.#byValue.get(type);
    const definition = resolved?.definition;
    if (!definition?.call) return this.#inert(type, true, args, resolved);
    const { name } = resolved as Resolved;
    if (definition.isUsers) this.#handOver(args);
    let made: unknown;
    try {
      made = definition.call(args, this, name);
    } catch (cause) {
      throw failure(name, cause);
    }
    if (!definition.isUsers) return made === undefined ? this.#inert(type, true, args, resolved) : made;
    const hasLostArguments = args.length > 0 && definition.dropsArguments === true;
    if (definition.type) return this.#track(made as object, definition, hasLostArguments);
    this.#receive(made);
    return made;
  }

  /** Notes what a registered function has returned. */
  #receive(made: unknown): void {
    if (!isObject(made)) return;
    const definition = this.#scope.byPrototype(Object.getPrototypeOf(made));
    if (this.#scope.nameOf(made) || isPrototype(made)) this.#machine.markForeign(made);
    else if (!definition) this.#machine.sharing.receive(made);
    else if (!this.#machine.isForeign(made)) this.#track(made, definition, false);
  }

  /** NEWOBJ and NEWOBJ_EX. */
  instantiate(type: unknown, args: readonly unknown[], kwargs?: Fields): unknown {
    const resolved = this.#byValue.get(type);
    if (resolved?.bare && args.length === 0 && !kwargs) return Object.create(resolved.bare.prototype);
    const definition = resolved?.definition;
    if (definition?.create) {
      const { name } = resolved as Resolved;
      if (definition.isUsers) this.#handOver(kwargs ? [...args, kwargs] : args);
      try {
        const made = definition.create(args, this, name, kwargs);
        const hasLostArguments = args.length > 0 && definition.dropsArguments === true && !definition.options?.create;
        if (made !== undefined) return this.#track(made as object, definition, hasLostArguments);
      } catch (cause) {
        throw failure(name, cause);
      }
    }
    const object = this.#inert(type, false, args, resolved);
    if (kwargs && Object.keys(kwargs).length > 0) object.kwargs = kwargs;
    return object;
  }

  #inert(type: unknown, called: boolean, args: readonly unknown[], resolved: Resolved | undefined): PyObject {
    if (!(type instanceof PyGlobal || type instanceof PyObject)) {
      throw malformed(`${resolved?.name ?? describe(type)} is not ${called ? 'callable' : 'a class'}`);
    }
    const isUnknown = resolved && (!resolved.definition || resolved.definition.isPartial);
    if (isUnknown && this.#machine.options.unknown === 'error') {
      throw new UnpicklingError('unknown-name', `${quote(String(type))} is not registered, and unknown is 'error'`);
    }
    return new PyObject(type, called, args);
  }

  #handOver(args: readonly unknown[]): void {
    this.chargeWork(args.length * 8);
    this.#machine.handOver(args);
  }

  /** Notes an instance that a class's own code has made. */
  #track(object: object, definition: Definition, hasLostArguments: boolean): object {
    if (this.#hasSingletons && this.#scope.nameOf(object)) this.#machine.markForeign(object);
    else if (definition.needsBuild || hasLostArguments) {
      this.#unbuilt ??= new Unbuilt((instance, progress) => this.#finishWithoutState(instance, progress));
      this.#unbuilt.add(object, hasLostArguments ? Progress.LostArguments : Progress.AwaitsState);
    }
    return object;
  }

  /** Forgets an object that was dropped as soon as it was made, as CPython's second copy of one in its own arguments is. */
  discard(object: unknown): void {
    this.#unbuilt?.remove(object);
  }

  /** BUILD. */
  build(target: unknown, state: unknown): void {
    this.#machine.checkOwned(target);
    if (target instanceof PyObject) {
      // CPython sends the state twice for an object that its own arguments refer to.
      const merge = isPlainObject(target.state) && isPlainObject(state) && target.state !== state;
      target.state = merge ? { ...(target.state as Fields), ...state } : state;
      if (merge) this.chargeBoth(Object.keys(target.state as Fields).length * 32);
      return;
    }
    this.#unbuilt?.noteBuild(target);
    this.#applyState(target, state);
  }

  /** SETITEMS and the BUILD after it, in one step. Returns `false`, with nothing done, if the target needs more. */
  buildBare(target: unknown, stack: readonly unknown[], first: number, top: number): boolean {
    if (typeof target !== 'object' || target === null) return false;
    const builder = this.#byPrototype.get(Object.getPrototypeOf(target));
    if (!builder?.bare || this.#machine.isForeign(target)) return false;
    this.#unbuilt?.noteBuild(target);
    builder.bare.catchUp(this.#programTurns);
    try {
      return builder.bare.fill(target, !this.#machine.hasHandedOver, stack, first, top);
    } catch (cause) {
      throw failure(`restoring ${builder.name}`, cause);
    }
  }

  #finishWithoutState(instance: object, progress: Progress): void {
    if (progress === Progress.LostArguments) {
      const { name } = this.#builderOf(instance);
      const problem = `${name} was saved as arguments, as an enum member or a namedtuple is, and its class takes none`;
      throw new UnpicklingError('state', problem, { advice: 'give its constructor parameters for them' });
    }
    this.#applyState(instance, ownFields(instance) ?? {});
  }

  #applyState(target: unknown, state: unknown): void {
    const { name, definition } = this.#builderOf(target);
    if (!definition?.build) throw malformed(`${describe(target)} takes no state`);
    if (this.#machine.isOpenTuple(state)) Object.freeze(state);
    if (definition.keepsState) this.#machine.handOver(state);
    try {
      definition.build(target as object, state, this);
    } catch (cause) {
      throw failure(`restoring ${name}`, cause);
    }
  }

  #builderOf(target: unknown): Partial<Resolved> {
    if (typeof target !== 'object' || target === null || target instanceof PyGlobal) return {};
    const prototype = Object.getPrototypeOf(target);
    let builder = this.#byPrototype.get(prototype);
    if (builder) return builder;
    const type: Class = prototype?.constructor ?? Object;
    const name = this.#scope.nameOf(type) ?? new PyGlobal('javascript', type.name);
    let definition = this.#scope.byPrototype(prototype);
    if (!definition) {
      // Anything else that takes a state was made by a registered function.
      const isOurs =
        Array.isArray(target) || ArrayBuffer.isView(target) || target instanceof Map || target instanceof Set;
      if (isOurs || (isPlainObject(target) && !this.#machine.sharing.isHeld(target))) return {};
      definition = guarded(name, () => defineUnregistered(type, type.name));
    }
    builder = { name, definition };
    if (!isPlainObject(target)) this.#byPrototype.set(prototype, builder);
    return builder;
  }

  /** A call of an unknown function with an object and its state, whose result is dropped, is how a state setter looks. */
  noteDropped(dropped: unknown, top: unknown): void {
    if (!(dropped instanceof PyObject && dropped.called && dropped.args.length === 2 && dropped.args[0] === top))
      return;
    // An object that came up in its own arguments is dropped too, but CPython memoizes those, and no setter's.
    const { dense, length } = this.#machine.memo;
    if (!isObject(top) || dense[length - 1] === dropped.args) return;
    if (!(top instanceof PyObject)) {
      throw new UnpicklingError(
        'unknown-name',
        `the state of ${describe(top)} is set by ${dropped.type}, which is not registered`,
      );
    }
    if (top.state !== undefined) return;
    this.#machine.checkOwned(top);
    top.state = dropped.args[1];
    top.stateSetter = dropped.type as PyType;
  }

  /** What a hint makes of the value beneath it. */
  applyHint(hint: string, value: unknown): unknown {
    const reader = this.#scope.hint(hint);
    if (!reader || (isObject(value) && this.#machine.isForeign(value))) return value;
    const converted = guarded(`the hint ${hint}`, () => reader(value, this));
    if (converted !== value) this.#machine.containers.noteHinted(converted);
    return converted;
  }

  /** STOP: an instance that got no state still has to meet its class's rules. */
  finish(): void {
    this.#unbuilt?.finish();
  }

  keywords(value: unknown): Fields {
    const kwargs = asFields(value);
    if (!kwargs) throw malformed(`keyword arguments are ${describe(value)}, not a dict with string keys`);
    this.chargeWork(Object.keys(kwargs).length * 32);
    return kwargs;
  }

  chargeBoth(bytes: number): void {
    this.#machine.budget.chargeBoth(bytes);
  }

  chargeWork(work: number): void {
    this.#machine.budget.chargeWork(work);
  }

  bytesOf(value: unknown): Uint8Array {
    if (typeof value === 'string') this.chargeWork(value.length);
    return this.#machine.python2Strings?.claim(value) ?? payloadOf(value);
  }

  textOf(value: unknown): string {
    if (typeof value === 'string') return value;
    if (!(value instanceof Uint8Array)) throw malformed(`expected a string, found ${describe(value)}`);
    this.chargeBoth(value.length);
    return decodeLatin1(value);
  }

  makeSet(items: readonly unknown[], frozen: boolean): Set<unknown> {
    return this.#machine.containers.makeSet(items, frozen);
  }

  fill(target: object, items: readonly unknown[]): void {
    this.chargeWork(items.length * 32);
    const { containers } = this.#machine;
    if (target instanceof Map) containers.setItems(target, items, 0, items.length);
    else if (target instanceof Set) containers.addItems(target, items, 0, items.length);
    else {
      this.#machine.budget.chargeMemory(items.length * 12);
      containers.append(target, items, 0, items.length);
    }
  }
}

/** A registered function that looks up a property can be led to one. */
function isPrototype(value: unknown): boolean {
  return isObject(value) && Object.hasOwn(value, 'constructor') && value.constructor?.prototype === value;
}

/** A class that the program gave through `findClass` or a registered function: it has its methods as hooks, and no options. */
function defineUnregistered(type: Class, name: string): Definition {
  const hooks = resolveHooks(type, () => undefined);
  // An empty class from `findClass` is a usual way to pass over objects.
  return { ...defineUserClass(type, name, {}, hooks), dropsArguments: false };
}
