import { dumps, loads } from '../pickle.js';
import { refuseThenable } from '../read/checks.js';
import { checkLoadOptions, type LoadOptions } from '../read/options.js';
import { hmac, SignatureError, type SigningKeys, secretsIn, sign, verify } from '../sign/signature.js';
import { describe, isObject } from '../values/fields.js';
import { messageOf, PickleError, PicklingError, quote } from '../wire/errors.js';
import { checkOptionNames } from '../wire/option-names.js';
import { encodeUtf8 } from '../wire/text.js';
import { chooseProtocol, type DumpOptions } from '../write/options.js';
import type { Backend } from './backend.js';
import { TaskQueues } from './task-queues.js';

/** How long an entry lives. */
export interface EntryOptions {
  /** Milliseconds from now, or `Infinity`. Without it, the store's own `ttl` holds. */
  ttl?: number;
}

/** How a store writes and reads its values: the options of `dumps` and `loads`, and two of its own. */
export interface StoreOptions<Output = unknown>
  extends Omit<LoadOptions<Output>, 'buffers' | 'sharedMemo'>,
    Omit<DumpOptions, 'bufferCallback'> {
  /** Signs each entry together with its key, and refuses any entry that is not signed so. Unsigned by default. */
  key?: SigningKeys;
  /** The milliseconds that an entry lives unless it is given its own. For ever by default. */
  ttl?: number;
}

/** Sets the secrets of entries apart from anything else that is signed with the same key. */
const SIGNING_CONTEXT = 'picklekit.store:';

/**
 * A persistent map from strings to objects. Calls for one key take effect in the order in which they are made.
 * `Output`, the type of its values, comes from the `schema` option.
 *
 * @example
 * const users = new Store(directory('cache'), { schema: z.object({ name: z.string() }) });
 * await users.set('user:7', { name: 'Ada' }, { ttl: 60_000 });
 * (await users.get('user:7'))?.name;
 */
export class Store<Output = unknown> {
  readonly #backend: Backend;
  readonly #options: StoreOptions;
  readonly #secrets: Uint8Array<ArrayBuffer>[] | undefined;
  readonly #ttl: number;
  readonly #changes = new TaskQueues();
  /** The calls of `getOrSet` under way. A later change takes its key out, so that no stale result undoes it. */
  readonly #computing = new Map<string, Promise<unknown>>();

