import type { StandardSchemaV1 } from '@standard-schema/spec';
import { UnpicklingError } from '../wire/errors.js';

/** How a schema of `picklekit/schema` turns Python's values into ordinary ones, and back. */
export interface Conversions<Input = unknown> {
  /** Takes what `exact` reads. */
  read(value: unknown): unknown;
  /** Gives what `dumps` writes. */
  write(value: Input): unknown;
}

/** Any Standard Schema. One of `picklekit/schema` also says how to write values of the type `Input`. */
export type Schema<Input = unknown> = StandardSchemaV1 & { readonly '~picklekit'?: Conversions<Input> };

/** The `schema` option of the functions that write. */
export interface WithSchema<Input = unknown> {
  /** One of `picklekit/schema` checks the value and says which Python types it becomes. Any other changes nothing. */
  schema?: Schema<Input>;
}

export function conversionsOf(schema: Schema | undefined): Conversions | undefined {
  return schema?.['~picklekit'];
}

/** What to write for a value. Another library's schema leaves it as it is. */
export function valueToWrite(value: unknown, { schema }: WithSchema): unknown {
  const conversions = conversionsOf(schema);
  return conversions ? conversions.write(value) : value;
}

/** What a Standard Schema makes of the value, which `subject` names in the error. */
export function validate(schema: StandardSchemaV1, value: unknown, subject: string, advice?: string): unknown {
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
    advice,
  });
}
