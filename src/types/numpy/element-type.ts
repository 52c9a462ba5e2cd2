// What numpy's dtypes say about the elements of an array.
import { quote } from '../../wire/errors.js';
import { HOST_IS_BIG_ENDIAN, TYPED_ARRAYS, type TypedArrayClass } from '../typed-arrays.js';

export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: ElementType;
}

export interface ElementType {
  /** numpy's letter: `b` `i` `u` `f` `c` `S` `U` `O` `M` `m` or `V`. */
  readonly kind: string;
  /** In bytes. */
  readonly size: number;
  readonly isBigEndian: boolean;
  /** The typed array that holds such elements, if one does. A complex number takes two places. */
  readonly Storage?: TypedArrayClass;
  /** Of a datetime64 or timedelta64, such as `'ns'` or `'15m'`; absent for the generic one. */
  readonly unit?: string;
  readonly fields?: readonly Field[];
  /** For a field that is itself an array. */
  readonly subarray?: { readonly type: ElementType; readonly shape: readonly number[] };
  /** Whether Python objects are in it, so that it is pickled as a list rather than as bytes. */
  readonly hasObjects: boolean;
  /** How many values one element decodes to, which is what the budget is charged by. */
  readonly weight: number;
  /** How deep fields and subarrays nest in it. */
  readonly depth: number;
  /** The dtype as the pickle had it, where a code does not say it all. */
  readonly original?: object;
}

const KIND_NAMES: Readonly<Record<string, string>> = {
  i: 'int',
  u: 'uint',
  f: 'float',
  c: 'complex',
  M: 'datetime',
  m: 'timedelta',
};
const VALID_SIZES: Readonly<Record<string, number[]>> = {
  b: [1],
  i: [1, 2, 4, 8],
  u: [1, 2, 4, 8],
  f: [2, 4, 8, 12, 16],
  c: [8, 16, 24, 32],
  M: [8],
  m: [8],
};
/** The types that borrow another's typed array. */
const STORED_AS: Readonly<Record<string, string>> = { b1: 'u1', f2: 'f4', c8: 'f4', c16: 'f8', M8: 'i8', m8: 'i8' };
/** In a record, a timedelta64 is an object with bytes of its own, which takes as much memory as this many numbers. */
const TIMEDELTA_WEIGHT = 16;
const MAX_DEPTH = 32;

/** Reads a code such as `'<f8'`, `'U3'` or `'M8[ns]'`, or a name such as `'float64'` or `'datetime64[ns]'`. */
export function parseElementType(text: string): ElementType {
  const code = codeForName(text) ?? text;
  const match = /^([<>|=]?)([biufcSUOMmV])(\d{0,10})(?:\[(\d{0,10}(?:[YMWDhms]|[munpfa]s))\])?$/.exec(code);
  const [, order, kind = '', digits, unit] = match ?? [];
  const size = kind === 'O' ? 8 : Number(digits) * (kind === 'U' ? 4 : 1);
  if (!match || VALID_SIZES[kind]?.includes(size) === false) throw new TypeError(`${quote(text)} is not a dtype`);
  const isBigEndian = order === '>' || (order !== '<' && HOST_IS_BIG_ENDIAN);
  const Storage = TYPED_ARRAYS[STORED_AS[kind + size] ?? kind + size];
  const weight = kind === 'm' ? TIMEDELTA_WEIGHT : 1;
  return { kind, size, isBigEndian, Storage, unit, hasObjects: kind === 'O', weight, depth: 0 };
}

/** `'f8'` for `'float64'`, or `undefined` if the text is no such name. */
function codeForName(text: string): string | undefined {
  if (text === 'bool' || text === 'object') return text === 'bool' ? 'b1' : 'O';
  const [, name, bits, unit] = /^([a-z]{3,9})(\d+)(.*)/.exec(text) ?? [];
  const kind = Object.keys(KIND_NAMES).find((letter) => KIND_NAMES[letter] === name);
  return kind && `${kind}${Number(bits) / 8}${unit}`;
}

function compoundType(size: number, parts: readonly ElementType[], weight: number): ElementType {
  const depth = parts.reduce((deepest, part) => Math.max(deepest, part.depth + 1), 1);
  if (depth > MAX_DEPTH) throw new RangeError(`a dtype is nested more than ${MAX_DEPTH} deep`);
  return { kind: 'V', size, isBigEndian: false, hasObjects: parts.some((part) => part.hasObjects), weight, depth };
}

export function structuredType(fields: readonly Field[], size: number): ElementType {
  const outside = fields.find(({ offset, type }) => !type.hasObjects && offset + type.size > size);
  if (outside) throw new RangeError(`the field ${quote(outside.name)} lies outside its record`);
  const types = fields.map(({ type }) => type);
  const weight = fields.reduce((sum, { name, type }) => sum + type.weight + (name.length >> 6), 1);
  return { ...compoundType(size, types, weight), fields };
}

export function subarrayType(type: ElementType, shape: readonly number[]): ElementType {
  // An empty axis still costs the lists around it.
  const lists = shape.reduce((count, length) => count * Math.max(length, 1), 1) * (shape.length + 1);
  return { ...compoundType(type.size * sizeOf(shape), [type], lists * type.weight), subarray: { type, shape } };
}

/** How many elements a shape has. */
export function sizeOf(shape: readonly number[]): number {
  // A shape is frozen, and `reduce` is slow on a frozen array.
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size = shape[axis] && size * shape[axis];
  return size;
}

/** numpy's `dtype.str`, such as `'<f8'`. */
export function codeOf({ kind, size, isBigEndian, unit }: ElementType): string {
  const order = 'bSVO'.includes(kind) || size === 1 ? '|' : isBigEndian ? '>' : '<';
  return `${order}${kind}${kind === 'O' ? '' : kind === 'U' ? size / 4 : size}${unit ? `[${unit}]` : ''}`;
}

/** Many arrays share one type, and so one string. */
const names = /* @__PURE__ */ new WeakMap<ElementType, string>();

/** As numpy prints a dtype of native byte order, such as `'float64'`. */
export function nameOf(type: ElementType): string {
  let name = names.get(type);
  if (!name) {
    name = makeName(type);
    names.set(type, name);
  }
  return name;
}

function makeName(type: ElementType): string {
  const { kind, size, unit, fields } = type;
  if (fields || type.subarray) return fieldTypeName(type);
  if (kind === 'b' || kind === 'O') return kind === 'b' ? 'bool' : 'object';
  return KIND_NAMES[kind]
    ? `${KIND_NAMES[kind]}${size * 8}${unit ? `[${unit}]` : ''}`
    : codeOf({ ...type, isBigEndian: false });
}

function fieldTypeName(type: ElementType): string {
  const { fields, subarray } = type;
  if (fields) return `[${fields.map((field) => `('${field.name}', ${fieldTypeName(field.type)})`).join(', ')}]`;
  if (subarray)
    return `${fieldTypeName(subarray.type)}, (${subarray.shape.join(', ')}${subarray.shape.length === 1 ? ',' : ''})`;
  return `'${codeOf(type).replace('|b1', '?').replace('|', '')}'`;
}
