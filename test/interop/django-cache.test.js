import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { PyDecimal, PyFloat } from 'picklekit';
import { createClient } from 'redis';
import { djangoCache } from '../../examples/django-cache.js';
import { pythonWith } from '../support/pip.js';
import { runPython } from '../support/python.js';
import { startRedis } from './redis-server.js';

// Django has had its Redis cache since 4.0, and Debian 12 packages 3.2, so the first run fetches a newer one.
const python = pythonWith(['Django==5.2.*'], { inherits: true });

const { url, stop } = await startRedis();
const client = await createClient({ url }).connect();
const cache = djangoCache(client);
after(() => client.close().then(stop));

function django(code, settings = '') {
  const setup = `
import datetime, decimal, sys
from django.conf import settings
settings.configure(CACHES={'default': {
    'BACKEND': 'django.core.cache.backends.redis.RedisCache', 'LOCATION': sys.argv[1], ${settings}}})
from django.core.cache import cache`;
  return String(runPython(`${setup}\n${code}`, { python, args: [url] })).trim();
}

test('Node reads what Django has cached', async () => {
  django(`cache.set_many({
    'count': -42, 'huge': 2**70, 'digits': '42', 'flag': True, 'ratio': 0.5, 'nothing': None,
    'order': {'total': decimal.Decimal('9.90'), 'at': datetime.datetime(2024, 5, 6, tzinfo=datetime.timezone.utc)}})`);
  const keys = ['count', 'huge', 'digits', 'flag', 'ratio', 'nothing', 'missing'];
  assert.deepEqual(await Promise.all(keys.map(cache.get)), [-42, 2n ** 70n, '42', true, 0.5, null, undefined]);
  const { total, at } = await cache.get('order');
  assert.deepEqual([String(total), at.toDate()], ['9.90', new Date('2024-05-06')]);
});

test('Django reads, and counts with, what Node has cached', async () => {
  await cache.set('visits', 41);
  await cache.set('whole', new PyFloat(1), null);
  await cache.set('cart', { items: ['é', 2], total: new PyDecimal('1.10'), paid: false });
  await cache.set('gone', 1, 0);
  assert.equal(
    django("print(ascii([cache.incr('visits'), cache.get('whole'), cache.get('cart'), cache.get('gone')]))"),
    "[42, 1.0, {'items': ['\\xe9', 2], 'total': Decimal('1.10'), 'paid': False}, None]",
  );
  assert.equal(await cache.get('visits'), 42);
  assert.deepEqual([(await client.ttl(':1:cart')) > 0, await client.ttl(':1:whole')], [true, -1]);
});

test('KEY_PREFIX and VERSION are part of the key', async () => {
  django("cache.set('a', 'theirs')", "'KEY_PREFIX': 'shop', 'VERSION': 3");
  const shop = djangoCache(client, { keyPrefix: 'shop', version: 3 });
  assert.deepEqual([await shop.get('a'), await cache.get('a'), await shop.delete('a')], ['theirs', undefined, true]);
});

test('the example runs as a program', () => {
  const example = fileURLToPath(new URL('../../examples/django-cache.js', import.meta.url));
  const run = (...args) => String(execFileSync(process.execPath, [example, url, ...args])).trim();
  run('greeting', '"hello"');
  django("cache.set('greeting', cache.get('greeting') + ' back')");
  assert.equal(run('greeting'), 'hello back');
});
