import { reprBytes, reprText } from '../inspect/repr-text.js';
import { availableHeap, checkListLength } from '../limits/budget.js';
import { type Argument, argumentOf, isGet, isPut, memoIndexOf } from '../opcodes/arguments.js';
import { explainFailure, refuseContainer } from '../opcodes/containers.js';
import { Cursor, isExhausted } from '../opcodes/cursor.js';
import { OPCODE_FACTS } from '../opcodes/opcode-facts.js';
import { inputBytes } from '../read/checks.js';
import { Memo } from '../read/memo.js';
import { Scanner } from '../scan/scanner.js';
import { type BytesLike, concatBytes } from '../wire/bytes.js';
import { LimitError, malformed, UnpicklingError } from '../wire/errors.js';
import { unescapeUnicode } from '../wire/escapes.js';
import { formatFloat } from '../wire/literals.js';
import { Op } from '../wire/opcodes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { decodeLatin1, decodeUtf8, encodeLatin1, encodeUtf8 } from '../wire/text.js';
import { ARRAY_DATA, type GenopsOptions } from './genops.js';
import { walk } from './walk.js';

/** How to disassemble. */
export interface DisOptions extends GenopsOptions {
  /** Says beside each opcode what it does. `false` by default. */
  annotate?: boolean;
  /** With `all`: the pickles came from one `Pickler` that kept its memo, so its numbers run on. `false` by default. */
  sharedMemo?: boolean;
}

const INDENT = 4;
const ANNOTATION_COLUMN = 48;
/** The text is handed over in pieces of about this length. */
const PIECE_LENGTH = 1 << 16;
/** Indentation grows with the square of the depth. Past this much in all, it stops at `CAPPED_DEPTH` levels. */
const FREE_INDENTATION = 1 << 25;
const CAPPED_DEPTH = 16;
/** V8's longest string. */
const LONGEST_TEXT = 2 ** 29 - 24;

/**
 * The text that Python 3.11's `pickletools.dis` prints. A damaged pickle is listed up to the damage, and the last line
 * then starts with `error:`.
 *
 * @example
 * console.log(dis(bytes, { annotate: true }));
 *
 * @throws LimitError if the listing is too long for a string.
 */
export function dis(data: BytesLike, options: DisOptions = {}): string {
  checkOptionNames(options, 'dis');
  const bytes = inputBytes(data);
  // A string that was added to line by line takes ten times its length on the heap, so the pieces wait as bytes.
  const pieces: Uint8Array[] = [];
  let charactersLeft = Math.min(LONGEST_TEXT, availableHeap() / 2) - PIECE_LENGTH;
  try {
    for (const piece of disassemble(bytes, options)) {
      charactersLeft -= piece.length;
      if (charactersLeft < 0)
        throw new LimitError('engine', 'the listing is too long for a string; genops has no such limit');
      pieces.push(encodeUtf8(piece));
    }
  } catch (thrown) {
    if (!(thrown instanceof UnpicklingError) || thrown.offset === undefined) throw thrown;
    pieces.push(encodeUtf8(`error: ${thrown.message}\n`));
  }
  return decodeUtf8(concatBytes(pieces));
}

/** The listing in pieces. At damage it yields what came before, and throws. */
export function* disassemble(bytes: Uint8Array, options: DisOptions): Generator<string, void> {
  const cursor = new Cursor(bytes);
  const scanner = new Scanner({});
  let text = '';
  let indentation = 0;
  let memo: Memo | undefined;
  try {
    refuseContainer(bytes);
    do {
      // A later pickle may refer to an earlier one's memo. That is no reason to stop a listing.
      const checksMemo = !memo || Boolean(options.sharedMemo);
      if (!memo || !options.sharedMemo) memo = new Memo();
      const outer = new StackTracker(memo, checksMemo);
      let inner: StackTracker | undefined;
      for (const place of walk(cursor, scanner)) {
        inner = place === 'nested' ? (inner ?? new StackTracker(new Memo(), true)) : undefined;
        const isArray = place === 'array';
        const argument = isArray ? undefined : argumentOf(cursor);
        let depth = outer.depth + (inner ? inner.depth + 1 : 0);
        if (indentation > FREE_INDENTATION + cursor.offset * CAPPED_DEPTH * INDENT)
          depth = Math.min(depth, CAPPED_DEPTH);
        indentation += depth * INDENT;
        const tracker = inner ?? outer;
        const note = isArray ? `(${cursor.end - cursor.start} bytes)` : tracker.follow(cursor);
        const name = isArray ? ARRAY_DATA : Op[cursor.op];

        let lineStart = text.length;
        const code = isArray ? '' : codeOf(cursor.op);
        text += `${String(cursor.offset).padStart(5)}: ${code.padEnd(4)} ${' '.repeat(depth * INDENT)}`;
        text += argument !== undefined || note ? name.padEnd(10) : name;
        if (argument !== undefined) {
          text += ' ';
          for (const piece of reprArgument(cursor, argument)) {
            text += piece;
            if (text.length < PIECE_LENGTH) continue;
            yield text;
            lineStart -= text.length;
            text = '';
          }
        }
        if (note) text += ` ${note}`;
        if (options.annotate) {
          const description = isArray ? "An array's contents, which joblib reads itself." : OPCODE_FACTS[cursor.op][2];
          text += ' '.repeat(Math.max(1, ANNOTATION_COLUMN - (text.length - lineStart))) + description;
        }
        text += '\n';
        if (tracker.damage) throw tracker.damage;
        if (text.length < PIECE_LENGTH) continue;
        yield text;
        text = '';
      }
      text += `highest protocol among opcodes = ${outer.protocol}\n`;
    } while (options.all && !isExhausted(bytes, cursor.next));
  } catch (thrown) {
    yield text;
    throw explainFailure(bytes, cursor.locate(thrown));
  }
  yield text;
}

