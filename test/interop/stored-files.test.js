// Python's side of signed files, store directories and migrated files.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads } from 'picklekit';
import { directory, dumpFile, loadFile } from 'picklekit/node';
import { sign, verify } from 'picklekit/sign';
import { Store } from 'picklekit/store';
import { PROTOCOLS } from '../support/bytes.js';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { installedPythons, runPython } from '../support/python.js';

const MODELS = fileURLToPath(new URL('../fixtures/migrate/models.js', import.meta.url));
const cwd = temporaryFolder();
const pythons = installedPythons();

test("signatures agree with Python's hmac, both ways", async () => {
  const code = `
import hmac, pickle, sys
key, signed = 'clé'.encode() * 30, sys.stdin.buffer.read()
assert hmac.compare_digest(signed[:32], hmac.digest(key, signed[32:], 'sha256'))
data = pickle.dumps(pickle.loads(signed[32:]) + ['python'])
sys.stdout.buffer.write(hmac.digest(key, data, 'sha256') + data)`;
  const key = 'clé'.repeat(30);
  const reply = runPython(code, { input: await sign(dumps(['node']), key) });
  assert.deepEqual(loads(await verify(reply, key)), ['node', 'python']);
  writeFileSync(join(cwd, 'reply.signed'), reply);
  assert.deepEqual(await loadFile(join(cwd, 'reply.signed'), { key }), ['node', 'python']);
});

test("Python's gzip opens what dumpFile compresses", async () => {
  await dumpFile(join(cwd, 'a.pkl.gz'), { a: [1] });
  const printed = runPython("import gzip, pickle; print(pickle.load(gzip.open('a.pkl.gz')))", { cwd });
  assert.equal(String(printed).trim(), "{'a': [1]}");
});

test("every Python's pickle.load reads a store's entry, at each protocol that it knows", async () => {
  for (const protocol of PROTOCOLS) {
    const store = new Store(directory(join(cwd, 'store')), { protocol, ttl: 3_600_000 });
    await store.set(`../${protocol}`, { numbers: new Set([protocol]) });
  }
  const code = `
import hashlib, pickle
for protocol in range(min(pickle.HIGHEST_PROTOCOL, 5) + 1):
    name = hashlib.sha256(('../%d' % protocol).encode()).hexdigest()
    assert pickle.load(open('store/%s.entry.pkl' % name, 'rb')) == {'numbers': set([protocol])}
print('read')`;
  for (const { path } of pythons) assert.equal(String(runPython(code, { python: path, cwd })).trim(), 'read');
});

/** Has Python save a Case at each protocol, and checks with `same` that migrating renames its a and b, and no more. */
function checkMigration(python, setup) {
  const common = `
import pickle
class Case(object): pass
${setup}
protocols = range(min(pickle.HIGHEST_PROTOCOL, 5) + 1)`;
  const save = `${common}
case = Case()
vars(case).update(how='rename', a=a, b=b, rest=rest(), v=1)
for protocol in protocols:
    with open('case%d.pkl' % protocol, 'wb') as file: pickle.dump([rest(), case], file, protocol)
    print('case%d.pkl' % protocol)`;
  const files = String(runPython(save, { python, cwd })).trim().split(/\s+/);
  const { stdout, stderr } = picklekit(['migrate', ...files, '--classes', MODELS], { cwd });
  assert.equal(stdout.match(/migrated 1/g)?.length, files.length, stderr);
  const check = `${common}
for protocol in protocols:
    outside, case = pickle.load(open('case%d.pkl' % protocol, 'rb'))
    assert sorted(vars(case)) == ['c', 'd', 'rest', 'v'] and case.v == 2
    for found, expected in zip(outside + case.rest + [case.c, case.d], rest() + rest() + [a, b]):
        assert type(found) is type(expected) and same(found, expected), (protocol, found, expected)`;
  runPython(check, { python, cwd });
}

test("migrate keeps numpy's and pandas' values as they are", () => {
  for (const [a, b] of [
    ['np.float32(1)', 'np.int64(2)'],
    ['np.bool_(True)', "np.str_('x')"],
    ['np.int64(2**60)', "np.datetime64('2020-01-02')"],
  ]) {
    const setup = `
import numpy as np, pandas as pd
a, b = ${a}, ${b}
def rest(): return [np.float64(1), np.uint8(1), 1, True, np.arange(6, dtype='f4').reshape(2, 3), np.array([1.0, 'a'], object),
    np.ma.array([1, 2], mask=[0, 1]), {np.int64(1): np.float16(2)}, pd.DataFrame({'a': [1.0], 'b': ['x']})]
def same(found, expected): return repr(found) == repr(expected) and getattr(found, 'dtype', 0) == getattr(expected, 'dtype', 0)`;
    checkMigration(undefined, setup);
  }
});

const python2 = pythons.find(({ version }) => version[0] === 2);
test("migrate keeps Python 2's values as they are", { skip: !python2 }, () => {
  const setup = `
import collections, datetime, decimal
a, b = 'text', 1.0
def rest(): return ['str', u'unicode', '\\xff', 'caf\\xc3\\xa9', {'k': 1.0}, set(['a']), bytearray('a'), decimal.Decimal('1.0'),
    datetime.datetime(2020, 1, 2), collections.OrderedDict(a=1.0)]
def same(found, expected): return repr(found) == repr(expected)`;
  checkMigration(python2.path, setup);
});
