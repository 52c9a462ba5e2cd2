// The codecs of Python's own kinds of class: those with attributes, and namedtuples.

import { namedState } from '../values/attributes.js';
import { asFields, type Fields, isPlainObject, isTuple, tuple } from '../values/fields.js';
import { DJANGO_MAKER, PyObject } from '../values/object.js';
import type { Codec } from './codec.js';
import { type FieldList, partition } from './fields.js';
import { classCodec, type Instance, wrongLayout } from './instances.js';
import { found, Mismatch } from './mismatch.js';
import { pydanticVersionOf } from './models.js';

/**
 * How a class keeps its attributes in its state: in a dict; in a pair of dicts, the second for `__slots__`; in a list,
 * as a frozen slots dataclass does; or in a tuple, as attrs did before 22.2.
 */
export type StateForm = 'dict' | 'slots' | 'list' | 'tuple';

/** The one class with attributes that Python makes by calling it. */
export const NAMESPACE = 'types.SimpleNamespace';

/** The form of a state, and its attributes if it names them. `undefined` for a state that is some class's own. */
export function inspectState(state: unknown): { form: StateForm; attributes?: Fields } | undefined {
  const attributes = namedState(state ?? {});
  if (attributes) return { form: isTuple(state) ? 'slots' : 'dict', attributes };
  return Array.isArray(state) ? { form: isTuple(state) ? 'tuple' : 'list' } : undefined;
}

/** The names in each dict of a pair. */
type PairKeys = readonly ReadonlySet<string>[];

/** The states that were read in another form than their schema would write. Python may misread any other form. */
const originalStates = new WeakMap<Instance, { form: StateForm; pairKeys?: PairKeys }>();

/** With no `declaredForm`, an object is written in the form that it was read in, and a new one with a dict. */
export function dataclass(fields: FieldList, declaredForm: StateForm | undefined): Codec {
  const usualForm = declaredForm ?? (fields.isPositional ? 'list' : 'dict');
  return classCodec(fields, {
    signature: `dataclass ${declaredForm}`,
    read(object, target, walk, original) {
      checkIsNoModel(object, original);
      if (isPlainObject(object.state) && isEmpty(object.state)) originalStates.set(target, { form: 'dict' });
      if (usualForm === 'dict' && object.args.length === 0 && isPlainObject(object.state) && !fields.isPositional) {
        fields.convertNamed(object.state, target, walk);
        return;
      }
      const { form, attributes } = (object.args.length === 0 && inspectState(object.state)) || {};
      if (!form) throw wrongLayout('an object with attributes (py.enum and py.namedtuple take arguments)', object);
      const state = object.state as unknown[];
      const isBlank = attributes !== undefined && isEmpty(attributes);
      if (!isBlank && !fields.isPositional) checkForm(fields.className, form, declaredForm);
      const pairKeys = form === 'slots' && state[0] ? state.map(keysOf) : undefined;
      if (pairKeys || (form !== usualForm && !declaredForm)) originalStates.set(target, { form, pairKeys });
      // Two fields that hold dicts look like the state of a class with slots.
      if (attributes && !(fields.isPositional && Array.isArray(state))) {
        if (fields.isPositional) throw wrongLayout('fields by position, since the schema names none', object);
        fields.convertNamed(attributes, target, walk);
      } else fields.readPositions(state, target, walk);
    },
    make: (type) => new PyObject(type, fields.className === NAMESPACE, []),
    write(source, object, walk) {
      const original = originalStates.get(source);
      const form = declaredForm ?? original?.form ?? usualForm;
      if (form === 'list' || form === 'tuple' || fields.isPositional) {
        const values = fields.writePositions(source, [], walk);
        object.state = form === 'list' ? values : Object.freeze(values);
        return;
      }
      const attributes = fields.convertNamed<Fields>(source as Fields, {}, walk);
      // Python calls `__setstate__` only if there is a state, so an empty one that was read is written too.
      if (isEmpty(attributes)) object.state = original?.form === 'dict' ? attributes : undefined;
      else object.state = form === 'dict' ? attributes : slotsState(attributes, original?.pairKeys);
    },
  });
}

/** As attributes, a model's state is its library's internals, and a new one would be written without them. */
function checkIsNoModel({ type, state }: PyObject, original: PyObject): void {
  const isPydantic = isPlainObject(state) && pydanticVersionOf(state) !== undefined;
  if (isPydantic) throw new Mismatch(() => `${found(type, 'read')} is a pydantic model; py.pydantic reads it`);
  if (original.called && String(original.type) === DJANGO_MAKER) {
    throw new Mismatch(() => `${found(type, 'read')} is a Django model; py.django reads it`);
  }
}

const FORM_ADVICE: Readonly<Record<StateForm, string>> = {
  dict: 'saves a dict of its fields, so leave out the option slots',
  slots: 'saves its slots by name, so pass { slots: true } alone',
  list: "saves its fields by position, so list them in Python's order and pass { slots: true, frozen: true }",
  tuple: 'saves a tuple of its fields, so leave out the option slots',
};

/**
 * A copy or a new object is written as the options say, and frozen slots dataclasses and attrs take the wrong form
 * without complaint. So options that the pickle contradicts are refused as soon as it is read.
 */
function checkForm(className: string | undefined, form: StateForm, declaredForm: StateForm | undefined): void {
  const isContradicted = declaredForm ? form !== declaredForm : form === 'list';
  if (isContradicted) throw new Mismatch(() => `${className} ${FORM_ADVICE[form]}`);
}

function isEmpty(fields: Fields): boolean {
  for (const _ in fields) return false;
  return true;
}

const keysOf = (dict: unknown): Set<string> => new Set(Object.keys(asFields(dict) ?? {}));

function slotsState(attributes: Fields, pairKeys: PairKeys | undefined): readonly unknown[] {
  if (!pairKeys) return tuple(null, attributes);
  const [inDict, inSlots] = pairKeys;
  const those = (test: (name: string) => boolean): Fields => partition(attributes, test)[0];
  return tuple(
    those((name) => inDict.has(name)),
    those((name) => inSlots.has(name) || !inDict.has(name)),
  );
}

/** How protocols 0 and 1 made what was read from them. They skip a subclass's `__new__`, which may take other arguments. */
const reconstructions = new WeakMap<Instance, { maker: object; base: object }>();

export function namedtuple(fields: FieldList): Codec {
  return classCodec(fields, {
    signature: 'namedtuple',
    read(object, target, walk, original) {
      if (object.state !== undefined || object.called) throw wrongLayout('a namedtuple', object);
      if (object !== original) reconstructions.set(target, { maker: original.type, base: original.args[1] as object });
      fields.readPositions(object.args, target, walk);
    },
    write(source, object, walk) {
      const values = fields.writePositions(source, [], walk);
      const { maker, base } = reconstructions.get(source) ?? {};
      if (!maker) object.args = values;
      else {
        const value = String(base) === 'builtins.tuple' ? Object.freeze(values) : values[0];
        Object.assign(object, PyObject.call(maker, [object.type, base, value]));
      }
    },
  });
}
