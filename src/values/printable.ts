import { escapeUnicode } from '../wire/escapes.js';

/** The method that Node, Deno and Bun call to print a value. */
export const inspect: unique symbol = Symbol.for('nodejs.util.inspect.custom') as never;

/** The method by which a value says what makes it equal to another, as a dict key or a set item. */
export const equalityParts: unique symbol = /* @__PURE__ */ Symbol('equalityParts');

/** A value that is one piece of text: it prints, converts to JSON and compares as that. */
export abstract class Printable {
  abstract toString(): string;

  toJSON(): unknown {
    return this.toString();
  }

  /** @internal */
  [inspect](): string {
    // The text may be a stranger's, and is on its way to a terminal.
    const text = String(this).replace(/\p{Cc}/gu, escapeUnicode);
    return `${this.constructor.name}(${text})`;
  }

  /** @internal */
  [equalityParts](): unknown {
    return this.toString();
  }
}
