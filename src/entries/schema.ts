export { py } from '../schema/py.js';
export type { Infer, InferInput, PyOptional, PySchema } from '../schema/types.js';
// A module that exports a schema can emit its declarations only if it can name these.
export type { NDArray } from '../types/numpy/ndarray.js';
export type { PyDate, PyDateTime, PyTime } from '../types/stdlib/datetime.js';
export type { PyDecimal } from '../types/stdlib/decimal.js';
export type { PyPath } from '../types/stdlib/path.js';
export type { PyTimeDelta } from '../types/stdlib/timedelta.js';
export type { PyUUID } from '../types/stdlib/uuid.js';
