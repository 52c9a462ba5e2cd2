// The opcodes that the reading loop does not take itself, one at a time.
import { isBytesLike, viewBytes } from '../format/bytes.js';
import { malformed, UnpicklingError } from '../format/errors.js';
import { unescapeUnicode, unquoteBytes } from '../format/escapes.js';
import { decodeLong, readUnsigned } from '../format/integers.js';
import { parseFloatLiteral, parseInteger } from '../format/literals.js';
import { HIGHEST_PROTOCOL, HINT_PREFIX, layoutOf, Op } from '../format/opcodes.js';
import { decodeUtf8 } from '../format/text.js';
import { PickleBuffer, PyByteArray, retype } from '../values/bytes.js';
import { asFloat } from '../values/float.js';
import { PyObject } from '../values/object.js';
import { describe } from '../values/plain.js';
import { BYTES_PER_COLLECTION } from './containers.js';
import type { Machine } from './machine.js';
import { guarded } from './objects.js';
import { Python2Strings } from './python2-strings.js';

export enum Step {
  Done,
  /** The opcode is not all there. */
  Starved,
  /** The opcode is STOP, and is yet to be carried out. */
  Stopped,
}

export const EMPTY_TUPLE: readonly unknown[] = /* @__PURE__ */ Object.freeze([]);

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LONG_SUFFIX = 0x4c;
/** A typed array with its buffer, on the heap. */
const BYTES_PER_VIEW = 200;
const DIGITS_PER_BYTE = 2.41;

/** Carries out the opcode at the machine's position if it is whole, and moves past it. */
export function step(machine: Machine): Step {
  const { bytes, pos } = machine;
  if (pos >= bytes.length) return starve(machine, 1);
  const op: Op = bytes[pos];
  if (op === Op.STOP) return Step.Stopped;
  const layout = layoutOf(op);
  if (!layout) throw malformed(`0x${op.toString(16).padStart(2, '0')} is not an opcode`);

  let start = pos + 1;
  let end = start + layout.size;
  if (layout.kind === 'lines') {
    end = start;
    for (let line = 0; line < layout.size; line++) {
      end = lineFeedFrom(bytes, end) + 1;
      if (end === 0) return starve(machine, bytes.length - pos + 1, true);
    }
  } else if (end > bytes.length) return starve(machine, end - pos);
  else if (layout.kind === 'counted' || op === Op.FRAME) {
    const length = readUnsigned(bytes, start, layout.size);
    if (length >= 2 ** 31 && (op === Op.LONG4 || op === Op.BINSTRING)) throw malformed('a length is negative');
    if (op === Op.LONG1 || op === Op.LONG4) machine.budget.checkInteger(length);
    if (end + length > bytes.length) return starve(machine, end + length - pos);
    if (op !== Op.FRAME) [start, end] = [end, end + length];
  }
  machine.budget.checkSize(machine.base + end - machine.start);

  if (layout.kind === 'lines') runText(machine, op, start, end);
  else if (layout.size > 0) runBinary(machine, op, start, end);
  else if (op === Op.BUILD) end = build(machine, end);
  else runBare(machine, op);
  machine.pos = end;
  return Step.Done;
}

function starve(machine: Machine, needed: number, needsLine = false): Step {
  machine.needed = needed;
  machine.needsLine = needsLine;
  return Step.Starved;
}

/** Most lines are short, and for those a loop is faster than `indexOf`. */
function lineFeedFrom(bytes: Uint8Array, start: number): number {
  const near = Math.min(bytes.length, start + 32);
  for (let i = start; i < near; i++) if (bytes[i] === LINE_FEED) return i;
  return bytes.indexOf(LINE_FEED, near);
}

/** Where a line's text ends. Git on Windows turns each line break of a text pickle into two bytes. */
function textEnd(bytes: Uint8Array, next: number): number {
  return bytes[next - 2] === CARRIAGE_RETURN ? next - 2 : next - 1;
}

/** The integer on a line, with a short cut for a few plain digits. */
function integerAt(machine: Machine, start: number, end: number): number | bigint {
  const { bytes } = machine;
  let value = 0;
  let at = start;
  for (; at < end && at < start + 9 && bytes[at] >= 0x30 && bytes[at] <= 0x39; at++)
    value = value * 10 + bytes[at] - 0x30;
  if (at === end && at > start) return value;
  machine.budget.checkInteger(Math.floor((end - start - 1) / DIGITS_PER_BYTE));
  return parseInteger(machine.strings.latin1(start, end));
}

