// Where Python's kinds of class keep an object's attributes in its pickled state.

import { asFields, defineField, type Fields, isTuple } from './fields.js';
import { unwrapFloat } from './float.js';

/** What Python and its libraries note on an object for their own use. */
const BOOKKEEPING = ['__orig_class__', '__pydantic_initialised__', '_sa_instance_state'];
const PYDANTIC_GROUPS = ['__dict__', '__pydantic_extra__', '__pydantic_private__', '__private_attribute_values__'];

/** A dict state as a plain object. A class with `__slots__` saves a pair of dicts, which become one. */
export function flattenState(state: unknown): Fields | undefined {
  if (!isTuple(state)) return asFields(state);
  if (state.length !== 2) return undefined;
  const [attributes, slots] = state.map((part) => asFields(part ?? {}));
  return attributes && slots && { ...attributes, ...slots };
}

/**
 * The same, unless the pair is some class's own state. Python saves a pair only if a slot is set, and a name that is in
 * both of its dicts has one value.
 */
export function namedState(state: unknown): Fields | undefined {
  const fields = flattenState(state);
  if (!fields || !isTuple(state)) return fields;
  const [inDict, inSlots] = state.map((part) => Object.entries(asFields(part) ?? {}));
  const isWhole = inDict.every(([name, value]) => Object.is(unwrapFloat(value), unwrapFloat(fields[name])));
  return isWhole && inSlots.length > 0 ? fields : undefined;
}

/** The attributes in a state, without bookkeeping; `undefined` if the state is something else, such as a list. */
export function attributesOf(state: unknown): Fields | undefined {
  const fields = namedState(state);
  if (!fields) return undefined;
  if (fields.__pydantic_fields_set__ || fields.__fields_set__) return pydanticAttributes(fields);
  if (fields._django_version) return djangoAttributes(fields);
  if (!BOOKKEEPING.some((key) => key in fields)) return fields;
  return Object.fromEntries(Object.entries(fields).filter(([key]) => !BOOKKEEPING.includes(key)));
}

/** A model's fields, extra values and private values are a dict each. pydantic 1 and 2 name them differently. */
function pydanticAttributes(state: Fields): Fields {
  const attributes: Fields = {};
  for (const group of Object.keys(state)) {
    if (group === '__pydantic_fields_set__' || group === '__fields_set__') continue;
    const fields = (PYDANTIC_GROUPS.includes(group) && asFields(state[group] ?? {})) || { [group]: state[group] };
    for (const name of Object.keys(fields)) defineField(attributes, name, fields[name]);
  }
  return attributes;
}

/** The related objects that a Django model has fetched are cached inside its `_state`. */
function djangoAttributes({ _django_version, _state, ...fields }: Fields): Fields {
  const related = asFields((_state as { state?: unknown } | undefined)?.state)?.fields_cache;
  return { ...fields, ...asFields(related) };
}
