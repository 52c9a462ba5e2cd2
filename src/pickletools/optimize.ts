import { checkListLength } from '../limits/budget.js';
import { isGet, isPut, memoIndexOf } from '../opcodes/arguments.js';
import { explainFailure, refuseContainer } from '../opcodes/containers.js';
import { Cursor, isExhausted, namesJoblibArray, tooNew } from '../opcodes/cursor.js';
import { inputBytes } from '../read/checks.js';
import { Memo } from '../read/memo.js';
import { Scanner } from '../scan/scanner.js';
import { allocateResult, type BytesLike } from '../wire/bytes.js';
import { UnpicklingError } from '../wire/errors.js';
import { HIGHEST_PROTOCOL, Op } from '../wire/opcodes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { encodeLatin1 } from '../wire/text.js';
import { Framer } from './framer.js';
import { walk } from './walk.js';

/** How to optimize. */
export interface OptimizeOptions {
  /** For several pickles in a row: they came from one `Pickler` that kept its memo. `false` by default. */
  sharedMemo?: boolean;
}

/** A pickle, or with a shared memo all of them, and which of its memo entries are ever fetched. */
interface MemoUse {
  readonly start: number;
  readonly end: number;
  /** For each PUT in turn, whether a GET fetches it. */
  readonly isFetched: readonly boolean[];
  /** joblib aligns its arrays by their place in the file, so nothing before them may move. */
  readonly hasInlineArrays: boolean;
}

/**
 * The same pickle without the memo entries that nothing refers to, in new frames. Each of several pickles in a row is
 * optimized, and bytes after the last whole one are kept as they are.
 *
 * @example
 * const smaller = optimize(bytes);
 *
 * @throws UnpicklingError if the first pickle is damaged, or the bytes are a container.
 */
export function optimize(data: BytesLike, options: OptimizeOptions = {}): Uint8Array<ArrayBuffer> {
  checkOptionNames(options, 'optimize');
  const { sharedMemo = false } = options;
  const bytes = inputBytes(data);
  refuseContainer(bytes);
  const out = new Framer(bytes.length);
  const scanner = new Scanner({});
  let done = 0;
  do {
    let memoUse: MemoUse;
    try {
      memoUse = memoUseOf(bytes, done, sharedMemo, scanner);
    } catch (thrown) {
      if (!(thrown instanceof UnpicklingError)) throw thrown;
      if (done === 0) throw explainFailure(bytes, thrown);
      // The failed pickle may want an entry of an earlier pickle, which has just been dropped.
      if (isGet(bytes[thrown.offset as number])) throw thrown;
      break;
    }
    if (memoUse.hasInlineArrays) return copyOf(bytes);
    rewrite(bytes, memoUse, out);
    done = memoUse.end;
  } while (!isExhausted(bytes, done));
  out.unframed(bytes.subarray(done));
  return copyOf(out.written);
}

function copyOf(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const copy = allocateResult(bytes.length);
  copy.set(bytes);
  return copy;
}

function memoUseOf(bytes: Uint8Array, start: number, sharedMemo: boolean, scanner: Scanner): MemoUse {
  const cursor = new Cursor(bytes, start);
  // An index may be used again, so each maps to the number of the PUT that last filled it.
  const memo = new Memo();
  const isFetched: boolean[] = [];
  try {
    do {
      const first = cursor.next;
      let isKnownToHaveNoArrays = false;
      for (let op = cursor.advance(); op !== Op.STOP; op = cursor.advance()) {
        if (isPut(op)) {
          memo.put(op === Op.MEMOIZE ? memo.size : memoIndexOf(cursor), isFetched.length);
          checkListLength(isFetched.push(false));
        } else if (isGet(op)) isFetched[memo.get(memoIndexOf(cursor)) as number] = true;
        else if (op === Op.PROTO && cursor.unsigned > HIGHEST_PROTOCOL) throw tooNew(cursor.unsigned);
        else if (!isKnownToHaveNoArrays && namesJoblibArray(cursor)) {
          if (hasInlineArrays(new Cursor(bytes, first), scanner))
            return { start, end: bytes.length, isFetched, hasInlineArrays: true };
          isKnownToHaveNoArrays = true;
        }
      }
    } while (sharedMemo && !isExhausted(bytes, cursor.next));
  } catch (thrown) {
    throw cursor.locate(thrown);
  }
  return { start, end: cursor.next, isFetched, hasInlineArrays: false };
}

function hasInlineArrays(cursor: Cursor, scanner: Scanner): boolean {
  for (const place of walk(cursor, scanner)) if (place !== 'opcode') return true;
  return false;
}

/** Every other opcode is copied as it is, so a hint still follows its value and still comes before the PUT. */
function rewrite(bytes: Uint8Array, { start, end, isFetched }: MemoUse, out: Framer): void {
  const cursor = new Cursor(bytes, start);
  const newIndexes = new Memo();
  let puts = 0;
  let kept = 0;
  while (cursor.next < end) {
    const first = cursor.next;
    let protocol = bytes[first] === Op.PROTO ? bytes[first + 1] : 0;
    if (bytes[first] === Op.PROTO) {
      cursor.advance();
      out.unframed(bytes.subarray(first, cursor.next));
    }
    out.isFramed = protocol >= 4;
    if (protocol === 0 && hasBinaryMemo(bytes, first)) protocol = 1;
    let op: Op;
    do {
      op = cursor.advance();
      if (isPut(op)) {
        const isKept = isFetched[puts++];
        newIndexes.put(op === Op.MEMOIZE ? newIndexes.size : memoIndexOf(cursor), kept);
        if (!isKept) continue;
        // MEMOIZE numbers by the size of the memo, which in a later pickle depends on whether the reader cleared it.
        if (protocol >= 4 && (first === 0 || (op === Op.MEMOIZE && first === start))) out.opcode(Op.MEMOIZE);
        else writeIndex(out, PUTS, protocol, kept);
        kept++;
      } else if (isGet(op)) writeIndex(out, GETS, protocol, newIndexes.get(memoIndexOf(cursor)) as number);
      else if (op !== Op.FRAME) out.copy(bytes, cursor.offset, cursor.next);
    } while (op !== Op.STOP);
    out.endFrame();
  }
}

/** Protocol 1 has no PROTO. A pickle stays text only if its GETs are. */
function hasBinaryMemo(bytes: Uint8Array, start: number): boolean {
  const cursor = new Cursor(bytes, start);
  for (let op = cursor.advance(); op !== Op.STOP; op = cursor.advance()) {
    if (op === Op.BINGET || op === Op.LONG_BINGET || op === Op.BINPUT || op === Op.LONG_BINPUT) return true;
  }
  return false;
}

type Widths = readonly [text: Op, short: Op, long: Op];
const PUTS: Widths = [Op.PUT, Op.BINPUT, Op.LONG_BINPUT];
const GETS: Widths = [Op.GET, Op.BINGET, Op.LONG_BINGET];

function writeIndex(out: Framer, [text, short, long]: Widths, protocol: number, index: number): void {
  if (protocol === 0) out.opcode(text, ...encodeLatin1(`${index}\n`));
  else if (index < 256) out.opcode(short, index);
  else out.opcode(long, index, index >>> 8, index >>> 16, index >>> 24);
}
