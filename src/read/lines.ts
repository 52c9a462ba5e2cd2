import { asFloat } from '../values/float.js';
import { malformed } from '../wire/errors.js';
import { isQuoted, unescapeUnicode, unquoteBytes } from '../wire/escapes.js';
import { parseFloatLiteral, parseInteger } from '../wire/literals.js';
import { Op } from '../wire/opcodes.js';
import type { Machine } from './machine.js';
import { instantiateOldStyle, isPlainPython2String, loadPersistent, put, python2String } from './operations.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const MINUS = 0x2d;
const LONG_SUFFIX = 0x4c;
const DIGITS_PER_BYTE = 2.41;

/** Most lines are short, and for those a loop is faster than `indexOf`. */
export function lineFeedFrom(bytes: Uint8Array, start: number): number {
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
  const first = bytes[start] === MINUS ? start + 1 : start;
  let value = 0;
  let at = first;
  for (; at < end && at < start + 9 && bytes[at] >= 0x30 && bytes[at] <= 0x39; at++)
    value = value * 10 + bytes[at] - 0x30;
  if (at === end && at > first) return first === start ? value : 0 - value;
  machine.budget.checkInteger(Math.floor((end - start - 1) / DIGITS_PER_BYTE));
  return parseInteger(machine.strings.latin1(start, end));
}

/** The quoted string on a line, with a short cut for ASCII that has no escape. */
function stringAt(machine: Machine, start: number, end: number): unknown {
  const { bytes, strings } = machine;
  if (isQuoted(bytes, start, end) && isPlainPython2String(machine, start, end)) {
    const text = strings.latin1(start + 1, end - 1);
    if (!text.includes('\\')) return text;
  }
  return python2String(machine, unquoteBytes(bytes.subarray(start, end)));
}

/** Opcodes whose argument is a line of text. `next` is past the line break. */
export function runText(machine: Machine, op: Op, start: number, next: number): void {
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
      machine.push(stringAt(machine, start, end));
      break;
    case Op.UNICODE:
      machine.budget.chargeMemory(next - start);
      machine.push(
        unescapeUnicode(strings.latin1(start, end < next - 1 && hasWindowsLines(machine, next) ? end : next - 1)),
      );
      break;
    case Op.GET:
    case Op.PUT: {
      const index = Number(integerAt(machine, start, end));
      if (op === Op.GET) machine.push(machine.recall(index));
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
