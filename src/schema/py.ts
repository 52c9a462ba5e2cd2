// `py`: the builders of schemas, with their types.

import type { DTypeName } from '../types/numpy/data-types.js';
import type { PyDate, PyDateTime, PyTime } from '../types/stdlib/datetime.js';
import type { PyDecimal } from '../types/stdlib/decimal.js';
import type { PyPath } from '../types/stdlib/path.js';
import type { PyTimeDelta } from '../types/stdlib/timedelta.js';
import type { PyUUID } from '../types/stdlib/uuid.js';
import { parseName } from '../values/object.js';
import * as classes from './classes.js';
import * as containers from './containers.js';
import { enumeration, membersOf } from './enums.js';
import * as leaves from './leaves.js';
import * as models from './models.js';
import { checkOptions, codecOf, fieldListOf, isSchema, schemaOf } from './schema.js';
import * as stdlib from './stdlib.js';
import type {
  ArrayOf,
  BranchInput,
  BranchOutput,
  ClassFields,
  DataclassOptions,
  DjangoOptions,
  EnumOptions,
  FieldOptions,
  InputOf,
  MemberOf,
  NamedFields,
  OutputOf,
  PydanticOptions,
  PyOptional,
  PySchema,
  PyStrSchema,
} from './types.js';
import * as choices from './union.js';

type Literal = string | number | bigint | boolean | null;

/** A numpy array of this dtype, or of any: `py.ndarray('float32')` has a `Float32Array` as its `data`. */
function ndarray<Name extends DTypeName = DTypeName>(dtype?: Name): PySchema<ArrayOf<Name>> {
  return schemaOf(leaves.ndarray(dtype));
}

/** A `dict` with `str` keys, as an object. An `OrderedDict`, `defaultdict` or `Counter` that was read is written as one. */
function dict<Output, Input>(
  key: PyStrSchema,
  value: PySchema<Output, Input>,
): PySchema<Record<string, Output>, Readonly<Record<string, Input>>>;
/** A `dict` with any other keys, as a `Map`. */
function dict<Key, KeyInput, Output, Input>(
  key: PySchema<Key, KeyInput>,
  value: PySchema<Output, Input>,
): PySchema<Map<Key, Output>, ReadonlyMap<KeyInput, Input>>;
function dict(key: PySchema, value: PySchema): PySchema {
  const [keys, values] = [codecOf(key, 'the key of py.dict'), codecOf(value, 'the value of py.dict')];
  return schemaOf(keys === leaves.str ? containers.record(values) : containers.map(keys, values));
}

/**
 * An `Enum`, `IntEnum` or `Flag`, as its members' values. Files from early Python 3.11 have only the names, so give
 * both, as in `{ NEW: 'new' }`, to read those too.
 *
 * @example
 * py.enum('shop.Status', ['new', 'paid']);
 * py.enum('shop.Access', { READ: 1, WRITE: 2 }, { open: true });
 */
function enumOf<const Value extends Literal, IsOpen extends boolean = false>(
  name: string,
  members: readonly Value[] | { readonly [name: string]: Value },
  options?: EnumOptions<IsOpen>,
): PySchema<MemberOf<Value, IsOpen>>;
/** An enum with any values that fit a schema, such as tuples. */
function enumOf<Output, Input>(name: string, values: PySchema<Output, Input>): PySchema<Output, Input>;
function enumOf(name: string, members: object, options: EnumOptions = {}): PySchema {
  checkOptions(options, 'py.enum', ['open', 'byName']);
  if (!isSchema(members)) return schemaOf(enumeration(name, membersOf(members, options)));
  return schemaOf(enumeration(name, { codec: codecOf(members, name), valuesByName: new Map(), isByName: false }));
}

function classFields(name: string, fields: ClassFields, options?: FieldOptions) {
  parseName(name);
  return fieldListOf(fields, name, options);
}

/**
 * Describes Python data, so that it is read as ordinary typed values and written back as the same Python types.
 *
 * @example
 * const Order = py.dataclass('shop.Order', { number: py.int, total: py.float });
 * const order = loads(bytes, { schema: Order }); // { number: number; total: number }
 * dumps({ ...order, total: 10 }, { schema: Order }); // Order(number=1, total=10.0)
 * @throws Reading throws an `UnpicklingError`, and writing a `PicklingError`, with the code `'schema'` and the path.
 */