  constructor(backend: Backend, options?: StoreOptions<Output>) {
    if (typeof backend?.prune !== 'function') {
      throw new TypeError(`a Store takes directory(path) or redis(client), not ${describe(backend)}`);
    }
    this.#backend = backend;
    const { key: _, ...pickleOptions } = { ...options };
    this.#options = pickleOptions;
    checkLoadOptions(this.#options);
    chooseProtocol(this.#options);
    this.#secrets = secretsIn({ ...options });
    this.#ttl = ttlIn(this.#options, Number.POSITIVE_INFINITY, 'Store');
  }

  /** The value, or `undefined` if there is none. An entry that can't be read is an error that names its key. */
  async get(key: string): Promise<Output | undefined> {
    return (await this.#find(key))?.value;
  }

  /**
   * Saves the value as it is at the time of the call.
   *
   * @throws `PicklingError` if the value can't be pickled, or would fail the store's `schema` when it is read.
   */
  set(key: string, value: Output, options?: EntryOptions): Promise<void>;
  /** Saves a value of any type, such as the input of a schema that transforms. The schema checks it at run time. */
  set(key: string, value: unknown, options?: EntryOptions): Promise<void>;
  async set(key: string, value: unknown, options: EntryOptions = {}): Promise<void> {
    const ttl = ttlIn(options, this.#ttl, 'store.set');
    const pickle = this.#pickle(key, value);
    this.#computing.delete(key);
    await this.#save(key, pickle, ttl);
  }

  /** Whether there is an entry. Its value is not read. */
  has(key: string): Promise<boolean> {
    return this.#read(key, () => this.#backend.has(key));
  }

  /** Removes an entry, also a damaged one, and says whether there was one. */
  delete(key: string): Promise<boolean> {
    this.#computing.delete(key);
    return this.#change(key, () => this.#backend.delete(key));
  }

  /** Gives an entry a new life from now on, and says whether there was one. */
  async touch(key: string, options: EntryOptions = {}): Promise<boolean> {
    const ttl = ttlIn(options, this.#ttl, 'store.touch');
    return this.#change(key, () => this.#backend.touch(key, ttl));
  }

  /** The keys of all entries, in no particular order. */
  async keys(): Promise<string[]> {
    await this.#changes.afterAll();
    return this.#backend.keys();
  }

  /** Removes every entry of this store, and nothing else. */
  clear(): Promise<void> {
    this.#computing.clear();
    return this.#changes.runAlone(() => this.#backend.clear());
  }

  /** Frees the room that expired entries take, and counts them. Redis does this by itself. */
  prune(): Promise<number> {
    return this.#backend.prune();
  }

  /** The value, which is computed and saved if there is none. Callers that overlap share one call of `compute`. */
  async getOrSet<Value extends Output>(
    key: string,
    compute: () => Value | PromiseLike<Value>,
    options: EntryOptions = {},
  ): Promise<Value> {
    if (typeof compute !== 'function') throw new TypeError('getOrSet takes a function that computes the value');
    const ttl = ttlIn(options, this.#ttl, 'store.getOrSet');
    const running = this.#computing.get(key);
    if (running) return running as Promise<Value>;
    const isCurrent = (): boolean => this.#computing.get(key) === result;
    const result: Promise<unknown> = this.#find(key)
      .then(async (found) => {
        if (found) return found.value;
        const value = await compute();
        if (isCurrent()) await this.#save(key, this.#pickle(key, value), ttl);
        return value;
      })
      .finally(() => isCurrent() && this.#computing.delete(key));
    this.#computing.set(key, result);
    return result as Promise<Value>;
  }

  /** The schema judges the value as `get` would give it, which may differ from the value that was passed. */
  #pickle(key: string, value: unknown): Uint8Array {
    const pickle = dumps(value, this.#options);
    const cause = this.#options.schema && schemaFailure(pickle, this.#options);
    if (!cause) return pickle;
    const message = `the entry ${quote(String(key))} was not saved: ${messageOf(cause)}`;
    throw Object.assign(new PicklingError('schema', message, { cause }), { key });
  }

  #save(key: string, pickle: Uint8Array, ttl: number): Promise<void> {
    return this.#change(key, async () => {
      const secrets = await this.#secretsFor(key);
      await this.#backend.set(key, secrets ? await sign(pickle, secrets) : pickle, ttl);
    });
  }

  /** Reads an entry. The value is wrapped, since a stored `undefined` is not a miss. */
  #find(key: string): Promise<{ value: Output } | undefined> {
    return this.#read(key, async () => {
      const stored = await this.#backend.get(key);
      if (!stored) return undefined;
      const secrets = await this.#secretsFor(key);
      const pickle = secrets ? await verify(stored, secrets) : stored;
      return { value: refuseThenable(loads(pickle, this.#options)) as Output };
    });
  }

  /** Each key has secrets of its own, so an entry that is copied under another key does not verify. */
  async #secretsFor(key: string): Promise<Uint8Array[] | undefined> {
    if (!this.#secrets) return undefined;
    const name = encodeUtf8(SIGNING_CONTEXT + (this.#backend.prefix ?? '') + key);
    return Promise.all(this.#secrets.map((secret) => hmac(secret, name)));
  }

  #read<T>(key: string, action: () => Promise<T>): Promise<T> {
    return this.#withKeyInErrors(key, () => this.#changes.after(key).then(action));
  }

  #change<T>(key: string, action: () => Promise<T>): Promise<T> {
    return this.#withKeyInErrors(key, () => this.#changes.run(key, action));
  }

  /** Runs an action on an entry, so that an error about its data names the key. */
  async #withKeyInErrors<T>(key: string, action: () => Promise<T>): Promise<T> {
    if (typeof key !== 'string') throw new TypeError(`a store's key is a string, not ${describe(key)}`);
    try {
      return await action();
    } catch (cause) {
      if (!(cause instanceof PickleError)) throw cause;
      // To a signed store, damage and tampering are one thing, whichever check notices first.
      const error = this.#secrets && cause.code === 'damaged' ? new SignatureError(cause.message, { cause }) : cause;
      error.addPlace(`, in the entry ${quote(key)}`);
      throw Object.assign(error, { key });
    }
  }
}

/** The error with which a schema refuses the pickle's value. Reading may fail for other reasons, which don't count. */
function schemaFailure(pickle: Uint8Array, options: LoadOptions): unknown {
  const error = loadingError(pickle, options);
  if (!error || (error instanceof PickleError && error.code === 'schema')) return error;
  // A schema may also refuse by throwing, which shows in that the pickle loads without it.
  return loadingError(pickle, { ...options, schema: undefined }) ? undefined : error;
}

function loadingError(pickle: Uint8Array, options: LoadOptions): unknown {
  try {
    loads(pickle, options);
    return undefined;
  } catch (error) {
    return error;
  }
}

/** The `ttl` option in whole milliseconds. Zero is refused, since it means "for ever" to some caches and "never" to others. */
function ttlIn(options: EntryOptions, fallback: number, caller: string): number {
  if (!isObject(options)) throw new TypeError(`the options are { ttl }, not ${describe(options)}`);
  checkOptionNames(options, caller);
  const { ttl = fallback } = options as EntryOptions;
  if (typeof ttl !== 'number') throw new TypeError(`a ttl is a number of milliseconds, not ${describe(ttl)}`);
  if (!(ttl > 0)) throw new RangeError(`a ttl is more than 0 milliseconds, or Infinity, not ${ttl}`);
  // Past 30,000 years it is for ever, which keeps a date of expiry exact.
  return ttl > 1e15 ? Number.POSITIVE_INFINITY : Math.ceil(ttl);
}
