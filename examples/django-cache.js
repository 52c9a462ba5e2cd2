// Shares cached values with a Django site that uses django.core.cache.backends.redis.RedisCache.
//
//   node examples/django-cache.js redis://localhost:6379 greeting            prints the value
//   node examples/django-cache.js redis://localhost:6379 greeting '"hello"'  sets it, from JSON
import { pathToFileURL } from 'node:url';
import { dumps, loads } from 'picklekit';
import { createClient, RESP_TYPES } from 'redis';

/** Django's cache on a node-redis client. The options are its KEY_PREFIX, VERSION and TIMEOUT settings. */
export function djangoCache(client, { keyPrefix = '', version = 1, timeout: defaultTimeout = 300 } = {}) {
  const redis = client.withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer });
  const nameOf = (key) => `${keyPrefix}:${version}:${key}`;
  return {
    async get(key) {
      const stored = await redis.get(nameOf(key));
      return stored === null ? undefined : decode(stored);
    },

    /** As in Django, the timeout is in seconds, `null` is for ever, and 0 removes the value. */
    async set(key, value, timeout = defaultTimeout) {
      if (timeout === null) await redis.set(nameOf(key), encode(value));
      else if (timeout < 1) await redis.del(nameOf(key));
      else await redis.setEx(nameOf(key), Math.floor(timeout), encode(value));
    },

    async delete(key) {
      return (await redis.del(nameOf(key))) > 0;
    },
  };
}

// Django stores a plain integer as its digits, so that Redis can count with it, and pickles everything else.
function encode(value) {
  const isInteger = typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0));
  return isInteger ? String(value) : dumps(value);
}

function decode(stored) {
  const text = stored.toString('latin1');
  if (!/^-?\d+$/.test(text)) return loads(stored);
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [url, key, json] = process.argv.slice(2);
  if (key === undefined) throw new Error('usage: node django-cache.js REDIS_URL KEY [JSON]');
  const client = await createClient({ url }).connect();
  try {
    const cache = djangoCache(client);
    if (json === undefined) console.log(await cache.get(key));
    else await cache.set(key, JSON.parse(json));
  } finally {
    await client.close();
  }
}
