// JavaScript's errors, which Python sees as Exception(message) with attributes.
import type { Registry } from '../../registry/registry.js';
import { assignState, errorFields } from '../../registry/state.js';
import { defineField } from '../../values/fields.js';
import { Hinted, PyObject } from '../../values/object.js';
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
          state: error.name === Type.name ? errorFields(error) : { ...errorFields(error), name: error.name },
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
