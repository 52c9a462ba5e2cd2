import { dumps, loads, refuseThenable } from '../pickle.js';
import { checkLoadOptions, type LoadOptions } from '../read/options.js';
import { hmac, SignatureError, type SigningKeys, secretsIn, sign, verify } from '../sign/signature.js';
import { describe, isObject } from '../values/fields.js';
import { extendMessage, PickleError, quote } from '../wire/errors.js';
import { encodeUtf8 } from '../wire/text.js';
import { chooseProtocol, type DumpOptions } from '../write/options.js';
import type { Backend } from './backend.js';
import { Turns } from './turns.js';

/** How long an entry lives. */
export interface EntryOptions {
  /** Milliseconds from now, or `Infinity`. Without it, the store's own `ttl` holds. */
  ttl?: number;
}

/** How a store writes and reads its values: the options of `dumps` and `loads`, and two of its own. */
export interface StoreOptions<Output = unknown>
  extends Omit<LoadOptions<Output>, 'buffers' | 'sharedMemo'>,
    Omit<DumpOptions, 'bufferCallback'> {
  /** Signs each entry together with its key, and refuses any entry that is not signed so. */
  key?: SigningKeys;
  /** The milliseconds that an entry lives unless it is given its own. For ever by default. */
  ttl?: number;
}

/** Sets the secrets of entries apart from anything else that is signed with the same key. */
const SIGNING_CONTEXT = 'picklekit.store:';

/** A persistent map from strings to objects. Calls for one key take effect in the order in which they are made. */
export class Store<Output = unknown> {
  readonly #backend: Backend;
  readonly #options: StoreOptions;
  readonly #secrets: Uint8Array<ArrayBuffer>[] | undefined;
  readonly #ttl: number;
  readonly #changes = new Turns();
  /** The calls of `getOrSet` under way. A later change takes its key out, so that no stale result undoes it. */
  readonly #computing = new Map<string, Promise<unknown>>();

  constructor(backend: Backend, options?: StoreOptions<Output>) {
    if (typeof backend?.prune !== 'function') {
      throw new TypeError(`a Store takes directory(path) or redis(client), not ${describe(backend)}`);
    }
    this.#backend = backend;
    this.#options = { ...options };
    checkLoadOptions(this.#options);
    chooseProtocol(this.#options);
    this.#secrets = secretsIn(this.#options);
    this.#ttl = ttlIn(this.#options, Number.POSITIVE_INFINITY);
  }

  /** The value, or `undefined` if there is none. An entry that can't be read is an error that names its key. */
  async get(key: string): Promise<Output | undefined> {
    return (await this.#find(key))?.value;
  }

  /** Saves the value as it is at the time of the call. */
  async set(key: string, value: unknown, options: EntryOptions = {}): Promise<void> {
    const ttl = ttlIn(options, this.#ttl);
    const pickle = dumps(value, this.#options);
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
    const ttl = ttlIn(options, this.#ttl);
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
    return this.#changes.takeAll(() => this.#backend.clear());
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
    const ttl = ttlIn(options, this.#ttl);
    const running = this.#computing.get(key);
    if (running) return running as Promise<Value>;
    const isCurrent = (): boolean => this.#computing.get(key) === result;
    const result: Promise<unknown> = this.#find(key)
      .then(async (found) => {
        if (found) return found.value;
        const value = await compute();
        if (isCurrent()) await this.#save(key, dumps(value, this.#options), ttl);
        return value;
      })
      .finally(() => isCurrent() && this.#computing.delete(key));
    this.#computing.set(key, result);
    return result as Promise<Value>;
  }

  #save(key: string, pickle: Uint8Array, ttl: number): Promise<void> {
    return this.#change(key, async () => {
      const secrets = await this.#secretsFor(key);
      await this.#backend.set(key, secrets ? await sign(pickle, secrets) : pickle, ttl);
    });
  }

  /** The value is wrapped, since `undefined` is one too. */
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
    return this.#about(key, () => this.#changes.after(key).then(action));
  }

  #change<T>(key: string, action: () => Promise<T>): Promise<T> {
    return this.#about(key, () => this.#changes.take(key, action));
  }

  /** Runs an action on an entry, so that an error about its data names the key. */
  async #about<T>(key: string, action: () => Promise<T>): Promise<T> {
    if (typeof key !== 'string') throw new TypeError(`a store's key is a string, not ${describe(key)}`);
    try {
      return await action();
    } catch (cause) {
      if (!(cause instanceof PickleError)) throw cause;
      // To a signed store, damage and tampering are one thing, whichever check notices first.
      const error = this.#secrets && cause.code === 'damaged' ? new SignatureError(cause.message, { cause }) : cause;
      extendMessage(error, `, in the entry ${quote(key)}`);
      throw Object.assign(error, { key });
    }
  }
}

/** Zero is refused, since it means "for ever" to some caches and "never" to others. */
function ttlIn(options: EntryOptions, fallback: number): number {
  if (!isObject(options)) throw new TypeError(`the options are { ttl }, not ${describe(options)}`);
  const { ttl = fallback } = options as EntryOptions;
  if (typeof ttl !== 'number') throw new TypeError(`a ttl is a number of milliseconds, not ${describe(ttl)}`);
  if (!(ttl > 0)) throw new RangeError(`a ttl is more than 0 milliseconds, or Infinity, not ${ttl}`);
  // Past 30,000 years it is for ever, which keeps a date of expiry exact.
  return ttl > 1e15 ? Number.POSITIVE_INFINITY : Math.ceil(ttl);
}
