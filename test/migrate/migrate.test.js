import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { dumps, loads, PyObject } from 'picklekit';
import { sign, verify } from 'picklekit/sign';
import { genops } from 'picklekit/tools';
import { bytes, latin1, PROTOCOLS } from '../support/bytes.js';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { startPython } from '../support/pyodide.js';

const MODELS = fileURLToPath(new URL('../fixtures/migrate/models.js', import.meta.url));
const root = temporaryFolder();
const python = await startPython(`
import array, collections, datetime, decimal, io, pickletools, reprlib
class Base:
    def __init__(self, **fields): vars(self).update(fields)
    @reprlib.recursive_repr()
    def __repr__(self): return type(self).__name__ + repr(vars(self))
class Account(Base): pass
class User(Base): pass
class Point(Base): pass
class Case(Base): pass
class Job(Base): pass
class Prices(Base): pass
class Unknown(Base): pass
class Listed(list):
    def __repr__(self): return 'Listed' + list.__repr__(self) + repr(vars(self))
class Slotted:
    __slots__ = ('how', 'v', 'a', 'b', 'c', 'd')
    def __repr__(self): return 'Slotted' + repr(self.__getstate__())
def made(value, **fields):
    for name in fields: setattr(value, name, fields[name])
    return value
def case(how, **fields): return Case(how=how, **fields, v=1)
def from_one_pickler(*values):
    file = io.BytesIO()
    pickler = pickle.Pickler(file)
    for value in values: pickler.dump(value)
    return file.getvalue()
`);
const OLD = python.dumps('Account(cents=250)');
const NEW = "Account{'currency': 'EUR', 'amount': 2.5, 'tags': [], '_class_version': 3}";

/** Writes the files to a new folder, and gives a way to migrate and to read them. */
function folderWith(files) {
  const cwd = fs.mkdtempSync(join(root, 'case-'));
  for (const [name, contents] of Object.entries(files)) fs.writeFileSync(join(cwd, name), contents);
  return {
    path: (name) => join(cwd, name),
    read: (name) => new Uint8Array(fs.readFileSync(join(cwd, name))),
    migrate: (...flags) =>
      picklekit(['migrate', ...Object.keys(files), '--classes', MODELS, ...flags], { cwd, env: { KEY: 'secret' } }),
  };
}

function migrated(pickles, ...flags) {
  const folder = folderWith({ ...pickles });
  const { status, stderr } = folder.migrate(...flags);
  assert.deepEqual([status, stderr], [0, '']);
  return pickles.map((_, index) => folder.read(String(index)));
}

test('what a migration leaves, renames or moves keeps its Python type', () => {
  const cases = [
    ["case('keep', a=1.0, b=1, c=-0.0, d=(2.0, [3.0]))", "{'a': 1.0, 'b': 1, 'c': -0.0, 'd': (2.0, [3.0]), 'v': 2}"],
    ["Case(v=1, how='keep', a=1.0)", "{'v': 2, 'a': 1.0}"],
    ["case('rename', a=1.0, b=2, e=1)", "{'e': 1, 'c': 1.0, 'd': 2, 'v': 2}"],
    ["case('rename', a=2.0, b=2.0, e=frozenset([2]))", "{'e': frozenset({2}), 'c': 2.0, 'd': 2.0, 'v': 2}"],
    ["case('swap', a=1.0, b=2)", "{'a': 2, 'b': 1.0, 'v': 2}"],
    ["case('renameAndAdd', a=[(0.0,)])", "{'c': [(0.0,)], 'retries': 0, 'v': 2}"],
    ["case('add', a=0.0)", "{'a': 0.0, 'retries': 0, 'v': 2}"],
    [
      "case('nest', a=1.0, b=2, c=3.0)",
      "{'inner': {'list': [1.0], 'pair': (2,), 'map': {7: 3.0}}, 'added': 4, 'v': 2}",
    ],
    ["case('unpack', pair=(1, 0.0), inner={'deep': 0.0})", "{'x': 1, 'y': 0.0, 'deep': 0.0, 'v': 2}"],
    [
      "case('spread', inner={'v': 1.0, '2': 0, '1': 0})",
      "{'inner': {'v': 1.0, '2': 0, '1': 0, 'added': True}, 'v': 2}",
    ],
    ["case('instance', a=1.0, b=2)", "{'point': Point{'x': 1.0, 'y': 2}, 'v': 2}"],
    [
      "case('inPlace', a=5.0, list=[1.0, 2], inner={'b': 5}, point=Point(x=3.0, y=3))",
      "{'list': [0, 1.0, 2], 'inner': {'b': 5, 'moved': 5.0}, 'point': Point{'x': 3.0, 'y': 3, 'z': 1}, 'v': 2}",
    ],
    [
      "case('inPlace', a=None, list=[], inner={}, point=Point())",
      "{'list': [0], 'inner': {'moved': None}, 'point': Point{'z': 1}, 'v': 2}",
    ],
    ["case('strict', a=1.0, e=1)", "{'e': 1, 'c': 1.0, 'v': 2}"],
  ];
  const results = migrated(cases.map(([old]) => python.dumps(old)));
  assert.deepEqual(
    results.map(python.repr),
    cases.map(([, state]) => `Case${state}`),
  );
});

