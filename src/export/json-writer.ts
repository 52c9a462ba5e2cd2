import { unwrapScalar } from '../inspect/shape-of.js';
import { type Fields, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { Base64, Branch, flat, formOf, isOrdinaryKey, type Leaf, listOf, marker } from './json-forms.js';
import { PIECE_LENGTH, piecesOf, quoteString } from './json-text.js';
import { printableExcept, type TextBuffer } from './text-buffer.js';

/** Deeper levels stay on one line, since indenting them all would take space by the square of the depth. */
const DEEPEST_INDENT = 32;
/** Past this many calls the writer pauses, and goes on from an empty call stack. */
const DEEPEST_RECURSION = 48;
/** The depth of whatever is inside an array or object that stays on one line. */
const ONE_LINE = -1;
const NEEDS_NO_ESCAPE = /* @__PURE__ */ printableExcept('"\\');
const [SPACE, QUOTE, COMMA, COLON] = [0x20, 0x22, 0x2c, 0x3a];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** An array or object that was open when the writer paused. */
interface Unfinished {
  readonly branch: Branch;
  /** The next member to write. */
  readonly position: number;
  /** How far its members are indented. */
  readonly depth: number;
}

/**
 * Writes values as JSON. It pauses whenever its buffer is full, and goes on when it is asked to. Each method that
 * writes a value gives `true` if the value is whole, and `false` if it has put the rest aside for later.
 */
export class JSONWriter {
  readonly #out: TextBuffer;
  readonly #cyclic: ReadonlySet<unknown>;
  readonly #indent: string;
  readonly #ids = new WeakMap<object, number>();
  /** What is left to write, with the innermost last. */
  readonly #unfinished: Unfinished[] = [];
  /** What the latest pause has put aside, with the innermost first. */
  readonly #putAside: Unfinished[] = [];
  /** The text that starts a line at each depth. */
  readonly #lineBreaks: string[] = [];
  /** What is left of a long string. */
  #pieces: Iterator<string> | undefined;
  #lastId = 0;
  #deepestIndent = DEEPEST_INDENT;

  /** `cyclic` has the containers that contain themselves, which the `ExpansionGuard` finds. */
  constructor(out: TextBuffer, cyclic: ReadonlySet<unknown>, indent = 0) {
    this.#out = out;
    this.#cyclic = cyclic;
    this.#indent = ' '.repeat(indent);
  }

  /** Roughly how much of the current value has been written, from 0 to 1. */
  get share(): number {
    const levels = this.#unfinished.slice(0, DEEPEST_INDENT);
    return levels.reduceRight((inner, { branch, position }) => (position - 1 + inner) / (branch.length || 1), 1);
  }

  /** Starts on a value, indented as if it were inside `depth` arrays. */
  begin(value: unknown, depth = 0): void {
    this.#deepestIndent = DEEPEST_INDENT + depth;
    this.#write(value, this.#indent ? depth : ONE_LINE, 0);
  }

  /** Writes on until the value is whole, which gives `true`, or until the buffer is full. */
  resume(): boolean {
    for (;;) {
      while (this.#putAside.length > 0) this.#unfinished.push(this.#putAside.pop() as Unfinished);
      if (this.#out.isFull) return false;
      if (this.#pieces) {
        const piece = this.#pieces.next();
        if (piece.done) this.#pieces = undefined;
        else this.#out.text(piece.value);
        continue;
      }
      const next = this.#unfinished.pop();
      if (!next) return true;
      this.#writeMembers(next.branch, next.position, next.depth, 0);
    }
  }

  #write(value: unknown, depth: number, calls: number): boolean {
    if (typeof value === 'string') return this.#writeString(value);
    if (typeof value !== 'object' || value === null) return this.#writeForm(formOf(value), depth, calls);
    // Most of any large value is arrays and plain objects, which are written with nothing made for them.
    if (calls < DEEPEST_RECURSION && !(this.#cyclic.size > 0 && this.#cyclic.has(value))) {
      if (Array.isArray(value)) return this.#writeArray(value, this.#depthInside(depth), calls + 1);
      if (isPlainObject(value) && hasOrdinaryKeys(value))
        return this.#writeFields(value, this.#depthInside(depth), calls + 1);
    }
    return this.#writeForm(this.#formOf(unwrapScalar(value)), depth, calls);
  }

  #writeForm(form: Leaf | Branch, outerDepth: number, calls: number): boolean {
    const out = this.#out;
    if (typeof form === 'number') out.number(form);
    else if (typeof form === 'string') return this.#writeString(form);
    else if (typeof form !== 'object' || form === null) out.text(`${form}`);
    else if (form instanceof PyFloat) out.float(form.value);
    else if (form instanceof Base64) return this.#putAsidePieces(form.bytes);
    else {
      out.byte(form.keys ? OPEN_OBJECT : OPEN_ARRAY);
      const depth = form.isFlat ? ONE_LINE : this.#depthInside(outerDepth);
      return calls < DEEPEST_RECURSION ? this.#writeMembers(form, 0, depth, calls + 1) : this.#pause(form, 0, depth);
    }
    return true;
  }

  #writeMembers(branch: Branch, start: number, depth: number, calls: number): boolean {
    const { length, keys, at, write } = branch;
    for (let i = start; i < length; i++) {
      this.#startMember(i, depth, keys?.[i]);
      const isWhole = write?.(i, this.#out) || this.#write(at(i), depth, calls);
      if (!isWhole || this.#out.isFull) return this.#pause(branch, i + 1, depth);
    }
    return this.#close(length, depth, keys ? CLOSE_OBJECT : CLOSE_ARRAY);
  }

  #writeArray(items: readonly unknown[], depth: number, calls: number): boolean {
    this.#out.byte(OPEN_ARRAY);
    for (let i = 0; i < items.length; i++) {
      this.#startMember(i, depth, undefined);
      if (!this.#write(items[i], depth, calls) || this.#out.isFull) return this.#pause(listOf(items), i + 1, depth);
    }
    return this.#close(items.length, depth, CLOSE_ARRAY);
  }

  #writeFields(fields: Fields, depth: number, calls: number): boolean {
    this.#out.byte(OPEN_OBJECT);
    let count = 0;
    for (const key in fields) {
      this.#startMember(count++, depth, key);
      if (!this.#write(fields[key], depth, calls) || this.#out.isFull)
        return this.#pause(formOf(fields) as Branch, count, depth);
    }
    return this.#close(count, depth, CLOSE_OBJECT);
  }

  #writeString(text: string): boolean {
    if (text.length > PIECE_LENGTH) return this.#putAsidePieces(text);
    if (!this.#out.simpleText(text, NEEDS_NO_ESCAPE, QUOTE)) this.#out.text(quoteString(text));
    return true;
  }

  #startMember(position: number, depth: number, key: string | undefined): void {
    const out = this.#out;
    if (position > 0) out.byte(COMMA);
    if (depth !== ONE_LINE) this.#breakLine(depth);
    else if (position > 0 && this.#indent) out.byte(SPACE);
    if (key === undefined) return;
    if (!out.simpleText(key, NEEDS_NO_ESCAPE, QUOTE)) out.text(quoteString(key));
    out.byte(COLON);
    if (this.#indent) out.byte(SPACE);
  }

  #close(memberCount: number, depth: number, bracket: number): true {
    if (depth !== ONE_LINE && memberCount > 0) this.#breakLine(depth - 1);
    this.#out.byte(bracket);
    return true;
  }

  #depthInside(depth: number): number {
    return depth === ONE_LINE || depth >= this.#deepestIndent ? ONE_LINE : depth + 1;
  }

  #breakLine(depth: number): void {
    this.#lineBreaks[depth] ??= '\n'.padEnd(1 + depth * this.#indent.length);
    this.#out.text(this.#lineBreaks[depth]);
  }

  #pause(branch: Branch, position: number, depth: number): false {
    this.#putAside.push({ branch, position, depth });
    return false;
  }

  #putAsidePieces(value: string | Uint8Array): false {
    this.#pieces = piecesOf(value);
    return false;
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

const { hasOwnProperty: isOwn } = Object.prototype;

/** V8 answers `hasOwnProperty` inside `for…in` for free, but not `Object.hasOwn`. */
function hasOrdinaryKeys(fields: Fields): boolean {
  for (const key in fields) if (!isOrdinaryKey(key) || !isOwn.call(fields, key)) return false;
  return true;
}
