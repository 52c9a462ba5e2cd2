// The path to a part of a value, as `show`, the viewer and error messages print it and `--select` reads it.
import { contentsOf } from './children.js';
import { Repr, repr } from './repr.js';
import type { Child, Sequence } from './shape.js';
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
  const { kind, key } = children.at(position);
  if (kind === 'item') return `[${key}]`;
  if (kind === 'argument') return `.args[${key}]`;
  const { shadowed, dottedStarts } = ambiguitiesIn(children);
  if (shadowed.has(position)) return `[#${position}]`;
  if (typeof key === 'string' && WORD.test(key) && !dottedStarts.has(key)) return `.${key}`;
  const spelling = spellKey(key);
  return spelling === undefined || shape.kind === 'sparse' ? `[#${position}]` : `[${spelling}]`;
}

interface Ambiguities {
  /** The positions whose keys are spelled as an earlier one is. */
  readonly shadowed: Set<number>;
  /** What stands before the first dot of any key. `.a.b` would lead to a key `a.b` rather than through `a`. */
  readonly dottedStarts: Set<string>;
}

/** Finding them takes a pass over all the keys, and a screen may have many paths through one large dict. */
const knownAmbiguities = /* @__PURE__ */ new WeakMap<object, Ambiguities>();

function ambiguitiesIn(children: Sequence<Child>): Ambiguities {
  const known = knownAmbiguities.get(children);
  if (known) return known;
  const found: Ambiguities = { shadowed: new Set(), dottedStarts: new Set() };
  const [primitives, spellings] = [new Set<unknown>(), new Set<unknown>()];
  for (let position = 0; position < children.length; position++) {
    const { kind, key } = children.at(position);
    if (kind === 'argument') continue;
    const [seen, id] = typeof key === 'object' ? [spellings, spellKey(key)] : [primitives, key];
    if (seen.has(id)) found.shadowed.add(position);
    seen.add(id);
    if (typeof key === 'string' && key.includes('.')) found.dottedStarts.add(key.slice(0, key.indexOf('.')));
  }
  knownAmbiguities.set(children, found);
  return found;
}

/** A key as it stands between the brackets of a path, if it is short enough to. */
export function spellKey(key: unknown): string | undefined {
  const text = new Repr().whole(key, LONGEST_KEY, 3);
  return text?.includes('…') ? undefined : text;
}
