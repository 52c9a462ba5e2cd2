// Pickles put together as text, a character for each byte. They only name code, and no Python ever loads them.
import { bytes } from './bytes.js';

const uint32 = (n) => String.fromCharCode(n & 255, (n >> 8) & 255, (n >> 16) & 255, n >>> 24);

export const NONE = 'N';
export const TRUE = '\x88';
export const FALSE = '\x89';
export const int = (n) => `I${n}\n`;
export const str = (text) => `X${uint32(text.length)}${text}`;
export const raw = (data) => `B${uint32(data.length)}${data}`;
export const tuple = (...items) => `(${items.join('')}t`;
export const list = (...items) => `](${items.join('')}e`;
export const entries = (fields) =>
  `(${Object.entries(fields)
    .flatMap(([key, value]) => str(key) + value)
    .join('')}u`;
export const dict = (fields) => `}${entries(fields)}`;
/** `global('os system')` */
export const global = (name) => `c${name.replace(' ', '\n')}\n`;
export const call = (name, ...args) => `${global(name)}${tuple(...args)}R`;
export const create = (name, ...args) => `${global(name)}${tuple(...args)}\x81`;
export const build = (object, state) => `${object}${state}b`;
export const frame = (body, length = body.length) => `\x95${uint32(length)}\0\0\0\0${body}`;
export const pickle = (body) => bytes(`\x80\x04${body}.`);

export const SYSTEM = call('os system', str('echo hi'));

export function dtype(code, { flags = 0, size = -1, fields } = {}) {
  const layout = fields ? [tuple(...Object.keys(fields).map(str)), dict(fields)] : [NONE, NONE];
  const state = tuple(int(3), str('<'), NONE, ...layout, int(size), int(-1), int(flags));
  return build(call('numpy dtype', str(code), FALSE, TRUE), state);
}

export const EMPTY_ARRAY = call('numpy.core.multiarray _reconstruct', global('numpy ndarray'), tuple(int(0)), raw('b'));
export const array = (length, type, contents) =>
  build(EMPTY_ARRAY, tuple(int(1), tuple(int(length)), type, FALSE, contents));

/** joblib's wrapper, and then what it writes for the array. */
export function joblibArray(length, type, contents, more = {}) {
  const state = { subclass: global('numpy ndarray'), shape: tuple(int(length)), order: str('C'), dtype: type, ...more };
  return build(create('joblib.numpy_pickle NumpyArrayWrapper'), dict(state)) + contents;
}

/** PyTorch's old format around a pickle's body. */
export const torchFile = (body) =>
  `L119547037146038801333356L\n.I1001\n.}.${body}.].\x01\0\0\0\0\0\0\0\xff\xff\xff\xff`;
