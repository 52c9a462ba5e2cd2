// dill and cloudpickle save a class or function that Python could not import as a call that would rebuild it, code and
// all. Such a call stays an inert `PyObject`, so that it can be written back. This file finds the name in it.
import type { Fields } from './fields.js';
import type { PyGlobal, PyObject } from './object.js';

type Name = Pick<PyGlobal, 'module' | 'name'>;

/** Other libraries carry copies, such as `ray.cloudpickle`. Python's own `types.new_class` makes a generic class. */
const MAKING_MODULES = /\b(dill|cloudpickle)\b|^types$/;

/** An item of a dict, or a part of an object, whatever the pickle has put in its place. */
function partOf(value: unknown, key: string | number): unknown {
  return value instanceof Map ? value.get(key) : (value as Fields | undefined)?.[key];
}

/** The name of the class or function, if the object is one that was saved by value. */
export function nameByValue(object: PyObject): Name | undefined {
  const [name, module] = nameAndModule(object) ?? [];
  // Code that does not tell its module is nearly always the script's own.
  return typeof name === 'string' ? { module: typeof module === 'string' ? module : '__main__', name } : undefined;
}

function nameAndModule({ type, args, state }: PyObject): unknown[] | undefined {
  const maker = type as PyGlobal;
  // cloudpickle 1.3 to 2.1 call the function type itself. Their state is as `_make_function`'s.
  const isFunctionType = ['LambdaType', 'FunctionType'].includes(partOf(partOf(type, 'args'), 0) as string);
  if (!isFunctionType && !MAKING_MODULES.test(maker.module)) return undefined;
  switch (isFunctionType ? '_make_function' : maker.name) {
    case '_make_skeleton_class':
    case '_create_type':
      return [args[1], partOf(args[3], '__module__') ?? partOf(partOf(state, 0), '__module__')];
    case '_make_skeleton_enum':
      return [args[1], args[4]];
    case '_rehydrate_skeleton_class': {
      const skeletonArgs = partOf(args[0], 'args');
      return [
        [0, 1].map((i) => partOf(skeletonArgs, i)).find((arg) => typeof arg === 'string'),
        partOf(args[1], '__module__'),
      ];
    }
    case '_create_namedtuple':
      return [args[0], args[2]];
    case 'new_class':
      return [args[0]];
    case '_make_function':
      return ['__name__', '__module__'].map((key) => partOf(partOf(state, 1), key));
    case '_fill_function':
      return ['name', 'module'].map((key) => partOf(args[1], key));
    case '_create_function':
      return [args[2], partOf(args[1], '__name__')];
    case '_builtin_type':
    case '_load_type':
      return [args[0], maker.name === '_load_type' ? 'builtins' : 'types'];
    default:
      return undefined;
  }
}
