// Between the schemas that users hold and the codecs behind them.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { describe, isObject, isPlainObject } from '../values/fields.js';
import type { Codec, Side } from './codec.js';
import { FieldList } from './fields.js';
import { Mismatch } from './mismatch.js';
import type { ClassFields, FieldOptions, PySchema } from './types.js';
import { convertWhole } from './walk.js';

const codecs = new WeakMap<object, Codec>();

/** The schema of a codec. Its type is the caller's promise. */
export function schemaOf<Schema extends PySchema>(codec: Codec, marks?: object): Schema {
  function convert(value: unknown, side: Side): unknown {
    const result = convertWhole(codec, value, side);
    if (result instanceof Mismatch) throw result.toError(side);
    return result;
  }
  const schema: PySchema = {
    '~standard': { version: 1, vendor: 'picklekit', validate: (value) => validate(codec, value) },
    '~picklekit': { read: (value) => convert(value, 'read'), write: (value) => convert(value, 'write') },
    ...marks,
  };
  codecs.set(schema, codec);
  return schema as Schema;
}

/** Other libraries may ask about a value as it was loaded, or about an ordinary one, such as a request's body. */
function validate(codec: Codec, value: unknown): StandardSchemaV1.Result<unknown> {
  const asLoaded = convertWhole(codec, value, 'read');
  if (!(asLoaded instanceof Mismatch)) return { value: asLoaded };
  const written = convertWhole(codec, value, 'write');
  const result = written instanceof Mismatch ? asLoaded.orNearer(written) : convertWhole(codec, written, 'read');
  return result instanceof Mismatch ? { issues: [result.toIssue()] } : { value: result };
}

export function isSchema(value: unknown): value is PySchema {
  return isObject(value) && codecs.has(value);
}

/** `place` says in an error where the schema was wanted. */
export function codecOf(schema: unknown, place: string): Codec {
  if (isSchema(schema)) return codecs.get(schema) as Codec;
  const what = isObject(schema) && '~standard' in schema ? "another library's schema" : describe(schema);
  const advice = schema === undefined ? '; py.lazy refers to one that is defined later' : '';
  throw new TypeError(`${place} must be a py schema, such as py.int, not ${what}${advice}`);
}

/** Refuses a misspelt option, since the default in its place could write what Python misreads. */
export function checkOptions(options: object, builder: string, names: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new TypeError(`${builder} has no option ${unknown}; it has ${names.join(', ')}`);
}

export function fieldListOf(fields: ClassFields, className?: string, { extra }: FieldOptions = {}): FieldList {
  const owner = className ?? 'a dict or tuple';
  if (!Array.isArray(fields) && (!isPlainObject(fields) || isSchema(fields))) {
    throw new TypeError(`the fields of ${owner} are an object of schemas, such as { id: py.int }`);
  }
  if (extra !== undefined && !['error', 'ignore', 'keep'].includes(extra)) {
    throw new TypeError(`the extra option is 'error', 'ignore' or 'keep', not ${JSON.stringify(extra)}`);
  }
  const list = Object.entries(fields).map(([name, schema]) => ({
    name,
    codec: codecOf(schema, `the field ${name} of ${owner}`),
    isOptional: 'isOptional' in (schema as object),
  }));
  return new FieldList(list, Array.isArray(fields), className, extra);
}
