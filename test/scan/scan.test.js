import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { dumps, PickleError, Registry } from 'picklekit';
import { dis, genops, optimize, scan } from 'picklekit/tools';
import {
  array,
  call,
  create,
  dtype,
  frame,
  global,
  int,
  joblibArray,
  list,
  NONE,
  pickle,
  raw,
  SYSTEM,
  str,
  torchFile,
  tuple,
} from '../support/assemble.js';
import { bytes, latin1 } from '../support/bytes.js';

const findingOf = (report, name) => report.findings.find((finding) => finding.name === name);
const ARGS = tuple(str('echo hi'));

test('the report has each name with its offset and arguments', () => {
  assert.deepEqual(scan(pickle(list(global('app User'), SYSTEM))), {
    verdict: 'code',
    passed: false,
    pickles: 1,
    findings: [
      { name: 'app.User', status: 'unknown', member: '', offset: 4, called: false, arguments: [] },
      {
        name: 'os.system',
        status: 'dangerous',
        reason: 'runs a command',
        member: '',
        offset: 14,
        called: true,
        arguments: ["('echo hi')"],
      },
    ],
    damage: [],
    truncated: false,
  });
  assert.equal(scan(dumps({ a: [1, 'os.system'] })).verdict, 'data');
  assert.equal(scan(dumps(new Date(0))).verdict, 'known');
});

const ROUTES = {
  STACK_GLOBAL: `${str('os')}${str('system')}\x93${ARGS}R`,
  'the memo': `${str('os')}\x940${str('system')}q\x070${str('decoy')}h\0h\x07\x93\x940h\x02${ARGS}R`,
  'a memo entry that is replaced': `${str('datetime')}q\x010${str('os')}q\x010h\x01${str('system')}\x93${ARGS}R`,
  DUP: `${global('os system')}2${ARGS}R`,
  escapes: `V\\u006fs\nS'\\x73ystem'\n\x93${ARGS}R`,
  INST: `(${str('echo hi')}ios\nsystem\n`,
  OBJ: `(${global('os system')}${str('echo hi')}o`,
  NEWOBJ: create('os system', str('echo hi')),
  __newobj__: call('copyreg __newobj__', global('os system'), str('echo hi')),
  getattr: `${call('builtins getattr', call('builtins __import__', str('os')), str('system'))}${ARGS}R`,
  partial: `${call('functools partial', global('os system'))}${ARGS}R`,
  'a result that is thrown away': `${SYSTEM}0N`,
  'a later pickle': `N.\x80\x02N.${SYSTEM}`,
  'a storage': call('torch.storage _load_from_bytes', raw(torchFile(SYSTEM))),
  'a storage as text': call(
    'torch.storage _load_from_bytes',
    call('_codecs encode', str(Buffer.from(torchFile(SYSTEM)).toString('latin1')), str('latin1')),
  ),
  'pickle.loads': call('_pickle loads', raw(`${SYSTEM}.`)),
  "what follows joblib's array": joblibArray(2, dtype('u1'), '..') + SYSTEM,
  "joblib's array of objects": joblibArray(1, dtype('O8', { flags: 63 }), `${SYSTEM}.`),
  "joblib's array as pickle.load reads it": joblibArray(SYSTEM.length, dtype('u1'), SYSTEM),
  'an index that only Python reads': joblibArray(SYSTEM.length + 7, dtype('u1'), `p1_0\0a\n${SYSTEM}`),
  'what follows an item set on a list': `${list(NONE)}${int(0)}${NONE}s${SYSTEM}`,
  'what follows a broken literal': `I1_0\n${SYSTEM}`,
  'a frame of the wrong length': frame(SYSTEM, 3),
};
for (const [route, body] of Object.entries(ROUTES)) {
  test(`a command is found through ${route}`, () => {
    const report = scan(pickle(body));
    assert.equal(report.verdict, 'code');
    const { status, called, arguments: views } = findingOf(report, 'os.system');
    assert.deepEqual([status, called, views], ['dangerous', true, ["('echo hi')"]]);
  });
}

