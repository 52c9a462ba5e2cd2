/** The base of every error that picklekit throws about data. */
export class PickleError extends Error {
  /** What went wrong, as a stable word for programs. */
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  override get name(): string {
    return 'PickleError';
  }
}

/** Bytes could not be read as a value. */
export class UnpicklingError extends PickleError {
  /** Where the failing opcode starts, in bytes. */
  offset: number | undefined;
  /** The failing opcode's name, such as `'REDUCE'`. */
  opcode: string | undefined;

  override get name(): string {
    return 'UnpicklingError';
  }
}

/** A value could not be written. */
export class PicklingError extends PickleError {
  /** Where the value is, such as `$.users[3].onSave`. */
  path = '$';

  override get name(): string {
    return 'PicklingError';
  }
}

/** A saved object has a version from which no migration leads to the current one. */
export class VersionError extends UnpicklingError {
  /** The registered name of the class. */
  readonly className: string;
  /** The saved version; `null` when the object was saved without one. */
  readonly found: unknown;
  /** The version of the registered class. */
  readonly expected: unknown;

  constructor(message: string, className: string, found: unknown, expected: unknown) {
    super('version', message);
    this.className = className;
    this.found = found;
    this.expected = expected;
  }

  override get name(): string {
    return 'VersionError';
  }
}

/** Reading would pass one of the `limits`, or a ceiling of the JavaScript engine. */
export class LimitError extends UnpicklingError {
  /** The name of the limit, or `'engine'`. */
  readonly limit: string;

  constructor(limit: string, message: string, options?: ErrorOptions) {
    super('limit', limit === 'engine' ? message : `${message}; raise limits.${limit} if you trust the data`, options);
    this.limit = limit;
  }

  override get name(): string {
    return 'LimitError';
  }
}

/** The error for input that breaks the rules of the format. */
export function malformed(message: string): UnpicklingError {
  return new UnpicklingError('malformed', message);
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === 'object' && thrown !== null ? 'an object was thrown' : String(thrown);
}

/** Adds to the message, and to its copy in the stack trace, which is what Node prints. */
export function extendMessage(error: Error, addition: string): void {
  const { message, stack } = error;
  error.message = message + addition;
  if (stack) error.stack = stack.replace(message, () => error.message);
}

/** Text from the input, made short and harmless enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
