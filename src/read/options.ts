import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Budget } from '../limits/budget.js';
import { checkLimits, type Limits } from '../limits/limits.js';
import { listRegistries, type Registries } from '../registry/scope.js';
import type { PickleBuffer } from '../values/bytes.js';
import type { BytesLike } from '../wire/bytes.js';

/** How to read. `Output` is the schema's type. */
export interface LoadOptions<Output = unknown> {
  /** Keeps every Python distinction, so that `dumps` writes the same value back. `false` by default. */
  exact?: boolean;
  /** The part of `exact` that printing needs: whole floats are `PyFloat`s, and keys keep their order. `false` by default. */
  forDisplay?: boolean;
  /** `'map'` makes every dict a `Map`, in Python's order. With `'auto'`, the default, one with string keys is an object. */
  dicts?: 'auto' | 'map';
  /** For Python 2's `str`. `'auto'`, the default, gives text for valid UTF-8, else bytes. */
  encoding?: 'auto' | 'ascii' | 'utf-8' | 'latin1' | 'bytes';
  /** What to do with a Python 2 `str` that is not in `encoding`. `'strict'`, the default, throws. */
  errors?: 'strict' | 'replace';
  /** One registry or a list, in place of `defaultRegistry`, which is the default. The built-in types are always there. */
  registry?: Registries;
  /** Whether a name that is not registered becomes inert data or an error. `'keep'` by default. */
  unknown?: 'keep' | 'error';
  /** Asked first about every name: returns a value, returns `undefined` to pass, or throws. */
  findClass?(module: string, name: string): unknown;
  /** Returns the object that a persistent id stands for. By default, such an id is an error. */
  persistentLoad?(id: unknown): unknown;
  /** The out-of-band buffers of a protocol 5 pickle, in order. None by default. */
  buffers?: Iterable<BytesLike | PickleBuffer>;
  /** Whether Python 2's names in protocols 0–2 become Python 3's. `true` by default. */
  fixImports?: boolean;
  /** Gives ordinary data, as `toPlain` does: objects for Python's instances, `Date`s, arrays. `false` by default. */
  plain?: boolean;
  /** Validates the result, after `plain`, and gives its type. One of `picklekit/schema` also converts it. None by default. */
  schema?: StandardSchemaV1<unknown, Output>;
  /** `false` lets bytes and aligned arrays be views of the input. `true` by default. */
  copy?: boolean;
  /** For several pickles in a row: they came from one `Pickler` that kept its memo. `false` by default. */
  sharedMemo?: boolean;
  /** Bounds on size, memory and work. Each has a default of its own. */
  limits?: Limits;
  /** @internal No program will see the value, only its output. So a large dict is a `Map`, and small arrays share memory. */
  isForOutput?: boolean;
  /** @internal What `readerOptions` makes of `plain` and `schema`: the last step for each pickle's value. */
  convert?(value: unknown, budget: Budget): unknown;
}

const CHOICES = {
  dicts: ['auto', 'map'],
  encoding: ['auto', 'ascii', 'utf-8', 'latin1', 'bytes'],
  errors: ['strict', 'replace'],
  unknown: ['keep', 'error'],
};

/** Refuses a misspelt choice, which would otherwise pass for the default. */
export function checkLoadOptions(options: LoadOptions): void {
  checkChoice('dicts', options.dicts);
  checkChoice('encoding', options.encoding);
  checkChoice('errors', options.errors);
  checkChoice('unknown', options.unknown);
  checkLimits(options.limits);
  if (options.registry) listRegistries(options.registry);
}

function checkChoice(name: keyof typeof CHOICES, choice: string | undefined): void {
  if (choice === undefined || CHOICES[name].includes(choice)) return;
  throw new TypeError(`the ${name} option is one of '${CHOICES[name].join("', '")}', not ${JSON.stringify(choice)}`);
}