/** Opcodes whose argument is a line of text. `next` is past the line break. */
function runText(machine: Machine, op: Op, start: number, next: number): void {
  const { bytes, strings } = machine;
  const end = textEnd(bytes, next);
  if (op !== Op.UNICODE) machine.hasWindowsLines = end === next - 2;
  switch (op) {
    case Op.INT: {
      const isBoolean = end - start === 2 && bytes[start] === 0x30 && bytes[start + 1] >> 1 === 0x18;
      machine.push(isBoolean ? bytes[start + 1] === 0x31 : integerAt(machine, start, end));
      break;
    }
    case Op.LONG:
      machine.push(integerAt(machine, start, end > start && bytes[end - 1] === LONG_SUFFIX ? end - 1 : end));
      break;
    case Op.FLOAT: {
      const value = parseFloatLiteral(strings.latin1(start, end));
      machine.push(machine.keepsSpelling ? asFloat(value) : value);
      break;
    }
    case Op.STRING:
      machine.push(python2String(machine, unquoteBytes(bytes.subarray(start, end))));
      break;
    case Op.UNICODE:
      machine.budget.hold(next - start);
      machine.push(
        unescapeUnicode(strings.latin1(start, end < next - 1 && hasWindowsLines(machine, next) ? end : next - 1)),
      );
      break;
    case Op.GET:
    case Op.PUT: {
      const index = Number(integerAt(machine, start, end));
      if (op === Op.GET) machine.push(machine.refer(machine.memo.get(index)));
      else put(machine, index);
      break;
    }
    case Op.PERSID: {
      const id = strings.latin1(start, end);
      if (/[\x80-\xff]/.test(id)) throw malformed('a persistent id of protocol 0 is not ASCII');
      machine.push(loadPersistent(machine, id));
      break;
    }
    default: {
      const second = bytes.indexOf(LINE_FEED, start) + 1;
      const args = op === Op.INST ? machine.popMarked() : undefined;
      const type = machine.objects.global(strings.utf8(start, textEnd(bytes, second)), strings.utf8(second, end));
      machine.push(args ? instantiateOldStyle(machine, type, args) : type);
    }
  }
}

/** Before 3.8, Python left a string's own carriage return unescaped, so only the other lines can tell. */
function hasWindowsLines({ bytes, hasWindowsLines: known }: Machine, next: number): boolean {
  if (known !== undefined || bytes[next] !== Op.PUT) return known ?? false;
  return bytes[bytes.indexOf(LINE_FEED, next) - 1] === CARRIAGE_RETURN;
}

/** Opcodes with a binary argument. */
function runBinary(machine: Machine, op: Op, start: number, end: number): void {
  const { bytes } = machine;
  switch (op) {
    case Op.FRAME:
      break;
    case Op.PROTO:
      if (bytes[start] > HIGHEST_PROTOCOL) {
        throw new UnpicklingError(
          'protocol',
          `protocol ${bytes[start]} is too new: the highest known is ${HIGHEST_PROTOCOL}`,
        );
      }
      machine.protocol = bytes[start];
      break;
    case Op.LONG1:
    case Op.LONG4:
      machine.push(decodeLong(bytes, start, end));
      break;
    case Op.BINUNICODE:
    case Op.BINUNICODE8:
      machine.budget.hold(end - start);
      machine.push(decodeUtf8(bytes, start, end));
      break;
    case Op.SHORT_BINSTRING:
    case Op.BINSTRING:
      if (machine.options.encoding !== 'bytes' && machine.strings.isShortAscii(start, end)) {
        machine.push(machine.strings.latin1(start, end));
      } else machine.push(python2String(machine, bytes.subarray(start, end)));
      break;
    case Op.SHORT_BINBYTES:
    case Op.BINBYTES:
    case Op.BINBYTES8:
      machine.budget.hold(BYTES_PER_VIEW);
      machine.push(machine.options.copy === false ? bytes.subarray(start, end) : copyOf(bytes, start, end));
      break;
    case Op.BYTEARRAY8: {
      machine.budget.hold(BYTES_PER_VIEW);
      const payload = bytes.subarray(start, end);
      machine.push(machine.options.copy === false ? retype(PyByteArray, payload) : new PyByteArray(payload));
      break;
    }
    case Op.BINGET:
    case Op.LONG_BINGET:
      machine.push(machine.refer(machine.memo.get(readUnsigned(bytes, start, end - start))));
      break;
    case Op.BINPUT:
    case Op.LONG_BINPUT:
      put(machine, readUnsigned(bytes, start, end - start));
      break;
    default:
      machine.push(machine.objects.extension(readUnsigned(bytes, start, end - start)));
  }
}

