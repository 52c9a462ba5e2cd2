import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as kit from 'picklekit';
import { DataFrame, pandas } from 'picklekit/pandas';
import { scan } from 'picklekit/tools';
import {
  array,
  build,
  call,
  create,
  dict,
  dtype,
  EMPTY_ARRAY,
  entries,
  FALSE,
  global,
  int,
  joblibArray,
  list,
  NONE,
  pickle,
  raw,
  str,
  TRUE,
  torchFile,
  tuple,
} from '../support/assemble.js';
import { PROTOCOLS } from '../support/bytes.js';

const OBJECT = dtype('O8', { flags: 63 });
const NUMBER = dtype('u8');
const EIGHT = raw('AAAAAAAA');
const ONE = tuple(int(1));
const record = (size, flags, fields) => dtype(`V${size}`, { size, flags, fields });
const failures = (report) => [...report.findings.filter(({ status }) => status !== 'known'), ...report.damage];

test('all that dumps writes for built-in types passes', () => {
  const numpy = [
    array(1, OBJECT, list(NONE)),
    array(1, dtype('U2', { size: 8, flags: 8 }), raw('a\0\0\0b\0\0\0')),
    array(1, record(8, 16, { a: tuple(NUMBER, int(0)) }), EIGHT),
    array(1, record(8, 27, { a: tuple(OBJECT, int(0)) }), list(tuple(NONE))),
    call('numpy.core.multiarray scalar', NUMBER, EIGHT),
    call('numpy ndarray', ONE, str('<M8[ns]'), EIGHT),
    call(
      'numpy dtype',
      dict({ names: list(str('a')), formats: list(NUMBER), offsets: list(int(0)), itemsize: int(8) }),
    ),
  ].flatMap((body) => [kit.loads(pickle(body)), kit.loads(pickle(body), { exact: true })]);
  const values = [
    [undefined, 1n, new Date(0), /a/, new Map([[[1], 2]]), new Set([1]), new ArrayBuffer(1), new Uint8Array(0)],
    [Uint8Array.of(200), new Float32Array(2), new BigInt64Array(1), new DataView(new ArrayBuffer(1))],
    [new TypeError('a', { cause: 1 }), new AggregateError([]), new kit.PyException('FileNotFoundError', [2])],
    [new kit.PyByteArray(2), new kit.PyFrozenSet([1]), new kit.PyOrderedDict([['__a__', 1]]), new kit.PyCounter()],
    [kit.loads(pickle(call('collections defaultdict', global('builtins str')))), new kit.PyDeque([1])],
    [new kit.PyDateTime(2020, 1, 2), new kit.PyDate(2020, 1, 2), new kit.PyTime(1), new kit.PyTimeDelta(1)],
    [new kit.PyComplex(1, 2), new kit.PyDecimal('1.5'), new kit.PyFraction(1, 2), new kit.PyPath('a/b')],
    [new kit.PyUUID('12345678123456781234567812345678'), new kit.PyRange(0, 3), new kit.PySlice(1, 2)],
    [new kit.NDArray(new Float64Array(4), [2, 2]), new kit.NDArray(new Int8Array(0), [0]), numpy],
  ];
  for (const protocol of PROTOCOLS) assert.deepEqual(failures(scan(kit.dumps(values, { protocol }))), []);
  assert.deepEqual(failures(scan(kit.dumps(values, { bufferCallback: () => false }))), []);
});

test('a frame that dumps writes passes', () => {
  const frame = DataFrame.fromColumns({ a: [1], b: ['x'], c: [new Date(0)] });
  for (const protocol of PROTOCOLS) {
    assert.deepEqual(failures(scan(kit.dumps(frame, { protocol, registry: pandas }))), []);
  }
});

test('methodcaller passes only as the step that labels the columns of a frame', () => {
  const relabel = (method) =>
    call('pandas DataFrame.pipe', call('pandas DataFrame'), create('operator methodcaller', str(method)));
  assert.equal(scan(pickle(relabel('set_axis'))).verdict, 'known');
  assert.deepEqual(
    failures(scan(pickle(relabel('to_csv')))).map(({ status }) => status),
    ['dangerous'],
  );
});

test('an array of objects that joblib nests with protocol 5 passes, though pickle.load would lose its way there', () => {
  const nested = `\x80\x05${str('numpy')}\x940h\0${str('dtype')}\x93.`;
  assert.deepEqual(failures(scan(pickle(`${str('key')}\x94${joblibArray(1, OBJECT, nested)}`))), []);
});

