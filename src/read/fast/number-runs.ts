// A list of numbers is read straight into an array of the right size, where they are stored unboxed. So is one
// that has `True`, `False` or `None` among them or in their place.
import { Op } from '../../wire/opcodes.js';

/** Past about twice this, an array that is given its length at once is a slow, sparse one. */
export const LONGEST_RUN = 2 ** 24;
/** With this many numbers at hand, a list that is cut off is likely to be long. */
const MANY = 100;

/** Whole batches of `MARK, numbers, APPENDS` in a row. */
export interface NumberRun {
  count: number;
  end: number;
  hasFloats: boolean;
  hasConstants: boolean;
  /** Whether many numbers lead up to the end of the bytes at hand, or to a frame that is not whole. */
  isSplit: boolean;
}

/** How many bytes the opcode takes with its number, or 0 if it is none of these. */
export function numberSize(code: number): number {
  if (code === Op.BINFLOAT) return 9;
  if (code === Op.BININT) return 5;
  return code === Op.BININT1 ? 2 : code === Op.BININT2 ? 3 : 0;
}

/** Whether a run may start with this opcode. */
export function startsRun(code: number): boolean {
  return numberSize(code) > 0 || isConstant(code);
}

function isConstant(code: number): boolean {
  // One test for both booleans, since the processor can't foresee which comes.
  return (code | 1) === Op.NEWFALSE || code === Op.NONE;
}

/** Whether the FRAME at `pos` ends within the bytes at hand, so that its header can be skipped. */
export function isWholeFrame(view: DataView, pos: number, end: number): boolean {
  return pos + 9 <= end && view.getUint32(pos + 5, true) === 0 && pos + 9 + view.getUint32(pos + 1, true) <= end;
}

/** The run that starts with the MARK at `start`; its count is 0 if there is none. */
export function measureRun(view: DataView, start: number, end: number): NumberRun {
  const run = { count: 0, end: start, hasFloats: false, hasConstants: false, isSplit: false };
  let count = 0;
  let isOpen = false;
  let pos = start;
  for (; pos < end; pos++) {
    if (isOpen) {
      for (; pos < end; count++) {
        const code = view.getUint8(pos);
        if (code === Op.BININT) pos += 5;
        else if (code === Op.BINFLOAT) {
          run.hasFloats = true;
          pos += 9;
        } else if (code === Op.BININT1) pos += 2;
        else if (code === Op.BININT2) pos += 3;
        else if (isConstant(code)) {
          run.hasConstants = true;
          pos += 1;
        } else break;
      }
      if (pos >= end || count > 2 * LONGEST_RUN) break;
    }
    const code = view.getUint8(pos);
    if (code === Op.FRAME && isWholeFrame(view, pos, end)) pos += 8;
    else if (code === Op.MARK && !isOpen && count < LONGEST_RUN) isOpen = true;
    else if (code === Op.APPENDS && isOpen) {
      isOpen = false;
      run.count = count;
      run.end = pos + 1;
    } else break;
  }
  run.isSplit = count >= MANY && !run.hasConstants && (pos >= end || view.getUint8(pos) === Op.FRAME);
  return run;
}

/** The run's numbers. Integers have a loop of their own, since V8 turns them into floats where it has stored both. */
export function readRun(view: DataView, start: number, run: NumberRun): unknown[] {
  if (run.hasConstants) return readMixed(view, start, run);
  return run.hasFloats ? readFloats(view, start, run) : readIntegers(view, start, run);
}

function readIntegers(view: DataView, start: number, { count }: NumberRun): number[] {
  const list = new Array(count);
  for (let index = 0, pos = start; index < count; ) {
    const code = view.getUint8(pos);
    if (code === Op.BININT) {
      list[index++] = view.getInt32(pos + 1, true);
      pos += 5;
    } else if (code === Op.BININT1) {
      list[index++] = view.getUint8(pos + 1);
      pos += 2;
    } else if (code === Op.BININT2) {
      list[index++] = view.getUint16(pos + 1, true);
      pos += 3;
    } else pos += code === Op.FRAME ? 9 : 1;
  }
  return list;
}

/** A long `new Array` is made for integers, and made again at the first float. */
export function roomForFloats(count: number): number[] {
  return count < 1000 ? new Array(count) : Object.assign([0.5], { length: count });
}

function readFloats(view: DataView, start: number, { count }: NumberRun): number[] {
  const list = roomForFloats(count);
  for (let index = 0, pos = start; index < count; ) {
    const code = view.getUint8(pos);
    if (code === Op.BINFLOAT) {
      list[index++] = view.getFloat64(pos + 1);
      pos += 9;
    } else if (numberSize(code) > 0) {
      list[index++] = integerAt(view, pos, code);
      pos += numberSize(code);
    } else pos += code === Op.FRAME ? 9 : 1;
  }
  return list;
}

const BOOLEANS = [true, false];

function readMixed(view: DataView, start: number, { count }: NumberRun): unknown[] {
  const list = new Array(count);
  for (let index = 0, pos = start; index < count; ) {
    const code = view.getUint8(pos);
    if (isConstant(code)) {
      list[index++] = code === Op.NONE ? null : BOOLEANS[code - Op.NEWTRUE];
      pos += 1;
    } else if (numberSize(code) > 0) {
      list[index++] = code === Op.BINFLOAT ? view.getFloat64(pos + 1) : integerAt(view, pos, code);
      pos += numberSize(code);
    } else pos += code === Op.FRAME ? 9 : 1;
  }
  return list;
}

export function integerAt(view: DataView, pos: number, code: number): number {
  if (code === Op.BININT) return view.getInt32(pos + 1, true);
  return code === Op.BININT1 ? view.getUint8(pos + 1) : view.getUint16(pos + 1, true);
}
