export { toPlain } from '../inspect/plain.js';
export type { Limits } from '../limits/limits.js';
export { dump, dumps, load, loadAll, loads, Pickler, type Source, Unpickler } from '../pickle.js';
export type { LoadOptions } from '../read/options.js';
export { type ClassOptions, getNewArgs, getState, type Migration, reduce, setState } from '../registry/hooks.js';
export { defaultRegistry, picklable, Registry, register, registerGlobal } from '../registry/registry.js';
export { NDArray } from '../types/numpy/ndarray.js';
export { PyCounter, PyDefaultDict, PyDeque, PyOrderedDict } from '../types/stdlib/collections.js';
export { PyComplex } from '../types/stdlib/complex.js';
export { PyDate, PyDateTime, PyTime } from '../types/stdlib/datetime.js';
export { PyDecimal } from '../types/stdlib/decimal.js';
export { PyException } from '../types/stdlib/exception.js';
export { PyFraction } from '../types/stdlib/fraction.js';
export { PyPath } from '../types/stdlib/path.js';
export { PyRange, PySlice } from '../types/stdlib/range.js';
export { PyTimeDelta } from '../types/stdlib/timedelta.js';
export { PyUUID } from '../types/stdlib/uuid.js';
export { PickleBuffer, PyByteArray } from '../values/bytes.js';
export { PyDict } from '../values/dict.js';
export { PyFloat } from '../values/float.js';
export { PyGlobal, PyObject } from '../values/object.js';
export { PyFrozenSet, PySet } from '../values/set.js';
export type { BytesLike } from '../wire/bytes.js';
export {
  type ErrorCode,
  LimitError,
  PickleError,
  PicklingError,
  UnpicklingError,
  VersionError,
} from '../wire/errors.js';
export { DEFAULT_PROTOCOL, HIGHEST_PROTOCOL } from '../wire/opcodes.js';
export type { DumpOptions, Sink } from '../write/options.js';
