// The path to a part of a value, as `show`, the viewer and error messages print it and `--select` reads it.
import { contentsOf } from './children.js';
import { Repr, repr } from './repr.js';
import { iterate } from './sequences.js';
import type { Child } from './shape.js';
import type { Column, Table } from './table.js';

/** Where a value is: at the root, or as a child of the value at another place. */
export interface Place {
  readonly value: unknown;
  readonly parent?: Place;
  /** Which of the parent's children it is. */
  readonly position?: number;
}

const WORD = /^[\p{L}_][\p{L}\p{N}_]{0,59}$/u;
const LONGEST_KEY = 120;

/** Such as `$.users[3]['first name']`. */
export function pathOf(place: Place): string {
  let path = '';
  for (let at = place; at.parent; at = at.parent) path = stepTo(at.parent.value, at.position as number) + path;
  return `$${path}`;
}

/** The path of a cell within the value that its table was made of. */
export function pathOfCell({ details, columns }: Table, row: number, { label }: Column): string {
  if (details.layout === 'entries') return `$${stepToKey(columns[0].at(row))}`;
  return details.layout === 'rows' ? `$[${row}]${stepToKey(label)}` : `$${stepToKey(label)}[${row}]`;
}

function stepToKey(key: unknown): string {
  return typeof key === 'string' && WORD.test(key) ? `.${key}` : `[${repr(key, LONGEST_KEY)}]`;
}

/** The step from a value to one of its children. One that no key tells apart is given by its position: `[#3]`. */
export function stepTo(parent: unknown, position: number): string {
  const { shape, children } = contentsOf(parent);
  const child = children.at(position);
  const { kind, key } = child;
  if (kind === 'item') return `[${key}]`;
  if (kind === 'argument') return `.args[${key}]`;
  const name = typeof key === 'string' && WORD.test(key) ? key : undefined;
  const spelling = spellKey(key);
  let isDotted = name !== undefined;
  let earlier = position;
  for (const sibling of iterate(children)) {
    if (earlier-- > 0 && mayBeTakenFor(sibling, child, spelling)) return `[#${position}]`;
    // `.a.b` would lead to a key `a.b` rather than through `a`.
    if (isDotted && typeof sibling.key === 'string' && sibling.key.startsWith(`${name}.`)) isDotted = false;
  }
  if (isDotted) return `.${name}`;
  return spelling === undefined || shape.kind === 'sparse' ? `[#${position}]` : `[${spelling}]`;
}

function mayBeTakenFor(sibling: Child, { key }: Child, spelling: string | undefined): boolean {
  if (sibling.kind === 'argument') return false;
  if (typeof key !== 'object' || typeof sibling.key !== 'object') return Object.is(sibling.key, key);
  return spelling !== undefined && spellKey(sibling.key) === spelling;
}

/** A key as it stands between the brackets of a path, if it is short enough to. */
export function spellKey(key: unknown): string | undefined {
  const text = new Repr().whole(key, LONGEST_KEY, 3);
  return text?.includes('…') ? undefined : text;
}
