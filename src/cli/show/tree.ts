// A value as a tree: what fits on a line stays there, and the rest opens into a line for each entry.
import { NDArray } from '../../types/numpy/ndarray.js';
import { PyFloat } from '../../values/float.js';
import { formatCount, type Palette } from '../support/terminal.js';
import { LineWriter } from './line.js';
import { ArrayPart, type Entry, type Outline, outlineOf } from './outline.js';
import { spellName } from './scalars.js';
import { tableLines, tableOfMatrix } from './table.js';
import { shorten, widthOf } from './width.js';

export interface TreeOptions {
  /** How many levels to open. Without it, as many as keep the output short. */
  readonly depth?: number;
  /** How many entries of each container to show. */
  readonly limit?: number;
  readonly width: number;
  readonly colours: Palette;
}

const NAMED_ENTRIES = 40;
const NUMBERED_ENTRIES = 10;
const USUAL_LINES = 150;
const USUAL_DEPTH = 12;
/** Each level indents all below it, so the output would grow by the square of the depth. */
const DEEPEST = 100;
const LEAST_ROOM = 40;
const USUAL_TEXT = 200;

/** The lines that show one value. */
export function treeLines(value: unknown, options: TreeOptions): Iterable<string> {
  return new Tree(value, options).lines({ kind: 'item', key: 0, value }, undefined, '', '', '$', 0);
}

class Tree {
  readonly #options: TreeOptions;
  readonly #line: LineWriter;
  readonly #depth: number;
  /** The containers that there is room to open; without it, all of them. */
  readonly #chosen: ReadonlySet<unknown> | undefined;
  readonly #ancestors = new Map<unknown, string>();
  /** Where each container has been opened. None is opened twice, so sharing can't multiply the output. */
  readonly #opened = new Map<unknown, string>();

  constructor(root: unknown, options: TreeOptions) {
    this.#options = options;
    this.#line = new LineWriter(options.colours, this.#ancestors, options.limit);
    this.#depth = Math.min(options.depth ?? USUAL_DEPTH, DEEPEST);
    if (options.depth === undefined) this.#chosen = this.#choose(root);
  }

  /** An entry's lines. `lead` starts the first of them, and `indent` the others. */
  *lines(
    entry: Entry,
    parent: Outline | undefined,
    lead: string,
    indent: string,
    path: string,
    level: number,
  ): Generator<string, void> {
    const { value } = entry;
    const { width, limit = 0, colours } = this.#options;
    const line = this.#line;
    const room = Math.max(width - widthOf(lead), LEAST_ROOM);
    const depth = this.#depth - level;
    const outline = outlineOf(value);
    if (!outline) {
      const isShort = typeof value === 'string' && value.length <= USUAL_TEXT;
      yield lead + line.scalar(parent, entry, Math.max(isShort ? USUAL_TEXT : room - 28, limit));
      return;
    }
    const short = line.cycle(value) ?? (level === 0 && isMatrix(value) ? undefined : line.whole(value, room, depth));
    const earlier = this.#opened.get(value);
    if (short !== undefined) yield lead + short;
    else if (earlier) yield `${lead}${line.title(outline)} ${colours.dim(`<same as ${earlier}>`)}`;
    else if (depth <= 0 || !this.#isOpened(value, outline, level)) yield lead + line.summary(outline, room, depth);
    else {
      yield lead + line.title(outline);
      this.#opened.set(value, path);
      this.#ancestors.set(value, path);
      yield* this.#members(value, outline, indent, path, level);
      this.#ancestors.delete(value);
    }
  }

  *#members(value: unknown, outline: Outline, indent: string, path: string, level: number): Generator<string, void> {
    const { width, colours } = this.#options;
    const margin = (branch: string): string => colours.dim(indent + branch);
    const limit = this.#limitOf(outline, level);
    const table = isMatrix(value) ? tableOfMatrix(value, width) : outline.table;
    if (table) {
      const inset = level > 0 ? '  ' : '';
      const room = Math.max(width - indent.length - inset.length, LEAST_ROOM);
      for (const text of tableLines(table, this.#line, room, limit, !outline.table)) yield margin(inset) + text;
      return;
    }
    let shown = 0;
    for (const entry of outline.entries()) {
      if (shown === limit) break;
      const [branch, below] = ++shown === outline.count ? ['└─ ', '   '] : ['├─ ', '│  '];
      const lead = `${margin(branch)}${this.#line.label(entry)}: `;
      yield* this.lines(entry, outline, lead, indent + below, shorten(path + stepOf(entry), USUAL_TEXT), level + 1);
    }
    if (shown < outline.count) yield margin(`└─ … ${formatCount(outline.count - shown)} more`);
  }

  #limitOf(outline: Outline, level: number): number {
    // Hundreds of keys are data rather than structure, so a few tell as much as many.
    const usual = outline.isNamed && (level === 0 || outline.count <= 200) ? NAMED_ENTRIES : NUMBERED_ENTRIES;
    // A line that says "1 more" might as well show it.
    return this.#options.limit ?? (outline.count <= usual * 1.25 ? outline.count : usual);
  }

  #isOpened(value: unknown, outline: Outline, level: number): boolean {
    const isChosen = !this.#chosen || this.#chosen.has(value instanceof ArrayPart ? value.array : value);
    return isChosen && this.#isWorthOpening(value, outline, level);
  }

