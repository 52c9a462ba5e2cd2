import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { Cluster, Redis } from 'ioredis';
import { SignatureError } from 'picklekit/sign';
import { redis, Store } from 'picklekit/store';
import {
  createClient,
  createClientPool,
  createCluster,
  createMultiDbClient,
  createMultiDbClientPool,
  createMultiDbCluster,
  createSentinel,
  RESP_TYPES,
} from 'redis';
import { storeSuite } from '../store/suite.js';
import { runPython } from '../support/python.js';
import { startRedis } from './redis-server.js';

const { url, stop } = await startRedis();
const raw = new Redis(url);
const clients = {
  'node-redis': await createClient({ url }).connect(),
  'node-redis with RESP2 and a keyPrefix': await createClient({ url, RESP: 2, keyPrefix: 'own:' }).connect(),
  'a node-redis pool': await createClientPool({ url }).connect(),
  ioredis: new Redis(url),
  'ioredis with a keyPrefix': new Redis(url, { keyPrefix: 'own:' }),
};
after(async () => {
  await Promise.all([raw, ...Object.values(clients)].map((client) => client.close?.() ?? client.quit()));
  stop();
});

let stores = 0;
for (const [name, client] of Object.entries(clients)) {
  storeSuite(`a store on ${name}`, () => {
    const prefix = `suite${stores++}:`;
    const nameOf = (key) => (name.includes('keyPrefix') ? 'own:' : '') + prefix + key;
    return {
      backend: redis(client, { prefix }),
      readRaw: (key) => raw.getBuffer(nameOf(key)),
      writeRaw: (key, bytes) => raw.set(nameOf(key), bytes),
    };
  });
}

const client = clients['node-redis'];

test("expiry is Redis's own", async () => {
  const store = new Store(redis(client));
  await store.set('a', 1, { ttl: 3_600_000 });
  assert.ok((await raw.pttl('picklekit:a')) > 3_000_000);
  await store.touch('a');
  assert.equal(await raw.pttl('picklekit:a'), -1);
});

test('keys and clear go through every page of SCAN', async () => {
  const store = new Store(redis(client, { prefix: 'many:' }));
  await Promise.all(Array.from({ length: 3000 }, (_, n) => store.set(`k${n}`, n)));
  assert.equal((await store.keys()).length, 3000);
  await store.clear();
  assert.deepEqual(await raw.keys('many:*'), []);
});

test('a prefix is no pattern, and clear stays within it', async () => {
  await raw.mset('app1:a', 'theirs', 'app:a', 'theirs');
  const store = new Store(redis(client, { prefix: 'app[1]*?\\:' }));
  await store.set('a', 1);
  assert.deepEqual(await store.keys(), ['a']);
  await store.clear();
  await assert.rejects(new Store(redis(client, { prefix: '' })).clear(), /no prefix/);
  assert.deepEqual([await store.has('a'), await raw.exists('app1:a', 'app:a')], [false, 2]);
});

test('a signed entry does not verify under another prefix', async () => {
  await new Store(redis(client, { prefix: 'guests:' }), { key: 'secret' }).set('ada', 1);
  await raw.copy('guests:ada', 'admins:ada');
  await assert.rejects(new Store(redis(client, { prefix: 'admins:' }), { key: 'secret' }).get('ada'), SignatureError);
});

test('a key that holds another type is a damaged entry', async () => {
  await raw.rpush('picklekit:list', 'item');
  for (const each of [client, raw]) {
    await assert.rejects(new Store(redis(each)).get('list'), { code: 'damaged', key: 'list' });
  }
});

const failover = (create, ...prefixes) =>
  create({ databases: prefixes.map((keyPrefix) => ({ options: { url, keyPrefix } })) }).client;
