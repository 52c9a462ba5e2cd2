// A pickle is a graph. The tree shows each object at one place, its home, and a link to there everywhere else.
import { contentsOf } from '../../src/inspect/children.js';
import { pathOf, stepTo } from '../../src/inspect/path.js';
import type { Child, Sequence } from '../../src/inspect/shape.js';
import { isObject } from '../../src/values/fields.js';

/** Bounds on the memory and time of finding the homes. An object beyond them has none, and opens anywhere. */
const MOST_HOMES = 4_000_000;
const MOST_STEPS = 20_000_000;
/** Of a place that is deeper than this, only the last step of the path is shown. */
const DEEPEST_PATH = 200;
const NO_CHILDREN: Sequence<Child> = { length: 0, at: () => undefined as never };

/** One way to reach a value from the root. */
export interface Place {
  readonly value: unknown;
  readonly parent?: Place;
  /** Which of the parent's children it is. */
  readonly position: number;
  readonly depth: number;
}

export class Graph {
  readonly root: Place;
  /** Whether every object has a home. */
  readonly isComplete: boolean;
  readonly #homes = new Map<unknown, Place>();

  constructor(value: unknown) {
    this.root = { value, position: 0, depth: 0 };
    this.#homes.set(value, this.root);
    this.isComplete = this.#findHomes();
  }

  /** The place of a child. A home is always the same object. */
  childAt(parent: Place, position: number, value = branchesOf(parent.value).at(position).value): Place {
    const home = this.#homes.get(value);
    const isHome = home?.parent === parent && home.position === position;
    return isHome ? home : { value, parent, position, depth: parent.depth + 1 };
  }

  homeOf(value: unknown): Place | undefined {
    return this.#homes.get(value);
  }

  /** Where a place leads, if it is a link. */
  targetOf(place: Place): Place | undefined {
    const home = place.parent && this.#homes.get(place.value);
    return home === place ? undefined : home;
  }

  /** The same child, at its parent's home. A link has no rows beneath it, so only that place can be shown. */
  withoutLinks(place: Place): Place {
    const home = place.parent && this.#homes.get(place.parent.value);
    return home ? this.childAt(home, place.position, place.value) : place;
  }

  /** Breadth first, so that a home is as near the root as can be. The map is its own queue. */
  #findHomes(): boolean {
    let steps = 0;
    for (const parent of this.#homes.values()) {
      const children = branchesOf(parent.value);
      for (let position = 0; position < children.length; position++) {
        if (++steps > MOST_STEPS || this.#homes.size > MOST_HOMES) return false;
        const { value } = children.at(position);
        if (!isObject(value) || this.#homes.has(value) || contentsOf(value).children.length === 0) continue;
        this.#homes.set(value, { value, parent, position, depth: parent.depth + 1 });
      }
    }
    return true;
  }
}

/** An array makes its rows anew each time, and a home needs its value to stay the same object. */
const rowsOfArrays = new WeakMap<object, Child[]>();

/** The children that the tree has rows for. Arrays and columns have them only if they hold objects. */
export function branchesOf(value: unknown): Sequence<Child> {
  const { shape, children } = contentsOf(value);
  if (shape.kind === 'sparse' || shape.kind === 'column') return NO_CHILDREN;
  if (shape.kind === 'table' && shape.isSeries && shape.table.columns[0].dtype !== 'object') return NO_CHILDREN;
  if (shape.kind !== 'array') return children;
  if (!shape.view.array.elementType.hasObjects) return NO_CHILDREN;
  const rows = rowsOfArrays.get(value as object) ?? [];
  rowsOfArrays.set(value as object, rows);
  return { length: children.length, at: (position) => (rows[position] ??= children.at(position)) };
}

/** The child that a place is to its parent. The root is none. */
export function childOf({ parent, position }: Place): Child | undefined {
  return parent && branchesOf(parent.value).at(position);
}

/** The place itself, its parent, and so on up to the root. */
export function ancestryOf(place: Place): Place[] {
  const places: Place[] = [];
  for (let current: Place | undefined = place; current; current = current.parent) places.push(current);
  return places;
}

/** The path that `--select` takes, unless that is too long to show. */
export function shownPathOf(place: Place): string {
  return place.parent && place.depth > DEEPEST_PATH ? `…${stepTo(place.parent.value, place.position)}` : pathOf(place);
}
