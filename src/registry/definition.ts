import type { Fields } from '../values/fields.js';
import type { Hinted, PyGlobal, PyObject } from '../values/object.js';
import type { ClassOptions } from './hooks.js';

/** What the reader offers a definition. */
export interface ReadContext {
  readonly exact: boolean;
  /** Whether a whole float has to be a `PyFloat`. */
  readonly keepsSpelling: boolean;
  /** Accounts for work, and for as many bytes of heap, before either is spent. */
  chargeBoth(bytes: number): void;
  /** Accounts for work alone, in bytes touched. Typed arrays are not on the heap, so they go here. */
  chargeWork(work: number): void;
  /** The bytes of `bytes`, a buffer or a Python 2 `str`, however that was decoded. They are not copied. */
  bytesOf(value: unknown): Uint8Array;
  /** The text of a `str`, also when `encoding: 'bytes'` left it undecoded. */
  textOf(value: unknown): string;
  /** A `Set`, `PySet` or `PyFrozenSet` of the items. */
  makeSet(items: readonly unknown[], frozen: boolean): Set<unknown>;
  /** Adds to an array or a `Set`, or sets alternating keys and values on a `Map`, within the limits. */
  fill(target: object, items: readonly unknown[]): void;
  /** A dict of keyword arguments as a plain object. */
  keywords(value: unknown): Fields;
  /** What a name stands for: a registered value, or else a `PyGlobal`. */
  resolve(module: string, name: string): unknown;
  /** The name that `resolve` gave this value for, if it did. */
  nameOf(type: unknown): PyGlobal | undefined;
  /** `type.__new__(type, *args, **kwargs)`. */
  instantiate(type: unknown, args: readonly unknown[], kwargs?: Fields): unknown;
}

/** What the writer offers a definition. */
export interface WriteContext {
  readonly protocol: number;
  /** Whether a `PickleBuffer` may be written. */
  readonly hasBuffers: boolean;
}

/** What to write in place of an object: how Python makes it, a global's name, or a value with a hint. */
export type Reduction = PyObject | string | Hinted;

/**
 * How one name is read and one class is written. Users' classes and the built-in types all come down to this.
 * `call` and `create` return `undefined` to leave the object an inert `PyObject`.
 */
export interface Definition<T = object> {
  /** The class whose instances `build` and `reduce` are for. */
  readonly type?: { readonly prototype: T };
  /** What the name stands for; without it, the name reads as a `PyGlobal`. */
  readonly value?: unknown;
  /** What a user's class was registered with, inherited hooks included. */
  readonly options?: ClassOptions;
  /** Whether the program's own code runs, which may keep what it is given. */
  readonly isUsers?: boolean;
  /** Whether `build` shows the state to the program's own code. */
  readonly keepsState?: boolean;
  /** Whether subclasses that are not registered are written the same way. */
  readonly coversSubclasses?: boolean;
  /** Whether an instance that gets no BUILD must still go through `build`, with its own fields as the state. */
  readonly needsBuild?: boolean;
  /** Whether the class's constructor ignores its arguments, so that only a state can tell its instances apart. */
  readonly dropsArguments?: boolean;
  /** Whether the name is only marked as known, so that a later registry may define it. */
  readonly isPlaceholder?: boolean;
  /** Whether a call that stays inert counts as an unknown name. */
  readonly isPartial?: boolean;
  /** Whether `create` without arguments runs no code, and `build` only defines the fields of a dict. */
  readonly isBare?: boolean;
  /** Whether `call`, given a few bytes after `leading` or else first, makes a value that keeps neither them nor the tuple. */
  borrowsBytes?(leading: unknown): boolean;
  /** The values of many such calls, whose bytes lie end to end; `undefined` to have them made one by one. It never throws about the data. */
  callEach?(leading: unknown, bytes: Uint8Array, context: ReadContext): readonly unknown[] | undefined;
  /** `Name(*args)`. */
  call?(args: readonly unknown[], context: ReadContext, name: PyGlobal): unknown;
  /** `Name.__new__(Name, *args, **kwargs)`. */
  create?(args: readonly unknown[], context: ReadContext, name: PyGlobal, kwargs?: Fields): unknown;
  /** BUILD. */
  build?(object: T, state: unknown, context: ReadContext): void;
  reduce?(object: T, context: WriteContext): Reduction;
  /** A value that Python finds equal to the object when it is a key; a list if Python can't hash it. */
  asKey?(object: T): unknown;
}

/** Turns the value beneath a hint into what was written. A value that the hint does not fit stays as it is. */
export type HintReader = (value: unknown, context: ReadContext) => unknown;