const WAYS_TO_CONNECT = {
  createClient: (keyPrefix) => createClient({ url, keyPrefix }).connect(),
  'a prefix of bytes': (keyPrefix) => createClient({ url, keyPrefix: Buffer.from(keyPrefix) }).connect(),
  duplicate: (keyPrefix) => client.duplicate({ keyPrefix }).connect(),
  'a client-side cache': (keyPrefix) => createClient({ url, keyPrefix, RESP: 3, clientSideCache: {} }).connect(),
  createClientPool: (keyPrefix) => createClientPool({ url, keyPrefix }).connect(),
  createPool: (keyPrefix) => createClient({ url, keyPrefix }).createPool().connect(),
  "a pool's withTypeMapping": async (keyPrefix) =>
    (await createClientPool({ url, keyPrefix }).connect()).withTypeMapping({ [RESP_TYPES.NUMBER]: String }),
  createMultiDbClient: (keyPrefix) => failover(createMultiDbClient, keyPrefix).connect(),
  createMultiDbClientPool: (keyPrefix) => failover(createMultiDbClientPool, keyPrefix).connect(),
  ioredis: (keyPrefix) => new Redis(url, { keyPrefix }),
  'ioredis with auto-pipelining': (keyPrefix) => new Redis(url, { keyPrefix, enableAutoPipelining: true }),
  'ioredis with numbers as text': (keyPrefix) => new Redis(url, { keyPrefix, stringNumbers: true, lazyConnect: true }),
};

for (const [way, connect] of Object.entries(WAYS_TO_CONNECT)) {
  test(`two keyPrefixes keep their stores apart: ${way}`, async (t) => {
    const pair = [await connect('a:'), await connect('b:')];
    t.after(() => Promise.all(pair.map((each) => each.close?.() ?? each.quit())));
    const [a, b] = pair.map((each) => new Store(redis(each, { prefix: 'apart:' })));
    await a.set('é', 'of a');
    await b.set('é', 'of b', { ttl: 60_000 });
    assert.deepEqual((await raw.keys('*apart:*')).sort(), ['a:apart:é', 'b:apart:é']);
    assert.deepEqual(await a.keys(), ['é']);
    await a.clear();
    assert.equal(await a.has('é'), false);
    assert.equal(await b.touch('é'), true);
    assert.equal(await b.get('é'), 'of b');
    assert.equal(await b.delete('é'), true);
  });
}

test("refuses at once a client that can't work", () => {
  const rootNodes = [{ url }];
  const sentinelRootNodes = [{ host: '127.0.0.1', port: Number(new URL(url).port) }];
  const refused = [
    [url, /not a string/],
    [undefined, /not undefined/],
    [Promise.resolve(client), /await it/],
    [new Cluster([url], { lazyConnect: true }), /cluster/],
    [createCluster({ rootNodes }), /cluster/],
    [createMultiDbCluster({ databases: [{ options: { rootNodes } }] }).client, /cluster/],
    [createSentinel({ name: 'main', sentinelRootNodes }), /sentinels/],
    [client.legacy(), /legacy/],
    [client.multi(), /transaction/],
    [raw.pipeline(), /pipeline/],
    [raw.multi(), /transaction/],
    [failover(createMultiDbClient, 'a:', 'b:'), /differ in their keyPrefix/],
    [createClient({ url, keyPrefix: Buffer.of(0xff) }), /not UTF-8/],
  ];
  for (const [other, message] of refused) assert.throws(() => redis(other), { name: 'TypeError', message });
});

test('Python reads and writes entries, signed or not', async () => {
  const plain = new Store(redis(client, { prefix: 'py:' }));
  const signed = new Store(redis(client, { prefix: 'py:' }), { key: 'secret' });
  await plain.set('plain', [1]);
  await signed.set('signé', [2]);
  const code = `
import hmac, pickle, redis, sys
r = redis.Redis.from_url(sys.argv[1])
r.set('py:plain', pickle.dumps(pickle.loads(r.get('py:plain')) + ['python']))
secret = hmac.digest(b'secret', 'picklekit.store:py:signé'.encode(), 'sha256')
stored = r.get('py:signé')
assert stored[:32] == hmac.digest(secret, stored[32:], 'sha256')
data = pickle.dumps(pickle.loads(stored[32:]) + ['python'])
r.set('py:signé', hmac.digest(secret, data, 'sha256') + data)`;
  runPython(code, { args: [url] });
  assert.deepEqual(await plain.get('plain'), [1, 'python']);
  assert.deepEqual(await signed.get('signé'), [2, 'python']);
});