test('a default is not taken for an equal value that was dropped', () => {
  assert.equal(python.repr(migrated([python.dumps('Job(delay=0.0)')])[0]), "Job{'retries': 0, '_class_version': 1}");
});

test("a moved value whose type can't be told is written plainly, and the file's line says so", () => {
  const folder = folderWith({
    mixed: python.dumps("case('rename', a=1.0, b=1, e=1.0)"),
    extra: python.dumps("case('renameAndAdd', a=0.0)"),
  });
  const { status, stdout } = folder.migrate();
  const line = (name, value) =>
    `${name}: migrated 1 __main__.Case; can't tell the old type of 1 moved value, such as ${value} in __main__.Case\n`;
  assert.deepEqual([status, stdout], [0, line('mixed', 1) + line('extra', 0)]);
  assert.equal(python.repr(folder.read('mixed')), "Case{'e': 1.0, 'c': 1, 'd': 1, 'v': 2}");
  assert.equal(python.repr(folder.read('extra')), "Case{'c': 0, 'retries': 0, 'v': 2}");
});

test('what a setState hook does to its state is seen by migrations, and is not written', () => {
  const [result] = migrated([python.dumps("case('firstPrice', prices=Prices(rows=[{'price': 250.0}]))")]);
  assert.equal(python.repr(result), "Case{'prices': Prices{'rows': [{'price': 250.0}]}, 'first': 2.5, 'v': 2}");
});

test('a migration runs once for each object, on its true values', () => {
  const [, second] = migrated([python.dumps("case('pool', a=7.0)"), python.dumps("case('pool', a=8.0)")]);
  assert.deepEqual(loads(second).state, { calls: 2, pool: [7, 8], v: 2 });
});

test('changes to the attributes of collections, and inside other values, are kept', () => {
  const [result] = migrated([
    python.dumps(`case('attributes', ordered=made(collections.OrderedDict(a=1.0), kept=1.0, gone=0, list=[1.0]),
      queue=collections.deque([1.0], 2), error=ValueError([1.0]), slice=slice([1.0]))`),
  ]);
  const check = `c = pickle.loads(data)
repr([vars(c.ordered), c.ordered['a'], c.queue, c.error, c.slice.stop, c.made.list is c.ordered.list])`;
  assert.equal(
    python.run(check, result),
    "[{'kept': 1.0, 'list': [1.0, 2], 'note': 'new'}, 1.0, deque([1.0], maxlen=5), ValueError([1.0, 2]), [1.0, 2], True]",
  );
});

test('migrations see natural values, and inner instances that are already migrated', () => {
  const [looked, called] = migrated([
    python.dumps("case('look', a=1.0, b={'2': 0}, c=array.array('B', [1]), d=Point())"),
    python.dumps("case('method', point=Point(x=1.0, y=2.5), account=Account(cents=250))"),
  ]);
  assert.deepEqual(loads(looked).state.seen, ['number Number', 'object Object', 'object Uint8Array', 'object Point']);
  const state = `{'point': Point{'x': 1.0, 'y': 2.5}, 'account': ${NEW}, 'sum': 3.5, 'amount': 2.5, 'v': 2}`;
  assert.equal(python.repr(called), `Case${state}`);
});