/** A short copy is made by hand, since `subarray` and `slice` cost more than the loop. */
function copyOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  if (end - start > 64) return bytes.slice(start, end);
  const copy = new Uint8Array(end - start);
  for (let i = start; i < end; i++) copy[i - start] = bytes[i];
  return copy;
}

/** Opcodes with no argument. */
function runBare(machine: Machine, op: Op): void {
  switch (op) {
    case Op.MEMOIZE:
      put(machine, machine.memo.size);
      break;
    case Op.POP:
      pop(machine);
      break;
    case Op.POP_MARK:
      machine.popMarked();
      break;
    case Op.DUP:
      machine.memo.noteAlias();
      machine.push(machine.refer(machine.peek()));
      break;
    case Op.LIST:
      machine.push(machine.popMarked());
      break;
    case Op.EMPTY_DICT:
    case Op.DICT: {
      const items = op === Op.DICT ? machine.popMarked() : EMPTY_TUPLE;
      const wantsMap = machine.options.dicts === 'map';
      machine.budget.hold(wantsMap ? BYTES_PER_COLLECTION : 64 + items.length * 16);
      const dict = wantsMap ? new Map() : {};
      machine.push(items.length > 0 ? machine.containers.setItems(dict, items, 0, items.length) : dict);
      machine.afterNew = machine.base + machine.pos + 1;
      break;
    }
    case Op.EMPTY_SET:
      machine.budget.hold(BYTES_PER_COLLECTION);
      machine.push(new Set());
      break;
    case Op.ADDITEMS: {
      const items = machine.popMarked();
      machine.containers.addItems(machine.peek(), items, 0, items.length);
      break;
    }
    case Op.FROZENSET:
      machine.push(machine.containers.makeSet(machine.popMarked(), true));
      break;
    case Op.STACK_GLOBAL: {
      const name = machine.pop();
      const module = machine.pop();
      if (typeof module !== 'string' || typeof name !== 'string')
        throw malformed("a global's module and name must be strings");
      machine.push(machine.objects.global(module, name));
      break;
    }
    case Op.OBJ: {
      const [type, ...args] = machine.popMarked();
      machine.push(instantiateOldStyle(machine, type, args));
      break;
    }
    case Op.NEWOBJ_EX: {
      const kwargs = machine.objects.keywords(machine.pop());
      const args = machine.asArguments(machine.pop());
      machine.push(machine.objects.instantiate(machine.pop(), args, kwargs));
      break;
    }
    case Op.BINPERSID:
      machine.push(loadPersistent(machine, machine.pop()));
      break;
    case Op.NEXT_BUFFER:
      machine.push(nextBuffer(machine));
      break;
    default:
      machine.push(asReadOnly(machine, machine.pop()));
  }
}

function put(machine: Machine, index: number): void {
  const value = machine.peek();
  machine.memo.put(index, value);
  if (typeof value !== 'object' || machine.afterNew === machine.base + machine.pos) return;
  // Only a container that has just been made is known to have no other entry.
  if (Array.isArray(value)) machine.memo.noteAlias();
  else machine.refer(value);
}

function pop(machine: Machine): void {
  const offset = machine.base + machine.pos;
  // A run of POPs clears away a tuple that contained itself, whose items are no hints.
  const followsPop = machine.afterPop === offset;
  machine.afterPop = offset + 1;
  if (machine.top === machine.fence && machine.marks.length > 0) {
    machine.popMarked();
    return;
  }
  const dropped = machine.pop();
  if (followsPop || machine.top === machine.fence) return;
  if (typeof dropped === 'string' && dropped.startsWith(HINT_PREFIX)) {
    machine.push(machine.objects.applyHint(dropped, machine.pop()));
  } else if (dropped instanceof PyObject) machine.objects.noteDropped(dropped, machine.peek());
}