test('such an array passes too where pickle.load would find an object in place of the module', () => {
  const nested = `\x80\x05${str('numpy')}\x940h\0${str('dtype')}\x93.`;
  assert.deepEqual(failures(scan(pickle(`${create('pandas DataFrame')}\x94${joblibArray(1, OBJECT, nested)}`))), []);
});

test("numpy's random generators pass, unless their makers are given something else to call", () => {
  const [maker, bits] = ['__generator_ctor', '__bit_generator_ctor'].map((name) => `numpy.random._pickle ${name}`);
  const passes = (body) => scan(pickle(body)).passed;
  assert.ok(passes(call(maker, call(bits, global('numpy.random._pcg64 PCG64')))));
  assert.ok(passes(call(maker, str('PCG64'), global(bits))));
  assert.ok(!passes(call(maker, str('x'), global('numpy ndarray'))));
  assert.ok(!passes(call(maker, str('x'), call('functools partial', global('builtins list')))));
  assert.ok(!passes(call(bits, global('numpy ndarray'))));
});

test('what libraries write passes', () => {
  const newBlock = global('pandas.core.internals.blocks new_block');
  const partial = build(call('functools partial', newBlock), tuple(newBlock, tuple(), dict({ ndim: int(2) }), NONE));
  const bodies = [
    `${call('builtins getattr', global('zoneinfo ZoneInfo'), str('_unpickle'))}${tuple(str('UTC'), int(1))}R`,
    call('torch.storage _load_from_bytes', raw(torchFile(NONE))),
    joblibArray(1, NUMBER, '\xff'.repeat(8)),
    call('re _compile', str('a+'), int(32)),
    call('re _compile', call('_codecs encode', str('a+'), str('latin1')), int(0)),
    call('ipaddress IPv4Address', int(1)),
    call('time struct_time', tuple(int(1970)), dict({ tm_zone: str('GMT') })),
    build(call('random Random'), tuple(int(3), ONE, NONE)),
    call('pandas.api.typing FrozenList', list(str('a'))),
    `${partial}${tuple(EMPTY_ARRAY, NONE)}R`,
    build(create('pandas StringDtype'), dict({ _cache: dict({ index_class: global('pandas Index') }) })),
    array(1, call('numpy._core._internal _convert_to_stringdtype_kwargs', int(1)), list(str('a'))),
  ];
  for (const body of bodies) assert.deepEqual(failures(scan(pickle(body))), []);
});

const STATE = tuple(int(3), str('<'), NONE, NONE, NONE, int(-1), int(-1), int(0));
const LOAD = global('torch.storage _load_from_bytes');
const ORDERED = call('collections OrderedDict');

