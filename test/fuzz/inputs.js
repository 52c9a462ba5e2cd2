// Inputs for the fuzzer: valid files with damage done to them, and sequences of opcodes.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { dumps, loads, NDArray } from 'picklekit';
import { tar, tarMember, zip } from '../files/support.js';
import { bytes, PROTOCOLS } from '../support/bytes.js';
import { anyGraph } from '../support/graphs.js';

/** A function that gives integers below its argument, the same ones for the same seed. */
export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

const pick = (random, choices) => choices[random(choices.length)];

/** The small files in a folder, at any depth. */
export function samplesIn(folder) {
  const isSample = (path) =>
    statSync(path).isFile() && statSync(path).size < 40_000 && !/\.(pyc?|js|json|md)$/.test(path);
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths
    .sort()
    .filter(isSample)
    .map((path) => readFileSync(path));
}

/** The pickles that a fixture holds as bytes, one for each of its cases. */
function picklesInside(value) {
  if (value instanceof Uint8Array) return value[0] === 0x80 && value.at(-1) === 0x2e ? [value] : [];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(picklesInside) : [];
}

/** A pickle in each form of text and each archive that no fixture has. */
function wrapped(pickle) {
  const hex = pickle.toString('hex');
  const json = JSON.stringify({ policy: { ':serialized:': pickle.toString('base64') }, sizes: [1, 2.5, null, 'é'] });
  const shelf = ['dat', 'dir'].map((ending) => [`s.${ending}`, readFileSync(`test/fixtures/formats/shelf.${ending}`)]);
  return [
    ...[hex, `\\x${hex}`, `b'${hex.replace(/../g, '\\x$&')}'`, pickle.toString('base64'), json].map((text) =>
      Buffer.from(text),
    ),
    Buffer.concat([bytes('!'), pickle]),
    tar(tarMember('a.pkl', pickle), tarMember('notes.txt', 'cat\ndog\n')),
    zip([['data', json], ['a.pkl', pickle], ...shelf]),
  ];
}

/** Every small fixture and example, and pickles of random graphs. */
export function validFiles() {
  const cases = ['arrow', 'pandas'].flatMap((folder) =>
    picklesInside(loads(readFileSync(`test/fixtures/${folder}/cases.pkl`))),
  );
  const values = [
    ...fc.sample(anyGraph, { seed: 1, numRuns: 40 }),
    new NDArray(['a', 'bc']),
    new NDArray(new Float64Array(6), [2, 3]),
  ];
  const written = values.map((value, i) => dumps(value, { protocol: PROTOCOLS[i % 6] }));
  const forms = wrapped(readFileSync('examples/orders.pkl'));
  return [...samplesIn('test/fixtures'), ...samplesIn('examples'), ...cases, ...forms, ...written];
}

const EDGE_BYTES = [0, 1, 2, 0x7f, 0x80, 0xff, ...bytes('N)]}(0K\x88\x85\x86Rbh\n')];

/** Changes that keep the length get furthest, so they are the most frequent. */
export function mutate(random, files) {
  const original = pick(random, files);
  let data = Buffer.from(original);
  for (let changes = 1 + random(3); changes > 0 && data.length > 0; changes--) {
    const at = random(data.length);
    const kind = random(12);
    if (kind < 3) data[at] = pick(random, EDGE_BYTES);
    else if (kind < 5) data[at] += random(2) ? 1 : -1;
    else if (kind < 7) data[at] ^= 1 << random(8);
    else if (kind < 9) changeArgument(random, data, at);
    else {
      const donor = random(2) ? data : pick(random, files);
      const from = random(donor.length + 1);
      const inserted = kind === 9 ? bytes(pick(random, PLAIN_OPCODES)) : donor.subarray(from, from + random(40));
      data = Buffer.concat([data.subarray(0, at), inserted, data.subarray(at + random(8))]);
    }
  }
  if (data.length === original.length) mendChecksums(data);
  return data;
}

/** Changes the next small integer or memo index, which leaves a well-formed pickle with a wrong shape, size or object. */
function changeArgument(random, data, from) {
  const at = data.indexOf(pick(random, [0x4b, 0x68]), from);
  if (at >= 0) data[at + 1] = random(2) ? random(8) : random(256);
}

/** Makes the checksums of a zip's stored members right again, so that the damage reaches what reads them. */
function mendChecksums(data) {
  for (let at = data.indexOf('PK\x01\x02'); at >= 0 && at + 46 < data.length; at = data.indexOf('PK\x01\x02', at + 1)) {
    const header = data.readUInt32LE(at + 42);
    if (data[at + 10] !== 0 || header + 30 > data.length) continue;
    const start = header + 30 + data.readUInt16LE(header + 26) + data.readUInt16LE(header + 28);
    data.writeUInt32LE(crc32(data.subarray(start, start + data.readUInt32LE(at + 20))), at + 16);
  }
}

