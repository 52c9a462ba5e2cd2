// Small inputs that ask for much. Each must end soon, with a value or with the limit that is named beside it.
import { dumps, PyGlobal, PyObject } from 'picklekit';
import { bytes, latin1 } from './bytes.js';

const u32 = (n) => latin1(new Uint8Array(Uint32Array.of(n).buffer));
const times = (count, part) => Array.from({ length: count }, (_, i) => part(i)).join('');
const call = (name, ...args) => latin1(dumps(PyObject.call(name, args)));
const text = (size) => `X${u32(size)}${'x'.repeat(size)}`;
const DOUBLED = `K\x01\x85${'2\x86'.repeat(60)}`;
const int = (i) => `J${u32(i)}`;

const INPUTS = {
  'a declared length of billions': [() => '\x8e\0\0\0\0\x10\0\0\0abc', 'truncated'],
  'a memo index of billions': [() => 'Nr\xff\xff\xff\xffj\xff\xff\xff\xff.'],
  'memo indexes far apart': [() => `N${times(200_000, (i) => `r${u32(i * 1000)}`)}.`],
  'a bytearray of ten billion': [() => call('builtins.bytearray', 1e10), 'maxExpansion'],
  'a huge shape with no data': [() => call('numpy.ndarray', Object.freeze([1e6, 1e6]), 'f8', bytes('')), 'hook'],
  'a huge empty shape': [() => call('numpy.ndarray', Object.freeze([1e12, 0]), 'f8', bytes(''))],
  'a huge array of empty strings': [
    () => call('numpy.ndarray', Object.freeze([1e12]), 'U0', bytes('')),
    'maxExpansion',
  ],
  'a huge range': [() => call('builtins.range', 10n ** 30n)],
  'one list made into a set again and again': [
    () => `cbuiltins\nset\n\x94(${times(20_000, int)}l\x85\x94(${'h\0h\x01R'.repeat(100_000)}l.`,
    'maxExpansion',
  ],
  'one text encoded again and again': [
    () => `c_codecs\nencode\n\x94${text(500_000)}\x8c\x06latin1\x86\x94(${'h\0h\x01R'.repeat(50_000)}l.`,
    'maxExpansion',
  ],
  'a tuple doubled sixty times': [() => `${DOUBLED}.`],
  'a doubled tuple as a key': [() => `}${DOUBLED}Ns.`, 'maxExpansion'],
  'a doubled tuple in an exception': [() => `cbuiltins\nValueError\n${DOUBLED}R.`],
  'a long string shared a million times': [() => `${text(100_000)}\x94(${'h\0'.repeat(1e6)}l.`],
  'a long integer shared a million times': [
    () => `\x8b${u32(100_000)}${'\x7f'.repeat(100_000)}\x94(${'h\0'.repeat(1e6)}l.`,
    'maxExpansion',
  ],
  'objects nested a million deep': [
    () => `ca\nb\n\x94\x8c\x01k\x94${'h\0)\x81}h\x01'.repeat(1e6)}N${'sb'.repeat(1e6)}.`,
  ],
  'a key nested deep': [() => `})${'\x85'.repeat(100_000)}Ns.`, 'maxKeyDepth'],
  'tuples nested half a million deep': [() => `)${'\x85'.repeat(500_000)}.`],
  'calls nested deep': [() => `ca\nb\n${')R'.repeat(200_000)}.`],
  'a name that grows by getattr': [
    () => `cbuiltins\ngetattr\n\x94${'h\0'.repeat(100_000)}ca\nb\n${'\x8c\x01c\x86R'.repeat(100_000)}.`,
    /maxExpansion|maxMemory/,
  ],
  'millions of empty sets': [() => `(${'\x8f'.repeat(8e6)}l.`, 'maxMemory'],
  'millions of marks': [() => `${'('.repeat(4e7)}N.`, 'maxMemory'],
  'many dicts with a large index as key': [() => `\x8c\x041000\x94(${'}h\0Ns'.repeat(200_000)}l.`],
  'many dicts that turn into Maps inside cycles': [() => `(${times(100_000, (i) => `}\x94K\x01j${u32(i)}\x85s`)}l.`],
  'Maps nested deep': [() => `${'}\x94K\x01'.repeat(200_000)}N${'s'.repeat(200_000)}.`],
  'integer keys that collide': [
    () => `\x8f(${times(100_000, (i) => `\x8a\x0d${'\0'.repeat(8)}${u32(i)}\x01`)}\x90.`,
    'maxExpansion',
  ],
  'long string keys that collide': [
    () => `}(${times(600, (i) => `X${u32(17_004)}${'x'.repeat(17_000)}${1000 + i}N`)}u.`,
    'maxExpansion',
  ],
  'long strings of one length': [() => `(${times(1500, (i) => `X${u32(17_004)}${'x'.repeat(17_000)}${1000 + i}`)}l.`],
  'long tuple keys that collide': [
    () => `${text(17_000)}\x94\x8f(${times(20_000, (i) => `h\0${int(10_000 + i)}\x86`)}\x90.`,
    /maxExpansion|maxMemory/,
  ],
  'a long line with no end': [() => `V ${'a'.repeat(3e7)}`, 'truncated'],
  'a long line of escapes': [() => `V${'\\u0041'.repeat(1e6)}\n.`],
  'a long float': [() => `F ${'1'.repeat(3e6)}x\n.`, 'malformed'],
  'a decimal integer of a million digits': [() => `L${'9'.repeat(1e6)}L\n.`],
  'a decimal integer of ten million digits': [() => `L${'9'.repeat(1e7)}L\n.`, 'maxIntBytes'],
  'a long integer in many ranges': [
    () => `cbuiltins\nrange\n\x94\x8b${u32(1e6)}${'\x7f'.repeat(1e6)}\x85\x94\x8f(${'h\0h\x01R'.repeat(2000)}\x90.`,
    /maxExpansion|maxMemory/,
  ],
  'a fraction of long integers': [() => call('fractions.Fraction', 3n ** 1_000_000n, 5n ** 700_000n), 'maxExpansion'],
  'a decimal with a huge exponent': [() => call('decimal.Decimal', '1e999999999999999999')],
  'a dtype doubled thirty times': [() => latin1(dumps(doubledDtype(30))), /maxExpansion|maxMemory/],
  'many errors': [() => `cbuiltins\nOSError\n\x94(${'h\0)R'.repeat(2e6)}l.`, /maxExpansion|maxMemory/],
};

function doubledDtype(depth) {
  const dtype = new PyGlobal('numpy', 'dtype');
  if (depth === 0) return PyObject.call(dtype, ['V0']);
  const inner = doubledDtype(depth - 1);
  return PyObject.call(dtype, [{ names: ['a', 'b'], formats: [inner, inner], offsets: [0, 0], itemsize: 0 }]);
}

/** `refusal` matches the error's limit or else its code; without one, the input loads. */
export const HOSTILE = Object.entries(INPUTS).map(([name, [make, refusal]]) => ({
  name,
  refusal,
  make: () => bytes(make()),
}));