/** The shape of the stack and the memo, which is all that a listing needs of them. */
class StackTracker {
  readonly #memo: Memo;
  readonly #checksMemo: boolean;
  /** For each open mark, its offset and the height of the stack beneath it. */
  readonly #marks: number[] = [];
  /** How many values lie above the last mark. */
  #height = 0;
  protocol = 0;
  /** What is wrong with the last opcode, which is still listed. */
  damage: unknown;

  constructor(memo: Memo, checksMemo: boolean) {
    this.#memo = memo;
    this.#checksMemo = checksMemo;
  }

  get depth(): number {
    return this.#marks.length / 2;
  }

  /** Takes in an opcode, and returns the note that goes after its argument. */
  follow(cursor: Cursor): string {
    const { op } = cursor;
    const [protocol, effect] = OPCODE_FACTS[op];
    this.protocol = Math.max(this.protocol, protocol);
    let note = '';
    let taken = effect.indexOf('>');
    const left = effect.length - taken - 1;
    try {
      if (op === Op.MARK) {
        checkListLength(this.#marks.push(cursor.offset, this.#height));
        this.#height = 0;
      } else if (effect.includes('(') || (op === Op.POP && this.#height === 0 && this.depth > 0)) {
        note = 'no MARK exists on stack';
        if (this.depth === 0) throw malformed(`${Op[op]} has no MARK before it`);
        this.#height = this.#marks.pop() as number;
        note = `(MARK at ${this.#marks.pop()})`;
        taken--;
      } else if (isPut(op)) {
        const index = op === Op.MEMOIZE ? this.#memo.size : memoIndexOf(cursor);
        if (op === Op.MEMOIZE) note = `(as ${index})`;
        checkListLength(this.#memo.size);
        this.#memo.put(index, true);
      } else if (isGet(op) && this.#checksMemo) this.#memo.get(memoIndexOf(cursor));
      if (this.#height < taken) throw malformed(`${Op[op]} finds too few values on the stack`);
      this.#height += left - taken;
    } catch (thrown) {
      this.damage = thrown;
    }
    return note;
  }
}

function codeOf(op: Op): string {
  return op < 0x80 ? String.fromCharCode(op) : `\\x${op.toString(16)}`;
}

/** Python's `repr` of the argument of the cursor's opcode. */
function reprArgument(cursor: Cursor, argument: Argument): Iterable<string> {
  const { op } = cursor;
  if (typeof argument === 'string') return reprText(splitLoneSurrogates(cursor, argument));
  if (argument instanceof Uint8Array) return reprBytes(argument, op === Op.BYTEARRAY8);
  if (typeof argument === 'boolean') return [argument ? 'True' : 'False'];
  return [op === Op.FLOAT || op === Op.BINFLOAT ? formatFloat(argument as number) : String(argument)];
}

/** Two lone surrogates side by side are one character to JavaScript, so only the bytes tell them from a pair. */
function splitLoneSurrogates({ op, bytes, start, end }: Cursor, text: string): string[] {
  if (op === Op.GLOBAL || op === Op.INST || op === Op.PERSID || !/[\ud800-\udbff]/.test(text)) return [text];
  const raw = decodeLatin1(bytes, start, end);
  if (op === Op.UNICODE) return raw.split(/(?<=\\ud[89ab][\da-f]{2})(?=\\ud[c-f])/i).map(unescapeUnicode);
  return raw.split(/(?<=\xed[\xa0-\xaf].)(?=\xed[\xb0-\xbf])/s).map((part) => decodeUtf8(encodeLatin1(part)));
}