const VALUES = [
  ...[
    'N',
    '\x88',
    '\x89',
    'K\0',
    'K\x01',
    'K\x07',
    'M\0\x01',
    'J\xff\xff\xff\xff',
    'I01\n',
    'I-5\n',
    'L9007199254740992L\n',
  ],
  ...['\x8a\0', '\x8a\x09\0\0\0\0\0\0\0\0\x01', 'F1.0\n', 'F9007199254740992\n', 'F-0.0\n', 'G\x3f\xe0\0\0\0\0\0\0'],
  ...[
    '\x8c\x01a',
    '\x8c\x012',
    '\x8c\x011',
    '\x8c\x09__proto__',
    '\x8c\x02\xc3\xa9',
    'Va\\u00e9\n',
    "S'a'\n",
    'U\x01b',
    'C\x01a',
    'C\0',
  ],
  ...[')', ']', '}', '\x8f', ']\x94', '}\x94', '\x8f\x94', '\x96\x01\0\0\0\0\0\0\0a'],
];
const MEMO = ['\x94', '\x94', 'q\0', 'q\x01', 'q\x03', 'q\x09', 'p2\n', 'r\x01\0\0\0', '2'];
const FETCHES = ['h\0', 'h\x01', 'h\x02', 'h\x03', 'g0\n', 'j\x01\0\0\0'];
const PLAIN_OPCODES = [...VALUES, ...MEMO, ...FETCHES, ...'(01aesutld\x85\x86\x87\x90\x91'];

const NAMES =
  `builtins.set builtins.frozenset builtins.bytearray builtins.bytes builtins.getattr builtins.range builtins.slice
builtins.complex builtins.KeyError builtins.object _codecs.encode copyreg._reconstructor copyreg.__newobj__
copyreg.__newobj_ex__ collections.OrderedDict collections.Counter collections.defaultdict collections.deque array.array
datetime.date datetime.time datetime.datetime datetime.timedelta datetime.timezone decimal.Decimal fractions.Fraction
uuid.UUID pathlib.PureWindowsPath numpy.dtype numpy.ndarray numpy.core.multiarray.scalar app.Thing`
    .split(/\s/)
    .map((name) => `c${name.replace(/\.(\w+)$/, '\n$1')}\n`);
const HINTS = 'Map Set Date RegExp ArrayBuffer Number TypeError bigint undefined'
  .split(' ')
  .map((name) => `Vjs:${name}\n0`);

/** A pickle that is nearly right: values are built as a pickler would, with stray opcodes among them. */
export function generate(random, { withCalls }) {
  const several = (depth, most = 4) => Array.from({ length: random(most) }, () => value(depth + 1)).join('');
  const pairs = (depth) => Array.from({ length: random(4) }, () => value(depth + 2) + value(depth + 1)).join('');
  const memoize = () => (random(3) ? '\x94' : random(2) ? '' : pick(random, MEMO.slice(0, -1)));
  const target = (empty) => (random(8) ? empty + memoize() : pick(random, FETCHES));

  function bare(depth) {
    switch (random(depth > 3 ? 2 : withCalls ? 14 : 11)) {
      case 0:
        return pick(random, VALUES);
      case 1:
        return pick(random, random(3) ? VALUES : FETCHES);
      case 2:
        return `${target(']')}(${several(depth)}e`;
      case 3:
        return `${target(']')}${value(depth + 1)}a`;
      case 4:
      case 5:
        return `${target('}')}(${pairs(depth)}u${random(3) ? '' : `(${pairs(depth)}u`}`;
      case 6:
        return `${target('}')}${value(depth + 2)}${value(depth + 1)}s`;
      case 7:
        return `(${several(depth)}${pick(random, 'tl')}${memoize()}`;
      case 8:
        return random(2) ? `(${pairs(depth)}d${memoize()}` : `${value(depth + 1)}2\x86`;
      case 9:
        return `${target('\x8f')}(${several(depth + 1)}\x90`;
      case 10:
        return `(${several(depth + 1)}\x91${memoize()}`;
      case 11:
        return value(depth + 1) + pick(random, HINTS);
      default:
        return `${pick(random, NAMES)}(${several(depth)}t${pick(random, 'RR\x81')}${memoize()}${random(3) ? '' : `${value(depth + 1)}b`}`;
    }
  }
  const value = (depth) => bare(depth) + (random(60) ? '' : pick(random, PLAIN_OPCODES));
  return bytes(`\x80\x05]\x94(${value(0)}${value(0)}e.`);
}
