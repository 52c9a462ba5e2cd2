import { unwrapScalar } from '../inspect/shape-of.js';
import { PyFloat } from '../values/float.js';
import { Base64, Branch, flat, formOf, type Leaf, marker } from './json-forms.js';
import { PIECE_LENGTH, piecesOf, quoteString } from './json-text.js';
import { printableExcept, type TextBuffer } from './text-buffer.js';

/** Deeper levels stay on one line, since indenting them all would take space by the square of the depth. */
const DEEPEST_INDENT = 32;
const NEEDS_NO_ESCAPE = /* @__PURE__ */ printableExcept('"\\');
const [SPACE, QUOTE, COMMA, COLON] = [0x20, 0x22, 0x2c, 0x3a];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** An array or object that has been opened. */
interface Level {
  readonly branch: Branch;
  /** What goes before each member, and before the closing bracket. Both are empty on one line. */
  readonly lineBreak: string;
  readonly lastBreak: string;
  position: number;
}

/** Writes values as JSON, with no recursion. It stops whenever its buffer is full, and goes on when it is asked to. */
export class JSONWriter {
  readonly #out: TextBuffer;
  readonly #cyclic: ReadonlySet<unknown>;
  readonly #indent: string;
  readonly #ids = new WeakMap<object, number>();
  readonly #stack: Level[] = [];
  /** The text that starts a line at each depth. */
  readonly #lineBreaks: string[] = [];
  #lastId = 0;
  #rootDepth = 0;
  /** What is left of a long string. */
  #pieces: Iterator<string> | undefined;

  /** `cyclic` has the containers that contain themselves, which the `ExpansionGuard` finds. */
  constructor(out: TextBuffer, cyclic: ReadonlySet<unknown>, indent = 0) {
    this.#out = out;
    this.#cyclic = cyclic;
    this.#indent = ' '.repeat(indent);
  }

  /** Roughly how much of the current value has been written, from 0 to 1. */
  get share(): number {
    const levels = this.#stack.slice(0, DEEPEST_INDENT);
    return levels.reduceRight((inner, { branch, position }) => (position - 1 + inner) / (branch.length || 1), 1);
  }

  /** Starts on a value, indented as if it were inside `depth` arrays. */
  begin(value: unknown, depth = 0): void {
    this.#rootDepth = depth;
    this.#write(value);
  }

  /** Writes on until the value is whole, which gives `true`, or until the buffer is full. */
  resume(): boolean {
    const out = this.#out;
    const stack = this.#stack;
    while (!out.isFull) {
      if (this.#pieces) {
        const piece = this.#pieces.next();
        if (piece.done) this.#pieces = undefined;
        else out.text(piece.value);
      } else if (stack.length === 0) return true;
      else this.#advance(stack[stack.length - 1]);
    }
    return false;
  }

  /** Writes the next member of a level, or closes the level. */
  #advance(level: Level): void {
    const out = this.#out;
    const { branch, lineBreak } = level;
    const position = level.position++;
    if (position === branch.length) {
      if (level.lastBreak) out.text(level.lastBreak);
      out.byte(branch.keys ? CLOSE_OBJECT : CLOSE_ARRAY);
      this.#stack.pop();
      return;
    }
    if (position > 0) out.byte(COMMA);
    if (lineBreak) out.text(lineBreak);
    else if (position > 0 && this.#indent) out.byte(SPACE);
    if (branch.keys) {
      this.#writeString(branch.keys[position]);
      out.byte(COLON);
      if (this.#indent) out.byte(SPACE);
    }
    if (!branch.write?.(position, out)) this.#write(branch.at(position));
  }

  #write(value: unknown): void {
    const form = typeof value === 'object' ? this.#formOf(unwrapScalar(value)) : formOf(value);
    if (form instanceof Branch) this.#open(form);
    else this.#writeLeaf(form);
  }

  #writeLeaf(leaf: Leaf): void {
    if (typeof leaf === 'number') this.#out.number(leaf);
    else if (typeof leaf === 'string' && leaf.length <= PIECE_LENGTH) this.#writeString(leaf);
    else if (typeof leaf === 'string') this.#pieces = piecesOf(leaf);
    else if (leaf instanceof PyFloat) this.#out.float(leaf.value);
    else if (leaf instanceof Base64) this.#pieces = piecesOf(leaf.bytes);
    else this.#out.text(String(leaf));
  }

  #writeString(text: string): void {
    if (!this.#out.simpleText(text, NEEDS_NO_ESCAPE, QUOTE)) this.#out.text(quoteString(text));
  }

  #open(branch: Branch): void {
    const stack = this.#stack;
    this.#out.byte(branch.keys ? OPEN_OBJECT : OPEN_ARRAY);
    const isOnOneLine = !this.#indent || (stack.length > 0 && !stack[stack.length - 1].lineBreak);
    if (isOnOneLine || branch.isFlat || branch.length === 0 || stack.length >= DEEPEST_INDENT) {
      stack.push({ branch, lineBreak: '', lastBreak: '', position: 0 });
      return;
    }
    const depth = this.#rootDepth + stack.length;
    stack.push({ branch, lineBreak: this.#lineBreak(depth + 1), lastBreak: this.#lineBreak(depth), position: 0 });
  }

  #lineBreak(depth: number): string {
    this.#lineBreaks[depth] ??= ['\n', this.#indent.repeat(depth)].join('');
    return this.#lineBreaks[depth];
  }

  /** A container that contains itself gets an `$id` where it first appears, and is a `$ref` from then on. */
  #formOf(value: unknown): Leaf | Branch {
    if (this.#cyclic.size === 0 || !this.#cyclic.has(value)) return formOf(value);
    const known = this.#ids.get(value as object);
    if (known) return flat(marker({ $ref: known }));
    const id = ++this.#lastId;
    this.#ids.set(value as object, id);
    const form = formOf(value) as Branch;
    if (!form.keys) return marker({ $id: id, $values: form });
    return new Branch(form.length + 1, (i) => (i === 0 ? id : form.at(i - 1)), ['$id', ...form.keys]);
  }
}
