// The codecs of values that hold no others.

import { NDArray } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { Py2String } from '../values/bytes.js';
import { isObject } from '../values/fields.js';
import { asFloat, PyFloat, unwrapFloat } from '../values/float.js';
import { narrow } from '../wire/integers.js';
import { type Codec, type Converter, type Side, twoWay } from './codec.js';
import { found, Mismatch, oneOf } from './mismatch.js';

export type Literal = string | number | bigint | boolean | null;

export function leaf(
  expected: string,
  fits: Converter['fits'],
  convert: Converter['convert'] = (value) => value,
): Converter {
  return { expected: () => expected, fits, convert };
}

/** Python takes a numpy scalar for its number or text, and Python 2's `str` is text. A whole float stays a `PyFloat`. */
export function scalarOf(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (value instanceof Py2String) return String(value);
  if (!(value instanceof NumpyScalar)) return value;
  const { kind } = value.elementType;
  if (kind === 'f') return asFloat(unwrapFloat(value.value) as number);
  return 'biuU'.includes(kind) ? value.value : value;
}

/** A converter that reads those forms too. */
function scalarLeaf(expected: string, fits: Converter['fits'], convert = (scalar: unknown) => scalar): Converter {
  return leaf(
    expected,
    (value) => fits(scalarOf(value)),
    (value) => convert(scalarOf(value)),
  );
}

const isString = (value: unknown): boolean => typeof value === 'string';
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
const isInteger = (value: unknown): boolean => typeof value === 'bigint' || Number.isSafeInteger(value);
const isNumber = (value: unknown): boolean => typeof value === 'number' || value instanceof PyFloat;
const narrowed = (integer: unknown): number | bigint => narrow(BigInt(integer as number));

export const str: Codec = {
  keeps: { read: 'string', write: 'string' },
  read: scalarLeaf('a str', isString),
  write: leaf('a string', isString),
};

export const bool: Codec = {
  keeps: { read: 'boolean', write: 'boolean' },
  read: scalarLeaf('a bool', isBoolean),
  write: leaf('a boolean', isBoolean),
};

function safeInteger(integer: unknown): number {
  const value = narrowed(integer);
  if (typeof value === 'number') return value;
  throw new Mismatch(() => `${found(value, 'read')} is too large for a number; py.bigint reads it`);
}

export const int: Codec = {
  keeps: { read: 'integer', write: 'integer' },
  read: scalarLeaf('an int', isInteger, safeInteger),
  write: leaf('a safe integer', Number.isSafeInteger, narrowed),
};

export const bigint: Codec = {
  read: scalarLeaf('an int', isInteger, (integer) => BigInt(integer as number)),
  write: leaf('a bigint', isInteger, narrowed),
};

/** Python programs put an `int` where a `float` is declared, so one is read too. */
export const float: Codec = {
  keeps: { read: 'number' },
  read: scalarLeaf('a float', isNumber, unwrapFloat),
  write: leaf('a number', isNumber, (value) => asFloat(unwrapFloat(value) as number)),
};

const isBytes = (value: unknown): boolean => isObject(value) && tagOf(value) === 'Uint8Array';
export const bytes: Codec = { read: leaf('bytes', isBytes), write: leaf('a Uint8Array', isBytes) };

const isNull = (value: unknown): boolean => value === null;
export const none: Codec = { read: leaf('None', isNull), write: leaf('null', isNull) };

export const any: Codec = twoWay({ keeps: { read: 'anything', write: 'anything' } }, () =>
  leaf('anything', () => true),
);

/** The kind of a built-in object, which unlike `instanceof` also holds for one from a test runner's sandbox. */
export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isLiteral(value: unknown): value is Literal {
  return value === null || ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

export function literalText(value: Literal, side: Side): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (side === 'write') return String(value);
  return value === null ? 'None' : value === true ? 'True' : value === false ? 'False' : String(value);
}

export function literal(values: readonly Literal[]): Codec {
  if (!values.every(isLiteral)) throw new TypeError('a literal is a string, a number, a bigint, a boolean or null');
  const toPython = (value: unknown): unknown => (typeof value === 'bigint' ? narrow(value) : unwrapFloat(value));
  const byPython = new Map(values.map((value) => [toPython(value), value]));
  const expected = (side: Side): string => oneOf(values.map((value) => literalText(value, side)));
  const isListed = (value: unknown): boolean => byPython.has(toPython(value));
  return {
    signature: `literal ${values.map((value) => typeof value + literalText(value, 'write'))}`,
    read: scalarLeaf(expected('read'), isListed, (value) => byPython.get(toPython(value))),
    write: leaf(expected('write'), isListed, toPython),
  };
}

export function ndarray(dtype: string | undefined): Codec {
  const fits = (value: unknown): boolean => value instanceof NDArray && (dtype ?? value.dtype) === value.dtype;
  const names = { read: 'a numpy array', write: 'an NDArray' };
  return twoWay({ signature: `ndarray ${dtype}` }, (side) => leaf(names[side] + (dtype ? ` of ${dtype}` : ''), fits));
}
