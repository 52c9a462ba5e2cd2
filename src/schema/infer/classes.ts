// Finds the instances of each class in the samples, and the builder that writes all of them back as they are.

import { attributesOf } from '../../values/attributes.js';
import { asFields, type Fields, isDict, isObject, isPlainObject } from '../../values/fields.js';
import {
  DJANGO_MAKER,
  entriesOf,
  fetchedByGetattr,
  foldCode,
  normalForm,
  PyGlobal,
  PyObject,
} from '../../values/object.js';
import { inspectState, NAMESPACE } from '../classes.js';
import { isMemberByValue, memberByName } from '../enums.js';
import { CLASS_KEY } from '../fields.js';
import { hasContents } from '../instances.js';
import type { Literal } from '../leaves.js';
import { pydanticVersionOf, splitDjangoState } from '../models.js';
import type { Definition } from './description.js';

/** These libraries' objects are pickled as internals, which nobody wants as a type. */
const OPAQUE_MODULES = /^(builtins|numpy|pandas|polars|pyarrow|scipy|torch|datetime|zoneinfo|re|_operator)(\.|$)/;
const MOST_MEMBERS = 100;

/** What one instance says about its class. */
interface Sample extends Pick<Definition, 'builder' | 'options'> {
  /** Its fields by name or by position, or an enum member's value. */
  readonly content: Fields | readonly unknown[] | Literal;
}

/** A class, with the fields of each instance, from which the types of its own fields are yet to be inferred. */
export interface SampledClass {
  readonly definition: Definition;
  readonly contents: readonly (Fields | readonly unknown[])[];
}

/** The name of a value's class as the builders take it, if the value is an instance or an enum member. */
export function classNameOf(original: unknown): string | undefined {
  const value = foldCode(original);
  const isMember = value instanceof PyGlobal && fetchedByGetattr.has(value);
  const type = value instanceof PyObject ? normalForm(value).type : isMember && memberByName(value)?.type;
  if (!(type instanceof PyGlobal) || OPAQUE_MODULES.test(type.module) || type.module.includes(':')) return undefined;
  if (type.module === '' || type.name === '') return undefined;
  return `${type.module}${/[.:]/.test(type.name) ? ':' : '.'}${type.name}`;
}

/** Each class that a builder describes, by its name. */
export function findClasses(roots: readonly unknown[]): Map<string, SampledClass> {
  const samplesByName = new Map<string, (Sample | undefined)[]>();
  const values = new Set(roots);
  for (const value of values) {
    const name = classNameOf(value);
    const sample = name === undefined ? undefined : sampleOf(foldCode(value) as object, name);
    if (name !== undefined) {
      if (!samplesByName.has(name)) samplesByName.set(name, []);
      samplesByName.get(name)?.push(sample);
    }
    for (const child of childrenOf(sample ? sample.content : value)) if (isObject(child)) values.add(child);
  }
  const classes = new Map<string, SampledClass>();
  for (const [name, samples] of samplesByName) {
    const merged = merge(name, samples);
    if (merged) classes.set(name, merged);
  }
  return classes;
}

function childrenOf(value: unknown): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set) return value;
  return isDict(value) ? entriesOf(value).flat() : [];
}

function sampleOf(original: object, className: string): Sample | undefined {
  if (!(original instanceof PyObject)) {
    return { builder: 'enum', options: { byName: true, open: true }, content: memberByName(original)?.name ?? '' };
  }
  const object = normalForm(original);
  const { called, args, state } = object;
  if (isMemberByValue(object)) {
    const [value] = args;
    const isSimple = typeof value === 'string' || Number.isFinite(value);
    return isSimple ? { builder: 'enum', options: { open: true }, content: value as Literal } : undefined;
  }
  if (hasContents(object) || called !== (className === NAMESPACE)) return undefined;
  if (args.length > 0) return state === undefined && !called ? { builder: 'namedtuple', content: args } : undefined;

  const named = asFields(state);
  if (String(original.type) === DJANGO_MAKER) {
    if (!named) return undefined;
    const { attributes, version } = splitDjangoState(named);
    return { builder: 'django', options: typeof version === 'string' ? { version } : {}, content: attributes };
  }
  return pydanticSample(named) ?? dataclassSample(state);
}

function pydanticSample(state: Fields | undefined): Sample | undefined {
  const version = pydanticVersionOf(state);
  if (!state || !version) return undefined;
  // Extra values differ from one instance to the next, so they pass through and get no field.
  const options = { version: version === 1 ? 1 : undefined, extra: state.__pydantic_extra__ ? 'keep' : undefined };
  return { builder: 'pydantic', options, content: attributesOf({ ...state, __pydantic_extra__: null }) as Fields };
}

function dataclassSample(state: unknown): Sample | undefined {
  const { form, attributes } = inspectState(state) ?? {};
  if (!form) return undefined;
  const options = form === 'list' ? { slots: true, frozen: true } : form === 'slots' ? { slots: true } : {};
  return { builder: 'dataclass', options, content: attributes ?? (state as unknown[]) };
}

/** `undefined` unless every instance has the same form. */
function merge(className: string, all: readonly (Sample | undefined)[]): SampledClass | undefined {
  if (all.includes(undefined)) return undefined;
  // An instance with no attributes has no state, whatever form the others have.
  const isEmpty = ({ builder, content }: Sample) =>
    builder === 'dataclass' && isPlainObject(content) && Object.keys(content).length === 0;
  const samples = all as readonly Sample[];
  const telling = samples.filter((sample) => !isEmpty(sample));
  const formOf = ({ builder, options, content }: Sample): string =>
    JSON.stringify([builder, builder === 'django' ? {} : options, Array.isArray(content) && content.length]);
  if (new Set(telling.map(formOf)).size > 1) return undefined;

  const { builder, options, content } = telling[0] ?? samples[0];
  const isPositional = Array.isArray(content);
  if (telling.length < samples.length && (isPositional || builder !== 'dataclass')) return undefined;
  const definition = { builder, className, title: className.split(/[.:]/).pop(), options, isPositional, fields: [] };
  const contents = samples.map((sample) => sample.content);
  if (builder === 'enum')
    return { definition: { ...definition, members: membersAmong(contents as Literal[]) }, contents: [] };
  const fields = contents as Fields[];
  return fields.some((one) => Object.hasOwn(one, CLASS_KEY)) ? undefined : { definition, contents: fields };
}

/** The first values, and one of each type, since an open enum takes the others of those types. */
function membersAmong(values: readonly Literal[]): Literal[] {
  const ofEachType = new Map(values.map((value) => [typeof value, value]));
  return [...new Set([...[...new Set(values)].slice(0, MOST_MEMBERS), ...ofEachType.values()])];
}
