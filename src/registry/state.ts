// The default way of saving and restoring an object: its own fields.

import { flattenState } from '../values/attributes.js';
import { asFields, defineField, defineHidden, describe, type Fields, isIndexKey } from '../values/fields.js';
import { UnpicklingError } from '../wire/errors.js';
import type { ReadContext } from './definition.js';

const BYTES_PER_FIELD = 16;

/** The own enumerable fields, apart from an array's items; `undefined` if there are none. */
export function ownFields(object: object): Fields | undefined {
  let fields: Fields | undefined;
  const isList = Array.isArray(object);
  for (const key of Object.keys(object)) {
    if (isList && isIndexKey(key)) continue;
    fields ??= {};
    defineField(fields, key, (object as Fields)[key]);
  }
  return fields;
}

/** An error's own fields, with those that its constructor hides. The stack trace is left out: it tells of the writer's files. */
export function errorFields(error: Error): Fields | undefined {
  let fields = ownFields(error);
  if (Object.hasOwn(error, 'cause')) fields = { ...fields, cause: error.cause };
  return error instanceof AggregateError ? { ...fields, errors: error.errors } : fields;
}

/** Defines the fields of a dict state on the object. */
export function assignState(object: object, state: unknown, context: ReadContext): void {
  if (state === null) return;
  const fields = flattenState(state) ?? decodeKeys(state, context);
  if (!fields) {
    const problem = `${describe(object)} was saved with ${describe(state)} as its state`;
    throw new UnpicklingError('state', `${problem}; its class needs a setState hook or a migration`);
  }
  const keys = Object.keys(fields);
  context.chargeBoth(keys.length * BYTES_PER_FIELD);
  const isError = object instanceof Error;
  for (const key of keys) {
    if (isError && isHiddenOnError(object, key)) defineHidden(object, key, fields[key]);
    else defineField(object, key, fields[key]);
  }
}

/** An error's `cause`, and an `AggregateError`'s `errors`, are not enumerable when their constructor sets them. */
function isHiddenOnError(error: Error, key: string): boolean {
  return key === 'cause' ? !Object.hasOwn(error, key) : key === 'errors' && error instanceof AggregateError;
}

/** With `encoding: 'bytes'`, the names of a Python 2 object's attributes arrive as bytes. */
export function decodeKeys(state: unknown, context: ReadContext): Fields | undefined {
  if (!(state instanceof Map) || ![...state.keys()].every((key) => key instanceof Uint8Array)) return undefined;
  return asFields(new Map(Array.from(state, ([key, value]) => [context.textOf(key), value])));
}
