// A value on one line, much as Python's `repr` has it: whole if it fits, or else its start.
import { spellRounded } from './numbers.js';
import { flattened, type Outline, outlineOf } from './outline.js';
import { type Paint, reprScalar } from './repr-scalar.js';
import { iterate } from './sequences.js';
import type { Child } from './shape.js';
import { spellName, widthOf } from './text.js';

export interface ReprOptions {
  readonly paint?: Paint;
  /** How many children of each container to show at most. */
  readonly limit?: number;
  /** The path of a container that the line is already inside, if the value is one. */
  readonly pathOfAncestor?: (value: unknown) => string | undefined;
}

/** How much of a string is shown among other values. */
const SHORT_TEXT = 60;
const KEY_WIDTH = 60;
const FEW_ELEMENTS = 10;
const ELLIPSIS = ', …';

/** As much of a value as fits in about `width` columns, down to `depth` levels. */
export function repr(value: unknown, width: number, depth = Infinity): string {
  return outlineOf(value) ? new Repr().start(value, width, depth) : reprScalar(value, width, (_, text) => text);
}

/** Spells values on one line. The work is bounded by the width, whatever is in the value. */
export class Repr {
  readonly paint: Paint;
  readonly #limit: number;
  readonly #pathOfAncestor: ReprOptions['pathOfAncestor'];

  constructor({ paint = (_, text) => text, limit = Infinity, pathOfAncestor }: ReprOptions = {}) {
    this.paint = paint;
    this.#limit = limit;
    this.#pathOfAncestor = pathOfAncestor;
  }

  /** The name and the size. */
  title({ name, detail }: Outline): string {
    return [name && this.paint('name', name), detail && this.paint('muted', detail)].filter(Boolean).join(' ');
  }

  /** The mark of a value that is inside itself. */
  cycle(value: unknown): string | undefined {
    const path = this.#pathOfAncestor?.(value);
    return path && this.paint('cycle', `<cycle to ${path}>`);
  }

  /** All of a value, or `undefined` if that takes more than `width` columns or `depth` levels. */
  whole(value: unknown, width: number, depth: number): string | undefined {
    const cycle = this.cycle(value);
    const outline = cycle ? undefined : outlineOf(value);
    if (!outline) {
      const text = cycle ?? reprScalar(value, Math.max(width, SHORT_TEXT), this.paint);
      return widthOf(text) <= width ? text : undefined;
    }
    const { shape, children, brackets, isDense } = outline;
    if (shape.kind === 'table' || children.length > this.#limit) return undefined;
    if (depth <= 0 && children.length > 0 && !isDense) return undefined;
    let text = this.#prefix(outline) + brackets[0];
    let left = width - widthOf(text) - brackets[1].length;
    let separator = '';
    for (const child of iterate(children)) {
      if (left <= 0) return undefined;
      const lead = separator + this.#lead(child, left);
      const member = this.#rounded(outline, child) ?? this.whole(child.value, left - widthOf(lead), depth - 1);
      if (member === undefined) return undefined;
      text += lead + member;
      left -= widthOf(lead + member);
      separator = ', ';
    }
    return left < 0 ? undefined : text + brackets[1];
  }

  /** As much of a value as fits, or a little more where nothing would. */
  start(value: unknown, width: number, depth = Infinity): string {
    const whole = this.whole(value, width, depth) ?? this.cycle(value);
    if (whole !== undefined) return whole;
    const outline = outlineOf(value);
    if (!outline) return reprScalar(value, Math.max(12, Math.min(width - 24, SHORT_TEXT)), this.paint);
    if (outline.shape.kind === 'table') return this.title(outline);
    const prefix = this.#prefix(outline);
    return prefix + this.firstChildren(outline, width - widthOf(prefix), depth);
  }

  /** The title, and after it as many children as fit. */
  summary(outline: Outline, width: number, depth: number): string {
    const title = this.title(outline);
    if (depth <= 0 && outline.detail && !outline.isDense) return title;
    const head = outline.detail ? `${title} ` : title;
    return head + this.firstChildren(outline, Math.max(width - widthOf(head), 24), depth);
  }

  /** As many children as fit, in their brackets. For a table, they are the labels of its columns. */
  firstChildren(nested: Outline, width: number, depth: number): string {
    if (nested.shape.kind === 'table')
      return this.start(
        nested.shape.table.columns.map(({ label }) => label),
        width,
      );
    const outline = flattened(nested);
    const [open, close] = outline.brackets;
    const most = outline.isDense ? Math.min(this.#limit, FEW_ELEMENTS) : depth > 0 ? this.#limit : 0;
    const members: string[] = [];
    let left = width - open.length - close.length - ELLIPSIS.length;
    for (const child of iterate(outline.children)) {
      if (members.length >= most || left <= 0) break;
      const lead = this.#lead(child, left);
      const member = lead + (this.#rounded(outline, child) ?? this.start(child.value, left - widthOf(lead), depth - 1));
      left -= widthOf(member) + 2;
      if (left < -2 && (members.length > 0 || !outline.isDense)) break;
      members.push(member);
    }
    if (members.length < outline.children.length) members.push(this.paint('muted', '…'));
    return open + members.join(', ') + close;
  }

  /** What stands before a child in a tree. */
  label({ kind, key }: Child): string {
    if (kind === 'key') return this.#key(key, KEY_WIDTH);
    if (kind === 'attribute') return this.paint('attribute', spellName(key as string));
    return this.paint('muted', kind === 'item' ? String(key) : kind === 'part' ? `<${key}>` : `<arg ${key}>`);
  }

  /** A child that is a scalar, with text cut at `length`. */
  scalar(parent: Outline | undefined, child: Child, length: number): string {
    return (parent && this.#rounded(parent, child)) ?? reprScalar(child.value, length, this.paint);
  }

  /** An element of a float array, which is rounded and never looks like an integer. */
  #rounded({ hasFloats }: Outline, { value }: Child): string | undefined {
    return hasFloats && typeof value === 'number' ? this.paint('number', spellRounded(value)) : undefined;
  }

  #prefix(outline: Outline): string {
    if (outline.prefix === 'title') return `${this.title(outline)} `;
    return outline.prefix === 'name' ? this.paint('name', outline.name) : '';
  }

  /** What stands before a child on a line: `'key': ` or `name=`. */
  #lead(child: Child, width: number): string {
    if (child.kind === 'key') return `${this.#key(child.key, Math.min(width - 2, KEY_WIDTH))}: `;
    return child.kind === 'item' || child.kind === 'argument' ? '' : `${this.label(child)}=`;
  }

  #key(key: unknown, width: number): string {
    return typeof key === 'string' ? reprScalar(key, 2 * SHORT_TEXT, this.paint) : this.start(key, width, 3);
  }
}
