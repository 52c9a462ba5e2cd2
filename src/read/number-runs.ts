// A list of numbers is read straight into an array of the right size, where they are stored unboxed.
import { Op } from '../format/opcodes.js';

/** Past about twice this, `new Array(n)` makes a slow, sparse array. */
const LONGEST_RUN = 2 ** 24;

/** Whole batches of `MARK, numbers, APPENDS` in a row. */
export interface NumberRun {
  count: number;
  end: number;
  hasFloats: boolean;
}

export function startsNumber(code: number): boolean {
  return code === Op.BINFLOAT || code === Op.BININT1 || code === Op.BININT2 || code === Op.BININT;
}

/** Whether the FRAME at `pos` ends within the bytes at hand, so that its header can be skipped. */
export function isWholeFrame(view: DataView, pos: number, end: number): boolean {
  return pos + 9 <= end && view.getUint32(pos + 5, true) === 0 && pos + 9 + view.getUint32(pos + 1, true) <= end;
}

/** The run that starts with the MARK at `start`; its count is 0 if there is none. */
export function measureRun(bytes: Uint8Array, view: DataView, start: number): NumberRun {
  const run = { count: 0, end: start, hasFloats: false };
  const end = bytes.length;
  let count = 0;
  let isOpen = false;
  for (let pos = start; pos < end; ) {
    const code = bytes[pos];
    if (code === Op.FRAME) {
      if (!isWholeFrame(view, pos, end)) break;
      pos += 9;
    } else if (!isOpen) {
      if (code !== Op.MARK || count >= LONGEST_RUN) break;
      isOpen = true;
      pos += 1;
    } else if (code === Op.APPENDS) {
      if (count > 2 * LONGEST_RUN) break;
      isOpen = false;
      run.count = count;
      run.end = ++pos;
    } else {
      if (code === Op.BINFLOAT) {
        run.hasFloats = true;
        pos += 9;
      } else if (code === Op.BININT) pos += 5;
      else if (code === Op.BININT1) pos += 2;
      else if (code === Op.BININT2) pos += 3;
      else break;
      count++;
    }
  }
  return run;
}

/** Stores the run's numbers in the list. */
export function readRun(bytes: Uint8Array, view: DataView, start: number, end: number, list: number[]): void {
  let index = 0;
  for (let pos = start; pos < end; ) {
    const code = bytes[pos];
    if (code === Op.BINFLOAT) {
      list[index++] = view.getFloat64(pos + 1);
      pos += 9;
    } else if (code === Op.BININT) {
      list[index++] = view.getInt32(pos + 1, true);
      pos += 5;
    } else if (code === Op.BININT1) {
      list[index++] = bytes[pos + 1];
      pos += 2;
    } else if (code === Op.BININT2) {
      list[index++] = view.getUint16(pos + 1, true);
      pos += 3;
    } else pos += code === Op.FRAME ? 9 : 1;
  }
}

/** An array with room for the run. V8 learns at each `new Array` which kind of number follows, so there are two. */
export function allocateRun({ count, hasFloats }: NumberRun): number[] {
  if (hasFloats) return new Array(count);
  return new Array(count);
}
