// The TypeScript types of schemas and of their values.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Conversions } from '../registry/schema.js';
import type { DataOf, DTypeName } from '../types/numpy/data-types.js';
import type { NDArray } from '../types/numpy/ndarray.js';

/**
 * A description of Python data. It reads to `Output`, and writes `Input`, which may be wider: a `Date` is written as a
 * `datetime`. `Class` is the name of the Python class, if it describes one. It is a Standard Schema.
 */
export interface PySchema<Output = unknown, Input = Output, Class extends string = string>
  extends StandardSchemaV1<unknown, Output> {
  readonly '~picklekit': Conversions<Input> & { readonly className?: Class };
}

/** A field that may be absent. */
export interface PyOptional<Output = unknown, Input = Output> extends PySchema<Output, Input> {
  readonly isOptional: true;
}

/** The type of `py.str`, by which `py.dict` knows to give an object. */
export interface PyStrSchema extends PySchema<string> {
  readonly isStr: true;
}

/** The type of the values that a schema reads. */
export type Infer<Schema extends PySchema> = NonNullable<Schema['~standard']['types']>['output'];

/** The type of the values that a schema writes. */
export type InferInput<Schema extends PySchema> = Parameters<Schema['~picklekit']['write']>[0];

type Side = 'read' | 'write';
type ValueOf<Schema, S extends Side> = Schema extends PySchema
  ? S extends 'read'
    ? Infer<Schema>
    : InferInput<Schema>
  : never;

/** Makes an editor show an object's properties, and not how its type was put together. */
type Expanded<T> = { [Key in keyof T]: T[Key] } & {};

export type NamedFields = { readonly [name: string]: PySchema };
/** The fields of a class by name, or in an array if only their order is known. */
export type ClassFields = NamedFields | readonly PySchema[];

type ObjectOf<Fields, S extends Side> = Expanded<
  { -readonly [Key in keyof Fields as Fields[Key] extends PyOptional ? never : Key]: ValueOf<Fields[Key], S> } & {
    -readonly [Key in keyof Fields as Fields[Key] extends PyOptional ? Key : never]?: ValueOf<Fields[Key], S>;
  }
>;

export type OutputOf<Fields> = Fields extends readonly unknown[]
  ? { -readonly [Key in keyof Fields]: ValueOf<Fields[Key], 'read'> }
  : ObjectOf<Fields, 'read'>;

export type InputOf<Fields> = Fields extends readonly unknown[]
  ? { readonly [Key in keyof Fields]: ValueOf<Fields[Key], 'write'> }
  : ObjectOf<Fields, 'write'>;

type ClassOf<Schema extends PySchema> = NonNullable<Schema['~picklekit']['className']>;

type Tagged<Value, Tag> = Value extends null ? null : Tag & Value;

/** What a branch of a union reads. An instance of a class says which. */
export type BranchOutput<Schema> = Schema extends PySchema
  ? string extends ClassOf<Schema>
    ? Infer<Schema>
    : Tagged<Infer<Schema>, { $class: ClassOf<Schema> }>
  : never;

export type BranchInput<Schema> = Schema extends PySchema
  ? string extends ClassOf<Schema>
    ? InferInput<Schema>
    : Tagged<InferInput<Schema>, { $class?: ClassOf<Schema> }>
  : never;

/** An enum's values and, if it is open, any others of their types. `& {}` keeps an editor suggesting the known ones. */
export type MemberOf<Value, IsOpen> = IsOpen extends true
  ?
      | Value
      | (Value extends string
          ? string & {}
          : Value extends number
            ? number & {}
            : Value extends bigint
              ? bigint
              : never)
  : Value;

export type ArrayOf<Name extends DTypeName> = DTypeName extends Name ? NDArray : NDArray<DataOf<Name>>;

export interface FieldOptions {
  /**
   * What becomes of a field that the schema lacks: `'error'` by default, so that a round trip can't drop one. `'ignore'`
   * drops it. `'keep'` passes it through both ways, as `py.any` would.
   */
  extra?: 'error' | 'ignore' | 'keep';
}

/** Without `slots`, an object is written in the form that it was read in, and a new one as an ordinary class is. */
export interface DataclassOptions extends FieldOptions {
  /** Whether the class has `__slots__`, as `@dataclass(slots=True)` does. Leave it out for an attrs class. */
  slots?: boolean;
  /** Whether it is `@dataclass(frozen=True)`. With `slots`, fields go by position, so list them in Python's order. `false` by default. */
  frozen?: boolean;
}

export interface PydanticOptions extends FieldOptions {
  /** pydantic's major release. By default, that of a model that was read, and 2 for a new one. */
  version?: 1 | 2;
}

export interface DjangoOptions extends FieldOptions {
  /** `django.__version__`, without which Django warns when it loads a new model. By default, that of a model that was read. */
  version?: string;
}

export interface EnumOptions<IsOpen extends boolean = boolean> {
  /** Takes other values of the same types too, as a `Flag` needs for its combinations. `false` by default. */
  open?: IsOpen;
  /** The list has the members' names, not their values, and they are written by name. `false` by default. */
  byName?: boolean;
}
