// JavaScript's errors, which Python sees as Exception(message) with attributes.
import type { Registry } from '../../registry/registry.js';
import { assignState, ownFields } from '../../registry/state.js';
import { Hinted, PyObject } from '../../values/object.js';
import { defineField, type Fields } from '../../values/plain.js';
import { PyException, withoutStack } from '../stdlib/exception.js';

/** Ends the hint of an error whose `cause` was assigned, and so is enumerable, unlike one given to the constructor. */
const ASSIGNED_CAUSE = '+cause';

export function defineErrors(registry: Registry): void {
  for (const Type of [Error, TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError, AggregateError]) {
    const hint = `js:${Type.name}`;
    registry.define<Error>([], {
      type: Type,
      coversSubclasses: true,
      build: assignState,
      reduce(error) {
        const hasAssignedCause = Object.prototype.propertyIsEnumerable.call(error, 'cause');
        const exception = PyObject.call('builtins.Exception', [String(error.message)], {
          state: stateOf(error, Type.name),
        });
        return new Hinted(hasAssignedCause ? hint + ASSIGNED_CAUSE : hint, exception);
      },
    });
    for (const suffix of ['', ASSIGNED_CAUSE]) {
      registry.hints.set(hint + suffix, (value) => {
        if (!(value instanceof PyException)) return value;
        const args = Type === AggregateError ? [[], value.message] : [value.message || undefined];
        const error = withoutStack((): Error => Reflect.construct(Type, args));
        if (suffix) defineField(error, 'cause', undefined);
        return error;
      });
    }
  }
}

/** The stack trace is left out: it tells of the writer's files. */
function stateOf(error: Error, builtinName: string): Fields | undefined {
  const state = ownFields(error) ?? {};
  if (error.name !== builtinName) state.name = error.name;
  if (Object.hasOwn(error, 'cause')) state.cause = error.cause;
  if (error instanceof AggregateError) state.errors = error.errors;
  return Object.keys(state).length > 0 ? state : undefined;
}
