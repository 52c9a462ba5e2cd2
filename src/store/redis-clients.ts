// What differs between the clients of node-redis and ioredis, and which of them a store can't work with.
import { describe, isPlainObject } from '../values/fields.js';
import { encodeUtf8 } from '../wire/text.js';

/** A client or a pool of the `redis` package, version 4 or later, or a client of `ioredis`. */
export interface RedisClient {
  sendCommand(...args: never[]): unknown;
}

type Argument = string | Uint8Array;

/** What a store needs of a client. */
export interface Connection {
  /** Sends a command, and gives the strings of the reply as bytes. */
  send(command: string, ...args: Argument[]): Promise<unknown>;
  /** The `keyPrefix` that the client was made with, or `''`. */
  readonly keyPrefix: string;
  /** Whether `send` puts that prefix before each key. */
  readonly addsKeyPrefix: boolean;
}

/** The members by which the clients are told apart. Each client has only some of them. */
interface ClientMembers {
  sendCommand(args: Argument[], options: object): Promise<unknown>;
  /** ioredis has such a method for each command, whose reply is bytes. */
  [method: `${string}Buffer`]: (...args: Argument[]) => Promise<unknown>;
  options?: { keyPrefix?: Argument; legacyMode?: boolean; dropBufferSupport?: boolean };
  /** The only place where a node-redis pool shows its prefix. */
  _keyPrefix?: Argument;
  /** The servers between which a node-redis multi-database client fails over. */
  _mgr?: { databases: { client: ClientMembers }[] };
  isCluster?: boolean;
  isPipeline?: boolean;
}

/** The type byte of a string in Redis's protocol, by which node-redis maps replies. */
const BLOB_STRING = 0x24;

/** Throws a `TypeError` for a client whose commands would fail, go unanswered or lose their prefix. */
export function connectionOf(given: RedisClient): Connection {
  const client = given as ClientMembers;
  const unusable = whatIsUnusable(client);
  if (unusable) throw new TypeError(`redis takes a node-redis or ioredis client of one server, not ${unusable}`);
  const keyPrefix = keyPrefixOf(client);
  if (typeof client.getBuffer === 'function') {
    // ioredis's raw `callBuffer` fails under auto-pipelining, and in version 4 leaves out the prefix.
    const send: Connection['send'] = (command, ...args) => client[`${command.toLowerCase()}Buffer`](...args);
    return { send, keyPrefix, addsKeyPrefix: true };
  }
  const asBytes = { returnBuffers: true, typeMapping: { [BLOB_STRING]: Buffer } };
  return { send: (...args) => client.sendCommand(args, asBytes), keyPrefix, addsKeyPrefix: false };
}

function whatIsUnusable(client: ClientMembers): string | undefined {
  if (client instanceof Promise) return 'a promise; await it first';
  if (typeof client?.sendCommand !== 'function') return describe(client);
  if (client.isCluster || 'masters' in client) return "a cluster's";
  // The second is a connection that is leased from the first.
  if ('getSentinelNode' in client || 'release' in client) return 'that of node-redis sentinels';
  if (client.isPipeline || 'execAsPipeline' in client) return 'a pipeline or a transaction';
  const { options = {} } = client;
  // Later versions ignore these two options, so each goes with a member that only version 4 has.
  if (options.legacyMode && 'v4' in client) return 'one in legacy mode; pass its `v4`';
  if (options.dropBufferSupport && 'maxScriptsCachingTime' in options) return 'one with dropBufferSupport';
  // Of the classes with Redis's commands, only the legacy one can't connect. Its name may be lost to a minifier.
  const isLegacy = 'GET' in client && !('connect' in client) && !isPlainObject(client);
  return isLegacy ? 'what legacy() gives; pass the client itself' : undefined;
}

function keyPrefixOf(client: ClientMembers): string {
  const servers = client._mgr?.databases.map((database) => database.client) ?? [client];
  const [prefix, ...others] = servers.map((server) => prefixAsText(server.options?.keyPrefix ?? server._keyPrefix));
  if (others.every((other) => other === prefix)) return prefix;
  throw new TypeError("the client's databases differ in their keyPrefix; give them all the same");
}

function prefixAsText(prefix: Argument | undefined): string {
  const text = String(prefix ?? '');
  if (!(prefix instanceof Uint8Array) || Buffer.compare(prefix, encodeUtf8(text)) === 0) return text;
  throw new TypeError("the client's keyPrefix is not UTF-8 text, which a store's keys are");
}
