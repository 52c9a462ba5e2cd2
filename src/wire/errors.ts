/** The codes of picklekit's own errors. The docs of each entry say when they occur. */
export type ErrorCode =
  | 'buffers'
  | 'container'
  | 'cycle'
  | 'damaged'
  | 'dict-in-use'
  | 'dtype'
  | 'empty'
  | 'encoding'
  | 'fields'
  | 'foreign-object'
  | 'hook'
  | 'input'
  | 'limit'
  | 'malformed'
  | 'merged-keys'
  | 'name'
  | 'not-a-pickle'
  | 'persistent-id'
  | 'plain'
  | 'protocol'
  | 'reduction'
  | 'schema'
  | 'signature'
  | 'state'
  | 'thenable'
  | 'truncated'
  | 'unhashable'
  | 'unknown-name'
  | 'unregistered'
  | 'unsupported'
  | 'version';

/** What an error may say beside its problem. */
export interface ErrorDetails extends ErrorOptions {
  /** What to do about the problem. The message has it after a semicolon. */
  advice?: string;
  /** @internal The option that the advice names, so that the CLI can speak of its own flag instead. */
  option?: string;
}

/** The base of every error that picklekit throws about data. */
export class PickleError extends Error {
  /** What went wrong, as a stable word for programs. A hook may throw an error with a code of its own. */
  readonly code: ErrorCode | (string & {});
  readonly #problem: string;
  readonly #details: ErrorDetails | undefined;
  #place = '';

  constructor(code: PickleError['code'], problem: string, details?: ErrorDetails) {
    super(details?.advice ? `${problem}; ${details.advice}` : problem, details);
    this.code = code;
    this.#problem = problem;
    this.#details = details;
  }

  /** The part of the message that says what to do, if there is one. */
  get advice(): string | undefined {
    return this.#details?.advice;
  }

  /** `JSON.stringify` would leave out the name and the message. */
  toJSON(): object {
    return Object.assign({ name: this.name, message: this.message }, this);
  }

  /** @internal */
  get option(): string | undefined {
    return this.#details?.option;
  }

  /** @internal The message with other advice, or with none. */
  messageWith(advice: string | undefined): string {
    return this.#problem + (advice ? `; ${advice}` : '') + this.#place;
  }

  /** @internal Ends the message with where the error happened. Node prints the stack trace, so its copy changes too. */
  addPlace(place: string): void {
    const { message, stack } = this;
    this.#place += place;
    this.message = message + place;
    if (stack) this.stack = stack.replace(message, () => this.message);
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
    const advice = limit === 'engine' ? undefined : `raise limits.${limit} if you trust the data`;
    super('limit', message, { advice, ...options });
    this.limit = limit;
  }

  override get name(): string {
    return 'LimitError';
  }
}

/** The error for input that breaks the rules of the format. */
export function malformed(problem: string, details?: ErrorDetails): UnpicklingError {
  return new UnpicklingError('malformed', problem, details);
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === 'object' && thrown !== null ? 'an object was thrown' : String(thrown);
}

/** Text from the input, made short and harmless enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
