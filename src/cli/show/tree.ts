// A value as a tree: what fits on a line stays there, and the rest opens into a line for each child.
import { ArrayView } from '../../inspect/array-view.js';
import { type Outline, outlineOf } from '../../inspect/outline.js';
import { type Place, pathOf } from '../../inspect/path.js';
import { Repr } from '../../inspect/repr.js';
import type { Tone } from '../../inspect/repr-scalar.js';
import type { Child } from '../../inspect/shape.js';
import { formatCount, widthOf } from '../../inspect/text.js';
import { PyFloat } from '../../values/float.js';
import type { Palette, Style } from '../support/terminal.js';
import { isMatrix, isTabular, tableLines } from './table.js';

export interface TreeOptions {
  /** How many levels to open. Without it, as many as `lineCount` has room for. */
  readonly depth?: number;
  /** How many children of each container to show. */
  readonly limit?: number;
  readonly lineCount: number;
  readonly width: number;
  readonly colours: Palette;
}

/** A child that is to be drawn, and where. */
interface Node {
  readonly child: Child;
  readonly parent?: Outline;
  readonly place: Place;
  readonly level: number;
  /** What starts its first line, and what starts the others. */
  readonly lead: string;
  readonly indent: string;
}

const STYLE_OF: Readonly<Record<Tone, Style>> = {
  name: 'cyan',
  attribute: 'bold',
  string: 'green',
  number: 'yellow',
  constant: 'magenta',
  value: 'blue',
  muted: 'dim',
  cycle: 'red',
};
const NAMED_CHILDREN = 40;
const NUMBERED_CHILDREN = 10;
const USUAL_DEPTH = 12;
/** Each level indents all below it, so the output would grow by the square of the depth. */
const DEEPEST = 100;
const LEAST_WIDTH = 40;
const USUAL_TEXT = 200;

/** The lines that show one value. */
export function treeLines(value: unknown, options: TreeOptions): Iterable<string> {
  const root = { child: { kind: 'item', key: 0, value }, place: { value }, level: 0, lead: '', indent: '' } as const;
  return new Tree(value, options).lines(root);
}

/** The start of a value, on the one line that `lead` begins. */
export function oneLine(
  lead: string,
  value: unknown,
  { width, colours }: Pick<TreeOptions, 'width' | 'colours'>,
): string {
  const repr = new Repr({ paint: (tone, text) => colours[STYLE_OF[tone]](text) });
  return lead + repr.start(value, Math.max(width - widthOf(lead), LEAST_WIDTH));
}

class Tree {
  readonly #options: TreeOptions;
  readonly #repr: Repr;
  readonly #depth: number;
  /** The containers that there is room to open; without it, all of them. */
  readonly #chosen: ReadonlySet<unknown> | undefined;
  /** Where each container has been opened. None is opened twice, so sharing can't multiply the output. */
  readonly #opened = new Map<unknown, Place>();
  /** The containers that the current line is inside. */
  readonly #ancestors = new Set<unknown>();
  readonly #paths = new Map<unknown, string>();

