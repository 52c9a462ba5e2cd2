// The codecs of pydantic's and Django's models. What these keep beside their fields is remembered for writing back.

import { attributesOf } from '../values/attributes.js';
import { asFields, type Fields, tuple } from '../values/fields.js';
import { DJANGO_MAKER, PyObject } from '../values/object.js';
import type { Codec } from './codec.js';
import { type Extra, type FieldList, partition } from './fields.js';
import { classCodec, type Instance, wrongLayout } from './instances.js';

/** The keys of a model's state in each major release of pydantic. */
const PYDANTIC_KEYS = {
  1: { given: '__fields_set__', hidden: '__private_attribute_values__' },
  2: { given: '__pydantic_fields_set__', hidden: '__pydantic_private__' },
} as const;

export function pydanticVersionOf(state: Fields | undefined): 1 | 2 | undefined {
  if (!state || !asFields(state.__dict__)) return undefined;
  return state[PYDANTIC_KEYS[2].given] instanceof Set
    ? 2
    : state[PYDANTIC_KEYS[1].given] instanceof Set
      ? 1
      : undefined;
}

/** For a model that was read: its state, and its fields as they were given to the program. */
const pydanticOrigins = new WeakMap<Instance, { state: Fields; asRead: Fields }>();

export function pydantic(fields: FieldList, declaredVersion: 1 | 2 | undefined, extra: Extra | undefined): Codec {
  return classCodec(fields, {
    signature: `pydantic ${declaredVersion}`,
    read(object, target, walk) {
      const state = asFields(object.state);
      if (!state || !pydanticVersionOf(state) || object.args.length > 0) throw wrongLayout('a pydantic model', object);
      fields.convertNamed(attributesOf(state) as Fields, target, walk);
      pydanticOrigins.set(target, { state, asRead: { ...(target as Fields) } });
    },
    write(source, object, walk) {
      const origin = pydanticOrigins.get(source);
      const before = origin?.state ?? {};
      const originalKeys = PYDANTIC_KEYS[pydanticVersionOf(before) ?? 2];
      const version = declaredVersion ?? pydanticVersionOf(before) ?? 2;
      const wasIn = (group: string, name: string): boolean => Object.hasOwn(asFields(before[group]) ?? {}, name);
      const isPrivate = (name: string): boolean =>
        name.startsWith('_') && name !== '__root__' && !wasIn('__dict__', name) && !wasIn('__pydantic_extra__', name);
      const isExtra = (name: string): boolean =>
        version === 2 && !wasIn('__dict__', name) && (wasIn('__pydantic_extra__', name) || !fields.has(name));
      // As in Python, a field that had its default counts as given once it is assigned.
      const isGiven = (name: string): boolean =>
        !origin ||
        (before[originalKeys.given] as Set<unknown>).has(name) ||
        !Object.is(origin.asRead[name], (source as Fields)[name]);

      const [hidden, visible] = partition(fields.convertNamed<Fields>(source as Fields, {}, walk), isPrivate);
      const [extras, declared] = partition(visible, isExtra);
      const given = new Set(Object.keys(visible).filter(isGiven));
      const orNone = (group: Fields, existed: unknown) => (existed || Object.keys(group).length > 0 ? group : null);
      object.state =
        version === 1
          ? { __dict__: declared, __fields_set__: given, __private_attribute_values__: hidden }
          : {
              __dict__: declared,
              __pydantic_extra__: orNone(extras, origin ? before.__pydantic_extra__ : extra === 'keep'),
              __pydantic_fields_set__: given,
              __pydantic_private__: orNone(hidden, before.__pydantic_private__),
            };
    },
  });
}

const MODEL_STATE = 'django.db.models.base.ModelState';

/** A Django model's state in its parts. `notes` say which database it is from, and whether it has been saved. */
export function splitDjangoState(state: Fields): {
  attributes: Fields;
  notes: Fields;
  related: Fields;
  version: unknown;
} {
  const { _state, _django_version: version, ...columns } = state;
  const { fields_cache, ...notes } = (_state instanceof PyObject && asFields(_state.state)) || {};
  const related = asFields(fields_cache) ?? {};
  return { attributes: { ...columns, ...related }, notes, related, version };
}

const djangoOrigins = new WeakMap<Instance, ReturnType<typeof splitDjangoState>>();

export function django(fields: FieldList, declaredVersion: string | undefined): Codec {
  return classCodec(fields, {
    signature: `django ${declaredVersion}`,
    read(object, target, walk, original) {
      const state = String(original.type) === DJANGO_MAKER ? asFields(object.state) : undefined;
      if (!state) throw wrongLayout('a Django model', object);
      const origin = splitDjangoState(state);
      djangoOrigins.set(target, origin);
      fields.convertNamed(origin.attributes, target, walk);
    },
    make: ({ module, name }) => PyObject.call(DJANGO_MAKER, [tuple(module, name)]),
    write(source, object, walk) {
      const origin = djangoOrigins.get(source);
      const attributes = fields.convertNamed<Fields>(source as Fields, {}, walk);
      // The column of a foreign key is its name with `_id`, and the object that it points to is cached under the name.
      const isRelated = (name: string): boolean =>
        origin && Object.hasOwn(origin.attributes, name)
          ? Object.hasOwn(origin.related, name)
          : fields.has(`${name}_id`);
      const [related, columns] = partition(attributes, isRelated);
      const _state = PyObject.instance(MODEL_STATE, { state: { ...origin?.notes, fields_cache: related } });
      const version = declaredVersion ?? origin?.version;
      object.state = { _state, ...columns, ...(version === undefined ? {} : { _django_version: version }) };
    },
  });
}
