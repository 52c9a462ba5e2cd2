// What must hold for any input at all.
import assert from 'node:assert/strict';
import { dumps, loads, PickleError } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { loadStream } from 'picklekit/stream';
import { dis, genops, optimize, scan, toJSON } from 'picklekit/tools';
import { startPython } from '../support/pyodide.js';
import { attemptWith } from './attempt.js';

const OPTIONS = [{}, {}, { exact: true }, { dicts: 'map' }, { encoding: 'bytes' }, { encoding: 'latin1', copy: false }];
const PROTOTYPES = [Object, Array, Map, Set, Error, Function, Uint8Array].map((type) => type.prototype);
const prototypeKeys = () => PROTOTYPES.map((prototype) => Reflect.ownKeys(prototype).length);
const KEYS_AT_START = prototypeKeys();

const attempt = attemptWith(PickleError);

async function firstOfStream(data, size, options) {
  async function* chunks() {
    for (let at = 0; at < data.length; at += size) yield data.subarray(at, at + size);
  }
  for await (const value of loadStream(chunks(), options)) return [value];
  throw new PickleError('empty', 'no pickle');
}

/** By default, Python 2's `'é'` and `u'é'` would be one key, which is refused. The options that read them keep them apart. */
function checkReadable(written, options) {
  assert.doesNotThrow(() => loads(written, options), 'what we write can be read');
  try {
    loads(written);
  } catch (error) {
    assert.equal(error.code, 'merged-keys', `what we write can be read by default: ${error}`);
  }
}

export async function checkAnyInput(data, random) {
  const options = OPTIONS[random(OPTIONS.length)];
  const rewrite = (result) => result && attempt(() => dumps(result.value[0]));
  const written = await rewrite(await attempt(() => [loads(data, options)]));
  const streamed = await rewrite(await attempt(() => firstOfStream(data, 1 + random(1 + (data.length >> 1)), options)));
  assert.deepEqual(streamed, written, 'a stream reads what loads does');
  if (written) checkReadable(written.value, options);

  const optimized = await attempt(() => optimize(data));
  if (optimized && written) {
    assert.deepEqual(await rewrite({ value: [loads(optimized.value, options)] }), written, 'optimize keeps the value');
  }
  await attempt(() => [...genops(data)]);
  await attempt(() => dis(data));
  await attempt(() => scan(data));

  const opened = await attempt(() => loadAny(data, { ...options, all: true }));
  if (opened) await attempt(() => toJSON(opened.value));
  assert.deepEqual(prototypeKeys(), KEYS_AT_START, 'no prototype changes');
}

const COMPARISON = `
def describe(value, seen):
    if isinstance(value, (set, frozenset)): contents = lambda: sorted(repr(describe(item, {})) for item in value)
    elif isinstance(value, dict): contents = lambda: [(describe(k, {}), describe(v, seen)) for k, v in value.items()]
    elif isinstance(value, (list, tuple)): contents = lambda: [describe(item, seen) for item in value]
    else: return repr(value)
    if not isinstance(value, (tuple, frozenset)):
        if id(value) in seen: return seen[id(value)]
        seen[id(value)] = len(seen)
    return type(value).__name__, contents()

def reading(data):
    try: return repr(describe(pickle.loads(data), {}))
    except Exception: return None
`;

/** Gives a check that, where both accept a pickle of plain data, CPython reads from it what we do. It says whether both did. */
export async function comparisonWithPython() {
  const python = await startPython(COMPARISON);
  return async (data) => {
    const ours = await attempt(() => dumps(loads(data, { exact: true })));
    const expected = ours && python.run('reading(data)', data);
    if (expected) assert.equal(python.run('reading(data)', ours.value), expected);
    return Boolean(expected);
  };
}