  constructor(root: unknown, options: TreeOptions) {
    const { colours, limit, depth } = options;
    this.#options = options;
    this.#repr = new Repr({
      paint: (tone, text) => colours[STYLE_OF[tone]](text),
      limit,
      pathOfAncestor: (value) => (this.#ancestors.has(value) ? this.#pathOf(value) : undefined),
    });
    this.#depth = Math.min(depth ?? USUAL_DEPTH, DEEPEST);
    if (depth === undefined) this.#chosen = this.#choose(root);
  }

  *lines(node: Node): Generator<string, void> {
    const { child, parent, place, level, lead } = node;
    const { value } = child;
    const { limit = 0, colours } = this.#options;
    const repr = this.#repr;
    const width = Math.max(this.#options.width - widthOf(lead), LEAST_WIDTH);
    const depth = this.#depth - level;
    const outline = outlineOf(value);
    if (!outline) {
      const isShort = typeof value === 'string' && value.length <= USUAL_TEXT;
      yield lead + repr.scalar(parent, child, Math.max(isShort ? USUAL_TEXT : width - 28, limit));
      return;
    }
    const isGrid = level === 0 && isMatrix(outline.shape);
    const short = repr.cycle(value) ?? (isGrid ? undefined : repr.whole(value, width, depth));
    if (short !== undefined) yield lead + short;
    else if (this.#opened.has(value))
      yield `${lead}${repr.title(outline)} ${colours.dim(`<same as ${this.#pathOf(value)}>`)}`;
    else if (depth <= 0 || !this.#isOpened(value, outline, level)) yield lead + repr.summary(outline, width, depth);
    else {
      yield lead + repr.title(outline);
      this.#opened.set(value, place);
      this.#ancestors.add(value);
      yield* isTabular(outline.shape) ? this.#tableLines(outline, node) : this.#childLines(outline, node);
      this.#ancestors.delete(value);
    }
  }

  #tableLines(outline: Outline, { indent, level }: Node): string[] {
    const { colours } = this.#options;
    const margin = indent + (level > 0 ? '  ' : '');
    const width = Math.max(this.#options.width - margin.length, LEAST_WIDTH);
    const layout = { width, rowCount: this.#limitOf(outline, level), colours, repr: this.#repr };
    return tableLines(outline.shape, layout).map((line) => colours.dim(margin) + line);
  }

  *#childLines(outline: Outline, { place, indent, level }: Node): Generator<string, void> {
    const { dim } = this.#options.colours;
    const { length } = outline.children;
    const shown = Math.min(length, this.#limitOf(outline, level));
    for (let position = 0; position < shown; position++) {
      const child = outline.children.at(position);
      const [branch, below] = position === length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
      yield* this.lines({
        child,
        parent: outline,
        place: { value: child.value, parent: place, position },
        level: level + 1,
        lead: `${dim(indent + branch)}${this.#repr.label(child)}: `,
        indent: indent + below,
      });
    }
    const total = outline.shape.kind === 'sparse' && shown < length ? outline.shape.matrix.nnz : length;
    if (shown < total) yield dim(`${indent}└─ … ${formatCount(total - shown)} more`);
  }

  /** The path of a container that has been opened. */
  #pathOf(value: unknown): string {
    if (!this.#paths.has(value)) this.#paths.set(value, pathOf(this.#opened.get(value) as Place));
    return this.#paths.get(value) as string;
  }

  #limitOf(outline: Outline, level: number): number {
    const count = countOf(outline);
    // Hundreds of keys are data rather than structure, so a few tell as much as many.
    const usual = hasNames(outline) && (level === 0 || count <= 200) ? NAMED_CHILDREN : NUMBERED_CHILDREN;
    // A line that says "1 more" might as well show it.
    return this.#options.limit ?? (count <= usual * 1.25 ? count : usual);
  }

  #isOpened(value: unknown, outline: Outline, level: number): boolean {
    const isChosen = !this.#chosen || this.#chosen.has(value instanceof ArrayView ? value.array : value);
    return isChosen && this.#isWorthOpening(outline, level);
  }

  /** A run of numbers reads better along a line than down the page, unless more of them are asked for. */
  #isWorthOpening(outline: Outline, level: number): boolean {
    const { shape } = outline;
    if (isTabular(shape) && !isMatrix(shape)) return true;
    if (outline.children.length === 0) return false;
    if ((this.#options.limit ?? 0) > NUMBERED_CHILDREN) return true;
    if (outline.isDense) return level === 0 && !(shape.kind === 'array' && shape.view.shape.length < 2);
    return hasNames(outline) || !firstValues(outline, NUMBERED_CHILDREN).every(isNumeric);
  }

  /** Shares out the lines level by level, so that the top of the tree is whole before any depth is given detail. */
  #choose(root: unknown): Set<unknown> {
    const { width, lineCount, limit = 0 } = this.#options;
    const chosen = new Set<unknown>();
    let linesLeft = Math.max(lineCount, limit * 10);
    const queue = [{ value: root, level: 0 }];
    for (const { value, level } of queue) {
      const outline = outlineOf(value);
      if (!outline || chosen.has(value) || !this.#isWorthOpening(outline, level)) continue;
      const count = Math.min(countOf(outline), this.#limitOf(outline, level));
      const isTable = isTabular(outline.shape);
      // The label's width is not known yet, so only what is well short of the width is sure to stay on its line.
      const staysOnLine = this.#repr.whole(value, width - 3 * level - 30, this.#depth - level) !== undefined;
      const cost = staysOnLine ? 0 : count + (isTable ? 3 : 1);
      if (cost > linesLeft && level > 0) continue;
      linesLeft -= cost;
      chosen.add(value);
      if (staysOnLine || isTable || level + 1 >= this.#depth) continue;
      for (const child of firstValues(outline, count)) queue.push({ value: child, level: level + 1 });
    }
    return chosen;
  }
}

/** How many lines a container has if it is opened whole. */
function countOf({ shape, children }: Outline): number {
  return shape.kind === 'table' ? shape.table.rowCount : children.length;
}

/** Children with names are more worth seeing than numbered ones. */
function hasNames({ shape }: Outline): boolean {
  return shape.kind === 'dict' || shape.kind === 'object';
}

function firstValues({ children }: Outline, count: number): unknown[] {
  return Array.from({ length: Math.min(count, children.length) }, (_, i) => children.at(i).value);
}

function isNumeric(value: unknown): boolean {
  return ['number', 'bigint', 'boolean'].includes(typeof value) || value === null || value instanceof PyFloat;
}