  /** A run of numbers reads better along a line than down the page, unless more of them are asked for. */
  #isWorthOpening(value: unknown, outline: Outline, level: number): boolean {
    if (outline.table) return true;
    if (outline.count === 0) return false;
    if (this.#options.limit !== undefined && this.#options.limit > NUMBERED_ENTRIES) return true;
    if (outline.isDense) return level === 0 && !(value instanceof NDArray && value.shape.length < 2);
    return outline.isNamed || !firstValues(outline, NUMBERED_ENTRIES).every(isNumeric);
  }

  /** Shares out the lines level by level, so that the top of the tree is whole before any depth is given detail. */
  #choose(root: unknown): Set<unknown> {
    const { width, limit = 0 } = this.#options;
    const chosen = new Set<unknown>();
    let linesLeft = Math.max(USUAL_LINES, limit * 10);
    const queue = [{ value: root, level: 0 }];
    for (const { value, level } of queue) {
      const outline = outlineOf(value);
      if (!outline || chosen.has(value) || !this.#isWorthOpening(value, outline, level)) continue;
      const count = Math.min(outline.count, this.#limitOf(outline, level));
      // The label's width is not known yet, so only what is well short of the room is sure to stay on its line.
      const cost = this.#line.whole(value, width - 3 * level - 30, this.#depth - level)
        ? 0
        : count + (outline.table ? 3 : 1);
      if (cost > linesLeft) continue;
      linesLeft -= cost;
      chosen.add(value);
      if (cost === 0 || level + 1 >= this.#depth) continue;
      for (const member of firstValues(outline, count)) queue.push({ value: member, level: level + 1 });
    }
    return chosen;
  }
}

function firstValues(outline: Outline, count: number): unknown[] {
  const values: unknown[] = [];
  for (const { value } of outline.entries()) {
    if (values.length === count) break;
    values.push(value);
  }
  return values;
}

function isNumeric(value: unknown): boolean {
  return ['number', 'bigint', 'boolean'].includes(typeof value) || value === null || value instanceof PyFloat;
}

function isMatrix(value: unknown): value is NDArray {
  return value instanceof NDArray && value.shape.length === 2 && value.size > 0 && !value.elementType.hasObjects;
}

/** An entry's step in a path, as `--select` takes it. */
function stepOf({ kind, key }: Entry): string {
  if (typeof key === 'string') return `.${spellName(key)}`;
  if (kind === 'argument') return `.args[${key}]`;
  return typeof key === 'number' ? `[${key}]` : '[…]';
}
