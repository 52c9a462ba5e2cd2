import { Branch, formOf, unwrap } from './json-forms.js';
import { isLong, piecesOf, quoteString, spellLeaf, spellNumber } from './json-text.js';

/** About how much text is gathered before it is handed on. */
export const CHUNK_LENGTH = 1 << 16;
/** Deeper levels stay on one line, since indenting them all would take space by the square of the depth. */
const DEEPEST_INDENT = 32;

/** An array or object that has been opened. */
interface Level {
  readonly branch: Branch;
  /** What goes before each member, and before the closing bracket. Both are empty on one line. */
  readonly lineBreak: string;
  readonly lastBreak: string;
  position: number;
}

/** Writes values that have been surveyed as JSON, in chunks and with no recursion. */
export class JSONWriter {
  readonly #cyclic: ReadonlySet<unknown>;
  readonly #indent: string;
  readonly #ids = new WeakMap<object, number>();
  #lastId = 0;
  #stack: Level[] = [];

  constructor(cyclic: ReadonlySet<unknown>, indent = 0) {
    this.#cyclic = cyclic;
    this.#indent = ' '.repeat(indent);
  }

  /** Roughly how much of the current value has been written, from 0 to 1. */
  get share(): number {
    const levels = this.#stack.slice(0, DEEPEST_INDENT);
    return levels.reduceRight((inner, { branch, position }) => (position - 1 + inner) / branch.length, 1);
  }

  /** The text of a value, indented as if it were inside `depth` arrays. */
  *chunks(root: unknown, depth = 0): Generator<string, void> {
    const stack: Level[] = [];
    this.#stack = stack;
    const space = this.#indent && ' ';
    const rootBreak = this.#indent && `\n${this.#indent.repeat(depth)}`;
    let text = '';
    for (let value = root; ; ) {
      if (typeof value === 'number' && Number.isFinite(value)) text += spellNumber(value);
      else {
        const form = this.#formOf(unwrap(value));
        if (form instanceof Branch) {
          text += form.keys ? '{' : '[';
          const outer = stack.length > 0 ? stack[stack.length - 1].lineBreak : rootBreak;
          const isFlat = !outer || form.isFlat || form.length === 0 || stack.length >= DEEPEST_INDENT;
          const lineBreak = isFlat ? '' : outer + this.#indent;
          stack.push({ branch: form, lineBreak, lastBreak: lineBreak && outer, position: 0 });
        } else if (isLong(form)) {
          yield text;
          text = '';
          yield* piecesOf(form);
        } else text += spellLeaf(form);
      }
      let level = stack.at(-1);
      for (; level && level.position === level.branch.length; level = stack.at(-1)) {
        text += level.lastBreak + (level.branch.keys ? '}' : ']');
        stack.pop();
      }
      if (!level) break;
      if (text.length >= CHUNK_LENGTH) {
        yield text;
        text = '';
      }
      const { branch, lineBreak } = level;
      text += level.position === 0 ? lineBreak : `,${lineBreak || space}`;
      if (branch.keys) text += `${quoteString(branch.keys[level.position])}:${space}`;
      value = branch.at(level.position++);
    }
    yield text;
  }

  /** A container that contains itself gets an `$id` where it first appears, and is a `$ref` from then on. */
  #formOf(value: unknown): ReturnType<typeof formOf> {
    if (typeof value !== 'object' || !this.#cyclic.has(value)) return formOf(value);
    const known = this.#ids.get(value as object);
    if (known) return Object.assign(new Branch(1, () => known, ['$ref']), { isFlat: true });
    const id = ++this.#lastId;
    this.#ids.set(value as object, id);
    const form = formOf(value) as Branch;
    if (!form.keys) return new Branch(2, (i) => (i === 0 ? id : form), ['$id', '$values']);
    return new Branch(form.length + 1, (i) => (i === 0 ? id : form.at(i - 1)), ['$id', ...form.keys]);
  }
}