test('other spellings of a command are called out', () => {
  for (const name of [
    'posix system',
    'nt system',
    '__builtin__ eval',
    'commands getoutput',
    'torch serialization.os.system',
  ]) {
    assert.equal(scan(bytes(`${global(name)}.`)).findings[0].status, 'dangerous', name);
  }
  const hidden = scan(pickle(`${call('builtins str', str('os'))}${str('system')}\x93`));
  assert.equal(findingOf(hidden, '<computed name>').status, 'dangerous');
});

test("Python 2's names are known only where Python maps them", () => {
  assert.equal(scan(bytes(`\x80\x02${call('__builtin__ set')}.`)).findings[0].name, 'builtins.set');
  assert.equal(scan(pickle(call('__builtin__ set'))).verdict, 'code');
});

test('extension codes are followed through the registry, and never pass without it', () => {
  const registry = new Registry();
  registry.addExtension('os.system', 240);
  for (const code of ['\x82\xf0', '\x83\xf0\0', '\x84\xf0\0\0\0']) {
    const data = pickle(`${code}${ARGS}R`);
    assert.equal(findingOf(scan(data, { registry }), 'os.system').called, true);
    assert.equal(findingOf(scan(data), '<extension 240>').status, 'unknown');
  }
});

test("a persistent id passes only if it is one of PyTorch's storages", () => {
  const storage = `${tuple(str('storage'), global('torch FloatStorage'), str('0'), str('cpu'), int(1))}Q`;
  assert.equal(scan(pickle(storage)).verdict, 'known');
  assert.equal(scan(bytes('Prow 1\n.')).findings[0].name, 'persistent_load');
  assert.equal(scan(bytes('Prow 1\n.')).verdict, 'code');
  assert.equal(scan(bytes('Prow 1\n.'), { allow: ['persistent_load'] }).verdict, 'known');
});

test('the storages of many tensors do not crowd the report', () => {
  const load = call('torch.storage _load_from_bytes', raw(torchFile(global('torch FloatStorage'))));
  const { findings, pickles, truncated } = scan(pickle(list(load.repeat(1500))));
  assert.deepEqual([findings.length, pickles, truncated], [2, 7501, false]);
});

test('every member is scanned', () => {
  const members = [
    { name: 'a', bytes: pickle(SYSTEM).subarray(0, 4) },
    { name: 'b', bytes: pickle(SYSTEM) },
  ];
  const { findings, damage } = scan(members);
  assert.deepEqual([damage[0].member, findings[0].member], ['a', 'b']);
});

test('a shared memo is followed when it is asked for', () => {
  const data = bytes(`${str('os')}\x94.h\0${str('system')}\x93.`);
  assert.match(scan(data).damage[0].message, /sharedMemo/);
  assert.equal(scan(data, { sharedMemo: true }).findings[0].name, 'os.system');
});

test('damage never passes, and what came before it is reported', () => {
  const whole = dumps([new Date(0), 'text']);
  for (let length = 0; length < whole.length; length++)
    assert.equal(scan(whole.subarray(0, length)).verdict, 'damaged');
  const report = scan(bytes(`${SYSTEM}\xff`));
  assert.deepEqual([report.verdict, report.damage[0].offset], ['code', SYSTEM.length]);
  for (const text of ['N.junk', 'Ix\n.', `${str('\xff')}.`, frame('N.N.'), '\x80\x06N.'])
    assert.equal(scan(bytes(text)).verdict, 'damaged');
  assert.equal(scan(bytes('N.\r\n\0')).verdict, 'data');
});

