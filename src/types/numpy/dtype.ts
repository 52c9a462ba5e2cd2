import type { ReadContext } from '../../registry/definition.js';
import { defineHidden, describe, isDict, isPlainObject } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { integerIn, list } from '../arguments.js';
import {
  codeOf,
  type ElementType,
  type Field,
  nameOf,
  parseElementType,
  structuredType,
  subarrayType,
} from './element-type.js';
import { checkShape } from './ndarray.js';

const DTYPE = /* @__PURE__ */ new PyGlobal('numpy', 'dtype');
const MAX_ELEMENT_SIZE = 2 ** 31;

/** A `numpy.dtype` that a pickle holds. It prints as numpy's name for it. */
export class DType extends Printable {
  declare readonly name: string;
  /** @internal */
  declare readonly elementType: ElementType;
  /** @internal */
  declare readonly args: readonly unknown[];

  /** @internal */
  constructor(args: readonly unknown[], context: ReadContext) {
    super();
    defineHidden(this, 'args', args);
    // A class in place of a code is `numpy.record`, or a type from outside numpy; the state gives its size.
    const described = args[0] instanceof PyGlobal ? parseElementType('V0') : readDescription(args[0], context);
    context.chargeBoth(200 + (described?.weight ?? 0) * 64);
    setType(
      this,
      described ? { ...described, original: PyObject.call(DTYPE, args) } : parseElementType(context.textOf(args[0])),
    );
  }

  override toString(): string {
    return this.name;
  }
}

function setType(dtype: DType, type: ElementType): void {
  defineHidden(dtype, 'elementType', type);
  Object.assign(dtype, { name: nameOf(type) });
}

/** The type that a pickle's dtype describes. A dtype that stayed inert, such as `StringDType`, has its arrays pickled as lists. */
export function elementTypeOf(dtype: unknown, context: ReadContext): ElementType {
  if (dtype instanceof DType) return dtype.elementType;
  if (dtype instanceof PyObject) return { ...parseElementType('O'), original: dtype };
  if (typeof dtype === 'string' || dtype instanceof Uint8Array) return parseElementType(context.textOf(dtype));
  throw new TypeError(`expected a dtype, found ${describe(dtype)}`);
}

/** The state is (version, byte order, subarray, names, fields, size, alignment, flags, metadata). */
export function buildDType(dtype: DType, state: unknown, context: ReadContext): void {
  const [version, order, subarray, names, fields, size, , , metadata] = list('its state', state);
  integerIn("the dtype's version", version, 3, 4);
  const { kind, size: sizeInCode } = dtype.elementType;
  const fullSize = 'SUV'.includes(kind) ? integerIn('the size', size, 0, MAX_ELEMENT_SIZE) : sizeInCode;
  const isTime = kind === 'M' || kind === 'm';
  let type: ElementType;
  if (names !== null)
    type = structuredType(readFields(list('the names', names), fields, context), kind === 'V' ? fullSize : sizeInCode);
  else if (subarray !== null) {
    const [base, shape] = list('the subarray', subarray);
    type = subarrayType(elementTypeOf(base, context), checkShape(shape));
  } else {
    const unit = isTime && metadata ? readUnit(list('the metadata', metadata)[1], context) : '';
    type = parseElementType(`${context.textOf(order)}${kind}${kind === 'U' ? fullSize / 4 : fullSize}${unit}`);
  }
  context.chargeBoth(type.weight * 64);
  const isToldByCode = kind !== 'V' && names === null && (isTime || !metadata);
  setType(dtype, isToldByCode ? type : { ...type, original: PyObject.call(DTYPE, dtype.args, { state }) });
}

function readUnit(description: unknown, context: ReadContext): string {
  const [name, multiple] = list('the unit', description);
  const unit = context.textOf(name);
  return unit === 'generic'
    ? ''
    : `[${multiple === 1 ? '' : integerIn('the multiple', multiple, 1, MAX_ELEMENT_SIZE)}${unit}]`;
}

function readFields(names: readonly unknown[], fields: unknown, context: ReadContext): Field[] {
  context.chargeWork(names.length * 64);
  return names.map((key) => {
    const name = context.textOf(key);
    const field = fields instanceof Map ? fields.get(key) : isPlainObject(fields) ? fields[name] : undefined;
    const [dtype, offset] = list('a field', field);
    return { name, offset: integerIn('an offset', offset, 0, MAX_ELEMENT_SIZE), type: elementTypeOf(dtype, context) };
  });
}

/** How Python makes the dtype. */
export function reduceElementType(type: ElementType): PyObject {
  if (type.original) return type.original as PyObject;
  const { fields, subarray, size } = type;
  if (subarray) return PyObject.call(DTYPE, [Object.freeze([reduceElementType(subarray.type), subarray.shape])]);
  if (!fields) return PyObject.call(DTYPE, [codeOf(type)]);
  const description = {
    names: fields.map(({ name }) => name),
    formats: fields.map((field) => reduceElementType(field.type)),
    offsets: fields.map(({ offset }) => offset),
    itemsize: size,
  };
  return PyObject.call(DTYPE, [description]);
}

/** The dtype that `reduceElementType` describes with a dict or a pair, or `undefined` if the argument is neither. */
function readDescription(description: unknown, context: ReadContext): ElementType | undefined {
  if (Array.isArray(description) && description.length === 2 && description[0] instanceof DType) {
    return subarrayType(description[0].elementType, checkShape(description[1]));
  }
  if (!isDict(description)) return undefined;
  const { names, formats, offsets, itemsize } = context.keywords(description);
  const fields = list('the names', names).map((name, i) => ({
    name: context.textOf(name),
    offset: integerIn('an offset', list('the offsets', offsets)[i], 0, MAX_ELEMENT_SIZE),
    type: elementTypeOf(list('the formats', formats)[i], context),
  }));
  return structuredType(fields, integerIn('the size', itemsize, 0, MAX_ELEMENT_SIZE));
}
