import { describe } from '../values/fields.js';
import { messageOf } from '../wire/errors.js';
import { checkOptionNames } from '../wire/option-names.js';
import { decodeLatin1, decodeUtf8, encodeUtf8 } from '../wire/text.js';
import { type Backend, damaged } from './backend.js';
import { type Connection, connectionOf, type RedisClient } from './redis-clients.js';

/** Where in Redis a store lives. */
export interface RedisOptions {
  /** Goes before each key; `'picklekit:'` by default. `keys` and `clear` take every key that starts with it. */
  prefix?: string;
}

const SCAN_COUNT = '1000';

/**
 * A backend on a Redis server. The client stays the caller's, to connect and to close.
 *
 * @example
 * const store = new Store(redis(await createClient().connect(), { prefix: 'sessions:' }));
 * @throws `TypeError` for a client that a store can't work with, such as a cluster's.
 */
export function redis(client: RedisClient, options: RedisOptions = {}): Backend {
  checkOptionNames(options, 'redis');
  const connection = connectionOf(client);
  const { prefix = 'picklekit:' } = options;
  if (typeof prefix !== 'string') throw new TypeError(`the prefix is a string, not ${describe(prefix)}`);
  return new RedisBackend(connection, prefix);
}

/** Both clients mistake any other `Uint8Array` for something to print. */
function asBuffer(bytes: Uint8Array): Uint8Array {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

class RedisBackend implements Backend {
  readonly prefix: string;
  readonly #send: Connection['send'];
  /** The part of the prefix that the client does not add by itself. */
  readonly #ownPrefix: string;

  constructor({ send, keyPrefix, addsKeyPrefix }: Connection, prefix: string) {
    this.#send = send;
    this.prefix = keyPrefix + prefix;
    this.#ownPrefix = addsKeyPrefix ? prefix : this.prefix;
  }

  /** The key's name in Redis. It is bytes, since a client would turn all lone surrogates into one character. */
  #name(key: string): Uint8Array {
    return asBuffer(encodeUtf8(this.#ownPrefix + key));
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    try {
      return ((await this.#send('GET', this.#name(key))) as Uint8Array | null) ?? undefined;
    } catch (cause) {
      if (!messageOf(cause).startsWith('WRONGTYPE')) throw cause;
      throw damaged('Redis holds something other than a string', { cause });
    }
  }

  async set(key: string, bytes: Uint8Array, ttl: number): Promise<void> {
    await this.#send('SET', this.#name(key), asBuffer(bytes), ...(Number.isFinite(ttl) ? ['PX', String(ttl)] : []));
  }

  async has(key: string): Promise<boolean> {
    return Number(await this.#send('EXISTS', this.#name(key))) > 0;
  }

  async delete(key: string): Promise<boolean> {
    return Number(await this.#send('DEL', this.#name(key))) > 0;
  }

  async touch(key: string, ttl: number): Promise<boolean> {
    if (Number.isFinite(ttl)) return Number(await this.#send('PEXPIRE', this.#name(key), String(ttl))) > 0;
    // PERSIST gives 0 also for an entry that had no expiry.
    return Number(await this.#send('PERSIST', this.#name(key))) > 0 || this.has(key);
  }

  async keys(): Promise<string[]> {
    // SCAN may give a key twice.
    const keys = new Set<string>();
    for await (const batch of this.#scan()) for (const key of batch) keys.add(key);
    return [...keys];
  }

  async clear(): Promise<void> {
    if (this.prefix === '') throw new TypeError('a store with no prefix is not cleared: that would empty the database');
    for await (const batch of this.#scan()) await this.#send('DEL', ...batch.map((key) => this.#name(key)));
  }

  async prune(): Promise<number> {
    return 0;
  }

  async *#scan(): AsyncGenerator<string[]> {
    const pattern = asBuffer(encodeUtf8(`${this.prefix.replace(/[\\*?[\]]/g, '\\$&')}*`));
    let cursor = '0';
    do {
      const reply = await this.#send('SCAN', cursor, 'MATCH', pattern, 'COUNT', SCAN_COUNT);
      const [next, names] = reply as [Uint8Array, Uint8Array[]];
      cursor = decodeLatin1(next);
      const keys = names.flatMap((name) => textOf(name)?.slice(this.prefix.length) ?? []);
      if (keys.length > 0) yield keys;
    } while (cursor !== '0');
  }
}

/** The name as text, or `undefined` if it is not UTF-8, and so was not written by a store. */
function textOf(name: Uint8Array): string | undefined {
  try {
    return decodeUtf8(name);
  } catch {
    return undefined;
  }
}
