// A value on one line: whole if it fits, or else its start.
import type { Palette } from '../support/terminal.js';
import { type Entry, type Outline, outlineOf } from './outline.js';
import { spellName, spellRounded, spellScalar } from './scalars.js';
import { widthOf } from './width.js';

/** How much of a string is shown as a key, or among other values. */
const SHORT_TEXT = 60;
const ROOM_FOR_KEY = 60;
const FEW_ELEMENTS = 10;
const ELLIPSIS = ', …';

/** Writes values on one line. The work is bounded by the room, whatever is in the value. */
export class LineWriter {
  readonly colours: Palette;
  /** The containers that the line is inside, with their paths. */
  readonly #ancestors: ReadonlyMap<unknown, string>;
  readonly #limit: number;

  constructor(colours: Palette, ancestors: ReadonlyMap<unknown, string>, limit = Infinity) {
    this.colours = colours;
    this.#ancestors = ancestors;
    this.#limit = limit;
  }

  /** The name and the size. */
  title({ name, detail }: Outline): string {
    return [this.colours.cyan(name), this.colours.dim(detail ?? '')].filter(Boolean).join(' ');
  }

  /** The mark of a value that is inside itself. */
  cycle(value: unknown): string | undefined {
    const path = this.#ancestors.get(value);
    return path && this.colours.red(`<cycle to ${path}>`);
  }

  /** All of a value, down to `depth` levels, or `undefined` if it takes more than that or than the room. */
  whole(value: unknown, room: number, depth: number): string | undefined {
    const cycle = this.cycle(value);
    const outline = cycle ? undefined : outlineOf(value);
    if (!outline) {
      const text = cycle ?? spellScalar(value, Math.max(room, SHORT_TEXT), this.colours);
      return widthOf(text) <= room ? text : undefined;
    }
    const { count, brackets, isDense, table } = outline;
    if (table || count > this.#limit || (depth <= 0 && count > 0 && !isDense)) return undefined;
    let text = this.#tag(outline) + brackets[0];
    let left = room - widthOf(text) - brackets[1].length;
    let separator = '';
    for (const entry of outline.entries()) {
      if (left <= 0) return undefined;
      const prefix = separator + this.#prefix(entry, left);
      const member = this.#float(outline, entry) ?? this.whole(entry.value, left - widthOf(prefix), depth - 1);
      if (member === undefined) return undefined;
      text += prefix + member;
      left -= widthOf(prefix + member);
      separator = ', ';
    }
    return left < 0 ? undefined : text + brackets[1];
  }

  /** As much of a value as fits, or a little more where nothing would. */
  start(value: unknown, room: number, depth = Infinity): string {
    const whole = this.whole(value, room, depth) ?? this.cycle(value);
    if (whole !== undefined) return whole;
    const outline = outlineOf(value);
    if (!outline) return spellScalar(value, Math.max(12, Math.min(room - 24, SHORT_TEXT)), this.colours);
    if (outline.table) return this.title(outline);
    const tag = this.#tag(outline);
    return tag + this.#firstEntries(outline, room - widthOf(tag), depth);
  }

  /** The title, and after it as many entries as fit. */
  summary(outline: Outline, room: number, depth: number): string {
    const title = this.title(outline);
    if (depth <= 0 && outline.detail && !outline.isDense) return title;
    if (outline.table) {
      const labels = outline.table.columns.map(({ label }) => label);
      return `${title} ${this.start(labels, Math.max(room - widthOf(title) - 1, 24))}`;
    }
    const head = outline.detail ? `${title} ` : title;
    return head + this.#firstEntries(outline, Math.max(room - widthOf(head), 24), depth);
  }

  /** What stands before an entry in the tree. */
  label({ kind, key }: Entry): string {
    if (kind === 'key') return this.#key(key, ROOM_FOR_KEY);
    if (kind === 'attribute') return this.colours.bold(spellName(key as string));
    return this.colours.dim(kind === 'item' ? String(key) : kind === 'part' ? `<${key}>` : `<arg ${key}>`);
  }

  /** An entry of a float array, which is rounded and never looks like an integer. */
  #float({ hasFloats }: Outline, { value }: Entry): string | undefined {
    return hasFloats && typeof value === 'number' ? this.colours.yellow(spellRounded(value)) : undefined;
  }

  scalar(outline: Outline | undefined, entry: Entry, length: number): string {
    return (outline && this.#float(outline, entry)) ?? spellScalar(entry.value, length, this.colours);
  }

  #firstEntries(nested: Outline, room: number, depth: number): string {
    const outline = nested.flattened ?? nested;
    const [open, close] = outline.brackets;
    const most = outline.isDense ? Math.min(this.#limit, FEW_ELEMENTS) : depth > 0 ? this.#limit : 0;
    const members: string[] = [];
    let left = room - open.length - close.length - ELLIPSIS.length;
    for (const entry of outline.entries()) {
      if (members.length >= most || left <= 0) break;
      const prefix = this.#prefix(entry, left);
      const member =
        prefix + (this.#float(outline, entry) ?? this.start(entry.value, left - widthOf(prefix), depth - 1));
      left -= widthOf(member) + 2;
      if (left < -2 && (members.length > 0 || !outline.isDense)) break;
      members.push(member);
    }
    if (members.length < outline.count) members.push(this.colours.dim('…'));
    return open + members.join(', ') + close;
  }

  #tag(outline: Outline): string {
    if (outline.tag === 'title') return `${this.title(outline)} `;
    return outline.tag === 'name' ? this.colours.cyan(outline.name) : '';
  }

  #prefix(entry: Entry, room: number): string {
    if (entry.kind === 'key') return `${this.#key(entry.key, Math.min(room - 2, ROOM_FOR_KEY))}: `;
    return entry.kind === 'item' || entry.kind === 'argument' ? '' : `${this.label(entry)}=`;
  }

  #key(key: unknown, room: number): string {
    if (typeof key === 'string') return spellScalar(key, 2 * SHORT_TEXT, this.colours);
    return this.start(key, room, 3);
  }
}