/** Each uses known names alone. */
const MISUSES = {
  'a pattern that is an object': [call('re _compile', ORDERED, int(0)), /other than text/],
  'an address that is an object': [call('ipaddress IPv6Network', ORDERED), /other than text/],
  'a time that is given a state': [build(call('time struct_time', ONE), dict({})), /state/],
  'a generator that is given a seed': [call('random Random', ORDERED), /given arguments/],
  'objects over a buffer': [call('numpy ndarray', ONE, str('O'), EIGHT), /raw bytes/],
  'objects over the bytes of a state': [array(1, OBJECT, EIGHT), /raw bytes/],
  'objects through _frombuffer': [call('numpy._core.numeric _frombuffer', EIGHT, OBJECT, ONE, str('C')), /raw bytes/],
  'an object scalar of bytes': [call('numpy.core.multiarray scalar', OBJECT, EIGHT), /raw bytes/],
  'an object field over bytes': [array(1, record(8, 27, { a: tuple(OBJECT, int(0)) }), EIGHT), /raw bytes/],
  'a dtype code that hides objects': [call('numpy ndarray', ONE, str('u1,O'), EIGHT), /cannot make out/],
  'flags that deny objects': [dtype('O8'), /flags/],
  'flags that claim objects': [dtype('u8', { flags: 63 }), /flags/],
  'a number over an object': [record(8, 27, { a: tuple(OBJECT, int(0)), b: tuple(NUMBER, int(0)) }), /sound dtype/],
  'a field outside its record': [record(8, 16, { a: tuple(NUMBER, int(64)) }), /sound dtype/],
  'a dtype changed after use': [`${call('numpy dtype', str('u8'), FALSE, TRUE)}2\x850${STATE}b`, /while arrays/],
  'the shared dtype changed': [build(call('numpy dtype', str('u8')), STATE), /while arrays/],
  'fields changed afterwards': [
    `${record(8, 16, {}).replace('}', '}q\0')}h\0${entries({ a: tuple(OBJECT, int(0)) })}`,
    /changed after/,
  ],
  'a view of an array of objects': [call('numpy ndarray', ONE, NUMBER, array(1, OBJECT, list(NONE))), /memory/],
  'strides of its own': [call('numpy ndarray', ONE, NUMBER, EIGHT, int(0), tuple(int(-64))), /strides/],
  'memory that nothing filled': [call('numpy ndarray', tuple(int(64))), /nothing has filled/],
  'too short a list': [array(9, OBJECT, list(NONE)), /does not fit/],
  'an array built twice': [build(array(1, NUMBER, EIGHT), tuple()), /twice/],
  'an item set on an array': [`${array(1, NUMBER, EIGHT)}${int(0)}${int(1)}s`, /then changed/],
  "a method of joblib's wrapper replaced": [joblibArray(0, NUMBER, '', { read: global('builtins list') }), /state/],
  'a codec that imports a module': [call('_codecs encode', str('a'), str('bz2')), /codec/],
  'a codec through str': [call('builtins str', raw('a'), str('idna')), /codec/],
  'a codec by keyword': [
    `${global('builtins str')}${tuple(raw('a'))}${dict({ encoding: str('idna') })}\x92`,
    /keyword/,
  ],
  'an attribute of an instance': [call('builtins getattr', ORDERED, str('__class__')), /any attribute/],
  'a new class': [call('builtins type', str('A'), tuple(), dict({})), /make a class/],
  'a known class changed': [build(global('collections OrderedDict'), tuple(NONE, dict({ a: NONE }))), /own attributes/],
  'a special attribute': [build(ORDERED, dict({ __array_interface__: dict({}) })), /special/],
  'a special attribute among slots': [build(ORDERED, tuple(NONE, dict({ __class__: NONE }))), /special/],
  'a state that a call makes': [build(ORDERED, call('builtins tuple', list(NONE, dict({})))), /worked out/],
  'arguments that a call makes': [`${global('numpy ndarray')}${call('builtins tuple', list())}R`, /worked out/],
  'a loader as a method': [build(ORDERED, dict({ append: LOAD })), /handed on/],
  'a loader deep in arguments': [call('builtins list', tuple(tuple(LOAD))), /handed on/],
  'a loader as a factory': [call('collections defaultdict', LOAD), /handed on/],
  'a loader through partial': [call('functools partial', LOAD, EIGHT), /whatever/],
  'a result that is called': [`${ORDERED}${tuple()}R`, /then called/],
  'a storage of unseen bytes': [
    call('torch.storage _load_from_bytes', call('builtins bytes', list(int(1)))),
    /storage/,
  ],
  'a storage that is none': [call('torch.storage _load_from_bytes', raw('N.')), /storage/],
  'an array through the maker of indexes': [
    call('pandas.core.indexes.base _new_Index', global('numpy ndarray'), dict({ dtype: str('O'), buffer: EIGHT })),
    /not meant for/,
  ],
  'an array through _reconstructor': [
    call('copyreg _reconstructor', global('numpy matrix'), global('numpy ndarray'), ONE),
    /base/,
  ],
  'an array through the maker of tensors': [
    call('torch._tensor _rebuild_from_type_v2', global('numpy ndarray'), global('torch Tensor'), tuple(ONE), dict({})),
    /whatever/,
  ],
  'a function piped': [call('pandas DataFrame.pipe', NONE, global('builtins list')), /whatever/],
  'a sparse matrix converted': [call('scipy.sparse csc_matrix', create('scipy.sparse csr_matrix')), /convert/],
  'a file mapped into memory': [call('numpy memmap', str('file')), /never call/],
  'a file opened as a time zone': [call('dateutil.tz.tz tzfile', str('file')), /file to open/],
  'a pickle in the state of an old frame': [build(create('pandas DataFrame'), tuple(EIGHT, EIGHT)), /another pickle/],
};
for (const [name, [body, reason]] of Object.entries(MISUSES)) {
  test(`a misuse is found: ${name}`, () => {
    const report = scan(pickle(body), { allow: ['*'] });
    assert.equal(report.verdict, 'code');
    const reasons = report.findings.filter(({ status }) => status === 'misused').map((finding) => finding.reason);
    assert.match(reasons.join('\n'), reason);
  });
}

test('an attribute of a known name is not known', () => {
  const { findings } = scan(pickle(call('builtins getattr', global('numpy ndarray'), str('tofile'))));
  assert.deepEqual([findings.at(-1).name, findings.at(-1).status], ['numpy.ndarray.tofile', 'unknown']);
});
