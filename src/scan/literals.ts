import type { Budget } from '../limits/budget.js';
import { type Argument, argumentOf, withoutReturn } from '../opcodes/arguments.js';
import { Cursor, LINE_FEED } from '../opcodes/cursor.js';
import { UnpicklingError } from '../wire/errors.js';
import { unescapeUnicode, unquoteBytes } from '../wire/escapes.js';
import { readUnsigned } from '../wire/integers.js';
import { type Layout, layoutOf, Op } from '../wire/opcodes.js';
import { decodeLatin1, encodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { allItemsOf, CallResult, tupleOf, type Value } from './symbols.js';

/** No more bytes of a literal are read than this, since a pickle can fetch a long one from the memo again and again. */
export const LONGEST_READ = 400;
/** In the budget's units of work. */
const BYTE_COST = 8;
const FAILURE_COST = 1 << 15;
const LONGEST_CHECKED = 1 << 26;

const TEXT = [Op.SHORT_BINUNICODE, Op.BINUNICODE, Op.BINUNICODE8, Op.UNICODE];
const PYTHON2_STR = [Op.SHORT_BINSTRING, Op.BINSTRING, Op.STRING];
const BYTES = [Op.SHORT_BINBYTES, Op.BINBYTES, Op.BINBYTES8, Op.BYTEARRAY8, Op.NEXT_BUFFER];
const UNDERSCORE = 0x5f;
const BACKSLASH = 0x5c;

/** Reads the literals that the offsets on the stack stand for. Each answer is `undefined` for any other value. */
export class Literals {
  readonly #bytes: Uint8Array;
  readonly #cursor: Cursor;
  readonly #budget: Budget;

  constructor(bytes: Uint8Array, budget: Budget) {
    this.#budget = budget;
    this.#bytes = bytes;
    this.#cursor = new Cursor(bytes);
  }

  opOf(value: Value | undefined): Op | undefined {
    return typeof value === 'number' ? this.#bytes[value] : undefined;
  }

  isNone(value: Value | undefined): boolean {
    return this.opOf(value) === Op.NONE;
  }

  isText(value: Value | undefined): value is number {
    const op = this.opOf(value) as Op;
    return TEXT.includes(op) || PYTHON2_STR.includes(op);
  }

  /** Bytes in any form that a pickler writes them. */
  isBytes(value: Value | undefined): boolean {
    const op = this.opOf(value) as Op;
    return (
      BYTES.includes(op) || PYTHON2_STR.includes(op) || (value instanceof CallResult && value.rule?.family === 'bytes')
    );
  }

  /** The first bytes of a literal's argument, and whether they are all of it. */
  head(literal: number): [bytes: Uint8Array, isWhole: boolean] {
    const { kind, size } = layoutOf(this.#bytes[literal]) as Layout;
    const start = literal + 1 + (kind === 'counted' ? size : 0);
    const ahead = this.#bytes.subarray(start, start + LONGEST_READ);
    let length = size;
    if (kind === 'lines') length = ahead.indexOf(LINE_FEED);
    else if (kind === 'counted') length = readUnsigned(this.#bytes, literal + 1, size);
    return length < 0 || length > ahead.length ? [ahead, false] : [ahead.subarray(0, length), true];
  }

  /** The value of a short literal. */
  short(value: Value | undefined): Argument {
    if (typeof value !== 'number' || !this.head(value)[1]) return undefined;
    const op = this.#cursor.advance(value);
    this.#budget.chargeWork((this.#cursor.next - value) * BYTE_COST);
    if (op === Op.NEWTRUE || op === Op.NEWFALSE) return op === Op.NEWTRUE;
    return this.attempt(() => argumentOf(this.#cursor));
  }

  text(value: Value | undefined): string | undefined {
    return this.isText(value) ? (this.short(value) as string | undefined) : undefined;
  }

  /** The start of a long string, with its escapes as they stand. */
  textStart(literal: number): string {
    const [head] = this.head(literal);
    this.#budget.chargeWork(head.length * BYTE_COST);
    for (let cut = 0; cut < 4; cut++) {
      const text = tryDecodeUtf8(head.subarray(0, head.length - cut));
      if (text !== undefined) return text.slice(this.opOf(literal) === Op.STRING ? 1 : 0);
    }
    return decodeLatin1(head);
  }

  integer(value: Value | undefined): number | undefined {
    const op = this.opOf(value);
    if (op === Op.FLOAT || op === Op.BINFLOAT) return undefined;
    const number = this.short(value);
    if (typeof number !== 'number') return typeof number === 'boolean' ? Number(number) : undefined;
    // Python's two unpicklers disagree on whether 010 is eight or ten.
    const isAmbiguous = (op === Op.INT || op === Op.LONG) && /^\W*0\d/.test(decodeLatin1(this.#cursor.payload));
    return isAmbiguous ? undefined : number;
  }

  /** How many elements an array of this shape has. */
  sizeOfShape(shape: Value | undefined): number | undefined {
    const lengths = tupleOf(shape);
    if (!lengths || lengths.length > 64) return undefined;
    let size = 1;
    for (const value of lengths) {
      const length = this.integer(value);
      if (length === undefined || length < 0) return undefined;
      size = Math.min(size * length, Number.MAX_SAFE_INTEGER);
    }
    return size;
  }

  /** The entries of a small dict whose keys are all strings. */
  fields(dict: Value | undefined): Map<string, Value> | undefined {
    const items = allItemsOf(dict, 'dict');
    if (!items) return undefined;
    const fields = new Map<string, Value>();
    for (let i = 0; i < items.length; i += 2) {
      const key = this.text(items[i]);
      if (key === undefined) return undefined;
      fields.set(key, items[i + 1]);
    }
    return fields;
  }

  /** Whether a key could be a name such as `__class__`. It is asked of every key, so most are told by one byte. */
  isSpecialKey(key: Value): boolean {
    if (!this.isText(key)) return key instanceof CallResult;
    const op = this.#bytes[key];
    const first = this.#bytes[key + 1 + (op === Op.UNICODE ? 0 : (layoutOf(op) as Layout).size)];
    if (first !== UNDERSCORE && first !== BACKSLASH) return false;
    const text = this.text(key) ?? '';
    return /^__\w+__$/.test(text) && text !== '__notes__';
  }

  /** All of the bytes that a literal stands for, text taken as Latin-1. The caller charges for their length. */
  contents(literal: number): Uint8Array | undefined {
    const op = this.#cursor.advance(literal);
    const { payload } = this.#cursor;
    if (op === Op.NEXT_BUFFER) return undefined;
    if (op === Op.STRING) return this.attempt(() => unquoteBytes(withoutReturn(payload)));
    if (op === Op.UNICODE) return this.attempt(() => encodeLatin1(unescapeUnicode(decodeLatin1(payload))));
    return TEXT.includes(op) ? this.attempt(() => encodeLatin1(argumentOf(this.#cursor) as string)) : payload;
  }

  /** `undefined` where decoding fails. Throwing is slow and a pickle can repeat it, so it is charged for. */
  attempt<T>(decode: () => T, Failure: abstract new (...args: never) => Error = UnpicklingError): T | undefined {
    try {
      return decode();
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.#budget.chargeWork(FAILURE_COST);
      return undefined;
    }
  }

  /** How many bytes of the pickle a literal takes. */
  lengthOf(literal: number): number {
    this.#cursor.advance(literal);
    return this.#cursor.next - literal;
  }
}

/** Whether the literal at the cursor needs decoding to be sure that it is sound, and is short enough for that. */
export function mayBeBroken({ op, bytes, start, end }: Cursor): boolean {
  if (end - start > LONGEST_CHECKED) return false;
  if (op === Op.SHORT_BINUNICODE || op === Op.BINUNICODE || op === Op.BINUNICODE8) {
    for (let at = start; at < end; at++) if (bytes[at] >= 0x80) return true;
    return false;
  }
  return layoutOf(op)?.kind === 'lines';
}
