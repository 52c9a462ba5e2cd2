// dill spells arrays and Python's own types as calls of its helpers. These read as what Python's pickler would have
// written, and any other call of the helpers stays inert. values/by-value.ts has the classes and functions.
import type { ReadContext } from '../registry/definition.js';
import { nameKey, type Registry } from '../registry/registry.js';
import { asFields } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { arrayFromParts } from './numpy/definitions.js';
import { getAttribute } from './stdlib/core.js';
import { PyRange } from './stdlib/range.js';

const RANGE = /^x?range\((-?\d{1,99}(?:, -?\d{1,99}){0,2})\)$/;

export function defineDill(registry: Registry): void {
  /** `_load_type('slice')`, or under Python 2 `_load_type('SliceType')`. */
  function loadType([given]: readonly unknown[], context: ReadContext): unknown {
    const name = context.textOf(given).replace(/^\w{3,7}Type$/, (whole) => whole.slice(0, -4).toLowerCase());
    const isKnownType = name !== 'getattr' && registry.byName.has(nameKey('builtins', name));
    return isKnownType ? context.resolve('builtins', name) : undefined;
  }

  const helpers = { _load_type: loadType, _create_array: createArray, _eval_repr: readRepr, _get_attr: getMember };
  for (const [name, call] of Object.entries(helpers))
    registry.define([`dill._dill.${name}`, `dill.dill.${name}`], { call, isPartial: true });
}

/** `_create_array(function, arguments, state, attributes)`. Only a matrix has an attribute of its own, a passing flag. */
function createArray(args: readonly unknown[], context: ReadContext): unknown {
  const hasAttributes = Object.keys(asFields(args[3]) ?? {}).some((name) => name !== '_getitem');
  return hasAttributes ? undefined : arrayFromParts(args, context);
}

/** `_eval_repr('range(0, 3)')`. The text is matched, never evaluated. */
function readRepr(args: readonly unknown[], context: ReadContext): unknown {
  const text = context.textOf(args[0]);
  if (text === 'Ellipsis' || text === 'NotImplemented') return context.resolve('builtins', text);
  const numbers = RANGE.exec(text)?.[1].split(',');
  return numbers && Reflect.construct(PyRange, numbers.map(BigInt));
}

/** Older releases name a compiled function as `_get_attr(_import_module(module), name)`, and a method by its class. */
function getMember(args: readonly unknown[], context: ReadContext): unknown {
  const [owner, name] = args;
  const isModule = owner instanceof PyObject && /^(_import_module|subimport)$/.test(owner.type.name);
  return isModule ? context.resolve(context.textOf(owner.args[0]), context.textOf(name)) : getAttribute(args, context);
}
