import { Budget } from '../limits/budget.js';
import type { Registry } from '../registry/registry.js';
import { describe, isObject, isPlainObject } from '../values/fields.js';
import { dataViewOf } from '../wire/bytes.js';
import { LimitError, malformed, messageOf, UnpicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { notAPickleError } from '../wire/sniff.js';
import { roomForValues } from './arrays.js';
import { Containers } from './containers.js';
import { BytePool } from './fast/byte-pool.js';
import { PackedArguments } from './fast/packed-arguments.js';
import type { SplitRun } from './fast/split-run.js';
import { Strings } from './fast/strings.js';
import { runLoop } from './loop.js';
import { Memo } from './memo.js';
import { Objects } from './objects.js';
import { checkLoadOptions, type LoadOptions } from './options.js';
import type { Python2Strings } from './python2-strings.js';
import type { InlineValue, ReaderSetup } from './setup.js';
import { Sharing } from './sharing.js';
import { noMark, underflow } from './stack-errors.js';

/** The state of reading, which the files of this folder share. Other layers use a `Reader`. */
export class Machine {
  readonly options: LoadOptions;
  readonly builtins: Registry;
  /** Whether whole floats stay floats, and keys that look like indexes keep their order. */
  readonly keepsSpelling: boolean;
  readonly wantsMaps: boolean;
  readonly budget: Budget;
  readonly setup: ReaderSetup;
  readonly pool: BytePool | undefined;

  /** Whether the result may keep views of `bytes`. */
  mayKeepViews: boolean;
  bytes: Uint8Array;
  view: DataView;
  strings: Strings;
  /** Where in `bytes` the next opcode starts. */
  pos = 0;
  /** How many bytes of the input came before `bytes`. */
  base: number;
  /** The offset in the input at which the current pickle starts. */
  start: number;
  /** After a pause: how many bytes from `pos` on are needed, and whether a line break must be among the new ones. */
  needed = 1;
  needsLine = false;

  readonly stack = roomForValues();
  /** How many items are on the stack. */
  top = 0;
  /** Items below this lie behind a MARK. */
  fence = 0;
  /** For each open MARK, the fence before it and the memo index of the new container under it, or a `Slot`. */
  readonly marks: number[] = [];
  readonly memo: Memo;
  protocol = 0;
  /** The offsets just past the last POP, DICT, and REDUCE or NEWOBJ, by which an opcode knows that it follows one. */
  offsetAfterPop = -1;
  offsetAfterDict = -1;
  offsetAfterCall = -1;
  /** Whether the last line of text ended in a carriage return. */
  hasWindowsLines: boolean | undefined;

  /** A list of numbers that spans chunks. It replaces the main loop until it is complete. */
  splitRun: SplitRun | undefined;
  python2Strings: Python2Strings | undefined;
  buffers: Iterator<unknown> | undefined;
  /** Objects that the program owns, which the pickle may not change. */
  foreign: Set<unknown> | undefined;
  /** Whether a hook has been given a value, or has made one. */
  hasHandedOver = false;
  /** Absent until a dict is shared, so that the reading loop can tell that there is nothing to mind. */
  activeSharing: Sharing | undefined;
  #containers: Containers | undefined;
  #objects: Objects | undefined;
  #packedArguments: PackedArguments | undefined;
  /** The value of the pickle, once `run` has returned `true`. */
  result: unknown;

  constructor(bytes: Uint8Array, options: LoadOptions, builtins: Registry, setup: ReaderSetup) {
    checkLoadOptions(options);
    this.options = options;
    this.builtins = builtins;
    this.keepsSpelling = options.exact === true || options.forDisplay === true;
    this.wantsMaps = options.dicts === 'map';
    this.budget = new Budget(options.limits, setup.account);
    this.setup = setup;
    this.pool = options.isForOutput ? new BytePool() : undefined;
    this.base = this.start = setup.start ?? 0;
    this.mayKeepViews = options.copy === false;
    this.memo = new Memo(bytes.length);
    this.bytes = bytes;
    this.view = dataViewOf(bytes);
    this.strings = new Strings(bytes, this.view);
  }

  get containers(): Containers {
    this.#containers ??= new Containers(this);
    return this.#containers;
  }

  get objects(): Objects {
    this.#objects ??= new Objects(this);
    return this.#objects;
  }

  get packedArguments(): PackedArguments {
    this.#packedArguments ??= new PackedArguments(this);
    return this.#packedArguments;
  }

  get sharing(): Sharing {
    this.activeSharing ??= new Sharing();
    return this.activeSharing;
  }

  /** Where in the input the next opcode starts. */
  get offset(): number {
    return this.base + this.pos;
  }

  /** Whether nothing of another pickle has arrived. */
  get isIdle(): boolean {
    return this.base + this.bytes.length === this.start;
  }

  /** Goes on with other bytes, which start with those that were left unread. */
  setInput(bytes: Uint8Array, isGift = false): void {
    this.mayKeepViews = isGift || this.options.copy === false;
    this.base += this.pos;
    this.pos = 0;
    this.bytes = bytes;
    this.view = dataViewOf(bytes);
    this.strings = new Strings(bytes, this.view);
  }

  /** Reads on. Returns `true` at STOP, and `false` if more input is needed. */
  run(): boolean {
    this.budget.inputSize = this.base + this.bytes.length - this.start;
    this.#objects?.invalidateSetterCache();
    try {
      return runLoop(this);
    } catch (thrown) {
      throw this.locate(thrown);
    }
  }

  /** Throws if the pickle would pass `maxBytes` with so many more bytes. */
  checkRoomFor(size: number): void {
    try {
      this.budget.checkSize(this.offset + size - this.start);
    } catch (thrown) {
      throw this.locate(thrown);
    }
  }

  /** Puts the value in the place of the object that described it, and goes on after its data. */
  placeInline({ value, end }: InlineValue): void {
    this.stack[this.top - 1] = value;
    this.pos = end - this.base;
    if (this.pos > this.bytes.length) this.setInput(new Uint8Array(0));
  }

  /** STOP. */
  finish(): void {
    if (this.marks.length > 0) throw malformed('the pickle ends inside a MARK');
    let result = this.pop();
    // In joblib's files, this STOP may be that of an array's own pickle.
    if (this.top > 0 && this.#lacksJoblib) throw malformed('the pickle ends early');
    this.budget.checkSize(this.offset + 1 - this.start);
    this.#objects?.finish();
    this.python2Strings?.finish();
    if (this.activeSharing) result = this.activeSharing.finish(result, (value) => this.isForeign(value));
    const { convert } = this.options;
    this.result = convert ? convert(result, this.budget) : result;
    this.start = this.base + ++this.pos;
    this.top = 0;
    this.protocol = 0;
    this.hasWindowsLines = undefined;
    this.needed = 1;
    this.needsLine = false;
    this.budget.reset();
  }

  /** Forgets what the pickles so far have numbered, and lets go of their values. */
  clearMemo(): void {
    this.memo.clear();
    if (this.stack.length > 64) this.stack.length = 64;
    this.python2Strings = this.activeSharing = this.#containers = this.#packedArguments = undefined;
    // Names stay resolved, unless the program has a say in them or they could pile up.
    if (this.foreign || this.options.findClass || this.#objects?.isLarge) this.#objects = this.foreign = undefined;
  }

  /** The error for input that ended too soon. */
  cutShort(): UnpicklingError {
    if (this.isIdle) {
      const error = new UnpicklingError('empty', this.start === 0 ? 'the input is empty' : 'there are no more pickles');
      return Object.assign(error, { offset: this.start });
    }
    return this.locate(new UnpicklingError('truncated', 'the pickle is cut short'));
  }

  get #lacksJoblib(): boolean {
    return !this.setup.inline && this.#objects?.hasJoblibArrays === true;
  }

  /** Says where an error happened and, if the input seems to be no pickle at all, what it is. */
  locate(thrown: unknown): UnpicklingError {
    const error =
      thrown instanceof UnpicklingError
        ? thrown
        : new LimitError('engine', `the JavaScript engine gave up: ${messageOf(thrown)}`, { cause: thrown });
    if (error.offset === undefined) {
      error.offset = this.offset;
      error.opcode = Op[this.bytes[this.pos]];
    }
    const plainer = this.#wrongFormatError(error);
    if (plainer) return Object.assign(plainer, { offset: error.offset, opcode: error.opcode });
    error.addPlace(` (${error.opcode ? `${error.opcode} at` : 'at'} byte ${error.offset})`);
    return error;
  }

  #wrongFormatError({ code }: UnpicklingError): UnpicklingError | undefined {
    if (this.#lacksJoblib && code !== 'limit') {
      const advice = 'loadAny from picklekit/formats opens it';
      return new UnpicklingError(code, "this is joblib's format, with arrays between the opcodes", { advice });
    }
    const mayBeDisguised = this.base === 0 && this.start === 0 && ['malformed', 'truncated', 'protocol'].includes(code);
    return mayBeDisguised ? notAPickleError(this.bytes) : undefined;
  }

  push(value: unknown): void {
    this.stack[this.top++] = value;
  }

  peek(): unknown {
    if (this.top <= this.fence) throw underflow();
    return this.stack[this.top - 1];
  }

  pop(): unknown {
    const value = this.peek();
    this.top--;
    return value;
  }

  /** Closes the last MARK, and returns what was pushed since. */
  popMarked(): unknown[] {
    if (this.marks.length === 0) throw noMark();
    const items = this.stack.slice(this.fence, this.top);
    this.top = this.fence;
    this.marks.pop();
    this.fence = this.marks.pop() as number;
    return items;
  }

  /** GET. */
  recall(index: number): unknown {
    const entry = this.memo.get(index);
    return entry instanceof PackedArguments ? entry.makeEntry(index) : this.refer(entry);
  }

  /** Notes a second reference to a value, and returns what the value is now. */
  refer(value: unknown): unknown {
    // A bigint has no identity, so whatever uses the result pays its full length for each reference.
    if (typeof value === 'bigint') this.budget.chargeWork(value.toString(16).length * 4);
    return isPlainObject(value) && !this.isForeign(value) ? this.sharing.refer(value) : value;
  }

  /** Whether the loop may assign keys to this with no further checks. `isNew` says that the loop made it. */
  isOrdinaryDict(dict: unknown, isNew: boolean): boolean {
    if (this.python2Strings?.hasDecoded || (!isNew && (!isPlainObject(dict) || this.foreign?.has(dict)))) return false;
    return this.activeSharing === undefined || this.activeSharing.current(dict) === dict;
  }

  /** Notes that a hook is about to see the value. */
  handOver(value: unknown): void {
    this.hasHandedOver = true;
    this.activeSharing?.handOver(value);
  }

  isOpenTuple(value: unknown): boolean {
    return this.activeSharing?.isOpenTuple(value) ?? false;
  }

  isTuple(value: unknown): boolean {
    return Array.isArray(value) && (Object.isFrozen(value) || this.isOpenTuple(value));
  }

  asArguments(value: unknown): readonly unknown[] {
    if (!this.isTuple(value)) throw malformed(`the arguments are ${describe(value)}, not a tuple`);
    return value as readonly unknown[];
  }

  markForeign(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    this.foreign ??= new Set();
    this.foreign.add(value);
  }

  isForeign(value: unknown): boolean {
    return typeof value === 'function' || (this.foreign?.has(value) ?? false);
  }

  checkOwned(target: unknown): void {
    if (!isObject(target) || !this.isForeign(target)) return;
    throw new UnpicklingError('foreign-object', `the pickle tries to change ${describe(target)} that it did not make`);
  }
}
