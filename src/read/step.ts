import { PyObject } from '../values/object.js';
import { malformed, UnpicklingError } from '../wire/errors.js';
import { decodeLong, readUnsigned } from '../wire/integers.js';
import { HIGHEST_PROTOCOL, HINT_PREFIX, layoutOf, Op } from '../wire/opcodes.js';
import { decodeUtf8 } from '../wire/text.js';
import { BYTES_PER_COLLECTION } from './containers.js';
import { lineFeedFrom, runText } from './lines.js';
import type { Machine } from './machine.js';
import { guarded } from './objects.js';
import {
  asReadOnly,
  EMPTY_TUPLE,
  instantiateOldStyle,
  isPlainPython2String,
  loadPersistent,
  nextBuffer,
  put,
  python2String,
  takeByteArray,
  takeBytes,
} from './operations.js';

export enum Step {
  Done,
  /** The opcode is not all there. */
  Starved,
  /** The opcode is STOP, and is yet to be carried out. */
  Stopped,
}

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
  else if (op === Op.BUILD) return buildInline(machine);
  else runBare(machine, op);
  machine.pos = end;
  return Step.Done;
}

function starve(machine: Machine, needed: number, needsLine = false): Step {
  machine.needed = needed;
  machine.needsLine = needsLine;
  return Step.Starved;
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
    case Op.BININT2:
      machine.push(readUnsigned(bytes, start, 2));
      break;
    case Op.LONG1:
    case Op.LONG4:
      machine.push(decodeLong(bytes, start, end));
      break;
    case Op.BINUNICODE:
    case Op.BINUNICODE8:
      machine.budget.chargeMemory(end - start);
      machine.push(decodeUtf8(bytes, start, end));
      break;
    case Op.SHORT_BINSTRING:
    case Op.BINSTRING:
      if (isPlainPython2String(machine, start, end)) {
        machine.push(machine.strings.latin1(start, end));
      } else machine.push(python2String(machine, bytes.subarray(start, end)));
      break;
    case Op.SHORT_BINBYTES:
    case Op.BINBYTES:
    case Op.BINBYTES8:
      machine.push(takeBytes(machine, start, end));
      break;
    case Op.BYTEARRAY8:
      machine.push(takeByteArray(machine, start, end));
      break;
    case Op.BINGET:
    case Op.LONG_BINGET:
      machine.push(machine.recall(readUnsigned(bytes, start, end - start)));
      break;
    case Op.BINPUT:
    case Op.LONG_BINPUT:
      put(machine, readUnsigned(bytes, start, end - start));
      break;
    default:
      machine.push(machine.objects.extension(readUnsigned(bytes, start, end - start)));
  }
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
      machine.budget.chargeMemory(wantsMap ? BYTES_PER_COLLECTION : 64 + items.length * 16);
      const dict = wantsMap ? new Map() : {};
      machine.push(items.length > 0 ? machine.containers.setItems(dict, items, 0, items.length) : dict);
      machine.offsetAfterDict = machine.offset + 1;
      break;
    }
    case Op.EMPTY_SET:
      machine.budget.chargeMemory(BYTES_PER_COLLECTION);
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

function pop(machine: Machine): void {
  const offset = machine.offset;
  // A run of POPs clears away a tuple that contained itself, whose items are no hints.
  const followsPop = machine.offsetAfterPop === offset;
  machine.offsetAfterPop = offset + 1;
  if (machine.top === machine.fence && machine.marks.length > 0) {
    machine.popMarked();
    return;
  }
  const dropped = machine.pop();
  if (machine.offsetAfterCall === offset) machine.objects.discard(dropped);
  if (followsPop || machine.top === machine.fence) return;
  if (typeof dropped === 'string' && dropped.startsWith(HINT_PREFIX)) {
    machine.push(machine.objects.applyHint(dropped, machine.pop()));
  } else if (dropped instanceof PyObject) machine.objects.noteDropped(dropped, machine.peek());
}

/** The BUILD that inline data follows. The loop takes every other. */
function buildInline(machine: Machine): Step {
  const state = machine.pop();
  const target = machine.peek() as PyObject;
  machine.objects.build(target, state);
  const inline = guarded(`reading the data of ${target.type}`, () =>
    machine.setup.inline?.read(target, machine.offset + 1, machine.bytes.subarray(machine.pos + 1)),
  );
  if (!inline) return Step.Starved;
  machine.placeInline(inline);
  return Step.Done;
}
