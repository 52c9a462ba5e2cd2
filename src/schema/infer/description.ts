// What inference finds out about samples, for `print.ts` to write as source.

import type { Literal } from '../leaves.js';

export type LeafName =
  | 'int'
  | 'bigint'
  | 'float'
  | 'str'
  | 'bool'
  | 'bytes'
  | 'none'
  | 'any'
  | 'datetime'
  | 'date'
  | 'time'
  | 'timedelta'
  | 'decimal'
  | 'uuid'
  | 'path';

/** Each kind is the name of a builder of `py`, but for `definition`. */
export type Description =
  | { readonly kind: 'leaf'; readonly name: LeafName }
  | { readonly kind: 'ndarray'; readonly dtype: string | undefined }
  | {
      readonly kind: 'list' | 'tupleOf' | 'set' | 'nullable' | 'tuple' | 'union' | 'dict';
      readonly parts: readonly Description[];
    }
  | { readonly kind: 'definition'; readonly definition: Definition };

export interface FieldDescription {
  /** Absent if the file has only the field's position. */
  readonly name: string | undefined;
  readonly isOptional: boolean;
  readonly type: Description;
}

/** A class, or a dict with fixed keys. */
export interface Definition {
  readonly builder: 'dataclass' | 'namedtuple' | 'pydantic' | 'django' | 'enum' | 'typedDict';
  /** As the builder takes it; absent for a dict. */
  readonly className?: string;
  /** What to make its name in TypeScript from. A dict has one only if it contains itself. */
  title?: string;
  readonly options?: Readonly<Record<string, Literal | undefined>>;
  readonly isPositional?: boolean;
  fields: readonly FieldDescription[];
  /** The members of an enum that the samples have. */
  readonly members?: readonly Literal[];
}

export const leafNamed = (name: LeafName): Description => ({ kind: 'leaf', name });
export const ANY = leafNamed('any');