test('a container is not passed, even if it starts as a pickle', () => {
  const tar = Buffer.alloc(1024);
  tar.write('N.');
  tar.write(`${(0x4e + 0x2e + 8 * 0x20).toString(8)}\0`, 148);
  const base64 = Buffer.from(dumps([1]).toString('base64'));
  for (const data of [gzipSync(dumps(1)), bytes('PK\x03\x04\n.'), tar, bytes(torchFile('N')), base64]) {
    const { passed, damage } = scan(data, { allow: ['*'] });
    assert.equal(passed, false);
    assert.match(damage[0].message, /extractPickles/);
  }
});

test('allow takes names and wildcards', () => {
  const statusOf = (name, ...allow) => scan(pickle(global(name)), { allow }).findings[0].status;
  assert.equal(statusOf('app.models User', 'app.models.User'), 'allowed');
  assert.equal(statusOf('app.models User', 'app.*'), 'allowed');
  assert.equal(statusOf('app.models User', '*.models.U*r'), 'allowed');
  assert.equal(statusOf('app Outer.Inner', 'app.Outer.*'), 'allowed');
  assert.equal(statusOf('os system', 'os.system'), 'allowed');
  assert.equal(statusOf('application User', 'app.*'), 'unknown');
  assert.equal(statusOf('app.models helpers.run', 'app.*'), 'unknown');
  assert.equal(statusOf('app.models __loader__', 'app.*'), 'unknown');
  assert.equal(statusOf(`app.${'a'.repeat(500)} User`, 'app.*'), 'unknown');
  assert.equal(statusOf('os system', '*'), 'dangerous');
  assert.throws(() => scan(dumps(1), { allow: 'app.*' }), TypeError);
});

test('names and views are short and escaped', () => {
  const [{ name, arguments: views }] = scan(
    pickle(call('a\x1b[2J f', ...Array(50).fill(str('\x1b'.repeat(9999))))),
  ).findings;
  assert.equal(name, 'a\\x1b[2J.f');
  assert.match(views[0], /^\('[\\x1b]{1,200}…\)$/);
});

test('a crowd of names does not hide a dangerous one', () => {
  const crowd = Array.from({ length: 3000 }, (_, i) => global(`app f${i}`));
  const { findings, truncated } = scan(pickle(list(...crowd, SYSTEM)));
  assert.deepEqual([findings.length, findings.at(-1).name, truncated], [1001, 'os.system', true]);
});

test('cost follows the size of the input', () => {
  const doubled = `N${'2\x86'.repeat(100_000)}`;
  assert.ok(scan(pickle(call('app f', doubled))).findings[0].arguments[0].length < 300);
  const reused = `${global('builtins list')}\x94${tuple(NONE.repeat(50_000))}\x94${'h\0h\x01R0'.repeat(50_000)}`;
  assert.match(scan(pickle(reused)).damage[0].message, /maxExpansion/);
  let nested = NONE;
  for (let depth = 0; depth < 50; depth++) nested = call('torch.storage _load_from_bytes', raw(torchFile(nested)));
  assert.match(scan(pickle(nested)).damage[0].message, /nested more than 8 deep/);
});

test('what can never come up again takes no memory', () => {
  const limits = { maxMemory: 4e6 };
  const rows = Array.from({ length: 50_000 }, (_, id) => ({ id, tags: [id] }));
  assert.equal(scan(dumps(rows), { limits }).verdict, 'data');
  assert.match(scan(bytes(']'.repeat(50_000)), { limits }).damage[0].message, /maxMemory/);
});

test('no input makes a tool throw anything but a PickleError', () => {
  const seeds = [...Object.values(ROUTES), array(1, dtype('f8'), raw('12345678'))].map((body) => latin1(pickle(body)));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
    const data = bytes(seed);
    for (const [at, byte] of changes) data[at % data.length] = byte;
    scan(data);
    dis(data, { all: true });
    for (const tool of [optimize, (input) => [...genops(input)]]) {
      try {
        tool(data);
      } catch (error) {
        assert.ok(error instanceof PickleError, error);
      }
    }
  });
  fc.assert(property, { seed: 6, numRuns: 3000 });
});