test('all else in a file survives, at its own protocol', () => {
  const rest = `[1.0, {'2': 1, '1': 2.0}, {1.0: (2.0,)}, {3.0}, frozenset([4.0]), b'\\xff', bytearray(b'a'), 2**70, Point,
    array.array('l', [1]), collections.OrderedDict(b=1.0), decimal.Decimal('1.10'), datetime.date(2020, 1, 2),
    ValueError(1.0), Unknown(a=1.0), Point(x=1.0), Account(amount=1.0, _class_version=3)]`;
  const results = migrated(PROTOCOLS.map((n) => python.dumps(`[${rest}, Unknown(a=case('keep', rest=${rest}))]`, n)));
  for (const protocol of PROTOCOLS) {
    const result = results[protocol];
    assert.equal(python.repr(result), python.run(`repr([${rest}, Unknown(a=Case(rest=${rest}, v=2))])`));
    assert.ok(python.run('max(op.proto for op, _, _ in pickletools.genops(data))', result) <= protocol);
    assert.equal(result[0] === 0x80 ? result[1] : Number(latin1(result).includes('q\0')), protocol);
    assert.ok([...genops(result)].every(({ name }) => name !== 'POP'));
  }
});

test('shared values stay shared, and cycles stay cycles', () => {
  python.run("shared = [1.0]; one = case('rename', a=shared, b=None); one.b = {1: one}");
  const [result] = migrated([python.dumps('[one, one, shared]')]);
  const check = 'a, b, s = pickle.loads(data); a is b and a.c is s and a.d[1] is a and repr(s)';
  assert.equal(python.run(check, result), '[1.0]');
});

test('with --dicts map, a dict that holds its own holder is migrated too', () => {
  python.run("index = {}; index[1] = case('rename', a=index, b={'2': 1.0, '1': 1})");
  const old = python.dumps('index');
  assert.match(folderWith({ old }).migrate().stderr, /--dicts map/);
  assert.equal(
    python.repr(migrated([old], '--dicts', 'map')[0]),
    "{1: Case{'c': {...}, 'd': {'2': 1.0, '1': 1}, 'v': 2}}",
  );
});

test('a chain of any depth is migrated, and one too long for the heap is refused', () => {
  let next = null;
  for (let i = 0; i < 8_000; i++) next = PyObject.instance('__main__.Case', { state: { how: 'keep', next, v: 1 } });
  const folder = folderWith({ chain: dumps(next) });
  assert.match(folder.migrate('--max-memory', '10M').stderr, /left alone: .*--max-memory/);
  assert.equal(folder.migrate().stdout, 'chain: migrated 8,000 __main__.Case\n');
});

test('slots and subclasses of list keep their form', () => {
  const listed = "made(Listed([1.0, Account(cents=250)]), how='rename', a=1.0, b=2, v=1)";
  const slotted = "made(Slotted(), how='rename', a=1.0, b=2, v=1)";
  const results = migrated([python.dumps(slotted), python.dumps(listed), python.dumps(listed, 0)]);
  const newList = `Listed[1.0, ${NEW}]{'c': 1.0, 'd': 2, 'v': 2}`;
  assert.deepEqual(results.map(python.repr), ["Slotted(None, {'v': 2, 'c': 1.0, 'd': 2})", newList, newList]);
});

test("JavaScript's own values come back as they went", () => {
  const values = { date: new Date(5), map: new Map([['a', 1]]), none: undefined, big: 1n, pattern: /a/g };
  const old = PyObject.instance('__main__.Case', { state: { how: 'keep', ...values, v: 1 } });
  const [outside, inside] = loads(migrated([dumps([structuredClone(values), old])])[0]);
  assert.deepEqual([outside, inside.state], [values, { ...values, v: 2 }]);
});

test("Python 2's str stays str", () => {
  const old =
    '\x80\x02c__main__\nCase\n)\x81}(U\x03howU\x06renameU\x01aU\x02\xc3\xa9U\x01bU\x02hiU\x01eX\x01\0\0\0uU\x01vK\x01ub.';
  const [result] = migrated([bytes(old)]);
  const state = python.run("repr(vars(pickle.loads(data, encoding='bytes')))", result);
  assert.equal(state, "{b'e': 'u', 'c': b'\\xc3\\xa9', 'd': b'hi', b'v': 2}");
});

test('of several pickles in a file, those that are current keep their bytes', () => {
  const current = python.dumps('[1.0, Point(x=1)]', 0);
  const [alone, among] = migrated([OLD, Buffer.concat([current, OLD, current, bytes('\n')])]);
  assert.equal(python.repr(alone), NEW);
  assert.equal(latin1(among), latin1(Buffer.concat([current, alone, current, bytes('\n')])));
});

