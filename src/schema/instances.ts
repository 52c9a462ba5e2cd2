// What the codecs of all classes share: telling an instance of the class, and making one.

import type { Fields } from '../values/fields.js';
import { foldCode, normalForm, PyGlobal, PyObject, parseName } from '../values/object.js';
import { quote } from '../wire/errors.js';
import { type Codec, type Converter, containerConverter, type Walk } from './codec.js';
import { CLASS_KEY, classNameOn, type FieldList, isRecord } from './fields.js';
import { found, Mismatch } from './mismatch.js';

export function isClass(type: unknown, { module, name }: PyGlobal): boolean {
  const actual = type instanceof PyObject ? foldCode(type) : type;
  return actual instanceof PyGlobal && actual.name === name && actual.module === module;
}

/** An instance as an ordinary value: an object, or an array if its fields have no names. */
export type Instance = Fields | unknown[];

/** How one kind of class lays its fields out in a pickle. */
export interface Layout {
  /** What tells this layout from others. */
  readonly signature: string;
  /** Reads the fields of an object in its normal form. `original` is the object as the pickle has it. */
  read(object: PyObject, target: Instance, walk: Walk, original: PyObject): void;
  /** The object without its fields. By default, one that Python makes with no arguments and no `__init__`. */
  make?(type: PyGlobal, source: Instance): PyObject;
  write(source: Instance, object: PyObject, walk: Walk): void;
}

/** The error for an instance of the right class that is not laid out as its schema says. */
export function wrongLayout(expected: string, object: PyObject): Mismatch {
  return new Mismatch(() => `expected ${expected}, found ${found(object, 'read')}`);
}

/** Whether an object has parts that none of the layouts reads, such as the items of a list subclass. */
export function hasContents({ kwargs, items, entries, stateSetter }: PyObject): boolean {
  return (kwargs ?? items ?? entries ?? stateSetter) !== undefined;
}

export function classCodec(fields: FieldList, layout: Layout): Codec {
  const { className = '', isPositional } = fields;
  const type = parseName(className);
  const { signature, parts } = fields.facts;
  const codec = { signature: layout.signature + signature, parts, className } as Codec;

  const isInstance = (value: unknown): boolean =>
    value instanceof PyObject && (isClass(value.type, type) || (value.called && isClass(normalForm(value).type, type)));
  codec.read = containerConverter<PyObject, Instance>(codec, className, isInstance, {
    make: () => (isPositional ? [] : {}),
    fill(original, target, walk) {
      const object = original.called ? normalForm(original) : original;
      if (hasContents(object)) throw wrongLayout('an object with fields and nothing else (py.any takes any)', object);
      layout.read(object, target, walk, original);
    },
  });

  const expected = `an ${isPositional ? 'array' : 'object'} for ${className}`;
  const writer = containerConverter<Instance, PyObject>(codec, expected, isPositional ? Array.isArray : isRecord, {
    make: (source) => layout.make?.(type, source) ?? new PyObject(type, false, []),
    fill: layout.write,
  });
  codec.write = checkingClassName(writer, className);
  return codec;
}

function checkingClassName(writer: Converter, className: string): Converter {
  function convert(value: unknown, walk: Walk): unknown {
    const given = classNameOn(value);
    if (given === undefined || given === className) return writer.convert(value, walk);
    throw new Mismatch(() => `expected ${quote(className)}, found ${found(given, 'write')}`, [CLASS_KEY], 'literal');
  }
  return { ...writer, convert };
}
