import { LimitError, malformed, UnpicklingError } from '../wire/errors.js';
import { readUnsigned } from '../wire/integers.js';
import { HIGHEST_PROTOCOL, layoutOf, Op } from '../wire/opcodes.js';
import { decodeLatin1 } from '../wire/text.js';

export const LINE_FEED = 0x0a;

/** Steps from opcode to opcode, and finds where each argument lies without decoding it. */
export class Cursor {
  readonly bytes: Uint8Array;
  op: Op = Op.STOP;
  /** Where the opcode is. */
  offset: number;
  /** The argument, without its count or its last line break. */
  start = 0;
  end = 0;
  /** Where the next opcode is. */
  next: number;

  constructor(bytes: Uint8Array, offset = 0) {
    this.bytes = bytes;
    this.offset = this.next = offset;
  }

  /** Moves to the next opcode, or to the one at `offset`. */
  advance(offset = this.next): Op {
    const { bytes } = this;
    this.offset = offset;
    if (bytes.length === 0) throw Object.assign(new UnpicklingError('empty', 'the input is empty'), { offset });
    if (offset >= bytes.length) throw cutShort();
    const op: Op = bytes[offset];
    const layout = layoutOf(op);
    if (!layout) throw malformed(`0x${op.toString(16).padStart(2, '0')} is not an opcode`);
    let start = offset + 1;
    let end = start + layout.size;
    if (layout.kind === 'lines') {
      end = bytes.indexOf(LINE_FEED, start);
      if (end >= 0 && layout.size === 2) end = bytes.indexOf(LINE_FEED, end + 1);
      if (end < 0) throw cutShort();
    } else if (layout.kind === 'counted' && end <= bytes.length) {
      start = end;
      end += readUnsigned(bytes, offset + 1, layout.size);
    }
    if (end > bytes.length) throw cutShort();
    this.start = start;
    this.end = end;
    this.next = layout.kind === 'lines' ? end + 1 : end;
    this.op = op;
    return op;
  }

  /** Moves to raw bytes that stand in place of the next opcode. */
  take(size: number): void {
    this.offset = this.start = this.next;
    if (size > this.bytes.length - this.start) throw cutShort();
    this.next = this.end = this.start + size;
  }

  /** The argument's bytes, as a view. */
  get payload(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  /** The argument as an unsigned little-endian integer. */
  get unsigned(): number {
    return readUnsigned(this.bytes, this.start, this.end - this.start);
  }

  /** What was thrown about this opcode, as an error that says where. A fault of our own is thrown on. */
  locate(thrown: unknown): UnpicklingError {
    const error = isEngineLimit(thrown)
      ? new LimitError('engine', 'the pickle is too large for the JavaScript engine', { cause: thrown })
      : thrown;
    if (!(error instanceof UnpicklingError)) throw error;
    if (error.offset !== undefined) return error;
    error.offset = this.offset;
    error.opcode = Op[this.bytes[this.offset]];
    error.addPlace(` (at byte ${this.offset})`);
    return error;
  }
}

export function tooNew(protocol: number): UnpicklingError {
  return new UnpicklingError('protocol', `protocol ${protocol} is too new: the highest known is ${HIGHEST_PROTOCOL}`);
}

function cutShort(): UnpicklingError {
  return new UnpicklingError('truncated', 'the pickle is cut short');
}

function isEngineLimit(thrown: unknown): boolean {
  return thrown instanceof RangeError || (thrown as { code?: unknown } | null)?.code === 'ERR_STRING_TOO_LONG';
}

/** Whether only padding is left from `offset` on: an editor's last line break, or the zeros that fill a block. */
export function isExhausted(bytes: Uint8Array, offset: number): boolean {
  for (let at = offset; at < bytes.length; at++) if (bytes[at] > 0x20) return false;
  return true;
}

const JOBLIB_WRAPPER = 'NumpyArrayWrapper';

/** Whether the argument ends in the name of joblib's array class, after which bytes that are no opcodes may come. */
export function namesJoblibArray({ bytes, start, end }: Cursor): boolean {
  const first = end - JOBLIB_WRAPPER.length;
  return first >= start && bytes[first] === 0x4e && decodeLatin1(bytes, first, end) === JOBLIB_WRAPPER;
}
