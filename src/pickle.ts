// Reading and writing, joined with the built-in types.

import { Feeder } from './read/feeder.js';
import { Machine } from './read/machine.js';
import type { LoadOptions } from './read/options.js';
import { builtins } from './types/builtins.js';
import { describe, isObject } from './values/fields.js';
import { type BytesLike, isBytesLike, viewBytes } from './wire/bytes.js';
import { UnpicklingError } from './wire/errors.js';
import { checkOptionNames } from './wire/option-names.js';
import type { DumpOptions, Sink } from './write/options.js';
import { Writer } from './write/writer.js';

/** Where a pickle is read from, a piece at a time. */
export interface Source {
  /** Returns up to `size` bytes; none, `null` or `undefined` at the end. */
  read(size: number): BytesLike | null | undefined;
}

/** A declared length is never asked for at once, so that a false one costs nothing. */
const LARGEST_READ = 1 << 22;
const NO_OPTIONS = {};

/** The input as a plain `Uint8Array`, or an error that says what was passed instead. */
export function inputBytes(data: unknown): Uint8Array {
  if (isBytesLike(data)) {
    try {
      return viewBytes(data);
    } catch (cause) {
      throw new UnpicklingError('input', 'the bytes have been transferred elsewhere', { cause });
    }
  }
  const advice = typeof data === 'string' ? '; read the file with no encoding, or use getBuffer or arrayBuffer()' : '';
  throw Object.assign(new UnpicklingError('input', `a pickle is bytes, not ${describe(data)}${advice}`), { offset: 0 });
}

/** A reader with the built-in types. */
export function createMachine(bytes: Uint8Array, options: LoadOptions): Machine {
  return new Machine(bytes, options, builtins());
}

/** An async function that returned such a value would call its `then`, which a pickle must not bring about. */
export function refuseThenable<T>(value: T): T {
  if (!isObject(value) || typeof (value as { then?: unknown }).then !== 'function') return value;
  throw new UnpicklingError(
    'thenable',
    'the value has a callable `then`, which a promise would call; read it with loads',
  );
}

/** Reads a pickle. Bytes after its end are ignored. */
export function loads<Output = unknown>(data: BytesLike, options?: LoadOptions<Output>): NoInfer<Output> {
  checkOptionNames(options, 'loads');
  const machine = createMachine(inputBytes(data), options ?? NO_OPTIONS);
  machine.keepsInput = true;
  const value = machine.readWhole();
  machine.memo.release();
  return value as Output;
}

/** Reads pickles laid end to end, one as each is asked for. */
export function loadAll<Output = unknown>(
  data: BytesLike,
  options?: LoadOptions<Output>,
): Generator<NoInfer<Output>, void> {
  checkOptionNames(options, 'loadAll');
  return readEach(createMachine(inputBytes(data), options ?? NO_OPTIONS)) as Generator<Output, void>;
}

/** The pickles that are left in a machine's input. */
export function* readEach(machine: Machine): Generator<unknown, void> {
  while (!machine.isIdle) {
    yield machine.readWhole();
    if (!machine.options.sharedMemo) machine.clearMemo();
  }
}

/** Reads one pickle from a source, and takes no byte past its end. */
export function load<Output = unknown>(source: Source, options?: LoadOptions<Output>): NoInfer<Output> {
  checkOptionNames(options, 'load');
  return new Unpickler(source, options).load();
}

/** Reads one pickle after another with one memo, as Python's `Unpickler` does. */
export class Unpickler<Output = unknown> {
  readonly #machine: Machine;
  readonly #input: { source: Source; feeder: Feeder } | undefined;
  #failure: unknown;

  constructor(input: BytesLike | Source, options?: LoadOptions<Output>) {
    checkOptionNames(options, 'Unpickler');
    const isSource = isObject(input) && typeof (input as Source).read === 'function';
    this.#machine = createMachine(isSource ? new Uint8Array(0) : inputBytes(input), options ?? NO_OPTIONS);
    if (isSource) this.#input = { source: input as Source, feeder: new Feeder(this.#machine) };
  }

  /** The next value. After the last, it throws an `UnpicklingError` whose code is `'empty'`. */
  load(): Output {
    if (this.#failure) throw this.#failure;
    while (!this.#run()) this.#pull();
    return this.#machine.result as Output;
  }

  /** An opcode that failed has left the stack half changed, so there is no going on. */
  #run(): boolean {
    try {
      return this.#machine.run();
    } catch (error) {
      this.#failure = error;
      throw error;
    }
  }

  #pull(): void {
    if (!this.#input) throw this.#machine.cutShort();
    const { source, feeder } = this.#input;
    for (;;) {
      const chunk = inputBytes(source.read(Math.min(feeder.missing, LARGEST_READ)) ?? new Uint8Array(0));
      if (chunk.length === 0) break;
      if (feeder.feed(chunk)) return;
    }
    feeder.end();
    throw this.#machine.cutShort();
  }
}

/** Writes a pickle. The result is a `Buffer` where the runtime has one. */
export function dumps(value: unknown, options: DumpOptions = NO_OPTIONS): Uint8Array<ArrayBuffer> {
  checkOptionNames(options, 'dumps');
  return new Writer(options, builtins()).dump(value) as Uint8Array<ArrayBuffer>;
}

/** Writes a pickle to a sink, a frame at a time. */
export function dump(value: unknown, sink: Sink, options?: DumpOptions): void {
  checkOptionNames(options, 'dump');
  new Pickler(sink, options).dump(value);
}

/** Writes one pickle after another with one memo, so that later ones refer to the objects of earlier ones. */
export class Pickler {
  readonly #sink: Sink;
  readonly #writer: Writer;
  #isWriting = false;

  constructor(sink: Sink, options: DumpOptions = NO_OPTIONS) {
    if (typeof sink?.write !== 'function') throw new TypeError('a sink is an object with a write(bytes) method');
    checkOptionNames(options, 'Pickler');
    this.#sink = sink;
    this.#writer = new Writer(options, builtins());
  }

  dump(value: unknown): void {
    if (this.#isWriting) throw new TypeError("a Pickler can't be used from its own hooks");
    this.#isWriting = true;
    try {
      this.#writer.dump(value, this.#sink);
    } finally {
      this.#isWriting = false;
    }
  }

  /** Forgets what has been written, so that the next pickle stands alone. */
  clearMemo(): void {
    this.#writer.forget();
    this.#writer.memo.count = 0;
  }
}
