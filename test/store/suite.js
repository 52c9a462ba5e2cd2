// What a store does on every backend.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { PickleError, Registry, VersionError } from 'picklekit';
import { SignatureError } from 'picklekit/sign';
import { Store } from 'picklekit/store';
import { z } from 'zod';

const HOUR = 3_600_000;
const KEYS = ['', '.', '..', '../x', '/etc/x', 'a\\b', 'Key', 'key', 'CON', 'a\0b\n', '*', '[a]?', 'k'.repeat(5000)];
const UNICODE_KEYS = ['\u00e9', 'e\u0301', '🥒', '\ud800', '\ud801', '\ufffd', '\ufeffa', '__proto__'];

/** `open()` gives a new, empty `backend`, and `readRaw(key)` and `writeRaw(key, bytes)`, which go behind its back. */
export function storeSuite(name, open) {
  describe(name, () => {
    test('keeps values, for another store on the same backend too', async () => {
      const { backend } = await open();
      const value = { when: new Date(0), bytes: Uint8Array.of(0, 128, 255), tags: new Set(['a']), big: 2n ** 70n };
      value.self = value;
      await new Store(backend).set('a', value);
      assert.deepEqual(await new Store(backend).get('a'), value);
    });

    test('has, delete, keys and clear', async () => {
      const store = new Store((await open()).backend);
      const absent = async () => [await store.get('a'), await store.has('a'), await store.delete('a')];
      assert.deepEqual([...(await absent()), await store.touch('a')], [undefined, false, false, false]);
      assert.deepEqual([await store.keys(), await store.prune(), await store.clear()], [[], 0, undefined]);
      await store.set('a', undefined);
      await store.set('b', null);
      assert.deepEqual((await store.keys()).sort(), ['a', 'b']);
      assert.deepEqual([await store.has('a'), await store.delete('a')], [true, true]);
      assert.deepEqual(await absent(), [undefined, false, false]);
      await store.clear();
      assert.deepEqual(await store.keys(), []);
    });

    test('any string is a key of its own', async () => {
      const store = new Store((await open()).backend, { key: 'secret' });
      const keys = [...KEYS, ...UNICODE_KEYS];
      await Promise.all(keys.map((key, index) => store.set(key, index)));
      assert.deepEqual(await Promise.all(keys.map((key) => store.get(key))), [...keys.keys()]);
      assert.deepEqual((await store.keys()).sort(), keys.toSorted());
      await store.clear();
      assert.deepEqual(await store.keys(), []);
    });

    test('takes hundreds of calls at once', async () => {
      const store = new Store((await open()).backend);
      await Promise.all(Array.from({ length: 200 }, (_, n) => store.set(`k${n}`, n)));
      assert.equal((await store.keys()).length, 200);
      await store.clear();
      assert.deepEqual(await store.keys(), []);
    });

    test('an entry that has expired is absent, and touch does not bring it back', async () => {
      const store = new Store((await open()).backend, { ttl: 0.5 });
      await store.set('brief', 1);
      await store.set('long', 2, { ttl: HOUR });
      await store.set('replaced', 3);
      await store.set('replaced', 3, { ttl: Infinity });
      await sleep(10);
      assert.equal(await store.touch('brief', { ttl: HOUR }), false);
      assert.deepEqual([await store.get('brief'), await store.has('brief')], [undefined, false]);
      assert.deepEqual((await store.keys()).sort(), ['long', 'replaced']);
      assert.equal(await store.delete('brief'), false);
      await store.prune();
      assert.deepEqual([await store.get('long'), await store.get('replaced')], [2, 3]);
    });

    test('touch shortens, lengthens and ends the life of an entry, and keeps its signature', async () => {
      const store = new Store((await open()).backend, { key: 'secret' });
      await store.set('shorter', 1);
      assert.equal(await store.touch('shorter'), true);
      assert.equal(await store.touch('shorter', { ttl: 1 }), true);
      for (const [key, options] of Object.entries({ longer: { ttl: HOUR }, endless: undefined })) {
        await store.set(key, key, { ttl: 1500 });
        assert.equal(await store.touch(key, options), true);
      }
      await sleep(1510);
      const values = await Promise.all(['shorter', 'longer', 'endless'].map((key) => store.get(key)));
      assert.deepEqual(values, [undefined, 'longer', 'endless']);
    });

    test('calls take effect in their order, with the values as they were', async () => {
      const store = new Store((await open()).backend, { key: 'secret' });
      const value = { n: 1 };
      const calls = [store.set('a', new Uint8Array(2_000_000)), store.set('a', value), store.get('a')];
      value.n = 2;
      assert.deepEqual((await Promise.all(calls)).at(-1), { n: 1 });
      await Promise.all([store.set('b', 1), store.clear(), store.set('c', 1), store.set('d', 1), store.delete('d')]);
      assert.deepEqual(await store.keys(), ['c']);
    });

    test('getOrSet computes once for callers that overlap, also an undefined', async () => {
      const store = new Store((await open()).backend);
      for (const value of [{ a: 1 }, undefined]) {
        let calls = 0;
        const compute = () => sleep(5, value, void calls++);
        const key = typeof value;
        const results = await Promise.all([1, 2, 3].map(() => store.getOrSet(key, compute)));
        assert.deepEqual([...results, await store.getOrSet(key, compute), calls], [value, value, value, value, 1]);
      }
      await store.getOrSet('brief', () => 1, { ttl: 1 });
      await sleep(10);
      assert.equal(await store.getOrSet('brief', () => 2), 2);
    });

    test('a computation does not undo a change that was made after it began', async () => {
      const store = new Store((await open()).backend);
      const changes = [
        [() => store.delete('a'), undefined],
        [() => store.clear(), undefined],
        [() => store.set('a', 'newer'), 'newer'],
      ];
      for (const [change, expected] of changes) {
        const result = await store.getOrSet('a', () => change().then(() => 'stale'));
        assert.deepEqual([result, await store.get('a')], ['stale', expected]);
      }
    });

    test('a computation that fails saves nothing, and is tried again', async () => {
      const store = new Store((await open()).backend);
      const failure = new Error('no database');
      const callers = [1, 2].map(() => store.getOrSet('a', () => Promise.reject(failure)));
      await Promise.all(callers.map((caller) => assert.rejects(caller, failure)));
      assert.equal(await store.getOrSet('a', () => 'second try'), 'second try');
    });

    test('versioned classes migrate as they are read', async () => {
      const { backend } = await open();
      class Account {}
      const storeAt = (options) => {
        const registry = new Registry();
        registry.register(Account, 'bank.Account', options);
        return new Store(backend, { registry });
      };
      const old = storeAt({ version: 1 });
      const current = storeAt({ version: 2, migrations: [{ from: 1, to: 2, up: (s) => ({ euros: s.cents / 100 }) }] });
      await old.set('ada', Object.assign(new Account(), { cents: 250 }));
      const account = await current.get('ada');
      assert.deepEqual(account, Object.assign(new Account(), { euros: 2.5 }));
      await current.set('ada', account);
      await assert.rejects(old.get('ada'), (error) => error instanceof VersionError && error.key === 'ada');
    });

    test('a schema checks what is read, and a then is never called', async () => {
      const { backend } = await open();
      const registry = new Registry();
      const then = registry.registerGlobal(() => assert.fail('called'), 'app.hook');
      await new Store(backend, { registry }).set('a', { then });
      await assert.rejects(new Store(backend, { schema: z.number() }).get('a'), { code: 'schema', key: 'a' });
      await assert.rejects(new Store(backend, { registry }).get('a'), { code: 'thenable' });
      await assert.rejects(new Store(backend, { registry }).getOrSet('a', assert.fail), { code: 'thenable' });
    });

    test('a value that would fail the schema is not saved', async () => {
      const store = new Store((await open()).backend, { schema: z.object({ name: z.string() }) });
      await store.set('a', { name: 'Ada' });
      const refusal = { name: 'PicklingError', code: 'schema', message: /was not saved.*name: / };
      await assert.rejects(store.set('a', { nmae: 1 }), { ...refusal, key: 'a' });
      await assert.rejects(
        store.getOrSet('b', () => ({ nmae: 1 })),
        { ...refusal, key: 'b' },
      );
      assert.deepEqual(await store.get('a'), { name: 'Ada' });
      assert.equal(await store.has('b'), false);
    });

    test('the schema judges a value as it is read back, and nothing else refuses it', async () => {
      const { backend } = await open();
      const asMaps = new Store(backend, { dicts: 'map', schema: z.map(z.string(), z.number()) });
      await asMaps.set('a', { n: 1 });
      assert.deepEqual(await asMaps.get('a'), new Map([['n', 1]]));

      const parsing = new Store(backend, { schema: z.string().transform((text) => JSON.parse(text)) });
      await parsing.set('a', '[1]');
      await assert.rejects(parsing.set('a', '['), { code: 'schema' });
      assert.deepEqual(await parsing.get('a'), [1]);

      const persistentId = (value) => (value === 'elsewhere' ? 'id' : undefined);
      await new Store(backend, { persistentId, schema: z.string() }).set('a', 'elsewhere');
      assert.equal(await new Store(backend, { persistentLoad: (id) => id }).get('a'), 'id');
    });

    test('a damaged entry is an error that names its key, until it is replaced or deleted', async () => {
      const { backend, readRaw, writeRaw } = await open();
      const store = new Store(backend);
      await store.set('user:7', ['some', 'value']);
      const whole = await readRaw('user:7');
      const namesKey = (error) => error instanceof PickleError && error.message.includes('"user:7"');
      for (const damage of [whole.subarray(0, -3), Buffer.alloc(0), Buffer.from('\0 not a pickle')]) {
        await writeRaw('user:7', damage);
        await assert.rejects(store.get('user:7'), namesKey);
        await assert.rejects(store.getOrSet('user:7', assert.fail), namesKey);
      }
      assert.equal(await store.delete('user:7'), true);
      await writeRaw('user:7', Buffer.alloc(0));
      await store.set('user:7', 'mended');
      assert.equal(await store.get('user:7'), 'mended');
    });

    test('a signed store takes only what was signed for that key, with one of its secrets', async () => {
      const { backend, readRaw, writeRaw } = await open();
      const store = new Store(backend, { key: ['new', 'old'] });
      await new Store(backend, { key: 'old' }).set('admin', 'all rights');
      assert.equal(await store.get('admin'), 'all rights');

      await writeRaw('copied', await readRaw('admin'));
      await backend.set('rewrapped', await backend.get('admin'), Infinity);
      await new Store(backend).set('unsigned', 'a value that is longer than a signature');
      await new Store(backend, { key: 'other' }).set('foreign', 1);
      await store.set('changed', 'abc');
      await writeRaw(
        'changed',
        Buffer.from((await readRaw('changed')).toString('latin1').replace(/abc(.{0,3})$/s, 'abd$1'), 'latin1'),
      );
      for (const key of ['copied', 'rewrapped', 'unsigned', 'foreign', 'changed']) {
        await assert.rejects(store.get(key), (error) => error instanceof SignatureError && error.key === key);
      }
    });

    test('refuses bad arguments, and saves nothing then', async () => {
      const { backend } = await open();
      const store = new Store(backend);
      for (const ttl of [0, -1, Number.NaN, '5', null]) await assert.rejects(store.set('a', 1, { ttl }), /a ttl is/);
      await assert.rejects(store.set('a', 1, 1000), TypeError);
      await assert.rejects(store.set(7, 1), TypeError);
      await assert.rejects(store.set('a', Symbol('unregistered')), { name: 'PicklingError' });
      await assert.rejects(store.getOrSet('a', 'value'), TypeError);
      assert.deepEqual(await store.keys(), []);
      for (const key of ['', [], undefined]) assert.throws(() => new Store(backend, { key }), TypeError);
      assert.throws(() => new Store('./cache'), /directory\(path\)/);
    });
  });
}
