// What is inside an inert object or an exception.
import { ownFields } from '../registry/state.js';
import { reasonsNotDecoded } from '../types/libraries.js';
import { PyException, reduceException } from '../types/stdlib/exception.js';
import { attributesOf } from '../values/attributes.js';
import { type Fields, isObject, isPlainObject } from '../values/fields.js';
import { normalForm, PyGlobal, PyObject } from '../values/object.js';
import { childrenNamed, joinSequences, numbered } from './sequences.js';
import type { Child, Sequence, Shape } from './shape.js';

/** Any number of objects can share one large state, which is then gone through only once. */
const largeStates = /* @__PURE__ */ new WeakMap<object, Sequence<Child>>();
const MANY_ATTRIBUTES = 1000;

export function shapeOfObject(object: PyObject): Shape {
  const normal = normalForm(object);
  const { type, args, kwargs = {}, state, items = [], entries = [], stateSetter } = normal;
  const attributes = attributesIn(state);
  const parts: Fields = {};
  if (type instanceof PyObject) parts.type = type;
  if (state !== undefined && !attributes) parts.state = state;
  const reason = whyNotDecoded(object, normal);
  if (reason) parts['not decoded'] = reason;
  if (stateSetter) parts.stateSetter = stateSetter;
  const children = joinSequences<Child>([
    numbered('argument', args),
    childrenNamed('attribute', kwargs),
    childrenNamed('part', parts),
    attributes ?? numbered('item', []),
    numbered('item', items),
    { length: entries.length, at: (i) => ({ kind: 'key', key: entries[i][0], value: entries[i][1] }) },
  ]);
  return { typeName: nameOfType(type), kind: 'object', children };
}

/** Why an object of a library's, such as a frame, is still inert. `normal` is for a caller that has that form already. */
export function whyNotDecoded(object: PyObject, normal = normalForm(object)): string | undefined {
  return reasonsNotDecoded.get(object) ?? reasonForUnknownFrame(normal);
}

/** A class that no registry has is never tried, but pandas marks the state of all its frames. */
function reasonForUnknownFrame({ type, state }: PyObject): string | undefined {
  const mark = isPlainObject(state) ? state._typ : undefined;
  if (mark !== 'dataframe' && mark !== 'series' && mark !== 'panel') return undefined;
  return `${type instanceof PyGlobal ? type.name : 'its class'} is a kind of ${mark} that picklekit does not know`;
}

/** Python prints a built-in class without its module. */
function nameOfType(type: PyObject['type']): string {
  if (type instanceof PyGlobal) return type.module === 'builtins' ? type.name : String(type);
  return typeof type.name === 'string' ? type.name : 'object';
}

function attributesIn(state: unknown): Sequence<Child> | undefined {
  if (!isObject(state)) return undefined;
  const known = largeStates.get(state);
  if (known) return known;
  const fields = attributesOf(state);
  const attributes = fields && childrenNamed('attribute', fields);
  if (attributes && attributes.length > MANY_ATTRIBUTES) largeStates.set(state, attributes);
  return attributes;
}

/** An exception as the call that makes it. */
export function callOfError(error: Error): PyObject {
  if (error instanceof PyException) return reduceException(error);
  const fields = ownFields(error);
  const state = 'cause' in error ? { ...fields, cause: error.cause } : fields;
  return PyObject.call(new PyGlobal('javascript', String(error.name)), [error.message], { state });
}
