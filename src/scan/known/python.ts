// The standard library's data types, and the time zones of pytz and dateutil.
import {
  anything,
  type CallCheck,
  INSTANCE,
  isOfFamily,
  noArguments,
  PURE,
  PURE_WITH_STATE,
  type Rule,
  type RuleTable,
  VALUE,
} from '../rule.js';
import { CallResult, Name, tupleOf, type Value } from '../symbols.js';

/** Any other codec is a module that gets imported. */
const PLAIN_CODEC = /^(latin[-_]?1|utf[-_]?8|ascii)$/;

const recode: CallCheck = (args, { literals, result, refuse }) => {
  const [source, encoding] = args;
  const codec = literals.text(encoding) ?? '';
  if (args.length > 2 || (args.length === 2 && !PLAIN_CODEC.test(codec))) {
    refuse('is given a codec that no pickler uses');
  } else if (source instanceof CallResult) result.contents = args.length === 1 ? source.contents : undefined;
  else if (args.length === 1 ? literals.isBytes(source) : literals.isText(source) && codec.startsWith('latin')) {
    result.contents = source as number;
  }
};

export const getattr: CallCheck = ([owner, attribute, ...rest], { judge, literals, refuse }) => {
  const name = literals.text(attribute);
  if (!(owner instanceof Name) || name === undefined) return refuse('can take any attribute of an object');
  if (rest.length > 0) refuse('is given a default, which may stand in for the attribute');
  return judge.names.attribute(owner, name);
};

/** How protocols 0 and 1 make an instance: from its class, a built-in base, and its value as that base. */
const reconstruct: CallCheck = ([type, base, ...value], { judge, literals, refuse }) => {
  if (!(type instanceof Name && base instanceof Name)) return refuse('is not given two classes');
  if (!base.rule) judge.noteCall(base, value);
  else if (!isOfFamily(base, 'base') && !isOfFamily(base, 'bytes')) refuse('is given a base that is not built in');
  const result = judge.create(type, type.rule || literals.isNone(value[0]) ? [] : value);
  if (result instanceof CallResult && !literals.isNone(value[0])) {
    result.hasSpecialKey = result.rule?.holds === 'entries';
    if (result.rule?.keysAreAttributes) for (const entries of value) judge.checkAttributes(result, entries);
  }
  return result;
};

const defaultdict: CallCheck = ([factory, ...rest], { judge, result }) => {
  if (factory instanceof Name) judge.noteCall(factory, []);
  result.hasSpecialKey = rest.length > 0;
};

/** The keys that a mapping is made with are not followed. */
const fillMapping: CallCheck = (args, { result }) => {
  result.hasSpecialKey = args.length > 0;
};

/** pandas 1.3 makes its blocks through `partial`, and scikit-learn keeps a check of its input in one. */
const PARTIAL: Rule = {
  family: 'partial',
  takesNames: 1,
  call([target], { result, refuse }) {
    if (target instanceof Name) result.target = target;
    if (!isOfFamily(target, 'block') && !isOfFamily(target, 'array check')) refuse('can call whatever it is given');
  },
  build(state, { result, refuse }) {
    if (tupleOf(state)?.[0] !== result.target) refuse('can call whatever it is given');
  },
};

/** For a function that only parses its text, bytes and numbers. */
const onlyLiterals: CallCheck = (args, { literals, refuse }) => {
  const isLiteral = (arg: Value): boolean => literals.opOf(arg) !== undefined || literals.isBytes(arg);
  if (!args.every(isLiteral)) refuse('is given something other than text and numbers');
};

const MAPPING: Rule = { ...PURE_WITH_STATE, call: fillMapping, holds: 'entries' };

export const PYTHON: RuleTable = [
  ['builtins:object|int|float|tuple|set|frozenset datetime:tzinfo', { ...PURE, family: 'base' }],
  ['builtins:list', { ...PURE, holds: 'items', family: 'base' }],
  ['builtins:dict', { ...MAPPING, family: 'base' }],
  ['builtins:str', { call: recode, isHarmlessValue: true, family: 'base' }],
  ['builtins:bytes|bytearray', { call: recode, isHarmlessValue: true, family: 'bytes' }],
  ['_codecs:encode', { call: recode, family: 'bytes' }],
  ['builtins:Ellipsis|NotImplemented', VALUE],
  [
    `builtins:bool|complex|range|slice array:array|_array_reconstructor decimal:Decimal fractions:Fraction
     datetime:date|time|datetime|timedelta|timezone uuid:SafeUUID
     pathlib|pathlib._local:Path|PosixPath|WindowsPath|PurePath|PurePosixPath|PureWindowsPath
     zoneinfo|backports.zoneinfo:ZoneInfo|ZoneInfo._unpickle pytz:_UTC|_p|FixedOffset dateutil.zoneinfo:gettz`,
    PURE,
  ],
  [
    `uuid:UUID types:SimpleNamespace argparse:Namespace dateutil.relativedelta:relativedelta
     dateutil._common|dateutil.relativedelta:weekday
     dateutil.tz|dateutil.tz.tz:tzutc|tzoffset|tzlocal|tzstr|tzrange|_ttinfo`,
    PURE_WITH_STATE,
  ],
  [
    'dateutil.tz|dateutil.tz.tz|dateutil.zoneinfo:tzfile',
    {
      ...INSTANCE,
      call([file], { literals, refuse }) {
        if (!literals.isNone(file)) refuse('is given a file to open');
      },
    },
  ],
  [
    're:_compile ipaddress:IPv4Address|IPv6Address|IPv4Network|IPv6Network|IPv4Interface|IPv6Interface',
    { call: onlyLiterals },
  ],
  ['time:struct_time', { call: anything }],
  // Its state is a version, a tuple of numbers and a float that is only kept.
  ['random:Random', { call: noArguments, build: anything }],
  ['collections:OrderedDict|Counter', MAPPING],
  ['collections:defaultdict', { ...MAPPING, call: defaultdict }],
  ['collections:deque', { ...PURE_WITH_STATE, holds: 'items' }],
  [
    'builtins:type',
    {
      call(args, { literals, refuse }) {
        if (args.length !== 1 || !literals.isNone(args[0])) refuse('can make a class, or find that of any object');
      },
    },
  ],
  ['builtins:getattr', { call: getattr, takesNames: 1 }],
  ['functools:partial', PARTIAL],
  ['copyreg:_reconstructor', { call: reconstruct, takesNames: 2 }],
  ['copyreg:__newobj__', { call: ([type, ...args], { judge }) => judge.create(type, args), takesNames: 1 }],
  [
    'copyreg:__newobj_ex__',
    { call: ([type, args, keywords], { judge }) => judge.create(type, tupleOf(args), keywords), takesNames: 1 },
  ],
];
