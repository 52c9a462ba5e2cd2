// Python's array.array, as the matching typed array.

import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { narrow } from '../../wire/integers.js';
import { atMost, integer, integerIn, real } from '../arguments.js';
import { bytesOfNumbers, numbersOf, TYPED_ARRAYS, type TypedArray } from '../typed-arrays.js';

const ARRAY = /* @__PURE__ */ new PyGlobal('array', 'array');
const RECONSTRUCTOR = /* @__PURE__ */ new PyGlobal('array', '_array_reconstructor');

/** The type codes that typed arrays are written with, and numpy's code for each. */
const TYPE_CODES: Readonly<Record<string, string>> = {
  b: 'i1',
  h: 'i2',
  H: 'u2',
  i: 'i4',
  I: 'u4',
  q: 'i8',
  Q: 'u8',
  f: 'f4',
  d: 'f8',
};
/** These would be written back with another code, so `exact` leaves them inert. */
const READ_ONLY_CODES: Readonly<Record<string, string>> = { B: 'u1', c: 'u1', l: 'i8', L: 'u8' };
/** numpy's codes, by CPython's number for a machine format. From 2 on, each comes twice: little-endian, then big-endian. */
const MACHINE_FORMATS = 'u1 i1 u2 u2 i2 i2 u4 u4 i4 i4 u8 u8 i8 i8 f4 f4 f8 f8';

export function defineArrays(registry: Registry): void {
  registry.define(['array.array'], { call: fromItems });
  registry.define(['array._array_reconstructor'], { call: fromMachineFormat });
  for (const [typecode, code] of Object.entries(TYPE_CODES)) {
    registry.define<TypedArray>([], {
      type: TYPED_ARRAYS[code],
      reduce: (numbers, { protocol }) => reduceNumbers(numbers, typecode, protocol),
      asKey: () => [],
    });
  }
}

export function reduceNumbers(numbers: TypedArray, typecode: string, protocol: number): PyObject {
  if (protocol < 3) {
    const items = Array.from(numbers as Iterable<number | bigint>, (item) =>
      typeof item === 'bigint' ? narrow(item) : item,
    );
    return PyObject.call(ARRAY, [typecode, items]);
  }
  const format = MACHINE_FORMATS.split(' ').indexOf(TYPE_CODES[typecode]);
  return PyObject.call(RECONSTRUCTOR, [ARRAY, typecode, format, bytesOfNumbers(numbers, false)]);
}

/** `undefined` for an array that stays inert, as one of characters does. */
function numpyCodeOf(typecode: unknown, context: ReadContext): string | undefined {
  const letter = context.textOf(typecode);
  if (letter.length !== 1) throw new TypeError('its type code must be one letter');
  return TYPE_CODES[letter] ?? (context.exact ? undefined : READ_ONLY_CODES[letter]);
}

function fromItems(args: readonly unknown[], context: ReadContext): TypedArray | undefined {
  const [typecode, items = []] = atMost(2, args);
  const code = numpyCodeOf(typecode, context);
  if (!code) return undefined;
  if (!Array.isArray(items)) return numbersIn(code, context.bytesOf(items), false, context);
  context.chargeWork(items.length * 8);
  context.chargeBoth(200);
  const numbers = new TYPED_ARRAYS[code](items.length);
  for (const [i, item] of items.entries()) {
    const value = code[0] === 'f' ? real('an item', item) : integer('an item', item);
    numbers[i] = code[0] !== 'f' && code[1] === '8' ? BigInt(value) : Number(value);
    if (code[0] !== 'f' && BigInt(numbers[i]) !== BigInt(value))
      throw new RangeError(`${value} does not fit the type code`);
  }
  return numbers;
}

function fromMachineFormat(args: readonly unknown[], context: ReadContext): TypedArray | undefined {
  const [type, typecode, machineFormat, payload] = atMost(4, args);
  if (String(context.nameOf(type)) !== 'array.array' || !numpyCodeOf(typecode, context)) return undefined;
  const format = integerIn('the machine format', machineFormat, 0, 17);
  return numbersIn(
    MACHINE_FORMATS.split(' ')[format],
    context.bytesOf(payload),
    format > 1 && format % 2 === 1,
    context,
  );
}

function numbersIn(code: string, bytes: Uint8Array, isBigEndian: boolean, context: ReadContext): TypedArray {
  context.chargeWork(bytes.length);
  context.chargeBoth(200);
  return numbersOf(TYPED_ARRAYS[code], bytes, isBigEndian);
}
