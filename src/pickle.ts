// Reading and writing, joined with the built-in types.

import { createReader, readerOptions } from './inspect/create-reader.js';
import { inputBytes, isStream, USE_LOAD_STREAM } from './read/checks.js';
import type { LoadOptions } from './read/options.js';
import { type Reader, readOne } from './read/reader.js';
import { valueToWrite, type WithSchema } from './registry/schema.js';
import { builtins } from './types/builtins.js';
import { isObject } from './values/fields.js';
import type { BytesLike } from './wire/bytes.js';
import { UnpicklingError } from './wire/errors.js';
import { checkOptionNames } from './wire/option-names.js';
import type { DumpOptions, Sink } from './write/options.js';
import { Writer } from './write/writer.js';

/** Where a pickle is read from, a piece at a time. */
export interface Source {
  /** Returns up to `size` bytes; none, `null` or `undefined` at the end. */
  read(size: number): BytesLike | null | undefined;
}

/** Node's `Buffer` in a project that has Node's types. */
type NodeBuffer = typeof globalThis extends { Buffer: { allocUnsafe(size: number): infer Bytes } }
  ? Bytes
  : Uint8Array<ArrayBuffer>;

/**
 * A `Uint8Array` wherever that will do, so that a variable that starts as a pickle can later hold other bytes. The last
 * branch is never taken: it lets TypeScript infer `Wanted` from the place of the call.
 */
type Dumped<Wanted> =
  Uint8Array<ArrayBuffer> extends Wanted ? Uint8Array<ArrayBuffer> : [Wanted] extends [unknown] ? NodeBuffer : Wanted;

/** A declared length is never asked for at once, so that a false one costs nothing. */
const LARGEST_READ = 1 << 22;
const NO_OPTIONS = {};

/**
 * Reads a pickle. Bytes after its end are ignored, and nothing that it names is run unless the program registered it.
 * @example const user = loads(bytes, { plain: true, schema: z.object({ name: z.string() }) });
 * @throws {UnpicklingError} For bytes that are no whole pickle, pass a limit, or don't fit the schema.
 */
export function loads<Output = unknown>(data: BytesLike, options?: LoadOptions<Output>): NoInfer<Output> {
  checkOptionNames(options, 'loads');
  return readOne(inputBytes(data), readerOptions(options ?? NO_OPTIONS), builtins()) as Output;
}

/**
 * Reads pickles laid end to end, one as each is asked for.
 * @example for (const entry of loadAll(bytes)) console.log(entry);
 * @throws {UnpicklingError} At a pickle that is damaged or cut short, after the values before it.
 */
export function loadAll<Output = unknown>(
  data: BytesLike,
  options?: LoadOptions<Output>,
): Generator<NoInfer<Output>, void> {
  checkOptionNames(options, 'loadAll');
  return readEach(createReader(inputBytes(data), options ?? NO_OPTIONS)) as Generator<Output, void>;
}

function* readEach(reader: Reader): Generator<unknown, void> {
  while (!reader.isIdle) yield reader.readWhole();
}

/**
 * Reads one pickle from a source, and takes no byte past its end. For a stream, which makes one wait, use `loadStream`.
 * @throws {UnpicklingError} As `loads` does. Its code is `'empty'` at the end of the source.
 */
export function load<Output = unknown>(source: Source, options?: LoadOptions<Output>): NoInfer<Output> {
  checkOptionNames(options, 'load');
  return new Unpickler(source, options).load();
}

/** Reads one pickle after another with one memo, as Python's `Unpickler` does. */
export class Unpickler<Output = unknown> {
  readonly #reader: Reader;
  readonly #source: Source | undefined;
  #failure: unknown;

  constructor(input: BytesLike | Source, options?: LoadOptions<Output>) {
    checkOptionNames(options, 'Unpickler');
    if (isObject(input) && typeof (input as Source).read === 'function') this.#source = input as Source;
    const bytes = this.#source ? new Uint8Array(0) : inputBytes(input);
    this.#reader = createReader(bytes, options ?? NO_OPTIONS, { keepsMemo: true });
  }

  /** The next value. After the last, it throws an `UnpicklingError` whose code is `'empty'`. */
  load(): Output {
    if (this.#failure) throw this.#failure;
    for (;;) {
      const box = this.#read();
      if (box) return box.value as Output;
      this.#pull();
    }
  }

  /** An opcode that failed has left the stack half changed, so there is no going on. */
  #read(): { value: unknown } | undefined {
    try {
      return this.#reader.read();
    } catch (error) {
      this.#failure = error;
      throw error;
    }
  }

  #pull(): void {
    const reader = this.#reader;
    for (;;) {
      const chunk = inputBytes(this.#source?.read(Math.min(reader.missing, LARGEST_READ)) ?? new Uint8Array(0));
      if (chunk.length === 0) throw this.#cutShort();
      if (reader.feed(chunk)) return;
    }
  }

  /** The `read` of a Node stream also gives nothing while its next chunk is on the way. */
  #cutShort(): UnpicklingError {
    const error = this.#reader.cutShort();
    const source = this.#source;
    if (!source || !isStream(source) || Reflect.get(source, 'readableEnded')) return error;
    const problem = 'the stream has no more bytes at hand';
    return Object.assign(new UnpicklingError(error.code, problem, { advice: USE_LOAD_STREAM }), {
      offset: error.offset,
    });
  }
}

/**
 * Writes a pickle. The result is a `Buffer` where the runtime has one, and has that type where one is wanted.
 * @example await redis.set('user', dumps({ name: 'Ada', roles: new Set(['admin']) }));
 * @throws {PicklingError} For a value that has no pickled form. Its `path` says where the value is.
 */
export function dumps<Input = unknown, Wanted = unknown>(
  value: NoInfer<Input>,
  options: DumpOptions & WithSchema<Input> = NO_OPTIONS,
): Dumped<Wanted> {
  checkOptionNames(options, 'dumps');
  return new Writer(options, builtins()).dump(valueToWrite(value, options)) as Dumped<Wanted>;
}

/**
 * Writes a pickle to a sink, about 64 KiB at a time.
 * @example dump(value, { write: (bytes) => writeSync(descriptor, bytes) });
 * @throws {PicklingError} As `dumps` does.
 */
export function dump<Input = unknown>(
  value: NoInfer<Input>,
  sink: Sink,
  options?: DumpOptions & WithSchema<Input>,
): void {
  checkOptionNames(options, 'dump');
  new Pickler(sink, options).dump(value);
}

/** Writes one pickle after another with one memo, so that later ones refer to the objects of earlier ones. */
export class Pickler {
  readonly #sink: Sink;
  readonly #writer: Writer;
  readonly #options: WithSchema;
  #isWriting = false;

  constructor(sink: Sink, options: DumpOptions & WithSchema = NO_OPTIONS) {
    if (typeof sink?.write !== 'function') throw new TypeError('a sink is an object with a write(bytes) method');
    checkOptionNames(options, 'Pickler');
    this.#sink = sink;
    this.#options = options;
    this.#writer = new Writer(options, builtins());
  }

  dump(value: unknown): void {
    if (this.#isWriting) throw new TypeError("a Pickler can't be used from its own hooks");
    this.#isWriting = true;
    try {
      this.#writer.dump(valueToWrite(value, this.#options), this.#sink);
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
