// dill's wrappers. Each can reach any code, so it passes only around what would pass without it.
import { type CallCheck, isOfFamily, type RuleTable, VALUE } from '../rule.js';
import { CallResult, Name, tupleOf } from '../symbols.js';
import { getattr } from './python.js';

/** The types that dill does not call by their own names. Any other that ends in `Type` is a function, code or the like. */
const RENAMED_TYPES = new Map<string, [module: string, name: string]>([
  ['NoneType', ['builtins', 'NoneType']],
  ['PartialType', ['functools', 'partial']],
  ['SliceType', ['builtins', 'slice']],
  ['ObjectType', ['builtins', 'object']],
  ['ListType', ['builtins', 'list']],
  ['DictType', ['builtins', 'dict']],
]);

const loadType: CallCheck = ([key], { judge, literals, refuse }) => {
  const name = literals.text(key);
  if (name === undefined) return refuse('is given a name that is worked out while loading');
  const renamed = RENAMED_TYPES.get(name);
  if (renamed) return judge.names.resolve(...renamed);
  if (!name.endsWith('Type')) return judge.names.resolve('builtins', name);
  refuse('reaches a type of function, code or file');
  return judge.names.resolve('types', name);
};

/** `_create_array(function, arguments, state, attributes)` calls the function, and gives its result the state. */
const createArray: CallCheck = ([maker, args, state, attributes], { judge, refuse }) => {
  if (!isOfFamily(maker, 'array maker') || state === undefined) {
    judge.noteUnknownCall(maker);
    return refuse('can call whatever it is given');
  }
  const array = judge.call(maker, tupleOf(args));
  judge.build(array, state);
  if (array instanceof CallResult && attributes !== undefined) judge.checkAttributes(array, attributes);
  return array;
};

/** `_create_ftype(type, function, arguments, keywords)` calls the type, which for dill itself is always `partial`. */
const createPartial: CallCheck = ([type, target], { judge, refuse }) => {
  const isPartial = type instanceof Name && isOfFamily(type, 'partial') && target !== undefined;
  return isPartial ? judge.call(type, [target]) : refuse('can call whatever it is given');
};

const importModule: CallCheck = ([module], { judge, literals, refuse }) => {
  const name = literals.text(module);
  const imported = name === undefined ? undefined : judge.names.resolve(name, '');
  if (!isOfFamily(imported, 'module')) refuse('can import any module');
  return imported;
};

/** Where the owner lacks the attribute, dill takes the built-in of that name, so a wildcard must not vouch for it. */
const getAttribute: CallCheck = (args, use) => {
  const attribute = getattr(args, use);
  if (attribute instanceof Name && !attribute.rule) use.refuse('can take any built-in function');
  return attribute;
};

/** dill imports a named tuple's class. If that is no class it makes one, which must not pass for another known name. */
const findNamedTuple: CallCheck = (args, { judge, literals, refuse }) => {
  const [name, module] = [args[0], args[2]].map((arg) => literals.text(arg));
  if (!name || !module) return refuse('can import any name');
  const type = judge.names.resolve(module, name);
  if (type.rule && !isOfFamily(type, 'named tuple')) refuse('is given a name that is no named tuple');
  return type;
};

/** dill writes a range as its `repr`, and evaluates that. */
const evaluateRepr: CallCheck = ([source], { literals, refuse }) => {
  const isConstant = /^(range\(-?\d+(, -?\d+){1,2}\)|Ellipsis|NotImplemented)$/.test(literals.text(source) ?? '');
  if (!isConstant) refuse('runs Python code');
};

export const DILL: RuleTable = [
  ['dill._dill:_load_type', { call: loadType }],
  ['dill._dill:_create_array', { call: createArray, takesNames: 1, forwardsArgumentsAt: 1 }],
  ['dill._dill:_create_ftype', { call: createPartial, takesNames: 2 }],
  ['dill._dill:_create_namedtuple', { call: findNamedTuple }],
  ['dill._dill:_import_module', { call: importModule }],
  ['dill._dill:_get_attr', { call: getAttribute, takesNames: 1 }],
  ['dill._dill:_eval_repr', { call: evaluateRepr }],
  // dill's loader takes this name, which Python itself lacks, for `type(None)`.
  ['builtins|__builtin__:NoneType', VALUE],
  // These are the modules themselves, from which older releases take compiled functions.
  ['_codecs|numpy.core.multiarray|numpy.core._multiarray_umath|numpy._core._multiarray_umath:', { family: 'module' }],
];