test('pickles that share a memo go on sharing it', () => {
  python.run('account = Account(cents=250)');
  const [result] = migrated([python.bytesOf('from_one_pickler(account, [account])')], '--shared-memo');
  const check = 'load = pickle.Unpickler(io.BytesIO(data)).load; first = load(); load()[0] is first and repr(first)';
  assert.equal(python.run(check, result), NEW);
});

test('compression, signature and mode are kept', async () => {
  const [gzip, zlib] = migrated([gzipSync(OLD), deflateSync(OLD)]);
  assert.deepEqual([gunzipSync(gzip), inflateSync(zlib)].map(python.repr), [NEW, NEW]);

  const folder = folderWith({ signed: await sign(gzipSync(OLD), 'secret'), unsigned: OLD });
  fs.chmodSync(folder.path('signed'), 0o640);
  const { mode } = fs.statSync(folder.path('signed'));
  assert.match(folder.migrate('--key-env', 'KEY').stderr, /^picklekit: unsigned: left alone: the signature does not/);
  assert.equal(python.repr(gunzipSync(await verify(folder.read('signed'), 'secret'))), NEW);
  assert.equal(fs.statSync(folder.path('signed')).mode, mode);
});

test('prints a line a file, writes nothing in a dry run, and does not touch what is current', () => {
  const files = {
    old: python.dumps("[Account(cents=1), Account(cents=2), case('keep')]"),
    alias: python.dumps('User(amount=1.0, _class_version=3)'),
    current: python.dumps('Account(amount=1.0, _class_version=3)'),
  };
  const folder = folderWith(files);
  const stamps = () => Object.keys(files).map((name) => fs.statSync(folder.path(name), { bigint: true }).ctimeNs);
  const lines = (verb) =>
    `old: ${verb} 2 __main__.Account, 1 __main__.Case\nalias: ${verb} an old name of __main__.Account\ncurrent: up to date\n`;
  const before = stamps();
  assert.equal(folder.migrate('--dry-run').stdout, lines('would migrate'));
  assert.deepEqual(stamps(), before);
  assert.equal(folder.migrate().stdout, lines('migrated'));
  assert.equal(python.repr(folder.read('alias')), "Account{'amount': 1.0, '_class_version': 3}");
  const after = stamps();
  assert.equal(after[2], before[2]);
  assert.equal(folder.migrate().stdout, 'old: up to date\nalias: up to date\ncurrent: up to date\n');
  assert.deepEqual(stamps(), after);
});

test("a file that can't be migrated whole is left alone, and the rest are carried on with", () => {
  const refusals = {
    future: [python.dumps('Account(_class_version=9)'), /was saved as version 9/],
    throws: [python.dumps("case('strict', a=2)"), /migrating __main__.Case failed: a is 2/],
    message: [python.dumps("case('message', error=ValueError('old'))"), /changes an instance of PyException in place/],
    scribbled: [python.dumps("case('scribble', data=b'ab')"), /changes an instance of Uint8Array in place/],
    cut: [Buffer.concat([OLD, OLD.subarray(0, 20)]), /cut short/],
    empty: [bytes(''), /empty/],
    trailing: [Buffer.concat([gzipSync(OLD), bytes('\0notes')]), /other data follows/],
    base64: [Buffer.from(OLD).toString('base64'), /it is base64 data/],
  };
  const files = Object.fromEntries(Object.entries(refusals).map(([name, [contents]]) => [name, contents]));
  const folder = folderWith({ ...files, good: OLD });
  const { status, stdout, stderr } = folder.migrate('missing');
  assert.deepEqual([status, stdout], [1, 'good: migrated 1 __main__.Account\n']);
  const lines = stderr.trimEnd().split('\n');
  assert.equal(lines.pop(), 'picklekit: missing: left alone: no such file or directory');
  for (const [index, [name, [contents, reason]]] of Object.entries(refusals).entries()) {
    assert.ok(lines[index].startsWith(`picklekit: ${name}: left alone: `), lines[index]);
    assert.match(lines[index], reason);
    assert.equal(latin1(folder.read(name)), latin1(contents));
  }
});

test('a module that registers nothing to migrate is an error, not a clean bill', () => {
  const folder = folderWith({ 'old.pkl': OLD, 'none.mjs': '' });
  const run = (module) => picklekit(['migrate', folder.path('old.pkl'), '--classes', folder.path(module)]).stderr;
  assert.match(run('none.mjs'), /registers no class with a version/);
  assert.match(run('missing.mjs'), /missing\.mjs can't be imported/);
});
