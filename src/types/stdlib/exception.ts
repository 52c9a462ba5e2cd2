import type { Registry } from '../../registry/registry.js';
import { ownFields } from '../../registry/state.js';
import { asFields, defineField, defineHidden, describe, isObject, itemToJSON, mapToJSON } from '../../values/fields.js';
import { PyGlobal, PyObject, parseName } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { PYTHON2_EXCEPTIONS } from '../../wire/python2-names.js';

const PYTHON3_EXCEPTIONS = `BaseExceptionGroup BlockingIOError BrokenPipeError ChildProcessError ConnectionAbortedError
ConnectionError ConnectionRefusedError ConnectionResetError EncodingWarning ExceptionGroup FileExistsError
FileNotFoundError InterruptedError IsADirectoryError ModuleNotFoundError NotADirectoryError PermissionError
ProcessLookupError PythonFinalizationError RecursionError ResourceWarning StopAsyncIteration TimeoutError`;

const BYTES_PER_ERROR = 1000;
const MAX_ARGUMENT_LENGTH = 1000;

/** One of Python's exceptions. Its attributes are its own properties, where an `Error` has none of that name. */
export class PyException extends Error {
  /** The class, such as `builtins.ValueError`. */
  declare readonly type: PyGlobal;
  declare readonly args: readonly unknown[];
  /** All of its attributes as they were read, also those named `name` or `message`. */
  declare state?: unknown;

  /** `new PyException('ValueError', ['too big'])`. A name with no module is one of Python's own. */
  constructor(type: string | PyGlobal, args: readonly unknown[] = []) {
    if (!Array.isArray(args)) throw new TypeError('the args of a PyException are an array');
    super(messageFrom(args));
    const global = type instanceof PyGlobal ? type : parseName(/[.:]/.test(type) ? type : `builtins.${type}`);
    defineHidden(this, 'name', global.name);
    defineHidden(this, 'type', global);
    defineHidden(this, 'args', args);
  }

  /** The class's name as `type`, the `args`, and the attributes. */
  toJSON(): unknown {
    const { type, args, state } = reduceException(this);
    const fields = { type: String(type), args: args.map(itemToJSON), ...asFields(state) };
    return mapToJSON(new Map(Object.entries(fields)));
  }
}

/** Makes an error with no stack trace, which would show only the reader and costs more than the rest of the error. */
export function withoutStack<T extends Error>(make: () => T): T {
  const limit = Reflect.get(Error, 'stackTraceLimit');
  if (limit !== undefined) Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    const error = make();
    error.stack = String(error);
    return error;
  } finally {
    if (limit !== undefined) Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

/** Whether the text of a value is cheap to make. */
function isShort(value: unknown): boolean {
  if (typeof value === 'bigint') return BigInt.asIntN(MAX_ARGUMENT_LENGTH, value) === value;
  return typeof value === 'string' ? value.length < MAX_ARGUMENT_LENGTH : !isObject(value);
}

function messageFrom(args: readonly unknown[]): string {
  if (args.length === 1 && typeof args[0] === 'string') return args[0];
  const show = (arg: unknown): string => {
    if (typeof arg === 'string') return arg.slice(0, MAX_ARGUMENT_LENGTH);
    const fields = arg instanceof Printable ? Object.values(arg) : [arg];
    return arg !== null && fields.every(isShort) ? String(arg) : describe(arg);
  };
  return args.slice(0, 8).map(show).join(', ');
}

export function defineExceptions(registry: Registry): void {
  const names = `${PYTHON2_EXCEPTIONS} ${PYTHON3_EXCEPTIONS}`.split(/\s/).map((name) => `builtins.${name}`);
  registry.define<PyException>(names, {
    type: PyException,
    call(args, context, name) {
      const exception = withoutStack(() => new PyException(name, args));
      context.chargeBoth(BYTES_PER_ERROR + (exception.message === args[0] ? 0 : exception.message.length * 2));
      return exception;
    },
    build(exception, state, context) {
      const attributes = Object.entries(asFields(state) ?? {});
      context.chargeBoth(attributes.length * 32);
      defineHidden(exception, 'state', state);
      for (const [key, value] of attributes) if (!(key in exception)) defineField(exception, key, value);
    },
    reduce: reduceException,
  });
}

/** The call that makes the exception. Its own properties may have changed since it was read, so they go over `state`. */
export function reduceException(exception: PyException): PyObject {
  const { type, args, state } = exception;
  const fields = ownFields(exception);
  return PyObject.call(type, args, { state: fields ? { ...asFields(state), ...fields } : state });
}
