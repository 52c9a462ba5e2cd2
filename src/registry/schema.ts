import type { StandardSchemaV1 } from '@standard-schema/spec';
import { UnpicklingError } from '../wire/errors.js';

/** What a Standard Schema makes of the value, which `subject` names in the error. */
export function validate(schema: StandardSchemaV1, value: unknown, subject: string): unknown {
  const result = schema['~standard'].validate(value);
  if (result instanceof Promise) {
    result.catch(() => {});
    throw new UnpicklingError('schema', `the schema for ${subject} is asynchronous; validate after loading instead`);
  }
  if (!result.issues) return result.value;
  const problems = result.issues.slice(0, 3).map(({ path = [], message }) => {
    const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
    return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
  });
  throw new UnpicklingError('schema', `${subject} does not fit the schema: ${problems.join('; ')}`, {
    cause: result.issues,
  });
}