/** BUILD where raw data may follow. Returns where the next opcode starts. */
function build(machine: Machine, end: number): number {
  const state = machine.pop();
  const target = machine.peek();
  machine.objects.build(target, state);
  if (!(target instanceof PyObject)) return end;
  const taken = guarded(`reading the data of ${target.type}`, () => machine.interceptor?.(target, machine.bytes, end));
  if (!taken) return end;
  machine.stack[machine.top - 1] = taken.value;
  return taken.end;
}

/** SETITEM or SETITEMS with the keys and values from `first` on. `slot` is the dict's memo index, or -1. */
export function setItems(machine: Machine, first: number, top: number, slot: number, isCrowded: boolean): void {
  const { stack } = machine;
  const dict = machine.activeSharing?.current(stack[first - 1]) ?? stack[first - 1];
  const filled = machine.containers.setItems(dict, stack, first, top, isCrowded);
  stack[first - 1] = filled;
  if (filled === dict) return;
  const { dense, length } = machine.memo;
  let index = slot;
  for (let back = 1; index < 0 && back <= Math.min(8, length); back++) {
    if (dense[length - back] === dict) index = length - back;
  }
  const isInMemo = index < 0 || dense[index] !== dict;

  if (!isInMemo) dense[index] = filled;
  if (isInMemo || machine.activeSharing)
    machine.sharing.replace(dict as object, filled as Map<unknown, unknown>, isInMemo);
}

function python2String(machine: Machine, bytes: Uint8Array): unknown {
  machine.budget.hold(BYTES_PER_VIEW + bytes.length);
  machine.python2Strings ??= new Python2Strings(machine.options);
  const own = (view: Uint8Array): Uint8Array => (machine.options.copy === false ? view : view.slice());
  return machine.python2Strings.decode(bytes, machine.base + machine.pos, own);
}

/** INST and OBJ: Python calls the class only if there are arguments. */
function instantiateOldStyle(machine: Machine, type: unknown, args: unknown[]): unknown {
  const { objects } = machine;
  if (args.length > 0) return objects.call(type, Object.freeze(args));
  return objects.instantiate(type, EMPTY_TUPLE);
}

function loadPersistent(machine: Machine, id: unknown): unknown {
  const { persistentLoad } = machine.options;
  if (!persistentLoad) {
    const advice = 'give a persistentLoad option, or open a PyTorch file with loadAny from picklekit/formats';
    throw new UnpicklingError('persistent-id', `the pickle refers to an object outside itself; ${advice}`);
  }
  machine.handOver(id);
  const value = guarded('persistentLoad', () => persistentLoad(id));
  machine.markForeign(value);
  return value;
}

function nextBuffer(machine: Machine): unknown {
  const next = guarded('buffers', () => {
    machine.buffers ??= machine.options.buffers?.[Symbol.iterator]();
    return machine.buffers?.next();
  });
  if (!next || next.done) {
    const problem = next ? 'more out-of-band buffers than were given' : 'out-of-band buffers; give the buffers option';
    throw new UnpicklingError('buffers', `the pickle needs ${problem}`);
  }
  if (!(next.value instanceof PickleBuffer || isBytesLike(next.value))) {
    throw new UnpicklingError('buffers', `an out-of-band buffer is ${describe(next.value)}, not bytes`);
  }
  machine.markForeign(next.value);
  return next.value instanceof PickleBuffer || next.value instanceof Uint8Array ? next.value : viewBytes(next.value);
}

function asReadOnly(machine: Machine, buffer: unknown): unknown {
  if (buffer instanceof PickleBuffer) {
    return buffer.readonly
      ? buffer
      : new PickleBuffer(
          guarded('buffers', () => buffer.raw()),
          { readonly: true },
        );
  }
  if (!(buffer instanceof Uint8Array)) throw malformed(`${describe(buffer)} is not a buffer`);
  machine.budget.hold(BYTES_PER_VIEW);
  return buffer instanceof PyByteArray ? viewBytes(buffer) : buffer;
}