export const py = {
  /** An `int` that a number holds exactly. */
  int: schemaOf<PySchema<number>>(leaves.int),
  /** An `int` of any size. */
  bigint: schemaOf<PySchema<bigint, bigint | number>>(leaves.bigint),
  /** A `float`: `10` is written as `10.0`. An `int` is read too. */
  float: schemaOf<PySchema<number>>(leaves.float),
  str: schemaOf<PyStrSchema>(leaves.str, { isStr: true }),
  bool: schemaOf<PySchema<boolean>>(leaves.bool),
  /** `bytes`, or a `bytearray`, which is a `PyByteArray`. */
  bytes: schemaOf<PySchema<Uint8Array>>(leaves.bytes),
  none: schemaOf<PySchema<null>>(leaves.none),
  /** Any value, as `exact` reads it, so that it is written back as it was. */
  any: schemaOf<PySchema>(leaves.any),
  /** A `Date` is written as a UTC `datetime`, and ISO text as it stands. */
  datetime: schemaOf<PySchema<PyDateTime, PyDateTime | Date | string>>(stdlib.datetime),
  /** Text such as `'2024-07-01'` is written too, and so is a `Date` at midnight UTC. */
  date: schemaOf<PySchema<PyDate, PyDate | Date | string>>(stdlib.date),
  /** Text such as `'12:30:00'` is written too. */
  time: schemaOf<PySchema<PyTime, PyTime | string>>(stdlib.time),
  /** Text such as `'2 days, 1:30:00'` is written too. */
  timedelta: schemaOf<PySchema<PyTimeDelta, PyTimeDelta | string>>(stdlib.timedelta),
  /** Text such as `'19.99'` is written too. */
  decimal: schemaOf<PySchema<PyDecimal, PyDecimal | string>>(stdlib.decimal),
  /** Its text is written too. */
  uuid: schemaOf<PySchema<PyUUID, PyUUID | string>>(stdlib.uuid),
  /** A path of `pathlib`. Text is written as a `PurePosixPath`. */
  path: schemaOf<PySchema<PyPath, PyPath | string>>(stdlib.path),

  /** One of these values: `py.literal('asc', 'desc')`. */
  literal<const Value extends Literal>(...values: readonly Value[]): PySchema<Value> {
    return schemaOf(leaves.literal(values));
  },

  ndarray,

  /** A `list`. A `deque` that was read is written as one. */
  list<Output, Input>(item: PySchema<Output, Input>): PySchema<Output[], readonly Input[]> {
    return schemaOf(containers.list(codecOf(item, 'the item of py.list')));
  },

  /** A `tuple` with one item for each schema: `py.tuple(py.str, py.int)`. */
  tuple<Items extends readonly PySchema[]>(...items: Items): PySchema<OutputOf<Items>, InputOf<Items>> {
    return schemaOf(containers.tuple(fieldListOf(items)));
  },

  /** A `tuple` of any length, Python's `tuple[int, ...]`. */
  tupleOf<Output, Input>(item: PySchema<Output, Input>): PySchema<Output[], readonly Input[]> {
    return schemaOf(containers.tupleOf(codecOf(item, 'the item of py.tupleOf')));
  },

  /** A `set`. A `frozenset` that was read is written as one, and so is a `PyFrozenSet`. */
  set<Output, Input>(item: PySchema<Output, Input>): PySchema<Set<Output>, ReadonlySet<Input>> {
    return schemaOf(containers.set(codecOf(item, 'the item of py.set')));
  },

  dict,

  /** A `dict` with fixed keys. */
  typedDict<Fields extends NamedFields>(
    fields: Fields,
    options: FieldOptions = {},
  ): PySchema<OutputOf<Fields>, InputOf<Fields>> {
    checkOptions(options, 'py.typedDict', ['extra']);
    return schemaOf(containers.typedDict(fieldListOf(fields, undefined, options)));
  },

  /** A value that may be `None`, as Python's `Optional` is. */
  nullable<Output, Input, Class extends string = string>(
    schema: PySchema<Output, Input, Class>,
  ): PySchema<Output | null, Input | null, Class> {
    const codec = codecOf(schema, 'the argument of py.nullable');
    if ('isOptional' in schema) throw new TypeError('py.optional goes outermost: py.optional(py.nullable(…))');
    return schemaOf(choices.nullable(codec));
  },

  /** A field that may be absent. For one that may be `None`, use `py.nullable`. */
  optional<Output, Input>(schema: PySchema<Output, Input>): PyOptional<Output, Input> {
    return schemaOf(codecOf(schema, 'the argument of py.optional'), { isOptional: true });
  },

  /**
   * Any of these: `py.union(Cat, Dog)`. An instance of a class has the class's name in `$class`. Writing a value that
   * fits several branches with different Python types is an error.
   */
  union<Branches extends readonly PySchema[]>(
    ...branches: Branches
  ): PySchema<BranchOutput<Branches[number]>, BranchInput<Branches[number]>> {
    return schemaOf(choices.union(branches.map((branch) => codecOf(branch, 'each argument of py.union'))));
  },

  /**
   * A schema that is defined later, or that contains itself. TypeScript needs the type of such a one spelt out.
   *
   * @example
   * interface Tree { children: Tree[] }
   * const Tree: PySchema<Tree> = py.dataclass('app.Tree', { children: py.list(py.lazy(() => Tree)) });
   */
  lazy<Output, Input, Class extends string>(get: () => PySchema<Output, Input, Class>): PySchema<Output, Input, Class> {
    if (typeof get !== 'function') throw new TypeError('py.lazy takes a function: py.lazy(() => Tree)');
    return schemaOf(choices.lazy(() => codecOf(get(), 'the result of py.lazy')));
  },

  /**
   * Any class with attributes: a dataclass, an attrs class, an ordinary one or `types.SimpleNamespace`. The name is
   * `'module.Class'`, or `'module:Outer.Inner'`.
   */
  dataclass<Name extends string, const Fields extends ClassFields>(
    name: Name,
    fields: Fields,
    options: DataclassOptions = {},
  ): PySchema<OutputOf<Fields>, InputOf<Fields>, Name> {
    checkOptions(options, 'py.dataclass', ['slots', 'frozen', 'extra']);
    const { slots, frozen } = options;
    const form = slots === undefined ? undefined : !slots ? 'dict' : frozen ? 'list' : 'slots';
    return schemaOf(classes.dataclass(classFields(name, fields, options), form));
  },

  enum: enumOf,

  /** A `namedtuple` or `NamedTuple`. Its pickle has no field names, so list them in Python's order. */
  namedtuple<Name extends string, const Fields extends ClassFields>(
    name: Name,
    fields: Fields,
  ): PySchema<OutputOf<Fields>, InputOf<Fields>, Name> {
    return schemaOf(classes.namedtuple(classFields(name, fields)));
  },

  /** A pydantic model. Fields whose names start with `_` are its private values. Python does not validate what it loads. */
  pydantic<Name extends string, Fields extends NamedFields>(
    name: Name,
    fields: Fields,
    options: PydanticOptions = {},
  ): PySchema<OutputOf<Fields>, InputOf<Fields>, Name> {
    checkOptions(options, 'py.pydantic', ['version', 'extra']);
    if (![undefined, 1, 2].includes(options.version)) throw new TypeError('the version of py.pydantic is 1 or 2');
    return schemaOf(models.pydantic(classFields(name, fields, options), options.version, options.extra));
  },

  /** A Django model, named `'app_label.Model'`. Its fields are its columns, and the related objects that it has fetched. */
  django<Name extends string, Fields extends NamedFields>(
    name: Name,
    fields: Fields,
    options: DjangoOptions = {},
  ): PySchema<OutputOf<Fields>, InputOf<Fields>, Name> {
    checkOptions(options, 'py.django', ['version', 'extra']);
    return schemaOf(models.django(classFields(name, fields, options), options.version));
  },
};
